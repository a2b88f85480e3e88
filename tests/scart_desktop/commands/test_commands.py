import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from scart_desktop.commands import inputs
from scart_desktop.commands.application import app
from tests.helpers.profiles import EX, HEADER, LANGUAGES, profile, usage
from tests.helpers.servers import ADMIN_PASSWORD, Server
from vocab.errors import InputError, ScartError
from vocab.formats.schemas import save_schema
from vocab.model import Agency, Obligation
from vocab.validation.messages import RULES

DOCS = Path(__file__).parents[3] / "docs"
DOCUMENT = profile(
    usage("title", obligation=Obligation.RECOMMENDED),
    usage("language", schemes=(LANGUAGES,)),
    target_classes=(EX + "Book",),
)


@pytest.fixture
def scart(tmp_path):
    save_schema(DOCUMENT, tmp_path / "books.ttl")

    def run(*arguments, stdin="", **environment):
        command = [sys.executable, "-m", "scart_desktop", *arguments]
        done = subprocess.run(
            command, cwd=tmp_path, input=stdin, capture_output=True, text=True, env=os.environ | environment
        )
        assert "Traceback" not in done.stderr
        return done

    return run


@pytest.mark.parametrize(
    ("records", "options", "status", "verdict"),
    [
        (':b a :Book ; :language "en" .', [], 0, "valid"),
        (':b a :Book ; :language "en" .', ["--fail-on", "warning"], 1, "invalid"),
        (':b a :Book ; :language "engl" .', ["--engine", "pyshacl"], 1, "invalid"),
        (":b a .", [], 2, "invalid"),
        (":b a :Map .", [], 3, "nothing-checked"),
    ],
)
def test_validate_gives_the_verdict_as_its_status(scart, records, options, status, verdict):
    done = scart(
        "validate", "--profile", "books.ttl", "-", "--format", "json", *options, stdin=HEADER + records
    )
    report = json.loads(done.stdout)
    assert (done.returncode, report["verdict"]) == (status, verdict)
    fields = {"file", "record", "property", "label", "value", "severity", "rule", "message"}
    assert all(finding.keys() >= fields for finding in report["findings"])


def test_validate_loads_neither_qt_nor_the_server_nor_rdflib(scart):
    done = scart(
        "validate", "-p", "books.ttl", "-", stdin=HEADER + ":b a :Book .", PYTHONPROFILEIMPORTTIME="1"
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "vocab.validation.fast_engine" in loaded
    assert loaded.isdisjoint({"PySide6", "registry_server", "sqlalchemy", "rdflib"})


def test_validate_takes_a_local_context_and_a_background_vocabulary(scart, tmp_path):
    (tmp_path / "context.json").write_text(json.dumps({"@context": {"@vocab": EX}}))
    (tmp_path / "classes.ttl").write_text(HEADER + ":Novel rdfs:subClassOf :Book .")
    record = json.dumps({"@context": "https://example.org/context", "@type": "Novel", "title": "T"})
    options = ("validate", "-p", "books.ttl", "-", "--with", "classes.ttl")
    assert "https://example.org/context, which is not fetched" in scart(*options, stdin=record).stderr
    assert scart(*options, "--context", "context.json", stdin=record).stdout.startswith("Valid: no findings")


def test_check_fails_on_an_error(scart, tmp_path):
    assert scart("check", "books.ttl").stdout == "books.ttl: no problems.\n"
    save_schema(profile(usage("title"), Agency(iri=EX)), tmp_path / "draft.ttl")
    done = scart("check", "draft.ttl")
    assert done.returncode == 1
    assert "needs a name" in done.stdout


def test_a_converted_schema_shows_the_same(scart):
    assert scart("convert", "books.ttl", "--to", "rdfxml", "-o", "books.rdf").returncode == 0
    shown = json.loads(scart("show", "books.rdf", "--json").stdout)
    assert list(shown) == ["elements", "classes", "schemes", "values", "profiles", "usages"]
    assert shown["profiles"] == [{"iri": EX + "profile", "label": "Books"}]
    assert {each["element"] for each in shown["usages"]} == {EX + "title", EX + "language"}
    assert "recommended  0..n" in scart("show", "books.ttl").stdout


def test_dctap_converted_to_dctap_keeps_its_rows_and_other_tables_become_dctap(scart, tmp_path):
    (tmp_path / "tap.csv").write_text("propertyID;Ours\ndct:title;a\ndct:title;b\n")
    assert (
        scart("convert", tmp_path / "tap.csv", "--to", "dctap").stdout == (tmp_path / "tap.csv").read_text()
    )
    (tmp_path / "own.csv").write_text("Element;Obligation\ndct:title;Required\n")
    assert scart("convert", tmp_path / "own.csv", "--to", "dctap").stdout.startswith("shapeID,")


def test_a_table_of_records_converts_to_rdf(scart):
    table = "Title,Language\nKim,English\n"
    assert (
        f'<{EX}title> "Kim"'
        in scart("records", "-p", "books.ttl", "-", "--to", "ntriples", stdin=table).stdout
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["show", "gone.ttl"], "gone.ttl: there is no such file"),
        (["convert", "books.ttl", "--to", "pdf"], '"pdf" is not a format'),
        (["convert", "books.ttl", "--to", "shacl", "-o", "books.ttl"], "is an input too"),
        (["validate", "books.ttl"], "--profile"),
        (["books.ttl"], "scart edit books.ttl"),
    ],
)
def test_wrong_usage_is_told_plainly(scart, arguments, message):
    done = scart(*arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_published_profile_is_found_and_used_by_its_url(scart, tmp_path):
    with Server(tmp_path / "registry") as server:
        publish = ("publish", "books.ttl", "--registry", server.url)
        assert "set SCART_TOKEN" in scart(*publish).stderr
        assert scart(*publish, SCART_USER="admin", SCART_PASSWORD="wrong").returncode == 2
        url = scart(*publish, SCART_USER="admin", SCART_PASSWORD=ADMIN_PASSWORD).stdout.strip()
        assert "Unchanged since version 1" in scart(*publish, SCART_TOKEN=server.admin.token).stderr
        found = json.loads(
            scart("search", "books", "--kind", "profile", "--registry", server.url, "--json").stdout
        )
        assert [hit["iri"] for hit in found["hits"]] == [EX + "profile"]
        said = scart("search", "auhtor", "--registry", server.url).stdout
        assert 'Why: It is a usual choice for "author".' in said
        assert said.endswith('These are the results for "author".\n')
        assert (
            scart("validate", "-p", url, "-", stdin=HEADER + ':b a :Book ; :language "x" .').returncode == 1
        )


def test_the_personal_registrys_urls_work_with_no_server(scart, monkeypatch):
    def unreachable(location):
        raise InputError(location, "the server could not be reached")

    monkeypatch.setattr(inputs, "open_source", unreachable)
    url = scart("publish", "books.ttl").stdout.strip()
    assert inputs.load(url).title() == "Books"
    with pytest.raises(InputError, match="could not be reached"):
        inputs.load(url + "-gone")


def test_the_manual_has_every_command_option_and_rule():
    manual = "".join((DOCS / page).read_text(encoding="utf-8") for page in ("commands.md", "changing.md"))
    for name, command in typer.main.get_command(app).commands.items():
        options = [each for option in command.params for each in option.opts if each.startswith("--")]
        assert [each for each in (f"scart {name}", *options) if each not in manual] == []
    rules = (DOCS / "validation.md").read_text(encoding="utf-8")
    assert [rule for rule in RULES.values() if f"`{rule}`" not in rules] == []


@pytest.fixture
def invoke(tmp_path, monkeypatch):
    """Runs a command in this process, beside the profile and a folder with one record."""
    monkeypatch.chdir(tmp_path)
    save_schema(DOCUMENT, "books.ttl")
    Path("records").mkdir()
    Path("records/kim.ttl").write_text(HEADER + ':b a :Book ; :title "Kim" .')
    return lambda line: CliRunner().invoke(app, line, catch_exceptions=False)


@pytest.mark.parametrize("command", ["validate -p books.ttl", "records", "draft"])
def test_a_file_in_a_folder_that_is_read_is_not_overwritten(invoke, command):
    with pytest.raises(ScartError, match="is an input too"):
        invoke(f"{command} records -o records/kim.ttl")
    assert '"Kim"' in Path("records/kim.ttl").read_text()


@pytest.mark.parametrize(
    ("command", "name", "start"),
    [
        ("validate -p books.ttl records", "report.HTML", b"<!doctype html"),
        ("validate -p books.ttl records", "report.txt", b"valid:"),
        ("validate -p books.ttl records --json", "report.html", b"{"),
        ("records records", "all.rdf", b"<?xml"),
        ("records records --to nt", "all.rdf", b"<https:"),
        ("convert books.ttl", "books.xlsx", b"pk"),
        ("convert books.ttl --to ttl", "books.xlsx", b"@prefix"),
    ],
)
def test_the_ending_chooses_the_format_unless_one_is_named(invoke, command, name, start):
    assert invoke(f"{command} -o {name}").exit_code == 0
    assert Path(name).read_bytes().lower().startswith(start)


def test_why_nothing_was_checked_is_said(invoke):
    Path("empty.csv").write_text("Title,Language\n")
    assert "empty.csv has no records below its headings." in invoke("validate -p books.ttl empty.csv").stdout
    unread = invoke("validate -p books.ttl gone.ttl").stdout
    assert unread.endswith("Nothing was checked: 1 file or record could not be read.\n")


def test_only_the_command_speaks_of_its_flag(invoke):
    rules = ":S sh:targetClass :Book ; sh:property [ sh:path :theme ; sh:class skos:Concept ] ."
    Path("shapes.ttl").write_text(HEADER + rules)
    Path("book.ttl").write_text(HEADER + ":b a :Book ; :theme :art .")
    report = json.loads(invoke("validate -p shapes.ttl book.ttl --json").stdout)
    assert "--with" not in report["findings"][0]["message"]
    assert "--with" in report["notes"][-1]
