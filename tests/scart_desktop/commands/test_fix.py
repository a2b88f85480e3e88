import json
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from scart_desktop.commands.application import app
from tests.helpers import dspace_export, repairs
from tests.helpers.table_files import delimited
from vocab.errors import ScartError

MODS = '<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Emma</title></titleInfo>{}</mods>'


@pytest.fixture
def fix(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("profile.csv").write_bytes(repairs.PROFILE)
    Path("books.csv").write_text("Title,Type\n Emma,book\nMaps,Mapp\n")
    Path("recipe.csv").write_text("field,from,to\nType,Mapp,Map\nSubject,Luv,Love\n")
    Path("emma.xml").write_text(MODS.format("<subject><topic>Luv</topic></subject>"))

    def run(arguments, **options):
        return CliRunner().invoke(app, f"fix -p profile.csv {arguments}", catch_exceptions=False, **options)

    return run


def test_a_dspace_export_of_2000_rows_becomes_valid_and_keeps_its_columns(fix):
    export = dspace_export.dspace_export(2000)
    Path("profile.csv").write_bytes(dspace_export.PROFILE)
    Path("items.csv").write_bytes(export.csv())

    assert fix("items.csv --suggest review.csv").exit_code == 1
    done = fix("items.csv --recipe review.csv -o out.csv")

    assert done.exit_code == 0
    assert done.stdout.splitlines()[-1].startswith("Valid: no findings; 2,000 records checked.")
    assert Path("out.csv").read_bytes() == delimited(export.mended)
    assert Path("items.csv").read_bytes() == export.csv()
    assert len(Path("review.csv").read_bytes().splitlines()) < 20


def test_without_an_output_it_only_shows_the_repairs_and_what_remains(fix):
    before = sorted(Path().iterdir())
    done = fix("books.csv")

    assert (done.exit_code, sorted(Path().iterdir())) == (1, before)
    assert 'Type: 1 repair (the list\'s own spelling)\n  "book" becomes "Book"' in done.stdout
    assert '"Mapp" is not allowed' in done.stdout
    assert "2 repairs. Nothing was written.\nFor 1 suggestion to confirm" in done.stdout


def test_json_has_the_repairs_the_suggestions_and_the_report(fix):
    answer = json.loads(fix("books.csv --json -o out.csv").stdout)
    assert [(e["row"], e["from"], e["to"], e["certain"]) for e in answer["repairs"]][1] == (
        2,
        "book",
        ["Book"],
        True,
    )
    assert [(e["from"], e["to"]) for e in answer["suggestions"]] == [("Mapp", "Map")]
    assert (answer["written"], answer["report"]["findings"][0]["file"]) == (["out.csv"], "out.csv")


def test_it_works_as_a_filter(fix):
    done = fix("- -o - --recipe recipe.csv", input=Path("books.csv").read_bytes())
    assert (done.exit_code, done.stdout) == (0, "Title,Type\nEmma,Book\nMaps,Map\n")
    assert 'No value matched "from" in 1 row: recipe.csv, row 3.' in done.stderr


def test_a_format_that_is_not_written_gets_a_list_and_no_plain_verdict(fix):
    done = fix("emma.xml --recipe recipe.csv -o list.csv")
    assert 'Subject (subject): "Luv" becomes "Love"' in done.stdout
    assert done.stdout.splitlines()[-1].startswith("With the repairs made, it would be: Valid")
    assert Path("list.csv").read_text().splitlines()[1].endswith("Emma,subject,Subject,Luv,Love,the recipe")


def test_a_folder_comes_back_as_a_folder_whatever_else_cannot_be_read(fix):
    Path("in/old").mkdir(parents=True)
    shutil.move("books.csv", "in/old")
    shutil.move("emma.xml", "in")
    Path("in/broken.ttl").write_text("<a> <b> .")

    assert fix("in --recipe recipe.csv -o out").exit_code == 2
    assert sorted(each.as_posix() for each in Path("out").rglob("*.*")) == [
        "out/corrections.csv",
        "out/old/books.csv",
    ]
    with pytest.raises(ScartError, match="is an input too"):
        fix("in -o in")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("books.csv -o books.csv", "is an input too"),
        ("books.csv --recipe recipe.csv --suggest recipe.csv", "is an input too"),
        ("books.csv -o out.csv --suggest out.csv", "cannot hold both"),
        ("books.csv --json -o -", "cannot hold both"),
        ("books.csv -o out.xlsx", "comes back in its own format"),
        ("emma.xml -o out.xml", "SCART does not write its format"),
        ("books.csv --recipe books.csv -o out.csv", "a recipe is a table"),
        ("books.csv -o absent/out.csv", "could not be saved"),
    ],
)
def test_what_is_refused_leaves_every_file_as_it_was(fix, arguments, message):
    before = {each: each.read_bytes() for each in Path().iterdir()}
    with pytest.raises(ScartError, match=message):
        fix(arguments)
    assert {each: each.read_bytes() for each in Path().iterdir()} == before


@pytest.mark.parametrize(("records", "status"), [("Shelf\nA\n", 2), ("Title\n", 3)])
def test_the_other_exit_statuses(fix, records, status):
    Path("books.csv").write_text(records)
    assert fix("books.csv -o out.csv").exit_code == status
    assert Path("out.csv").exists() == (status == 3)
