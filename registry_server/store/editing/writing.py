"""Changing an entry's graphs. Each function checks the right, and returns the entry as it then is."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace

from sqlalchemy import bindparam, delete

from registry_server.addresses import compact_json
from registry_server.database.prepared import PreparedStatement, inserting
from registry_server.database.tables.store import contents, revisions
from registry_server.errors import BadRequestError, ForbiddenError, NotApplicableError, TooLargeError
from registry_server.store import jobs
from registry_server.store.access import Right
from registry_server.store.conformance import linked_entries, validate_entry
from registry_server.store.conformance.profiles import unique_validators
from registry_server.store.conformance.unique_values import has_shared_value, unique_statements
from registry_server.store.entries import reading, relations, rows
from registry_server.store.entries.model import HOLDS_GRAPH, Entry, EntryType, GraphType, Precondition
from registry_server.store.entries.rows import ChangeKind
from registry_server.store.search import indexing
from registry_server.store.search.linking import having_value, linking_to
from registry_server.store.transaction import Postponed, Rehearsal, Transaction
from vocab.rdf.graph import Graph
from vocab.rdf.json_output import as_rdf_json
from vocab.rdf.terms import Term

_ADD_REVISION = inserting(revisions)
_ADD_CONTENT = inserting(contents)
_DROP_CONTENT = PreparedStatement(delete(contents).where(contents.c.entry == bindparam("entry")))
_LONGEST_REASON = 1000
#: The kind of the jobs that `revalidate` runs.
RECHECK_JOB = "recheck"
#: How many entries one write judges again because they link to what it changed.
MOST_RECHECKED = 100
_RECHECK_SECONDS = 2


def opened(tx: Transaction, entry: Entry, right: Right, condition: Precondition | None = None) -> Entry:
    """The entry as it is now, once it is certain that the principal may change it."""
    assert tx.writable, "begin the transaction with Store.write"
    entry = rows.current(tx, entry)
    tx.require(right, entry)
    if entry.sealed and not tx.principal.trusted:
        raise ForbiddenError("This entry belongs to a published schema. Publish a new version to change it.")
    if condition is not None:
        condition.check(entry)
    return entry


def put_metadata(
    tx: Transaction,
    entry: Entry,
    graph: Graph,
    *,
    reason: str = "",
    condition: Precondition | None = None,
    profiles: Sequence[str] | None = None,
    shape: str | None = None,
    tolerate: bool = False,
    rehearsal: Rehearsal | None = None,
) -> Entry:
    """Replace the local metadata, as a new revision. A Reference becomes a LinkReference.

    `profiles` makes the entry follow those from now on, or if it is empty, its context's rules again.
    `tolerate` stores the metadata with its findings even where the context enforces its profile.
    """
    tx = replace(tx, rehearsal=rehearsal) if rehearsal else tx
    before = opened(tx, entry, Right.WRITE_METADATA, condition)
    after = before.but(packed_metadata=packed(tx, graph), revision=before.revision + 1)
    if not before.has_metadata:
        after.entry_type = EntryType.LINK_REFERENCE
    if profiles is not None:
        after = validate_entry.choose(tx, after, profiles, shape)
    return save_described(
        tx, before, after, ChangeKind.METADATA, condition, local=graph, reason=reason, tolerate=tolerate
    )


def rehearse(tx: Transaction, entry: Entry, graph: Graph) -> Rehearsal:
    """Work out for `put_metadata`, in a read transaction, what need not keep other writers waiting.

    It decides nothing: if the entry or its rules change meanwhile, the results are simply not used.
    """
    rehearsal: Rehearsal = {}
    tx = replace(tx, rehearsal=rehearsal, repeatable=True)
    packed(tx, graph)
    _classes_before(tx, entry)
    if not entry.has_cached:
        with suppress(Postponed):
            after, report = validate_entry.validate(
                tx, rows.with_contributor(tx, entry), graph, tolerate=True
            )
            indexing.rows_for(tx, after, graph, report)
    return rehearsal


def put_cached(
    tx: Transaction,
    entry: Entry,
    graph: Graph,
    *,
    condition: Precondition | None = None,
    tolerate: bool = False,
) -> Entry:
    """Replace the cached external metadata. The local metadata stays as it is."""
    before = opened(tx, entry, Right.WRITE_METADATA, condition)
    if not before.has_cached:
        raise NotApplicableError(f"A {before.entry_type} entry has no external metadata.")
    after = before.but(packed_cached=packed(tx, graph), cached_at=tx.now)
    return save_described(tx, before, after, ChangeKind.CACHED, condition, tolerate=tolerate)


def set_profiles(
    tx: Transaction,
    entry: Entry,
    profiles: Sequence[str],
    shape: str | None = None,
    *,
    tolerate: bool = False,
) -> Entry:
    """Make an entry follow these profiles, or with none its context's rules, and check it."""
    before = opened(tx, entry, Right.WRITE_METADATA)
    after = validate_entry.choose(tx, before, profiles, shape)
    return save_described(tx, before, after, ChangeKind.INFORMATION, tolerate=tolerate)


def recheck(tx: Transaction, entry: Entry, moved: Mapping[str, str] | None = None) -> Entry:
    """Judge an entry again after its context's rules have changed. This is no edit, and refuses nothing.

    `moved` maps profile versions to those that take their place where an entry has chosen its own.
    """
    before = rows.current(tx, entry)
    tx.require(Right.WRITE_METADATA, before)
    after = before
    if moved and before.profile and before.profile_chosen:
        first, *others = (moved.get(version, version) for version in before.profiles)
        after = before.but(profile=first, combined=tuple(others))
    described = descriptions(after)
    after, report = validate_entry.validate(tx, after, described, tolerate=True)
    rows.store(tx, before, after)
    validate_entry.save_report(tx, after, report, replacing=True)
    indexing.index(tx, after, described, report)
    return after


def put_content(
    tx: Transaction, entry: Entry, content: str | Graph, *, condition: Precondition | None = None
) -> Entry:
    """Replace the resource of a String or Graph entry."""
    before = opened(tx, entry, Right.WRITE_RESOURCE, condition)
    check_content(before, content)
    _DROP_CONTENT.run(tx.connection, entry=before.key)
    add_content(tx, before, content)
    return rows.save(tx, before, before, ChangeKind.RESOURCE, condition)


def save_described(
    tx: Transaction,
    before: Entry,
    after: Entry,
    kind: ChangeKind,
    condition: Precondition | None = None,
    *,
    local: Graph | None = None,
    reason: str = "",
    tolerate: bool = False,
) -> Entry:
    """Save a change that bears on conformance, search or relations. `local` spares unpacking it again."""
    check_reason(reason)
    described = descriptions(after, local)
    after, report = validate_entry.validate(tx, after, described, tolerate=tolerate)
    after = after.but(sort_title=indexing.sort_title(after, described))
    after = rows.save(tx, before, after, kind, condition)
    if after.revision != before.revision:
        add_revision(tx, after, reason)
    validate_entry.save_report(tx, after, report, replacing=before.profile is not None)
    indexing.index(tx, after, described, report)
    relations.record(tx, after, described)
    _follow_classes(tx, before, after, described)
    recheck_sharing(tx, [before], described if after.profiles == before.profiles else None)
    recheck_naming(tx, before, after)
    return after


def recheck_linking(tx: Transaction, targets: Iterable[Entry]) -> None:
    """Judge again the entries that link to these, which have come, gone or changed their classes."""
    _recheck_keys(tx, {key: target.context for target in targets for key in linking_to(tx, target)})


def recheck_sharing(tx: Transaction, earlier: Iterable[Entry], kept: Graph | None = None) -> None:
    """Judge again the entries that shared a unique value with these, which now have only what is `kept`."""
    _recheck_keys(tx, {key: entry.context for entry in earlier for key in _sharing_with(tx, entry, kept)})


def recheck_naming(tx: Transaction, before: Entry, after: Entry) -> None:
    """A finding names the entry that shares a value only while neither has access rules of its own."""
    if bool(before.acl) != bool(after.acl) and (others := _sharing_with(tx, after)):
        tx = tx.elevated()
        found = filter(None, (reading.by_key(tx, key) for key in (after.key, *others)))
        _recheck_keys(
            tx,
            {
                each.key: each.context
                for each in found
                if has_shared_value(validate_entry.report_of(tx, each))
            },
        )


def _sharing_with(tx: Transaction, entry: Entry, besides: Graph | None = None) -> list[int]:
    """The keys of the others that have one of its unique values, apart from the values in `besides`."""
    if not (validators := unique_validators(tx.store, entry)):
        return []
    own, left_out = (
        unique_statements(each, validators) for each in (descriptions(entry), besides or Graph())
    )
    keys = (key for name, value in own - left_out for key in having_value(tx, entry.context, [name], value))
    return [key for key in keys if key != entry.key]


def _recheck_keys(tx: Transaction, waiting: dict[int, str]) -> None:
    """`waiting` has each entry's key and context.

    What would keep other writers waiting loses its verdict now, and gets a new one in the background.
    """
    if not waiting:
        return
    tx, deadline = tx.elevated(), time.monotonic() + _RECHECK_SECONDS
    for number, key in enumerate(list(waiting)[:MOST_RECHECKED]):
        try:
            if entry := reading.by_key(tx, key):
                recheck(tx, entry)
        except Postponed:
            if not number:
                raise
            break
        del waiting[key]
        if time.monotonic() > deadline:
            break
    validate_entry.withdraw_verdicts(tx, waiting)
    for context in set(waiting.values()):
        jobs.submit(tx, RECHECK_JOB, {"moved": {}, "only": "unchecked"}, context=context)


def _follow_classes(tx: Transaction, before: Entry, after: Entry, described: Graph) -> None:
    if before.resource != after.resource:
        recheck_linking(tx, [before, after])
    elif linked_entries.stated_classes(after, described) != _classes_before(tx, before):
        recheck_linking(tx, [after])


def _classes_before(tx: Transaction, entry: Entry) -> set[Term]:
    state = entry.resource, entry.has_cached, entry.packed_metadata, entry.packed_cached
    return tx.once(None, state, lambda: linked_entries.stated_classes(entry, descriptions(entry)))


def descriptions(entry: Entry, local: Graph | None = None) -> Graph:
    """Local and cached metadata together, as they are judged and indexed."""
    graph = entry.addresses.unpack(entry.packed_metadata) if local is None else local
    if entry.has_cached:
        graph = graph.copy()
        graph.merge(entry.addresses.triples(entry.packed_cached))
    return graph


def packed(tx: Transaction, graph: Graph) -> str:
    limit = tx.store.settings.max_entry_triples
    if len(graph) > limit:
        raise TooLargeError(f"This graph has more than the limit of {limit:,} statements.")
    return tx.once(graph, "packed", lambda: tx.addresses.pack(graph))


def check_reason(reason: str) -> None:
    if len(reason) > _LONGEST_REASON or "\x00" in reason:
        raise BadRequestError(f"A reason is plain text of at most {_LONGEST_REASON:,} characters.")


def check_content(entry: Entry, content: str | Graph) -> None:
    if isinstance(content, Graph) and not entry.holds(*HOLDS_GRAPH):
        raise NotApplicableError("This entry does not hold a graph.")
    if isinstance(content, str) and not entry.holds(GraphType.STRING):
        raise NotApplicableError("This entry does not hold a string.")
    if isinstance(content, str) and "\x00" in content:
        raise BadRequestError("A string cannot hold the character U+0000. Upload it as a file instead.")


def add_content(tx: Transaction, entry: Entry, content: str | Graph) -> None:
    if isinstance(content, str):
        text = content
    else:
        # What was published never changes, not even with the base URL.
        text = compact_json(as_rdf_json(content)) if entry.sealed else tx.addresses.pack(content)
    _ADD_CONTENT.run(tx.connection, entry=entry.key, content=text)
    if isinstance(content, str) and not entry.sealed:
        indexing.index_resource(tx, entry, content)


def add_revision(tx: Transaction, entry: Entry, reason: str) -> None:
    _ADD_REVISION.run(
        tx.connection,
        entry=entry.key,
        number=entry.revision,
        at=tx.now,
        principal=tx.principal.id,
        reason=reason,
        graph=entry.packed_metadata,
    )
