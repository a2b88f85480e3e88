"""Drafts, trash, batches, crosswalks, large schemes, schedules and standards outlast an operator's work."""

from registry_server.services.harvesting import schedule, sources
from registry_server.store.access import ADMIN
from scart_desktop.registries.remote import RemoteRegistry
from tests.helpers import schemas, standards
from tests.helpers.contexts import eventually, ok, turtle
from tests.helpers.database_contents import rows_of
from tests.helpers.postgresql import PostgreSQL
from tests.helpers.processes import ForkedServer, run
from tests.helpers.servers import Client, open_registry
from tests.helpers.visitors import Portfolio, Visitor
from vocab.formats.schemas import write_schema
from vocab.rdf.namespaces import DCTERMS
from vocab.standards.definitions import named
from vocab.standards.installing import install
from vocab.standards.origin import Origin

SCHEME = "https://headings.example/list"
THESIS = "/schemas/scart-thesis"


def finished(visitor, url):
    eventually(lambda: "Running" not in visitor.open(url).text)
    return visitor.open(url)


def fill(server, folder):
    """Returns the portfolio, and the address of its batch."""
    admin, visitor = server.admin, Visitor(server, server.admin)
    document = schemas.profile(schemas.new_agency(), DCTERMS.title)
    ok(admin.post("api/schemas", write_schema(document)))
    ok(admin.post("api/drafts", write_schema(schemas.profile(schemas.new_agency(), DCTERMS.creator))))
    ok(
        admin.post(
            "api/crosswalks?profile=/schemas/books&name=a.csv", "source,propertyID\nName,dcterms:title\n"
        )
    )
    ok(admin.put("api/status?schema=/schemas/books&status=deprecated&reason=Old"))
    headings = f'<{SCHEME}> a skos:ConceptScheme . <{SCHEME}/1> a skos:Concept ; skos:prefLabel "Tides" .'
    ok(admin.post("api/large-schemes?name=a.ttl", turtle(headings)))
    with standards.pinned_to_stand_ins():
        origin = Origin(str(standards.write_mirror(folder / "mirror")))
        install(named("eu-themes"), RemoteRegistry(server.url, admin.token), origin, lambda *_: None)
    portfolio = Portfolio(visitor, THESIS)
    ok(admin.delete(f"store/{portfolio.id}/entry/{portfolio.add_book('Spoilt')}"))
    page = portfolio.open("/batches").fill({"File of records": [("a.csv", b"id,Title\n1,Rocks\n")]})
    batch = page.press("Preview the import").url
    finished(visitor, finished(visitor, batch).press("Import 1 entry").url)
    with server.store.write(ADMIN) as tx:
        schedule.put(tx, sources.register(tx, portfolio.id, server.url + "oai", "oai_dc", "none"), "week")
    return portfolio, batch.removeprefix(server.url)


def answers(server, token, context):
    paths = [
        *("api/drafts", "api/drafts/1", "api/schemas", "api/crosswalks?profile=/schemas/books"),
        *("crosswalk?profile=/schemas/books&name=a.csv", "api/search?q=transport", f"store/{context}/trash"),
        f"api/values?scheme={SCHEME.replace(':', '%3A')}&q=tid",
        f"api/search?within={SCHEME.replace(':', '%3A')}&q=tid",
    ]
    client = Client(server.url, token)
    found = {path: ok(client.get(path)).text.replace(server.url, "") for path in paths}
    return found | {"schedule": [each["every"] for each in client.get(f"harvester/{context}").json()]}


def test_a_backup_a_restore_a_reindex_and_a_move_lose_nothing(tmp_path):
    with PostgreSQL() as postgresql:
        with ForkedServer(tmp_path / "old", database="") as old:
            portfolio, batch = fill(old, tmp_path)
            before = answers(old, old.admin.token, portfolio.id)
        assert not any(each in ("[]", []) for each in before.values())
        new = ForkedServer(tmp_path / "new", database=postgresql.fresh_database())
        there = "--data", new.data, "--database", new.settings["database"]
        for command in (
            ("backup", tmp_path / "backup", "--data", old.data),
            ("restore", tmp_path / "backup", "--data", new.data),
            ("move", *there),
        ):
            status, said = run(*command)
            assert status == 0, said
        with (
            open_registry(old.data, database="") as left,
            open_registry(new.data, database=there[3]) as moved,
        ):
            assert rows_of(moved) == rows_of(left)
        assert run("reindex", *there)[0] == 0
        with new:
            assert answers(new, old.admin.token, portfolio.id) == before
            visitor = Visitor(new, Client(new.url, old.admin.token))
            assert "1 undone" in finished(visitor, visitor.open(batch).press("Undo this batch").url).text
            assert "The entry is restored" in visitor.post(f"portfolios/{portfolio.id}/trash", id="1").text
