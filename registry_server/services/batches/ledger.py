"""Batches and their items, as they are stored."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from sqlalchemy import ColumnElement, delete, func, insert, select, update

from registry_server.database.tables.batches import batches, items
from registry_server.errors import NotFoundError
from registry_server.store import jobs
from registry_server.store.access import Right
from registry_server.store.entries.model import Conformance, Entry
from registry_server.store.transaction import Store, Transaction

#: The most records or entries in one batch, or in one export.
MOST_ITEMS = 50_000
_DAY = 24 * 3600 * 1000
_COLUMNS = [each for each in batches.c if each is not batches.c.input]


class Kind(StrEnum):
    IMPORT = "import"
    REPAIR = "repair"
    MOVE = "move"
    DELETE = "delete"


class Stage(StrEnum):
    """What a batch's latest job does, or did."""

    PREVIEW = "preview"
    APPLY = "apply"
    UNDO = "undo"


class Action(StrEnum):
    ADD = "add"
    CHANGE = "change"
    MOVE = "move"
    DELETE = "delete"


class State(StrEnum):
    PLANNED = "planned"
    UNCHANGED = "unchanged"
    REFUSED = "refused"
    DONE = "done"
    UNDONE = "undone"
    #: Done, and then it could not be undone.
    KEPT = "kept"


@dataclass(slots=True)
class Batch:
    id: int
    principal: str
    kind: Kind
    stage: Stage
    job: jobs.Job
    created: int
    reason: str
    #: What the user chose, and what the preview found beyond its items. Both depend on the kind.
    settings: dict[str, Any]
    outcome: dict[str, Any]

    @property
    def context(self) -> str:
        return self.job.context or ""


@dataclass(slots=True)
class Item:
    """What a batch does to one entry."""

    action: Action
    title: str
    state: State = State.PLANNED
    #: The verdict that the entry has afterwards.
    conformance: Conformance = Conformance.UNCHECKED
    #: The entry's id, and its key once it exists.
    id: str = ""
    key: int = 0
    #: Where the record stands in its file.
    place: str = ""
    #: Why it was refused, or what else the user should know. It is made of sentences.
    note: str = ""
    #: For each field that changes, its label and the values that go and come.
    changes: list[tuple[str, list[str], list[str]]] = field(default_factory=list)
    #: What its revision says, after the batch's reason.
    why: str = ""
    #: The entry's revision and `modified` at the preview, and the revision that the batch gave it.
    before: int = 0
    modified: int = 0
    after: int = 0
    #: For a new entry: what `graph` calls it, whether that is its own IRI, and a shape that no class implies.
    resource: str = ""
    is_named: bool = False
    shape: str | None = None
    #: For a move: the ids of the folders that held it.
    folders: list[str] = field(default_factory=list)
    #: The new metadata, packed.
    graph: str = ""
    number: int = 0


def create(tx: Transaction, home: Entry, kind: Kind, input: bytes) -> int:
    row = {
        "home": home.key,
        "principal": tx.principal.id,
        "kind": kind.value,
        "created": tx.now,
        "input": input,
    }
    blank = {"stage": Stage.PREVIEW.value, "job": 0, "reason": "", "settings": "{}", "outcome": "{}"}
    return int(
        tx.connection.execute(insert(batches).values(row | blank).returning(batches.c.id)).scalar_one()
    )


def change(tx: Transaction, id: int, **columns: Any) -> None:
    packed = {name: tx.addresses.pack_json(v) if isinstance(v, dict) else v for name, v in columns.items()}
    tx.connection.execute(update(batches).filter_by(id=id).values(packed))


def remove(tx: Transaction, id: int) -> None:
    tx.connection.execute(delete(batches).filter_by(id=id))


def get(tx: Transaction, home: Entry, id: int) -> Batch:
    found = listed(tx, home, batches.c.id == id) if 0 < id < 2**63 else []
    if not found:
        raise NotFoundError("There is no such batch, or it is someone else's, or it is no longer kept.")
    return found[0]


def listed(tx: Transaction, home: Entry, *conditions: ColumnElement[bool], limit: int = 100) -> list[Batch]:
    """The principal's own, the newest first. Who manages the context sees what others applied, too."""
    visible = batches.c.principal == tx.principal.id
    if tx.may(Right.ADMINISTER, home):
        visible |= batches.c.stage != Stage.PREVIEW.value
    query = select(*_COLUMNS).where(batches.c.home == home.key, visible, *conditions)
    return [
        Batch(
            row.id,
            row.principal,
            Kind(row.kind),
            Stage(row.stage),
            jobs.get(tx, row.job),
            row.created,
            row.reason,
            json.loads(tx.addresses.expand(row.settings)),
            json.loads(tx.addresses.expand(row.outcome)),
        )
        for row in tx.connection.execute(query.order_by(batches.c.id.desc()).limit(limit)).all()
    ]


def input_of(tx: Transaction, batch: Batch) -> bytes:
    return bytes(tx.connection.execute(select(batches.c.input).filter_by(id=batch.id)).scalar_one())


def clear_items(tx: Transaction, batch: Batch) -> None:
    tx.connection.execute(delete(items).filter_by(batch=batch.id))


def add_items(tx: Transaction, batch: Batch, new: Sequence[Item]) -> None:
    if new:
        tx.connection.execute(insert(items), [_row(tx, each) | {"batch": batch.id} for each in new])


def save_item(tx: Transaction, batch: Batch, item: Item) -> None:
    tx.connection.execute(update(items).filter_by(batch=batch.id, number=item.number).values(_row(tx, item)))


def items_of(
    tx: Transaction,
    batch: Batch,
    *conditions: ColumnElement[bool],
    limit: int | None = None,
    offset: int = 0,
    last_first: bool = False,
) -> list[Item]:
    query = select(items).filter_by(batch=batch.id).where(*conditions).limit(limit).offset(offset or None)
    return [
        Item(
            Action(row.action),
            state=State(row.state),
            conformance=Conformance(row.conformance),
            graph=row.graph,
            number=row.number,
            **json.loads(tx.addresses.expand(row.details)),
        )
        for row in tx.connection.execute(
            query.order_by(items.c.number.desc() if last_first else items.c.number)
        )
    ]


def counts(tx: Transaction, batch: Batch) -> Counter[tuple[Action, State, Conformance]]:
    kinds = (items.c.action, items.c.state, items.c.conformance)
    found = tx.connection.execute(select(*kinds, func.count()).filter_by(batch=batch.id).group_by(*kinds))
    return Counter({(Action(a), State(s), Conformance(c)): number for a, s, c, number in found})


def sweep(store: Store) -> None:
    """Forget previews after a day, and other batches when what they deleted has left the trash."""
    with store.read() as tx:
        is_stale = (batches.c.stage == Stage.PREVIEW.value) & (batches.c.created < tx.now - _DAY)
        is_old = batches.c.created < tx.now - store.settings.trash_days * _DAY
        found = tx.connection.execute(select(batches.c.id, batches.c.job).where(is_stale | is_old)).all()
    for id, job in found:
        with store.write() as tx:
            if (
                not jobs.get(tx, job).active
                and tx.connection.scalar(select(batches.c.job).filter_by(id=id)) == job
            ):
                remove(tx, id)


def _row(tx: Transaction, item: Item) -> dict[str, object]:
    details = asdict(item)
    row = {name: details.pop(name) for name in ("number", "graph")}
    row |= {name: details.pop(name).value for name in ("action", "state", "conformance")}
    return row | {"details": tx.addresses.pack_json(details)}
