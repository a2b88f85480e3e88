"""Entry information as RDF, in EntryStore's vocabulary, and back."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import StrEnum
from functools import lru_cache
from typing import TypeVar

from sqlalchemy import select

from registry_server.addresses import CONTEXTS, PRINCIPALS, Addresses
from registry_server.database.tables.store import accounts, entries
from registry_server.errors import BadRequestError
from registry_server.store.access import Acl, Right, known_to
from registry_server.store.accounts import users
from registry_server.store.conformance import validate_entry
from registry_server.store.editing import creating, history, lists, names, sharing, writing
from registry_server.store.entries import relations
from registry_server.store.entries.model import (
    EMPTY_GRAPH,
    ES,
    Entry,
    EntryType,
    GraphType,
    Precondition,
    ResourceType,
)
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.transaction import Transaction, as_iso
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, OWL, PROV, RDF, RDFS, SCART, XSD
from vocab.rdf.terms import Literal, Term, Triple, is_iri, text_of
from vocab.wording import quoted

Kind = TypeVar("Kind", bound=StrEnum)
#: Older revisions are left out, so that a much-edited entry stays quick to read.
LISTED_REVISIONS = 100
_FORMAT = DCTERMS["format"]
_SERVERS_OWN = (
    *(ES.metadata, ES.cachedExternalMetadata, ES.relation),
    *(DCTERMS.created, DCTERMS.modified, DCTERMS.creator, DCTERMS.contributor),
)


@dataclass(slots=True, kw_only=True)
class EntryInformation:
    """What a client can say in an entry-information graph. None is for what it left out."""

    acl: Acl = field(default_factory=Acl)
    entry_type: EntryType | None = None
    graph_type: GraphType | None = None
    resource_type: ResourceType | None = None
    resource: str | None = None
    external: str | None = None
    media_type: str | None = None
    filename: str | None = None
    home_context: str | None = None
    profiles: list[str] = field(default_factory=list)
    shape: str | None = None
    custom: Graph = field(default_factory=Graph)


def statements(tx: Transaction, entry: Entry, *, revisions: bool = True) -> list[Triple]:
    """For those with any right to the entry. Its revisions are listed only to readers of its metadata."""
    if not tx.knows(entry):
        return placeholder(tx.addresses, entry.context, entry.id)
    uri, principal = entry.uri, tx.addresses.principal
    found: list[Triple] = [
        (uri, ES.resource, entry.resource),
        (uri, ES.relation, entry.relations_uri),
        (uri, DCTERMS.created, _time(entry.created)),
        (uri, DCTERMS.modified, _time(entry.modified)),
        (uri, DCTERMS.creator, principal(entry.creator)),
    ]
    if entry.contributors or entry.profile:
        found += [(uri, DCTERMS.contributor, principal(id)) for id in entry.contributors]
        found += [(uri, ES.profile, version) for version in entry.profiles]
    if entry.shape:
        found.append((uri, SCART.shape, entry.shape))
    if not entry.is_local:
        found.append((uri, RDF.type, ES[entry.entry_type]))
    if entry.has_metadata:
        found.append((uri, ES.metadata, entry.metadata_uri))
    if entry.external:
        found += [
            (uri, ES.externalMetadata, entry.external),
            (uri, ES.cachedExternalMetadata, entry.cached_uri),
        ]
    if entry.cached_at is not None:
        found.append((entry.cached_uri, ES.cached, _time(entry.cached_at)))
    found += _about_resource(tx, entry)
    if entry.acl:
        places = _permission_places(uri, entry.metadata_uri, entry.resource)
        found += [(*places[permission], principal(id)) for permission, id in entry.acl]
    if revisions and entry.revision and tx.may(Right.READ_METADATA, entry):
        found += _about_revisions(tx, entry)
    if entry.packed_info != EMPTY_GRAPH:
        found += tx.addresses.triples(entry.packed_info)
    return found


def placeholder(addresses: Addresses, context: str, id: str) -> list[Triple]:
    """What EntryStore's client needs to make an entry, all of which follows from the address alone."""
    uri = addresses.of(context, "entry", id)
    parts = {ES.resource: "resource", ES.metadata: "metadata", ES.relation: "relations"}
    found: list[Triple] = [(uri, name, addresses.of(context, part, id)) for name, part in parts.items()]
    if context == CONTEXTS:
        found.append((addresses.context(id), RDF.type, ES[GraphType.CONTEXT]))
    return found


def relation_statements(tx: Transaction, entry: Entry) -> list[Triple]:
    """What points at the entry, from what the principal may read."""
    found: list[Triple] = [
        (each.subject, each.predicate, each.object) for each in relations.incoming(tx, entry)
    ]
    for parent in lists.parents(tx, entry):
        predicate = ES.hasGroupMember if parent.holds(GraphType.GROUP) else ES.hasListMember
        found.append((parent.resource, predicate, entry.uri))
    if entry.context == CONTEXTS:
        at_home = select(entries.c.id).join(accounts).where(accounts.c.home_context == entry.id)
        known = tx.connection.scalars(at_home.where(known_to(tx.principal)))
        found += [(tx.addresses.principal(id), ES.homeContext, entry.uri) for id in known]
    return list(dict.fromkeys(found))


def read(addresses: Addresses, graph: Graph, context: str, id: str, resource: str) -> EntryInformation:
    """Take apart the graph that a client sent for an entry, whose resource has been `resource`."""
    graph = graph.copy()
    uri, metadata = addresses.of(context, "entry", id), addresses.of(context, "metadata", id)

    def take(subject: str, predicate: str) -> list[Term]:
        values = list(graph.objects(subject, predicate))
        graph.remove(subject, predicate)
        return values

    def text(subject: str, predicate: str) -> str | None:
        return next(map(text_of, take(subject, predicate)), None)

    given = EntryInformation(resource=text(uri, ES.resource), external=text(uri, ES.externalMetadata))
    if given.resource not in (None, resource):
        graph, resource = renamed(graph, resource, str(given.resource)), str(given.resource)
    given.entry_type = _kind(EntryType, take(uri, RDF.type))
    types = take(resource, RDF.type)
    given.graph_type, given.resource_type = _kind(GraphType, types), _kind(ResourceType, types)
    graph.update((resource, RDF.type, other) for other in types if other not in ES)
    places = _permission_places(uri, metadata, resource)
    given.acl = Acl(
        **{name: [_id_in(addresses, PRINCIPALS, p) for p in take(*at)] for name, at in places.items()}
    )
    given.media_type, given.filename = text(resource, _FORMAT), text(resource, RDFS.label)
    if home := text(resource, ES.homeContext):
        given.home_context = _id_in(addresses, CONTEXTS, home)
    # Other programs keep names of their own in es:profile, which stay as they are.
    for value in take(uri, ES.profile):
        if is_iri(value) and value.startswith(addresses.site):
            given.profiles.append(value)
        else:
            graph.add(uri, ES.profile, value)
    given.shape = text(uri, SCART.shape)
    for predicate in _SERVERS_OWN:
        graph.remove(uri, predicate)
    graph.remove(addresses.of(context, "cached-external-metadata", id), ES.cached)
    if resource == addresses.of(context, "resource", id):
        graph.remove(resource, DCTERMS.extent)
    given.custom = Graph(triple for triple in graph if not triple[0].startswith(metadata + "?rev="))
    return given


def put(
    tx: Transaction,
    entry: Entry,
    graph: Graph,
    *,
    recursive: bool = False,
    condition: Precondition | None = None,
) -> Entry:
    """Replace the rules and all that a client can say. `recursive` copies a list's rules downwards."""
    before = writing.opened(tx, entry, Right.ADMINISTER, condition)
    if not graph.properties(before.uri):
        raise BadRequestError(f"This graph says nothing of {before.uri}. Send the whole entry information.")
    given = read(tx.addresses, graph, before.context, before.id, before.resource)
    after = _retyped(tx, sharing.with_acl(tx, before, given.acl), given)
    after.packed_info = writing.packed(tx, given.custom)
    after.media_type = names.checked_media_type(given.media_type) or (before.blob and before.media_type)
    after.filename = names.checked_filename(given.filename)
    chosen = set(given.profiles) != set(before.profiles) or given.shape != before.shape
    if chosen:
        after = validate_entry.choose(tx, after, given.profiles, given.shape)
    kind = ChangeKind.INFORMATION if after.acl == before.acl else ChangeKind.ACCESS
    # Metadata that was there before the profile must not stand in the way of, say, withdrawing a right.
    tolerate = not (chosen and given.profiles)
    after = writing.save_described(tx, before, after, kind, condition, tolerate=tolerate)
    sharing.hand_down(tx, before, after)
    if (
        before.context == PRINCIPALS
        and given.home_context != users.account(tx.elevated(), before).home_context
    ):
        after = users.set_home_context(tx.elevated(), after, given.home_context)
    if recursive:
        sharing.copy_downwards(tx, after)
    return after


def renamed(graph: Graph, old: str, new: str) -> Graph:
    return Graph(
        (new if subject == old else subject, predicate, value) for subject, predicate, value in graph
    )


def _retyped(tx: Transaction, entry: Entry, given: EntryInformation) -> Entry:
    after = entry.but()
    if given.entry_type not in (None, entry.entry_type):
        if entry.is_local or given.entry_type is not EntryType.LINK_REFERENCE:
            raise BadRequestError(
                "Only a Link or a Reference can change its type, and only to LinkReference."
            )
        after.entry_type = EntryType.LINK_REFERENCE
    if entry.is_local:
        if given.resource not in (None, entry.resource):
            raise BadRequestError("The resource of a Local entry cannot be given another URI.")
        return after
    after.graph_type = given.graph_type or GraphType.NONE
    after.resource_type = given.resource_type or ResourceType.INFORMATION
    if after.has_cached:
        after.external = creating.checked_iri(given.external or entry.external, "external metadata")
    if given.resource not in (None, entry.resource):
        after.resource = creating.checked_iri(given.resource, "resource")
        after.packed_metadata, after.packed_cached = (
            tx.addresses.pack(renamed(tx.addresses.unpack(packed), entry.resource, after.resource))
            for packed in (entry.packed_metadata, entry.packed_cached)
        )
        after.revision += after.packed_metadata != entry.packed_metadata
    return after


def _about_resource(tx: Transaction, entry: Entry) -> Iterator[Triple]:
    resource = entry.resource
    if entry.graph_type is not GraphType.NONE:
        yield resource, RDF.type, ES[entry.graph_type]
    if entry.resource_type is not ResourceType.INFORMATION:
        yield resource, RDF.type, ES[entry.resource_type]
    if entry.media_type or entry.filename:
        if entry.media_type:
            yield resource, _FORMAT, Literal(entry.media_type)
        if entry.filename:
            yield resource, RDFS.label, Literal(entry.filename)
        if entry.size is not None:
            yield resource, DCTERMS.extent, Literal(str(entry.size), "", XSD.long)
    if entry.context == PRINCIPALS and (home := users.account(tx.elevated(), entry).home_context):
        yield resource, ES.homeContext, tx.addresses.of(CONTEXTS, "entry", home)


def _about_revisions(tx: Transaction, entry: Entry) -> Iterator[Triple]:
    metadata = entry.metadata_uri
    start = metadata + "?rev="
    yield f"{start}{entry.revision}", OWL.sameAs, metadata
    for number, at, principal, reason in history.revisions(tx, entry, LISTED_REVISIONS):
        revision = f"{start}{number}"
        yield revision, PROV.generatedAtTime, _time(at)
        yield revision, PROV.wasAttributedTo, tx.addresses.principal(principal)
        if number > max(1, entry.revision - LISTED_REVISIONS + 1):
            yield revision, PROV.wasRevisionOf, f"{start}{number - 1}"
        if reason:
            yield revision, RDFS.comment, Literal(reason)


def _permission_places(uri: str, metadata: str, resource: str) -> dict[str, tuple[str, str]]:
    return {
        "admin": (uri, ES.write),
        "read": (uri, ES.read),
        "mread": (metadata, ES.read),
        "mwrite": (metadata, ES.write),
        "rread": (resource, ES.read),
        "rwrite": (resource, ES.write),
    }


@lru_cache(maxsize=8)
def _time(moment: int) -> Literal:
    """Remembered, since an entry's times are mostly those of its revisions too."""
    return Literal(as_iso(moment), "", XSD.dateTime)


def _kind(kinds: type[Kind], types: list[Term]) -> Kind | None:
    return next((kind for kind in kinds if ES[kind] in types), None)


def _id_in(addresses: Addresses, context: str, term: Term) -> str:
    place = addresses.locate(text_of(term))
    if place is None or place.context != context:
        what = "context" if context == CONTEXTS else "user or group"
        raise BadRequestError(f"{quoted(text_of(term))} is not the URI of a {what} here.")
    return place.id
