import gzip

import pytest
from typer.testing import CliRunner

from registry_server.commands import app
from tests.helpers.harvesting import PLACES, PROFILE, publish_map_schema
from tests.helpers.servers import fresh_database, open_registry
from vocab.errors import ScartError
from vocab.rdf.namespaces import DC


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    data, database = tmp_path_factory.mktemp("data"), fresh_database()
    with open_registry(data, database=database) as store:
        publish_map_schema(store)
    settings = {"SCART_DATA": str(data), "SCART_DATABASE": database}
    return lambda *arguments: CliRunner().invoke(
        app, list(map(str, arguments)), env=settings, catch_exceptions=False
    )


def test_records_are_loaded_checked_enriched_published_and_dumped(run, tmp_path):
    records = tmp_path / "maps.ttl"
    records.write_text(
        f'<urn:map:1> <{DC.title}> "Harbour"; <{DC.creator}> "Ann"; <{DC.coverage}> "Gothenburg" .'
        f'<urn:map:2> <{DC.title}> "Docks"; <{DC.coverage}> "Newport" .'
    )
    done = run("load", records, "--context", "maps", "--profile", PROFILE)
    assert "2 records: 2 added.\n2 entries in all: 1 conforming and 1 with errors." in done.stdout
    assert done.exit_code == 1
    assert run("enrich", "maps", "--scheme", PLACES).stdout.splitlines() == [
        "1 link in 1 of 2 entries.",
        'Left alone, as each fits several values: "Newport".',
    ]
    unpublished = run("dump")
    assert "No context is published" in unpublished.stderr
    assert "Harbour" not in unpublished.stdout
    assert "may read 0 of its 2" in run("open-data", "maps", "--licence", "CC0-1.0").stdout
    assert "may read 2 of its 2" in run("open-data", "maps", "--licence", "CC0-1.0", "--public").stdout
    run("dump", "-o", tmp_path / "all.nq.gz")
    assert (
        f"<urn:map:1> <{DC.coverage}> <{PLACES}/0>"
        in gzip.decompress((tmp_path / "all.nq.gz").read_bytes()).decode()
    )
    assert "2 records: 2 added." in run("load", tmp_path / "all.nq.gz", "--context", "copy").stdout


@pytest.mark.parametrize(("content", "status"), [("", 3), ("no statement", 2)])
def test_a_load_of_nothing_is_no_success(run, tmp_path, content, status):
    (tmp_path / "a.nq").write_text(content)
    done = run("load", tmp_path / "a.nq")
    assert done.exit_code == status
    assert "a.nq gave no records" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("load", "absent.nq"), "no such file"),
        (("open-data", "maps"), "either --licence or --withdraw"),
        (("open-data", "maps", "--licence", "mine"), "CC0-1.0"),
        (("enrich", "maps", "--scheme", PLACES, "--field", "people"), "places, subjects and times"),
        (("harvest", "https://maps.example/oai"), "either --context"),
    ],
)
def test_wrong_usage_is_explained(run, arguments, message):
    with pytest.raises(ScartError, match=message):
        run(*arguments)
