"""A context's harvests: where each comes from, and the state that lets it go on after an interruption."""

from __future__ import annotations

import json
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from typing import Any

from sqlalchemy import delete, insert, select, update

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database.tables.harvesting import harvests
from registry_server.errors import BadRequestError, ConflictError, NotFoundError
from registry_server.fetching import Fetcher
from registry_server.services.harvesting.tally import Tally
from registry_server.settings import Settings
from registry_server.store.access import Right
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction, as_iso
from vocab.files import is_url
from vocab.rdf.terms import is_absolute_iri
from vocab.wording import quoted
from vocab.xml.oai.client import split_address

#: The metadata prefix under which a registry offers its published schemas.
SCHEMAS = "scart"
DEFAULT_PREFIX = "oai_dc"
_LONGEST = 1000
#: The fields that a run changes and that are stored as they are.
_STATE = ("name", "since", "began", "token", "message", "listing")


class Protocol(StrEnum):
    #: Until the source has answered.
    UNKNOWN = ""
    OAI = "oai-pmh"
    DCAT = "dcat"


class Outcome(StrEnum):
    NEW = "new"
    #: Under way, or cut off without warning.
    UNFINISHED = "unfinished"
    COMPLETE = "complete"
    #: Some records came, and then the list broke off.
    PARTIAL = "partial"
    #: The list ended properly, but with fewer records than the source announced.
    SHORT = "short"
    #: Every record was asked for, and there was none.
    EMPTY = "empty"
    FAILED = "failed"


@dataclass(frozen=True, slots=True, kw_only=True)
class Harvest:
    id: int
    #: The id of the context that it fills.
    context: str
    base_url: str
    prefix: str
    set_spec: str
    #: Whether its address was given at the command line, and so is trusted.
    by_operator: bool
    #: What the repository calls itself.
    name: str
    #: By the repository's clock: when the last complete run began, and when the present one did.
    since: str
    began: str
    #: Where the present run goes on; empty between runs.
    token: str
    outcome: Outcome
    message: str
    tally: Tally = field(default_factory=Tally)
    updated: int
    protocol: Protocol
    #: The name of its interval, who chose that, and when it runs next; empty and None without a schedule.
    every: str
    scheduled_by: str
    due: int | None
    #: The number of the run that may save it, and of the one that began the present list.
    turn: int
    listing: int

    def as_json(self) -> dict[str, Any]:
        public = {"id": self.id, "url": self.base_url, "prefix": self.prefix, "set": self.set_spec}
        return public | {
            "outcome": self.outcome,
            "message": self.message,
            "since": self.since,
            "protocol": self.protocol or None,
            "every": self.every or None,
            "due": self.due and as_iso(self.due),
            **asdict(self.tally),
        }


def open_context(tx: Transaction, context: str) -> Entry:
    """The entry of a context that the principal may add entries to."""
    home = reading.get_context(tx, context)
    tx.require(Right.WRITE_RESOURCE, home)
    if tx.principal.is_guest:
        raise tx.refusal("bring in records")
    return home


def register(tx: Transaction, context: str, address: str, prefix: str = "", set_spec: str = "") -> Harvest:
    """The context's harvest of this address, made if it is new. The address may carry the prefix and set."""
    base_url, pasted = split_address(address)
    prefix = prefix.strip() or pasted.get("metadataPrefix", DEFAULT_PREFIX)
    set_spec = set_spec.strip() or pasted.get("set", "")
    if not (is_url(base_url) and is_absolute_iri(base_url)):
        raise BadRequestError(f"{quoted(address)} is not an address like https://example.org/oai.")
    if len(base_url + prefix + set_spec) > _LONGEST or not (prefix + set_spec).isprintable():
        raise BadRequestError(
            f"The address, format and set are plain text, of {_LONGEST:,} characters in all."
        )
    home = open_context(tx, context)
    if prefix == SCHEMAS:
        tx.require_admin("mirror another registry's schemas")
    elif home.id in (CONTEXTS, PRINCIPALS):
        raise BadRequestError(f"Records cannot be harvested into {home.id}.")
    key = {"context": home.key, "base_url": base_url, "prefix": prefix, "set_spec": set_spec}
    id = tx.connection.scalar(select(harvests.c.id).filter_by(**key))
    if id is None:
        blank = dict.fromkeys(("name", "since", "began", "token", "message"), "")
        added = insert(harvests).values(
            **key, **blank, outcome=Outcome.NEW.value, tally="{}", by_operator=False, updated=tx.now
        )
        id = tx.connection.scalar(added.returning(harvests.c.id))
    if tx.principal.trusted:
        tx.connection.execute(update(harvests).filter_by(id=id).values(by_operator=True))
    return get(tx, home.id, id)


def of_context(tx: Transaction, context: str) -> list[Harvest]:
    home = open_context(tx, context)
    found = []
    for row in tx.connection.execute(select(harvests).filter_by(context=home.key).order_by(harvests.c.id)):
        values: dict[str, Any] = dict(row._mapping)
        values.update(context=home.id, outcome=Outcome(row.outcome), tally=Tally(**json.loads(row.tally)))
        values["protocol"] = Protocol(row.protocol)
        found.append(Harvest(**values))
    return found


def get(tx: Transaction, context: str, id: int) -> Harvest:
    for harvest in of_context(tx, context):
        if harvest.id == id:
            return harvest
    raise NotFoundError("This context has no such harvest.")


def fetcher_for(settings: Settings, harvest: Harvest) -> Fetcher:
    """An address that a web user registered stays behind the guard, whoever runs it."""
    fetcher = Fetcher.for_settings(settings)
    return fetcher.trusting(harvest.base_url) if harvest.by_operator else fetcher


def take_turn(tx: Transaction, harvest: Harvest) -> Harvest:
    """The harvest as it is now. A run that is under way elsewhere ends at its next save."""
    tx.connection.execute(update(harvests).filter_by(id=harvest.id).values(turn=harvests.c.turn + 1))
    return get(tx, harvest.context, harvest.id)


def save(tx: Transaction, harvest: Harvest) -> None:
    values = {name: getattr(harvest, name) for name in _STATE}
    values |= {
        "protocol": harvest.protocol.value,
        "outcome": harvest.outcome.value,
        "tally": json.dumps(asdict(harvest.tally)),
        "updated": tx.now,
    }
    ours = update(harvests).filter_by(id=harvest.id, turn=harvest.turn)
    if not tx.connection.execute(ours.values(values)).rowcount:
        raise ConflictError("This harvest has been removed, or another run has taken it over.")


def forget(tx: Transaction, context: str, id: int) -> None:
    """Its entries stay."""
    tx.connection.execute(delete(harvests).filter_by(id=get(tx, context, id).id))
