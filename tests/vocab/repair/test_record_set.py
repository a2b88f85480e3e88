import pytest

from tests.helpers.dspace_export import PROFILE, dspace_export, dspace_profile
from tests.helpers.library import EX, library
from tests.helpers.table_files import WAYS
from vocab.files import Source
from vocab.formats.schemas import read_schema
from vocab.records.options import ReadOptions
from vocab.repair.editable import EditsInTheWayError
from vocab.repair.recipes import Step
from vocab.repair.record_set import RecordSet
from vocab.repair.repairer import Repairer
from vocab.validation.batch import validate_files

DUBLIN_CORE = b"""<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/"
    xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Bees</dc:title><dc:type>Artcle</dc:type></oai_dc:dc>"""


def opened(path, data, document):
    path.write_bytes(data)
    return RecordSet([str(path)], Repairer(document))


def column(records, heading):
    return next(each for each in records.files[0].columns if each.heading == heading)


@pytest.mark.parametrize("way", WAYS)
def test_the_check_is_that_of_the_saved_file_and_finds_its_rows_after_a_removal(tmp_path, way):
    records = opened(path := tmp_path / "items.csv", WAYS[way](dspace_export(20).rows), dspace_profile())
    records.check()
    faulty = set(records.files[0].findings)
    records.apply(records.remove({0: [1, 2]}), "Remove")
    records.apply(records.set_values({0: [4]}, [column(records, "dc.type")], ["Poem"]), "Edit")
    records.check()
    assert (set(records.files[0].findings), records.elsewhere) == (faulty | {4}, [])
    records.save(0, path)
    assert records.report.findings == validate_files(records.repairer.document, [path]).findings
    records.undo()
    assert records.unsaved == [0]
    with pytest.raises(EditsInTheWayError):
        records.read_again(records.repairer, ReadOptions(encoding="cp1252"))


def test_an_edit_of_rdf_reaches_one_record_and_keeps_the_language(tmp_path):
    text = "".join(f'<{EX[n]}> a <{EX.Book}> ; <http://purl.org/dc/terms/title> "Omo"@en .\n' for n in "ab")
    records = opened(tmp_path / "books.ttl", text.encode(), library())
    file, title = records.files[0], column(records, "Title")
    records.apply(records.set_values({0: [1]}, [title], ["Omoo", "Typee"]), "Edit")
    assert [file.values(row, title) for row in file.rows()] == [["Omo"], ["Omoo", "Typee"]]
    assert b'"Typee"@en' in file.to_bytes()
    records.undo()
    assert (file.to_bytes(), records.unsaved) == (text.encode(), [])


def test_a_format_that_is_not_written_gets_a_list_of_corrections(tmp_path):
    document = read_schema(Source("profile.csv", PROFILE.replace(b"dct:", b"dc:"))).document
    records = opened(path := tmp_path / "bees.xml", DUBLIN_CORE, document)
    records.apply(records.repair([Step("Type", "Artcle", "Article")], certain=False), "Fix")
    assert (records.files[0].why_unwritten, records.unsaved) == ("SCART does not write its format", [0])
    records.save_corrections(listed := tmp_path / "corrections.csv")
    assert "Type,Artcle,Article" in listed.read_text(encoding="utf-8")
    assert (path.read_bytes(), records.unsaved) == (DUBLIN_CORE, [])
    records.undo()
    assert records.unsaved == []
