"""What the previews of all kinds of batch share, and those of a move and a deletion."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from registry_server.errors import ServiceError, UnavailableError
from registry_server.services.batches import ledger, selection
from registry_server.services.batches.ledger import Action, Batch, Item, State
from registry_server.store.access import Principal, Right
from registry_server.store.conformance import profiles, validate_entry
from registry_server.store.editing import lists, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.jobs import JobRun
from registry_server.store.transaction import Store, Transaction
from vocab.forms.kept_columns import kept_heading
from vocab.model import Severity, Usage
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import label_from_iri
from vocab.records.updating import changed_values
from vocab.wording import count, printable

T = TypeVar("T")
_AT_A_TIME = 200
_MOST_SHOWN, _LONGEST_SHOWN, _MOST_MESSAGES = 12, 300, 2


class Preview:
    """One run of a batch's preview. A run that is taken over starts again from nothing."""

    def __init__(self, run: JobRun, batch: Batch, principal: Principal) -> None:
        self.store, self.batch, self.principal, self._run = run.store, batch, principal, run
        with self.store.write() as tx:
            run.report({}, tx)
            ledger.clear_items(tx, batch)
            self.input = ledger.input_of(tx, batch)

    @property
    def keys(self) -> list[int]:
        return list(json.loads(self.input))

    def plan(self, things: Sequence[T], item_for: Callable[[Transaction, T], Item]) -> None:
        for start in range(0, len(things), _AT_A_TIME):
            with self.store.read(self.principal) as tx:
                items = [item_for(tx, each) for each in things[start : start + _AT_A_TIME]]
            for number, item in enumerate(items, start):
                item.number = number
            with self.store.write() as tx:
                self._run.report({"done": start + len(items), "total": len(things)}, tx)
                ledger.add_items(tx, self.batch, items)

    def finish(self, outcome: dict[str, Any]) -> None:
        with self.store.write() as tx:
            self._run.report(self._run.progress, tx)
            ledger.change(tx, self.batch.id, outcome=outcome)


@contextmanager
def refusing(item: Item, state: State = State.REFUSED) -> Iterator[None]:
    """What the store turns down in the block costs this one item."""
    try:
        yield
    except UnavailableError:
        raise
    except ServiceError as refusal:
        item.state, item.changes = state, []
        item.note = printable(str(refusal)).replace("Nothing was saved, as the", "The")


def item_about(tx: Transaction, action: Action, entry: Entry) -> Item:
    title = reading.title(tx, entry) or (f"Untitled {entry.id}" if entry.is_local else entry.resource)
    item = Item(action, shortened(title), conformance=entry.conformance, id=entry.id, key=entry.key)
    item.before, item.modified = entry.revision, entry.modified
    return item


def plan_change(tx: Transaction, item: Item, entry: Entry, graph: Graph, labels: Mapping[str, str]) -> None:
    """Fill in an item that gives an entry this local metadata. Raises what storing it would."""
    held = reading.metadata(tx, entry)
    if list(graph) == list(held):
        item.state = State.UNCHANGED
        return
    tx.require(Right.WRITE_METADATA, entry)
    plan_metadata(tx, item, entry, graph)
    item.changes = [
        (labels.get(name) or kept_heading(name) or label_from_iri(name), _shown(gone), _shown(come))
        for name, gone, come in changed_values(held, graph)
    ]


def plan_metadata(tx: Transaction, item: Item, entry: Entry, graph: Graph) -> None:
    item.graph = writing.packed(tx, graph)
    judged, report = validate_entry.validate(tx, entry, writing.descriptions(entry, graph), tolerate=False)
    item.conformance = judged.conformance
    errors = [each.message for each in (report.findings if report else []) if each.severity is Severity.ERROR]
    more = [f"And {count(len(errors) - _MOST_MESSAGES, 'more error')}."] if errors[_MOST_MESSAGES:] else []
    item.note = printable(" ".join(filter(None, [item.note, *errors[:_MOST_MESSAGES], *more])))


def field_labels(store: Store, version: str | None) -> dict[str, str]:
    """By property."""
    if version is None:
        return {}
    document = profiles.load(store, version).document
    usages = list(document.all(Usage).values())[::-1]
    return {RDF.type: "Class"} | {each.element: document.label(each) for each in usages if each.element}


def shortened(text: str) -> str:
    return printable(text if len(text) <= _LONGEST_SHOWN else text[:_LONGEST_SHOWN] + "…")


def plan_deletion(tx: Transaction, entry: Entry) -> Item:
    item = item_about(tx, Action.DELETE, entry)
    with refusing(item):
        tx.require(Right.ADMINISTER, entry)
    return item


def preview_deletion(preview: Preview) -> None:
    with preview.store.read(preview.principal) as tx:
        doomed = selection.with_contents(tx, selection.selected(tx, preview.keys))
    preview.plan(doomed[::-1], plan_deletion)


def preview_move(preview: Preview) -> None:
    target = preview.batch.settings["folder"]

    def plan(tx: Transaction, entry: Entry) -> Item:
        item, folders = item_about(tx, Action.MOVE, entry), lists.parents(tx, entry)
        item.folders = [each.id for each in folders]
        if entry.id == target or item.folders == ([target] if target else []):
            item.state = State.UNCHANGED
            return item
        with refusing(item):
            into = [reading.get_known(tx, entry.context, target)] if target else []
            for each in (*folders, *(into or [reading.get_context(tx, entry.context)])):
                tx.require(Right.WRITE_RESOURCE, each)
            if into and into[0].acl != entry.acl:
                item.note = "It stays shared as it is, which is not how that folder is shared."
        return item

    with preview.store.read(preview.principal) as tx:
        chosen = selection.selected(tx, preview.keys)
    preview.plan(chosen, plan)


def _shown(texts: list[str]) -> list[str]:
    more = [f"and {len(texts) - _MOST_SHOWN:,} more"] if texts[_MOST_SHOWN:] else []
    return [*map(shortened, texts[:_MOST_SHOWN]), *more]
