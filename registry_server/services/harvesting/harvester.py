"""One run of a harvest. Each page's last records commit together with the token for the next page."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain

from registry_server.errors import ServiceError, UnavailableError
from registry_server.fetching import Fetcher
from registry_server.services.harvesting import dcat_pages, history, references, sources, vanished
from registry_server.services.harvesting.crosswalks import reader_for
from registry_server.services.harvesting.references import HarvestedRecord
from registry_server.services.harvesting.sources import SCHEMAS, Harvest, Outcome, Protocol
from registry_server.services.harvesting.tally import REFUSALS, Tally
from registry_server.services.linked_data import publication
from registry_server.store.access import Principal
from registry_server.store.entries import reading
from registry_server.store.transaction import Store, Transaction, as_iso, now
from vocab.errors import InputError
from vocab.records.crosswalks.reading import CrosswalkReader
from vocab.records.crosswalks.table import CrosswalkError
from vocab.wording import count, listing, printable, quoted
from vocab.xml.converters import ConvertedRecord, elements
from vocab.xml.oai.client import Client, Identity, RepeatedTokenError
from vocab.xml.oai.responses import Item, NotOaiError, ProtocolError, Response

_BATCH = 100
_DATE = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?=(\.\d+)?(Z|\+00:00)\Z)", re.ASCII)
#: The token once the list has ended, and only what has vanished is left to do. No repository's is blank.
_LISTED = " "
_WEEK = 7 * 24 * 3_600_000

_Converted = list[tuple[HarvestedRecord, ConvertedRecord | InputError | None]]


@dataclass(slots=True)
class Harvester:
    store: Store
    principal: Principal
    fetcher: Fetcher
    harvest: Harvest
    #: Called in each transaction that records progress. If it raises, that is undone and the run ends.
    report: Callable[[Transaction, Harvest], object] = lambda tx, harvest: None
    wait: Callable[[float], object] = time.sleep
    _reader: CrosswalkReader = field(init=False)

    def run(self, *, full: bool = False, scheduled: bool = False) -> Harvest:
        """Go on with an unfinished run, or else ask for what has changed; with `full`, for everything.

        A scheduled run asks for everything once a week, if the source does not tell of its deletions.
        """
        client = Client(self.harvest.base_url, self.fetcher.get, self.wait)
        with self.store.write(self.principal) as tx:
            self.harvest = sources.take_turn(tx, self.harvest)
            is_overdue = scheduled and history.last_full(tx, self.harvest) < tx.now - _WEEK
        if full:
            self._save(since="", token="")
        if not self.harvest.token:
            self._begin()
        harvest = self.harvest
        self._reader = reader_for(self.store, harvest.context, harvest.base_url, harvest.prefix, harvest.id)
        try:
            if self.harvest.token != _LISTED:
                self._list(client, is_overdue=is_overdue)
        except InputError as error:
            self._stop(client, error)
        except CrosswalkError as error:
            self._stop(client, InputError(harvest.base_url, str(error)))
        else:
            self._finish(client)
        return self.harvest

    def _begin(self) -> None:
        blank = dict.fromkeys(("token", "began", "message"), "")
        self._save(**blank, tally=Tally(), outcome=Outcome.UNFINISHED, listing=self.harvest.turn)

    def _list(self, client: Client, *, is_overdue: bool) -> None:
        if self.harvest.protocol == Protocol.DCAT:
            return self._follow_catalog()
        try:
            identity = client.identify()
        except NotOaiError as error:
            if (
                self.harvest.protocol
                or self.harvest.set_spec
                or self.harvest.prefix != sources.DEFAULT_PREFIX
            ):
                raise
            return self._follow_catalog(error)
        if is_overdue and not (identity.keeps_deletions or self.harvest.token):
            self._save(since="")
        self._save(name=identity.name, protocol=Protocol.OAI, outcome=Outcome.UNFINISHED, message="")
        return self._resume_or_restart(client, identity)

    def _resume_or_restart(self, client: Client, identity: Identity) -> None:
        resumed = self.harvest.token
        try:
            self._follow(client, identity)
        except ProtocolError:
            if not resumed or self.harvest.token != resumed:
                raise
            # The token of an earlier run has expired meanwhile.
            self._begin()
            self._follow(client, identity)

    def _follow(self, client: Client, identity: Identity) -> None:
        harvest = self.harvest
        arguments = {
            "metadataPrefix": harvest.prefix,
            "set": harvest.set_spec,
            "from": identity.datestamp(harvest.since),
        }
        for page in client.records(arguments, harvest.token):
            self._take_page(page)

    def _follow_catalog(self, not_oai: InputError | None = None) -> None:
        """Always from the first page, since a numbered page holds other datasets after any change."""
        address, limits = self.harvest.base_url, self.store.settings.limits
        pages = dcat_pages.pages(address, _now(), self.fetcher.get, self.wait, limits)
        try:
            first = next(pages)
        except InputError as error:
            if not_oai is None or not_oai.cause == error.cause:
                raise
            cause = f"{error.cause}. It was read as a DCAT catalogue, since {not_oai.cause}"
            raise InputError(address, cause, error.line, error.column) from None
        self._save(name=printable(first.title[:300]), protocol=Protocol.DCAT)
        for page in chain([first], pages):
            self._take(page.records, page.size, page.notes, {})
        self._save(token=_LISTED)

    def _take_page(self, page: Response) -> None:
        dated = _DATE.match(page.date)
        date = dated[0] + "Z" if dated else _now()
        # The repository's own clock decides what is new; without one, the next run has to ask for everything.
        began = self.harvest.began if self.harvest.token else date if dated else ""
        arrivals = [
            HarvestedRecord(self.harvest.base_url, self.harvest.prefix, date, item)
            for item in _distinct(page.items)
        ]
        self._take(arrivals, page.size, page.notes, {"token": page.token or _LISTED, "began": began})

    def _take(
        self,
        arrivals: Sequence[HarvestedRecord],
        size: int | None,
        notes: list[str],
        ending: dict[str, object],
    ) -> None:
        tally = self.harvest.tally
        # A list that shrinks while it is read may move a record onto a page that has been read already.
        tally.total = max(size or 0, tally.total or 0) or None
        tally.note(notes)
        tally.unnamed += sum(not arrival.item.identifier for arrival in arrivals)
        if self.harvest.prefix == SCHEMAS:
            self._mirror(arrivals)
            self._save(**ending)
            return
        for start in range(0, max(len(arrivals), 1), _BATCH):
            converted = self._convert(arrivals[start : start + _BATCH])
            save = partial(self._save_batch, converted, ending if start + _BATCH >= len(arrivals) else {})
            self.harvest = self.store.perform(self.principal, save)

    def _convert(self, arrivals: Sequence[HarvestedRecord]) -> _Converted:
        converted: _Converted = []
        with self.store.read(self.principal) as tx:
            licence = publication.licence_of(tx, self.harvest.context)
            for arrival in arrivals:
                known = reading.find(tx, self.harvest.context, arrival.entry_id)
                read = partial(
                    arrival.read,
                    licence=licence,
                    publisher=self.store.settings.name,
                    converter=self._reader.convert,
                )
                try:
                    record = None if arrival.item.deleted else read(known.resource if known else None)
                    converted.append((arrival, record))
                except InputError as error:
                    converted.append((arrival, error))
        return converted

    def _save_batch(self, converted: _Converted, ending: dict[str, object], tx: Transaction) -> Harvest:
        context, tally = sources.open_context(tx, self.harvest.context).id, self.harvest.tally.copy()
        for arrival, record in converted:
            entry = reading.find(tx, context, arrival.entry_id)
            try:
                if isinstance(record, InputError):
                    tally.skip(_problem(arrival, record))
                elif record is None:
                    tally.add(references.withdraw(tx, entry, arrival))
                else:
                    tally.add(references.keep(tx, context, entry, arrival, record), record.notes)
                    entry = entry or reading.find(tx, context, arrival.entry_id)
            except REFUSALS as refusal:
                tally.skip(_problem(arrival, refusal))
            # A record that cannot be read or stored this time has not vanished.
            if entry and record is None:
                vanished.release(tx, self.harvest, entry)
            elif entry and vanished.mark_seen(tx, self.harvest, entry) and not isinstance(record, InputError):
                tally.repeated += 1
        return self._saved(tx, tally=tally, **ending)

    def _mirror(self, arrivals: Sequence[HarvestedRecord]) -> None:
        from registry_server.services.harvesting.mirror import mirror

        for arrival in arrivals:
            try:
                self.harvest.tally.add(mirror(self.store, self.principal, arrival))
            except UnavailableError:
                raise
            except (InputError, ServiceError) as error:
                self.harvest.tally.skip(_problem(arrival, error))

    def _finish(self, client: Client) -> None:
        """Only a list that is known to be whole shows what has vanished, or moves the date of the next on."""
        tally, is_full = self.harvest.tally, not self.harvest.since
        if tally.total and tally.arrived < tally.total:
            message = (
                f"The list ended after {_how_far(tally)} that the source announced, which may have been an "
                "estimate. Nothing is taken to have vanished, and the next harvest asks for the list again."
            )
            self._end(Outcome.SHORT, message)
        elif is_full and not tally.done:
            self._end(*_why_empty(client, self.harvest))
        elif is_full and tally.unnamed:
            tally.note(["Since some records have no identifier, none is taken to have vanished."])
            self._end(Outcome.COMPLETE, "", since=self.harvest.began)
        else:
            if is_full:
                self._withdraw_vanished()
            self._end(Outcome.COMPLETE, "", since=self.harvest.began)

    def _withdraw_vanished(self) -> None:
        def withdraw(keys: list[int], tx: Transaction) -> Harvest:
            tally = self.harvest.tally.copy()
            vanished.withdraw(tx, self.harvest, keys, tally)
            return self._saved(tx, tally=tally)

        keys = [0]
        while True:
            with self.store.read(self.principal) as tx:
                if not (keys := vanished.unseen(tx, self.harvest, keys[-1])):
                    return
            self.harvest = self.store.perform(self.principal, partial(withdraw, keys))

    def _stop(self, client: Client, error: InputError) -> None:
        message, tally = f"{error}.", self.harvest.tally
        token = "" if isinstance(error, ProtocolError | RepeatedTokenError) else self.harvest.token
        if isinstance(error, ProtocolError) and not tally.done:
            message += _formats_on_offer(client, self.harvest.prefix)
        if tally.done:
            message = (
                f"The harvest is partial, with {_how_far(tally)}: {message} What arrived has been kept, "
                f"and the next harvest {'goes on from there' if token else 'starts the list again'}."
            )
        self._end(Outcome.PARTIAL if tally.done else Outcome.FAILED, message, token=token)

    def _end(self, outcome: Outcome, message: str, **changes: object) -> None:
        tally = self.harvest.tally
        tally.notes = list(dict.fromkeys([*self._reader.notes(), *tally.notes]))
        with self.store.write(self.principal) as tx:
            harvest = self._saved(tx, outcome=outcome, message=message, **{"token": ""} | changes)
            history.record(tx, harvest, is_full=not self.harvest.since)
        self.harvest = harvest

    def _save(self, **changes: object) -> None:
        with self.store.write(self.principal) as tx:
            harvest = self._saved(tx, **changes)
        self.harvest = harvest

    def _saved(self, tx: Transaction, **changes: object) -> Harvest:
        harvest = replace(self.harvest, **changes)  # type: ignore[arg-type]
        self.report(tx, harvest)
        sources.save(tx, harvest)
        return harvest


def _now() -> str:
    return as_iso(now())[:19] + "Z"


def _distinct(items: Sequence[Item]) -> Iterator[Item]:
    """Some repositories give many records one identifier, and each would overwrite the one before."""
    first: dict[str, str] = {}
    for item in items:
        text = elements.content(item.metadata)
        if item.metadata is None or first.setdefault(item.identifier, text) == text:
            yield item
        else:
            cause = "another record on the same page has this identifier"
            yield replace(item, problem=InputError(item.identifier, cause))


def _problem(arrival: HarvestedRecord, error: Exception) -> str:
    cause = error.cause if isinstance(error, InputError) else str(error)
    return printable(f"{arrival.item.identifier[:300] or 'A record'}: {cause}")


def _how_far(tally: Tally) -> str:
    if tally.total and tally.total > tally.arrived:
        return f"{tally.arrived:,} of the {count(tally.total, 'record')}"
    return count(tally.arrived, "record")


def _why_empty(client: Client, harvest: Harvest) -> tuple[Outcome, str]:
    unchanged = "Nothing was added or withdrawn."
    if harvest.protocol == Protocol.DCAT:
        return Outcome.EMPTY, f"The catalogue lists no datasets. {unchanged}"
    if harvest.set_spec and (offered := client.sets_unless(harvest.set_spec)):
        return Outcome.FAILED, (
            f"The repository has no set {quoted(harvest.set_spec)}. "
            f"It offers {printable(listing(offered, most=20))}."
        )
    within = f" in the set {quoted(harvest.set_spec)}" if harvest.set_spec else ""
    offered_instead = _formats_on_offer(client, harvest.prefix)
    return (
        Outcome.EMPTY,
        f"The repository has no {harvest.prefix} records{within}.{offered_instead} {unchanged}",
    )


def _formats_on_offer(client: Client, wanted: str) -> str:
    try:
        offered = client.formats()
    except InputError:
        return ""
    return "" if wanted in offered or not offered else f" It offers {printable(listing(offered, most=20))}."
