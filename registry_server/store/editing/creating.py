"""Making entries, of every type."""

from __future__ import annotations

from collections.abc import Sequence

from sqlalchemy import bindparam, delete, insert, select, update

from registry_server.addresses import CONTEXTS, ID, PRINCIPALS
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.store import accounts, counters, tombstones
from registry_server.errors import BadRequestError, ConflictError
from registry_server.store.access import GUEST, USERS_ID, Acl, Right, rights
from registry_server.store.conformance import linked_entries, validate_entry
from registry_server.store.editing import lists, names, sharing, writing
from registry_server.store.entries import reading, relations, rows
from registry_server.store.entries.model import (
    EMPTY_GRAPH,
    Conformance,
    Entry,
    EntryType,
    GraphType,
    ResourceType,
)
from registry_server.store.search import indexing
from registry_server.store.transaction import Transaction
from vocab.findings import Report
from vocab.rdf.graph import Graph
from vocab.rdf.terms import is_absolute_iri
from vocab.wording import quoted

_COUNT = PreparedStatement(
    update(counters)
    .where(counters.c.context == bindparam("of"))
    .values(last=counters.c.last + 1)
    .returning(counters.c.last)
)
_TOMBSTONE = (tombstones.c.context == bindparam("context")) & (tombstones.c.id == bindparam("id"))
_WAS_DELETED = PreparedStatement(select(tombstones.c.key).where(_TOMBSTONE))
_FORGET = PreparedStatement(delete(tombstones).where(_TOMBSTONE))
_AT_HOME = {GraphType.CONTEXT: CONTEXTS, GraphType.USER: PRINCIPALS, GraphType.GROUP: PRINCIPALS}
_LONGEST_IRI = 2000


def next_id(tx: Transaction, context: str) -> str:
    """Take a new id in the context with this id, for a caller that needs the URIs before it creates."""
    while True:
        counted = _COUNT.run(tx.connection, of=context).fetchall()
        if not counted:
            tx.connection.execute(insert(counters).values(context=context, last=0))
            continue
        id = str(counted[0][0])
        named = context == CONTEXTS and reading.by_name(tx, CONTEXTS, id)
        if not (named or reading.find(tx, context, id) or was_deleted(tx, context, id)):
            return id


def create(
    tx: Transaction,
    context: str,
    *,
    id: str | None = None,
    entry_type: EntryType = EntryType.LOCAL,
    graph_type: GraphType = GraphType.NONE,
    resource_type: ResourceType = ResourceType.INFORMATION,
    resource: str | None = None,
    external: str | None = None,
    metadata: Graph | None = None,
    cached: Graph | None = None,
    content: str | Graph | None = None,
    info: Graph | None = None,
    acl: Acl | None = None,
    parent: Entry | None = None,
    name: str | None = None,
    media_type: str | None = None,
    filename: str | None = None,
    profiles: Sequence[str] = (),
    shape: str | None = None,
    sealed: bool = False,
    reason: str = "",
    tolerate: bool = False,
) -> Entry:
    """Make an entry in a context, and with `parent` in that list.

    `resource` and `external` are for entries that are not Local. `content` is the resource of a String or
    Graph entry, and `info` holds further statements for the entry information.
    """
    home = reading.get_context(tx, context)
    parent = check_may_create(tx, home, parent)
    _check_types(home.id, entry_type, graph_type, resource, external)
    writing.check_reason(reason)
    id = _checked_id(tx, home.id, id)
    entry = blank(tx, home.id, id, graph_type).but(
        entry_type=entry_type,
        resource_type=resource_type,
        context_acl=home.acl,
        sealed=sealed,
        media_type=names.checked_media_type(media_type),
        filename=names.checked_filename(filename),
    )
    if info:
        entry.packed_info = writing.packed(tx, info)
    if not entry.is_local:
        entry.resource = checked_iri(resource, "resource")
    if entry.has_cached:
        entry.external = checked_iri(external, "external metadata")
        if cached is not None:
            entry.packed_cached, entry.cached_at = writing.packed(tx, cached), tx.now
    if entry.has_metadata and metadata is not None:
        entry.packed_metadata, entry.revision = writing.packed(tx, metadata), 1
    if content is not None:
        writing.check_content(entry, content)
    entry.name = names.checked_name(tx, entry, name)
    if acl is not None:
        sharing.check_principals(tx, acl, besides=id if home.id == PRINCIPALS else None)
    entry.acl = _first_acl(tx, entry, acl, parent)
    entry.public = entry.ever_public = Right.READ_METADATA in rights(GUEST, entry)
    if profiles:
        entry = validate_entry.choose(tx, entry, profiles, shape)
    described = writing.descriptions(entry, metadata if entry.has_metadata else None)
    entry, report = validate_entry.validate(tx, entry, described, tolerate=tolerate)

    entry = add(tx, entry, described, report)
    validate_entry.save_report(tx, entry, report, replacing=False)
    if entry.revision:
        writing.add_revision(tx, entry, reason)
    if content is not None:
        writing.add_content(tx, entry, content)
    if parent is not None:
        lists.append(tx, parent, entry)
    if linked_entries.stated_classes(entry, described):
        writing.recheck_linking(tx, [entry])
    return entry


def create_context(
    tx: Transaction,
    *,
    id: str | None = None,
    name: str | None = None,
    metadata: Graph | None = None,
    acl: Acl | None = None,
) -> Entry:
    """Make a context, and return its entry. Without `acl` it is private, and its maker owns it."""
    return create(tx, CONTEXTS, id=id, graph_type=GraphType.CONTEXT, name=name, metadata=metadata, acl=acl)


def check_may_create(tx: Transaction, home: Entry, parent: Entry | None) -> Entry | None:
    """Returns the list as it is now."""
    if parent is None:
        tx.require(Right.WRITE_RESOURCE, home)
        return None
    if parent.context != home.id or not parent.holds(GraphType.LIST):
        raise BadRequestError("The parent must be a list in the same context.")
    return writing.opened(tx, parent, Right.WRITE_RESOURCE)


def checked_iri(iri: str | None, what: str) -> str:
    if not iri or not is_absolute_iri(iri.replace(" ", "%20")):
        raise BadRequestError(f"The address of the {what} must be a full URI, not {quoted(iri or '')}.")
    if len(iri.encode()) > _LONGEST_IRI:
        raise BadRequestError(f"The address of the {what} is longer than {_LONGEST_IRI:,} bytes.")
    return iri


def blank(tx: Transaction, context: str, id: str, graph_type: GraphType) -> Entry:
    """A Local entry that is not stored yet."""
    return Entry(
        key=0,
        context=context,
        id=id,
        entry_type=EntryType.LOCAL,
        graph_type=graph_type,
        resource_type=ResourceType.INFORMATION,
        resource=tx.addresses.of(context, "resource", id),
        external=None,
        name=None,
        created=tx.now,
        modified=tx.now,
        stamped=tx.now,
        cached_at=None,
        creator=tx.principal.id,
        contributors=(),
        revision=0,
        acl=Acl.from_stored(""),
        public=False,
        ever_public=False,
        sealed=False,
        media_type=None,
        filename=None,
        size=None,
        digest=None,
        blob=None,
        profile=None,
        combined=(),
        shape=None,
        profile_chosen=False,
        conformance=Conformance.UNCHECKED,
        sort_title="",
        packed_info=EMPTY_GRAPH,
        packed_metadata=EMPTY_GRAPH,
        packed_cached=EMPTY_GRAPH,
        context_acl=Acl.from_stored(""),
        addresses=tx.addresses,
    )


def add(tx: Transaction, entry: Entry, described: Graph, report: Report | None = None) -> Entry:
    """Store a new entry that has been checked."""
    _FORGET.run(tx.connection, context=entry.context, id=entry.id)
    entry = rows.insert(tx, entry.but(sort_title=indexing.sort_title(entry, described)))
    indexing.index(tx, entry, described, report, new=True)
    relations.record(tx, entry, described, new=True)
    if entry.holds(GraphType.USER, GraphType.GROUP):
        tx.connection.execute(insert(accounts).values(entry=entry.key, disabled=False, custom="{}"))
    return entry


def was_deleted(tx: Transaction, context: str, id: str) -> bool:
    return _WAS_DELETED.run(tx.connection, context=context, id=id).fetchone() is not None


def _checked_id(tx: Transaction, context: str, id: str | None) -> str:
    if id is None:
        return next_id(tx, context)
    if not ID.match(id):
        raise BadRequestError(f"An id has up to 128 letters, digits, _ and -, which {quoted(id)} does not.")
    if (
        reading.find(tx, context, id)
        or (context == CONTEXTS and (id in names.RESERVED or reading.by_name(tx, CONTEXTS, id)))
        # A new user or group must not come into the rights and the history of an old one.
        or (context == PRINCIPALS and was_deleted(tx, context, id))
    ):
        raise ConflictError(f"The id {quoted(id)} is taken.")
    return id


def _check_types(
    context: str, entry_type: EntryType, graph_type: GraphType, resource: str | None, external: str | None
) -> None:
    local = entry_type is EntryType.LOCAL
    belongs_in = _AT_HOME.get(graph_type) if local else None
    if local and graph_type in (GraphType.SYSTEM_CONTEXT, GraphType.PIPELINE_RESULT):
        raise BadRequestError(f"An entry of the graph type {graph_type} cannot be created.")
    if belongs_in is not None and context != belongs_in:
        raise BadRequestError(f"A {graph_type.lower()} is created in {belongs_in}.")
    if belongs_in is None and context in (CONTEXTS, PRINCIPALS):
        raise BadRequestError(f"{context} holds only {'contexts' if context == CONTEXTS else 'principals'}.")
    if local and (resource or external):
        raise BadRequestError("A Local entry's resource is here. Make a Link or a Reference instead.")


def _first_acl(tx: Transaction, entry: Entry, given: Acl | None, parent: Entry | None) -> Acl:
    if given:
        return given
    if entry.holds(GraphType.USER):
        return Acl(mread=[USERS_ID], mwrite=[entry.id], rwrite=[entry.id])
    if entry.holds(GraphType.GROUP):
        return Acl(mread=[USERS_ID], rread=[entry.id])
    if entry.holds(GraphType.CONTEXT):
        return Acl(admin=[tx.principal.id])
    if parent is None or not parent.acl:
        return entry.acl
    # Whoever may only add to a list must still be able to finish, mend and withdraw what they added.
    owns = tx.may(Right.ADMINISTER, entry.but(acl=parent.acl))
    return parent.acl if owns or tx.principal.is_guest else parent.acl.granting("admin", tx.principal.id)
