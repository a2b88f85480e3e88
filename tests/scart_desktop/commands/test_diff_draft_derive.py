import json
import subprocess
import sys

import pytest

from tests.helpers.books import books, usage
from tests.helpers.strategies import EX, VOCABULARY
from vocab.formats.schemas import load_schema, save_schema
from vocab.model import Document, Obligation, Profile, Usage

RECORDS = f'@prefix : <{EX}> . :a :title "A" ; :maker "M" . :b :maker "M" .'


@pytest.fixture
def scart(tmp_path):
    save_schema(
        books(usage(schemes=(EX.onlyALink, EX.colours)), usage(EX.maker), version="1"), tmp_path / "1.ttl"
    )
    mandatory = usage(schemes=(EX.onlyALink, EX.colours), obligation=Obligation.MANDATORY)
    save_schema(books(mandatory, usage(EX.maker), version="2"), tmp_path / "2.ttl")
    (tmp_path / "records.ttl").write_text(RECORDS)

    def run(*arguments, stdin=""):
        command = [sys.executable, "-m", "scart_desktop", *arguments]
        done = subprocess.run(command, cwd=tmp_path, input=stdin, capture_output=True, text=True)
        assert "Traceback" not in done.stderr
        return done

    return run


def test_diff_says_what_breaks_and_exits_1(scart):
    done = scart("diff", "1.ttl", "2.ttl", "--records", "-", stdin=RECORDS)
    assert done.returncode == 1
    assert "breaks    Title: optional, now mandatory" in done.stdout
    assert f"{EX.b}" in done.stdout
    assert done.stdout.endswith("1 of 2 records would break.\n")


def test_diff_as_json(scart):
    answer = json.loads(scart("diff", "1.ttl", "2.ttl", "--records", "records.ttl", "--json").stdout)
    assert (answer["breaking"], answer["broken_records"]) == (True, [EX.b])
    assert [(each["element"], each["breaking"]) for each in answer["changes"]] == [
        (EX.profile, False),
        (EX.title, True),
    ]


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (["2.ttl", "1.ttl"], 0),
        (["2.ttl", "absent.ttl"], 2),
        (["2.ttl", "1.ttl", "--records", "absent.ttl"], 2),
        (["2.ttl", "1.ttl", "--records", "-"], 3),
    ],
)
def test_the_other_exit_statuses_of_diff(scart, arguments, status):
    assert scart("diff", *arguments).returncode == status


def test_diff_names_the_profiles_that_a_removed_value_affects(scart, tmp_path):
    save_schema(Document(EX.terms, items=VOCABULARY), tmp_path / "old.ttl")
    save_schema(Document(EX.terms, items=VOCABULARY[:-1]), tmp_path / "new.ttl")
    assert "Affects the profile Books." in scart("diff", "old.ttl", "new.ttl", "--used-by", "1.ttl").stdout


def test_a_draft_can_be_checked_and_passes_its_records(scart):
    done = scart("draft", "records.ttl", "-o", "draft.rdf", "--agency", "https://library.example/")
    assert (done.returncode, done.stdout) == (0, "")
    assert "In 1 of 2 records" in done.stderr
    assert scart("check", "draft.rdf").returncode == 0
    assert scart("validate", "--profile", "draft.rdf", "records.ttl").returncode == 0
    assert "would be lost" in scart("draft", ".", "-o", "records.ttl").stderr


def test_a_derived_profile_stays_on_its_version_until_it_is_upgraded(scart, tmp_path):
    assert scart("derive", "1.ttl", "--title", "Ours", "-o", "ours.ttl").returncode == 0
    outline = scart("show", "ours.ttl").stdout.splitlines()
    assert outline[1] == f'  Builds on "Books" ({EX.profile})'
    assert [line.split()[-1] for line in outline[2:]] == ["inherited", "inherited"]
    before = (tmp_path / "ours.ttl").read_bytes()
    offer = scart("upgrade", "ours.ttl", "2.ttl").stdout
    assert offer.startswith('"Ours" can move to version "2" of "Books".')
    assert "Title: optional, now mandatory" in offer
    assert (tmp_path / "ours.ttl").read_bytes() == before
    assert scart("upgrade", "ours.ttl", "2.ttl", "-o", "ours.ttl").returncode == 0
    document = load_schema(tmp_path / "ours.ttl").document
    assert (document.own(Profile)[0].parent_version, document.own(Usage)) == ("2", [])
    assert scart("validate", "--profile", "ours.ttl", "records.ttl").returncode == 1
