import pytest

from vocab.formats.exports import EXPORTS
from vocab.formats.schemas import load_schema
from vocab.model import Usage
from vocab.schemes.builtin import BUILT_IN
from vocab.validation.batch import validate_files
from vocab.validation.validator import Validator


@pytest.fixture
def read(tmp_path):
    def load(cell, more=""):
        table = f'propertyID,propertyLabel,scheme,IRIstem\ndcterms:identifier,ID,"{cell}",{more}\n'
        (tmp_path / "profile.csv").write_text(table)
        return load_schema(tmp_path / "profile.csv")

    return load


def labels(document):
    [usage] = document.own(Usage)
    return [document.label(each) for each in document.schemes_for(usage)]


@pytest.mark.parametrize("label", [each.label for each in BUILT_IN.values() if each.name != "iso639-3"])
def test_each_built_in_scheme_is_named_by_its_label_and_checked(read, label):
    document = read(label.lower()).document

    assert (labels(document), Validator(document).notes) == ([label], [])


@pytest.mark.parametrize("cell", ["ISBN | Licences", "isbn, license", "ISBN/Licenses", "ISBN or Licences"])
def test_several_schemes_are_read_and_written_back(read, tmp_path, cell):
    (tmp_path / "out.csv").write_bytes(EXPORTS["dctap"].write(read(cell).document, []))

    assert labels(load_schema(tmp_path / "out.csv").document) == ["ISBN", "Licences"]


def test_a_scheme_that_will_not_be_checked_is_pointed_out(read):
    assert any('did you mean "ORCID"' in note for note in read("ORCHID").notes)
    assert any("is not checked" in note for note in read("DOI", "https://doi.org/").notes)


def test_records_in_a_table_are_checked(read, tmp_path):
    (tmp_path / "records.csv").write_text("ID\n9780306406157\nDeutschland\n9780306406151\n")

    report = validate_files(read("ISBN or Countries").document, [tmp_path / "records.csv"])

    assert [each.message for each in report.findings] == [
        'ID: "9780306406151" is not an ISBN: the check digit should be 7.'
    ]
