"""The portfolio that `serve --demo` starts with: public, with a few entries that need mending."""

from __future__ import annotations

import io

from registry_server.catalogue.demo import LEARNING_RESOURCES, MUSEUM_OBJECTS, READING_LISTS, SCHOOLS
from registry_server.routes.portfolios import comments, sharing
from registry_server.routes.portfolios.overview import create_portfolio, titled
from registry_server.store.access import ADMIN, GUEST_ID
from registry_server.store.conformance.rules import Criterion, Rule, Rules, put_rules
from registry_server.store.editing import creating, files, writing
from registry_server.store.entries.model import Entry, EntryType, GraphType, ResourceType
from registry_server.store.transaction import Store, Transaction
from vocab.files import Source
from vocab.rdf.graph import Graph
from vocab.rdf.reading import read_rdf

_PREFIXES = f"""
@prefix : <http://purl.org/dc/terms/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .
@prefix type: <http://purl.org/dc/dcmitype/> . @prefix language: <http://id.loc.gov/vocabulary/iso639-1/> .
@prefix learners: <{SCHOOLS}learners/> . @prefix teach: <{SCHOOLS}terms/> .
"""
_WORKSHEET = b"""Measure a stream

1. Mark ten metres along the bank.
2. Drop in a stick, and time it from one mark to the other. Do this three times.
3. Work out its average speed. Why does it differ between the middle and the edge?
"""
_MEASURING = """
    :title "Measure a stream"@en, "Einen Bach vermessen"@de ; :type type:Text ; :language language:en ;
    :description "A field worksheet: time a floating stick, and work out how fast the water flows."@en ;
    :audience learners:primary ; :created "2024-05-14" ; :creator [ foaf:name "Imke Brandt" ]
"""
_LINKS = {
    "https://schools.example.org/films/water-cycle": """
        :title "The water cycle in four minutes"@en ; :type type:MovingImage ; :language language:en ;
        :description "An animation that follows one raindrop from the sea to the hills and back."@en ;
        :audience learners:primary, learners:secondary ; teach:lessonLength 15""",
    "https://schools.example.org/maps/floods": """
        :title "Flood map of the valley"@en ; :type type:InteractiveResource ; :language "engl" ;
        :description "Raise the river, and see which streets get wet first."@en""",
    "https://schools.example.org/sounds/river-birds": """
        :title "Birds of the river bank"@en ; :type type:Sound ; :audience learners:pupils""",
}


def add_demo_portfolio(store: Store) -> None:
    """The catalogue's demo must be there already."""
    upload = files.receive(store, io.BytesIO(_WORKSHEET), "text/plain", "measure-a-stream.txt")
    with store.write(ADMIN) as tx:
        about = "What our teachers use for the summer project on water."
        home = create_portfolio(tx, "Rivers and water", about)
        sharing.share(tx, home, GUEST_ID, sharing.Level.VIEW, with_contents=False)
        objects = Rule(aspect=Criterion.URL, match="https://museum.example.org/", profile=MUSEUM_OBJECTS)
        put_rules(tx, home.id, Rules(rules=(Rule(profile=LEARNING_RESOURCES), objects)))
        _add_worksheet(tx, home.id, upload)
        for address, said in _LINKS.items():
            creating.create(
                tx, home.id, entry_type=EntryType.LINK, resource=address, metadata=_graph(address, said)
            )
        _add_outings(tx, home.id)


def _add_worksheet(tx: Transaction, context: str, upload: files.Upload) -> None:
    id, resource = _next(tx, context)
    entry = files.attach(
        tx, creating.create(tx, context, id=id, metadata=_graph(resource, _MEASURING)), upload
    )
    timed = _graph(resource, f"{_MEASURING} ; teach:lessonLength 45")
    entry = writing.put_metadata(tx, entry, timed, reason="Timed it with a class")
    comments.add(tx, entry, "Bring spare sticks: ours kept catching in the reeds.")


def _add_outings(tx: Transaction, context: str) -> None:
    folder = _add_folder(tx, context, "For the museum visit")
    wheel = "https://museum.example.org/objects/1931.12"
    creating.create(
        tx,
        context,
        entry_type=EntryType.LINK_REFERENCE,
        resource=wheel,
        external=f"{wheel}.ttl",
        cached=_graph(wheel, ':title "Model of a mill wheel"@en ; :identifier "1931.12" ; :created "1880"'),
        metadata=_graph(wheel, ':audience "Ages 8 to 12"@en ; teach:lessonLength 20'),
        parent=folder,
    )
    id, book = _next(tx, context)
    said = f""":title "The Mill on the Floss"@en ; :creator "George Eliot" ; :language language:en ;
        :issued "1860"^^<http://www.w3.org/2001/XMLSchema#gYear> ;
        :audience learners:secondary ; :relation <{wheel}>"""
    creating.create(
        tx,
        context,
        id=id,
        resource_type=ResourceType.NAMED,
        metadata=_graph(book, said),
        profiles=[READING_LISTS],
        parent=folder,
    )


def _add_folder(tx: Transaction, context: str, title: str) -> Entry:
    id, resource = _next(tx, context)
    return creating.create(tx, context, id=id, graph_type=GraphType.LIST, metadata=titled(resource, title))


def _next(tx: Transaction, context: str) -> tuple[str, str]:
    id = creating.next_id(tx, context)
    return id, tx.addresses.of(context, "resource", id)


def _graph(resource: str, said: str) -> Graph:
    return read_rdf(Source("the demo", f"{_PREFIXES}<{resource}> {said} .".encode())).graph
