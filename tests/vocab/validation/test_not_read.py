"""What a reader leaves out stands beside the verdict, and fails a strict check."""

import json
import pickle

import pytest
from openpyxl import Workbook
from typer.testing import CliRunner

from scart_desktop.commands.application import app
from tests.helpers.oai_sources import page, record
from tests.helpers.table_files import saved, xlsx, zipped
from vocab.findings import Report
from vocab.wording import NotRead

DC = "http://purl.org/dc/elements/1.1/"
HYDRA = "http://www.w3.org/ns/hydra/core#"
BOOK = f'<urn:b> <{DC}title> "A" .'
TABLE = [["Title"], ["A"]]


def with_hidden_sheet():
    book = Workbook()
    for sheet in (book.active, book.create_sheet("Old")):
        for row in (["Title", "Date"], ["A", "1931"]):
            sheet.append(row)
    sheet.sheet_state = "hidden"
    return saved(book)


def mods(inner=""):
    return f'<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>A</title></titleInfo>{inner}</mods>'


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.csv").write_text(
        "propertyID,propertyLabel,mandatory,valueDataType\n"
        "dc:title,Title,true,\ndc:date,Date,,xsd:date xsd:gYear\n"
    )

    def running(command, name, content, *options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return CliRunner().invoke(app, [command, "-p", "p.csv", name, *options])

    return running


PARTIAL = {
    "first.xml": (page(record(1), token="more"), "one page of a longer list"),
    "last.xml": (page(record(1), token="", size=9), "one page of a longer list"),
    "page.ttl": (f"{BOOK} <urn:b> <{HYDRA}next> <urn:2> .", "one page of several"),
    "short.ttl": (
        f"{BOOK} <urn:b> <{HYDRA}totalItems> 3 ; <{HYDRA}member> <urn:c> .",
        "only 1 of the 3 items",
    ),
    "keys.jsonld": (json.dumps({"@id": "urn:b", f"{DC}title": "A", "date": "x"}), '"date"'),
    "column.csv": ("Title,Dtae\nA,soon\n", '"Dtae" is no field'),
    "sheets.xlsx": (xlsx(First=TABLE, More=[["Titel", "Jahr"], ["B", "x"]]), "That sheet was not read"),
    "hidden.xlsx": (with_hidden_sheet(), "it is hidden"),
    "mods.xml": (mods("<shelf>7</shelf>"), "does not map 1 source field"),
    "all.zip": (zipped({"a.ttl": BOOK, "b.bib": "@book{b}"}), "b.bib"),
}


@pytest.mark.parametrize("command", ["validate", "fix"])
@pytest.mark.parametrize("name", PARTIAL)
def test_what_was_not_read_stands_beside_the_verdict_and_fails_a_strict_check(run, command, name):
    content, told = PARTIAL[name]
    result = run(command, name, content)
    [line] = [line for line in result.output.splitlines() if told in line]
    assert (line.startswith("Not read: "), result.exit_code) == (True, 0)
    assert "checked. Some of the input not read" in result.stdout
    assert run(command, name, content, "--strict").exit_code == 1


def test_a_column_that_is_ignored_on_purpose_is_no_gap(run, tmp_path):
    (tmp_path / "c.csv").write_text("source,propertyID\nShelf,ignore\n")
    assert run("validate", "r.csv", "Title,Shelf\nA,7\n", "--strict", "--crosswalk", "c.csv").exit_code == 0


def test_it_survives_json_and_the_way_to_another_process():
    report = Report(1, notes=["A remark.", NotRead("A page.")])
    for copy in (
        Report.from_json(json.loads(json.dumps(report.as_json()))),
        pickle.loads(pickle.dumps(report)),
    ):
        assert (copy.gaps, copy.other_notes) == ([("not-read", "A page.")], ["A remark."])


def test_a_spreadsheets_number_for_a_day_is_no_year(run):
    table = "Title,Date\nA,45352\nB,20240301\nC,1931\n"
    result = run("validate", "r.csv", table)
    assert '"45352" has too many digits for a year' in result.stdout
    assert '"2024-03-01"^^xsd:date' in run("records", "r.csv", table).stdout
    assert "1 error in 1 record" in result.stdout
    assert run("fix", "r.ttl", f'{BOOK} <urn:b> <{DC}date> "45352" .').exit_code == 1
    assert run("fix", "r.ttl", f'{BOOK} <urn:b> <{DC}date> "1931" .').exit_code == 0


@pytest.mark.parametrize(
    ("column", "cell"),
    [("repeatable", "seldom"), ("cardinality", "a few"), ("obligation", "nice"), ("valueDataType", "W3CDTF")],
)
def test_a_profiles_cell_that_is_not_understood_is_a_rule_not_run(run, tmp_path, column, cell):
    (tmp_path / "p.csv").write_text(f"propertyID,{column}\ndc:title,{cell}\n")
    result = run("validate", "r.ttl", BOOK, "--strict")
    assert (result.exit_code, result.stdout.startswith("Not run: p.csv, row 2")) == (1, True)


def test_a_language_written_as_a_locale_is_told_how_to_write_it(run):
    assert "Write the language as @en-US" in run("validate", "r.ttl", BOOK.replace('"A"', '"A"@en_US')).output
