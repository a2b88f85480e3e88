"""Registries with something harvested or described in them."""

import secrets
import subprocess
import sys

from registry_server.catalogue import Catalogue
from registry_server.database.tables.harvesting import harvests
from registry_server.database.tables.store import entries
from registry_server.fetching import Fetcher
from registry_server.services.harvesting import sources
from registry_server.services.harvesting.harvester import Harvester
from registry_server.store.access import GUEST_ID, SYSTEM, Acl
from registry_server.store.editing import creating
from registry_server.store.entries import reading
from registry_server.store.entries.model import EntryType
from vocab.model import (
    Agency,
    Document,
    Element,
    ElementSet,
    Obligation,
    Profile,
    Scheme,
    Shape,
    Text,
    Usage,
    Value,
)
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC
from vocab.rdf.terms import Literal

LOOPBACK = Fetcher(60, 1 << 24, ("127.0.0.1",))
PUBLIC = Acl(read=[GUEST_ID], admin=["_admin"])
AGENCY = "https://maps.example/"
PROFILE, PLACES = AGENCY + "profile", AGENCY + "places"


def new_context(store, acl=PUBLIC):
    with store.write() as tx:
        return creating.create_context(tx, id="c" + secrets.token_hex(4), acl=acl).id


def add_link(tx, context, title, more=(), **options):
    resource = options.pop("resource", None) or f"https://maps.example/{secrets.token_hex(6)}"
    said = [(DC.title, title if isinstance(title, Literal) else Literal(title)), *more]
    metadata = Graph((resource, *pair) for pair in said)
    return creating.create(
        tx, context, entry_type=EntryType.LINK, resource=resource, metadata=metadata, **options
    )


def harvest(store, context, url, prefix="", set_spec="", *, full=False, **options):
    with store.write() as tx:
        registered = sources.register(tx, context, url, prefix, set_spec)
    return Harvester(store, SYSTEM, LOOPBACK, registered, **options).run(full=full)


def make_due(store, harvest_id, hours_ago=0):
    with store.write() as tx:
        due = tx.now - hours_ago * 3_600_000
        tx.connection.execute(harvests.update().filter_by(id=harvest_id).values(due=due))


def held(store, context):
    """A context's entries by their titles, which have to differ."""
    with store.read(SYSTEM) as tx:
        found = reading.where(tx, entries.c.context == context)
        titled = {reading.title(tx, entry): entry for entry in found}
    assert len(titled) == len(found)
    return titled


def command(server, *arguments):
    line = [sys.executable, "-m", "registry_server.commands", *map(str, arguments)]
    return subprocess.run(line, env=server.environment, capture_output=True, encoding="utf-8", check=False)


def map_schema(*more_places):
    """A profile that asks for a title and a creator, and a scheme of places."""
    name = Text.of("Map room", "en")
    document = Document(AGENCY + "schema", agency=AGENCY)
    document.put(
        Agency(iri=AGENCY, label=name),
        Profile(iri=PROFILE, label=Text.of("Maps", "en"), definition=name, agency=AGENCY),
        Shape(iri=PROFILE + "/map", label=Text.of("Map", "en"), profile=PROFILE),
        ElementSet(iri=str(DC), label=Text.of("Dublin Core"), borrowed=True),
        Scheme(iri=PLACES, label=Text.of("Places", "en"), definition=name, agency=AGENCY),
    )
    for field in ("title", "creator"):
        label = Text.of(field.capitalize(), "en")
        document.put(
            Element(iri=DC[field], label=label, borrowed=True),
            Usage(
                iri=f"{PROFILE}/{field}",
                shape=PROFILE + "/map",
                element=DC[field],
                obligation=Obligation.MANDATORY,
            ),
        )
    labels = [Text.of("Gothenburg", "en").with_text("Göteborg", "sv"), Text.of("Newport"), Text.of("Newport")]
    for number, label in enumerate([*labels, *map(Text.of, more_places)]):
        document.put(Value(iri=f"{PLACES}/{number}", label=label, schemes=(PLACES,)))
    return document


def publish_map_schema(store, *more_places):
    return Catalogue.of(store).publish(map_schema(*more_places), SYSTEM)
