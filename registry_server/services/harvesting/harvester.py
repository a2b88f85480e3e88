"""One run of a harvest. Each page's last records commit together with the token for the next page."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from registry_server.errors import ServiceError, UnavailableError
from registry_server.fetching import Fetcher
from registry_server.services.harvesting import references, sources
from registry_server.services.harvesting.conversion import reader_for
from registry_server.services.harvesting.references import HarvestedRecord
from registry_server.services.harvesting.sources import SCHEMAS, Harvest, Outcome
from registry_server.services.harvesting.tally import REFUSALS, Tally
from registry_server.services.linked_data import publication
from registry_server.store.access import Principal
from registry_server.store.entries import reading
from registry_server.store.transaction import Store, Transaction, as_iso, now
from vocab.errors import InputError
from vocab.records.crosswalks.reading import CrosswalkReader
from vocab.records.crosswalks.table import CrosswalkError
from vocab.wording import listing, printable
from vocab.xml.converters import ConvertedRecord, elements
from vocab.xml.oai.client import Client, Identity, RepeatedTokenError
from vocab.xml.oai.responses import Item, ProtocolError, Response

_BATCH = 100
_DATE = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?=(\.\d+)?(Z|\+00:00)\Z)", re.ASCII)


@dataclass(slots=True)
class Harvester:
    store: Store
    principal: Principal
    fetcher: Fetcher
    harvest: Harvest
    #: Called in each transaction that records progress. If it raises, that is undone and the run ends.
    report: Callable[[Transaction, Harvest], object] = lambda tx, harvest: None
    wait: Callable[[float], object] = time.sleep

    def run(self, *, full: bool = False) -> Harvest:
        """Go on with an unfinished run, or else ask for what has changed; with `full`, for everything."""
        client = Client(self.harvest.base_url, self.fetcher.get, self.wait)
        if full:
            self._save(since="", token="")
        if not self.harvest.token:
            self._begin()
        harvest = self.harvest
        reader = reader_for(self.store, harvest.context, harvest.base_url, harvest.prefix, harvest.id)
        try:
            identity = client.identify()
            self._save(name=identity.name, outcome=Outcome.UNFINISHED, message="")
            self._resume_or_restart(client, identity, reader)
        except InputError as error:
            self._stop(client, error)
        except CrosswalkError as error:
            self._stop(client, InputError(harvest.base_url, str(error)))
        if notes := list(reader.notes()):
            tally = self.harvest.tally
            self._save(tally=replace(tally, notes=list(dict.fromkeys([*notes, *tally.notes]))))
        return self.harvest

    def _begin(self) -> None:
        self._save(token="", began="", tally=Tally(), outcome=Outcome.UNFINISHED, message="")

    def _resume_or_restart(self, client: Client, identity: Identity, reader: CrosswalkReader) -> None:
        resumed = self.harvest.token
        try:
            self._follow(client, identity, reader)
        except ProtocolError:
            if not resumed or self.harvest.token != resumed:
                raise
            # The token of an earlier run has expired meanwhile.
            self._begin()
            self._follow(client, identity, reader)

    def _follow(self, client: Client, identity: Identity, reader: CrosswalkReader) -> None:
        harvest = self.harvest
        arguments = {
            "metadataPrefix": harvest.prefix,
            "set": harvest.set_spec,
            "from": identity.datestamp(harvest.since),
        }
        for page in client.records(arguments, harvest.token):
            self._take(page, reader)

    def _take(self, page: Response, reader: CrosswalkReader) -> None:
        dated = _DATE.match(page.date)
        date = (dated[0] if dated else as_iso(now())[:19]) + "Z"
        # The repository's own clock decides what is new; without one, the next run has to ask for everything.
        began = self.harvest.began if self.harvest.token else date if dated else ""
        tally = self.harvest.tally
        tally.total = page.size or tally.total
        tally.note(page.notes)
        ending: dict[str, object] = {"token": page.token, "began": began}
        if not page.token:
            ending |= {"since": began, "outcome": Outcome.COMPLETE}
        arrivals = [
            HarvestedRecord(self.harvest.base_url, self.harvest.prefix, date, item)
            for item in _distinct(page.items)
        ]
        if self.harvest.prefix == SCHEMAS:
            self._mirror(arrivals)
            self._save(**ending)
            return
        for start in range(0, max(len(arrivals), 1), _BATCH):
            converted = self._convert(arrivals[start : start + _BATCH], reader)
            save = partial(self._save_batch, converted, ending if start + _BATCH >= len(arrivals) else {})
            self.harvest = self.store.perform(self.principal, save)

    def _convert(
        self, arrivals: Sequence[HarvestedRecord], reader: CrosswalkReader
    ) -> list[tuple[HarvestedRecord, ConvertedRecord | None]]:
        converted: list[tuple[HarvestedRecord, ConvertedRecord | None]] = []
        with self.store.read(self.principal) as tx:
            licence = publication.licence_of(tx, self.harvest.context)
            for arrival in arrivals:
                known = reading.find(tx, self.harvest.context, arrival.entry_id)
                read = partial(
                    arrival.item.read,
                    licence=licence,
                    publisher=self.store.settings.name,
                    converter=reader.convert,
                )
                try:
                    record = (
                        None
                        if arrival.item.deleted
                        else read(arrival.base_url, known.resource if known else None)
                    )
                    converted.append((arrival, record))
                except InputError as error:
                    self.harvest.tally.skip(_problem(arrival, error))
        return converted

    def _save_batch(
        self,
        converted: Sequence[tuple[HarvestedRecord, ConvertedRecord | None]],
        ending: dict[str, object],
        tx: Transaction,
    ) -> Harvest:
        context, tally = sources.open_context(tx, self.harvest.context).id, self.harvest.tally.copy()
        for arrival, record in converted:
            entry = reading.find(tx, context, arrival.entry_id)
            try:
                if record is None:
                    tally.add(references.withdraw(tx, entry, arrival))
                else:
                    tally.add(references.keep(tx, context, entry, arrival, record), record.notes)
            except REFUSALS as refusal:
                tally.skip(_problem(arrival, refusal))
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

    def _stop(self, client: Client, error: InputError) -> None:
        message = f"{error}."
        refused = isinstance(error, ProtocolError | RepeatedTokenError)
        if isinstance(error, ProtocolError) and not self.harvest.tally.done:
            message += _formats_on_offer(client, self.harvest.prefix)
        if self.harvest.tally.done:
            then = "starts the list again" if refused or not self.harvest.token else "goes on from there"
            message = (
                f"The harvest is partial: {message} What arrived has been kept, and the next harvest {then}."
            )
        outcome = Outcome.PARTIAL if self.harvest.tally.done else Outcome.FAILED
        self._save(outcome=outcome, message=message, token="" if refused else self.harvest.token)

    def _save(self, **changes: object) -> None:
        with self.store.write(self.principal) as tx:
            harvest = self._saved(tx, **changes)
        self.harvest = harvest

    def _saved(self, tx: Transaction, **changes: object) -> Harvest:
        harvest = replace(self.harvest, **changes)  # type: ignore[arg-type]
        sources.save(tx, harvest)
        self.report(tx, harvest)
        return harvest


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


def _formats_on_offer(client: Client, wanted: str) -> str:
    try:
        offered = client.formats()
    except InputError:
        return ""
    return "" if wanted in offered or not offered else f" It offers {printable(listing(offered, most=20))}."
