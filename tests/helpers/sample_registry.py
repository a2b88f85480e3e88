"""A schema document and a registry, both small, with something of every kind in them."""

import io
from dataclasses import replace
from decimal import Decimal
from unittest import mock

from registry_server.catalogue import Catalogue
from registry_server.routes.portfolios import comments
from registry_server.services.harvesting import sources
from registry_server.store.access import GUEST_ID, Acl
from registry_server.store.accounts import passwords, sessions, users
from registry_server.store.conformance.rules import Rule, Rules, put_rules
from registry_server.store.editing import creating, deleting, files, lists, provenance, writing
from registry_server.store.entries.model import EntryType, GraphType
from tests.helpers.servers import PASSWORD
from vocab.model import (
    Agency,
    Class,
    Document,
    Element,
    ElementSet,
    Group,
    NodeKind,
    Obligation,
    Profile,
    Scheme,
    Shape,
    Text,
    Usage,
    Value,
)
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, XSD, Namespace
from vocab.rdf.terms import Literal

WEND = Namespace("https://wend.example/")
TIDES = "High water at Saltmere: 06:12, 18:40. Flöde och ebb.\n".encode()


def charts(edition="2"):
    def named(name, label, **fields):
        return {"iri": WEND[name], "label": Text.of(label, "en"), **fields}

    def defined(name, label, **fields):
        return named(name, label, definition=Text.of(f"{label}, at the archive.", "en"), **fields)

    def used(name, element, **fields):
        return Usage(iri=WEND[f"uses-{name}"], element=element, **{"shape": WEND.chart, **fields})

    ours, in_set = {"agency": WEND.archive}, {"element_set": WEND.terms}
    items = [
        Agency(**named("archive", "Wend Archive", homepage=WEND.home)),
        ElementSet(**defined("terms", "Chart terms", **ours, namespace=str(WEND), prefix="wend")),
        Class(**defined("Chart", "Chart", **in_set)),
        Element(**named("title", "Title", borrowed=True) | {"iri": DCTERMS.title}),
        Element(**defined("waters", "Waters", **in_set, schemes=(WEND.seas,))),
        Element(**defined("sounding", "Sounding", **in_set)),
        Element(**defined("surveyor", "Surveyor", **in_set)),
        Element(**defined("sheet", "Sheet name", **in_set, refines=(DCTERMS.title,))),
        Scheme(**defined("seas", "Seas", **ours)),
        Value(**named("north", "North Sea", schemes=(WEND.seas,), codes=(Literal("007"),))),
        Value(**named("bight", "Wend Bight", schemes=(WEND.seas,), broader=(WEND.north,))),
        Profile(**defined("profile", "Sea charts", **ours, version=edition)),
        Shape(**named("chart", "Chart", profile=WEND.profile, order=Decimal(1))),
        Shape(**named("person", "Person", profile=WEND.profile, closed=True, order=Decimal(2))),
        Group(**named("survey", "Survey", profile=WEND.profile)),
        used("title", DCTERMS.title, obligation=Obligation.MANDATORY, label=Text.of("Titel", "sv")),
        used("waters", WEND.waters, obligation=Obligation.RECOMMENDED, schemes=(WEND.seas,)),
        used("sounding", WEND.sounding, datatypes=(XSD.decimal,), max_occurs=1, group=WEND.survey),
        used("surveyor", WEND.surveyor, node_kind=NodeKind.BLANK_OR_IRI, value_shapes=(WEND.person,)),
        used("name", DCTERMS.title, shape=WEND.person, pattern="^[A-Z]", languages=("en", "sv")),
    ]
    return Document(WEND.document, WEND.archive, items)


def fill(store):
    """Returns a token of the user ingrid. The starter catalogue is left out, as its text is others'."""
    hashed, catalogue = passwords.hash_password(PASSWORD), Catalogue.of(store)
    with store.write() as tx:
        user = users.create_user(tx, "ingrid", hashed, full_name="Ingrid Öberg")
        lists.add_child(tx, users.create_group(tx, "surveyors"), user)
        ingrid = users.principal_for(tx, user.id)
        creating.create_context(tx, id="charts", acl=Acl(admin=[user.id], read=[GUEST_ID]))
        token = sessions.issue(tx.acting_as(ingrid), "laptop")
    with mock.patch("registry_server.catalogue.index.add_starters"):
        catalogue.prepare()
    for edition in "12":
        published = catalogue.publish(charts(edition), replace(ingrid, trusted=True))
    upload = files.receive(store, io.BytesIO(TIDES), "text/plain", "tides.txt")
    with store.write(ingrid) as tx:
        put_rules(tx, "charts", Rules(rules=(Rule(profile=published.version_url),)))
        _add_entries(tx, upload)
        sources.register(tx, "charts", WEND.oai, "oai_dc", "")
    return token


def _add_entries(tx, upload):
    def own(id):
        return tx.addresses.of("charts", "resource", id)

    def titled(resource, title, *more):
        return Graph([(resource, DCTERMS.title, Literal(title, "en")), *((resource, *each) for each in more)])

    def add(id, title, *more, **options):
        described = titled(options.get("resource", own(id)), title, *more)
        return creating.create(tx, "charts", id=id, metadata=described, **options)

    drawer = add("drawer", "Top drawer", graph_type=GraphType.LIST)
    harbour = files.attach(tx, add("harbour", "Harbour", parent=drawer), upload)
    said = (WEND.sounding, Literal("07.50", "", XSD.decimal)), (WEND.waters, WEND.bight)
    writing.put_metadata(tx, harbour, titled(own("harbour"), "Saltmere harbour", *said), reason="Surveyed")
    provenance.put(tx, harbour, "guess", titled(own("harbour"), "Old quay"), about=None)
    comments.add(tx, harbour, "The 'north' mole is gone.")
    add("note", "Note", graph_type=GraphType.STRING, content="Dredged in spring.")
    add("wreck", "Wreck site", acl=Acl(admin=[tx.principal.id]))
    add(
        "estuary",
        "Estuary",
        (DCTERMS.relation, own("harbour")),
        entry_type=EntryType.LINK_REFERENCE,
        resource=WEND.estuary,
        external=WEND["estuary.ttl"],
        cached=titled(WEND.estuary, "Mouth of the Wend"),
    )
    deleting.delete(tx, add("spoilt", "Spoilt sheet"))
