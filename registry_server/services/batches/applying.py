"""Carries out one item, or takes it back. Neither touches an entry that has been edited meanwhile."""

from __future__ import annotations

from collections.abc import Sequence

from registry_server.errors import ConflictError, NotFoundError, StaleError
from registry_server.services.batches import sheet_layouts
from registry_server.services.batches.ledger import Action, Batch, Item
from registry_server.store.editing import creating, deleting, history, lists, trash, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, EntryType, GraphType, ResourceType
from registry_server.store.transaction import Transaction
from vocab.records.updating import with_nodes_renamed

_SINCE_PREVIEW = "It has been changed since the preview, and was left as it is."
_SINCE_BATCH = "It has been changed since this batch, and was left as it is."
_LONGEST_WHY = 400


def apply(tx: Transaction, batch: Batch, item: Item) -> None:
    if item.action is Action.ADD:
        entry = _add(tx, batch, item)
    elif item.action is Action.CHANGE:
        entry = _as_at(tx, item, item.before, _SINCE_PREVIEW)
        reason = f"{batch.reason}: {item.why[:_LONGEST_WHY]}" if item.why else batch.reason
        entry = writing.put_metadata(tx, entry, tx.addresses.unpack(item.graph), reason=reason)
    elif item.action is Action.MOVE:
        _move(tx, entry := _entry(tx, item), item.folders, _target(batch))
    else:
        entry = _entry(tx, item)
        if entry.holds(GraphType.LIST) and lists.children(tx.elevated(), entry, limit=1):
            raise ConflictError("The folder still holds entries, and was left as it is.")
        if not entry.holds(GraphType.LIST) and entry.modified != item.modified:
            raise StaleError(_SINCE_PREVIEW)
        deleting.delete(tx, entry)
    item.id, item.key, item.after, item.conformance = entry.id, entry.key, entry.revision, entry.conformance
    item.graph = ""


def undo(tx: Transaction, batch: Batch, item: Item) -> None:
    if item.action is Action.ADD:
        entry = _as_at(tx, item, item.after, _SINCE_BATCH)
        if entry.blob:
            raise StaleError(_SINCE_BATCH)
        deleting.delete(tx, entry)
    elif item.action is Action.CHANGE:
        entry = _as_at(tx, item, item.after, _SINCE_BATCH)
        earlier = history.metadata_at(tx, entry, item.before)
        # What was there before may well break a profile that is enforced.
        entry = writing.put_metadata(tx, entry, earlier, reason=f"Undid “{batch.reason}”", tolerate=True)
        item.conformance = entry.conformance
    elif item.action is Action.MOVE:
        _move(tx, _entry(tx, item), _target(batch), item.folders)
    elif reading.by_key(tx, item.key) is None and trash.restore(tx, batch.context, item.id).key != item.key:
        raise NotFoundError("It is no longer in the trash.")
    item.note = ""


def _add(tx: Transaction, batch: Batch, item: Item) -> Entry:
    context, graph, id = batch.context, tx.addresses.unpack(item.graph), item.id
    if reading.find(tx, context, id) or (item.is_named and reading.by_resource(tx, item.resource, context)):
        raise ConflictError("It has been added since the preview.")
    if creating.was_deleted(tx, context, id):
        # Taking the id would take the deleted entry out of the trash.
        id = creating.next_id(tx, context)
        if not item.is_named:
            new, old = tx.addresses.of(context, "resource", id), item.resource
            names = {
                each: new + each[len(old) :] for each in graph.subjects() if each.partition("#")[0] == old
            }
            graph = with_nodes_renamed(graph, names)
    rule = sheet_layouts.main_rule(tx, context) if item.shape else None
    return creating.create(
        tx,
        context,
        id=id,
        entry_type=EntryType.LINK if item.is_named else EntryType.LOCAL,
        resource_type=ResourceType.INFORMATION if item.is_named else ResourceType.NAMED,
        resource=item.resource if item.is_named else None,
        metadata=graph,
        parent=next((reading.get_known(tx, context, each) for each in _target(batch)), None),
        profiles=[rule.profile] if rule else (),
        shape=item.shape,
        reason=batch.reason,
    )


def _move(tx: Transaction, entry: Entry, sources: Sequence[str], targets: Sequence[str]) -> None:
    held = lists.parents(tx, entry)
    if {each.id for each in held} != set(sources):
        raise StaleError("It has been moved meanwhile, and was left where it is.")
    for id in (each for each in targets if each not in sources):
        source = next((each for each in lists.parents(tx, entry) if each.id not in targets), None)
        lists.move(tx, entry, source, reading.get_known(tx, entry.context, id))
    for folder in (each for each in held if each.id not in targets):
        lists.remove_child(tx, folder, entry)


def _target(batch: Batch) -> list[str]:
    return [batch.settings["folder"]] if batch.settings["folder"] else []


def _entry(tx: Transaction, item: Item) -> Entry:
    if (entry := reading.by_key(tx, item.key)) is None:
        raise NotFoundError("It has been deleted meanwhile.")
    return entry


def _as_at(tx: Transaction, item: Item, revision: int, otherwise: str) -> Entry:
    """The entry, if its metadata is that of this revision. A later batch that was undone does not count."""
    entry = _entry(tx, item)
    if entry.revision == revision or list(history.metadata_at(tx, entry, revision)) == list(
        reading.metadata(tx, entry)
    ):
        return entry
    raise StaleError(otherwise)
