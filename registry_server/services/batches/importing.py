"""The preview of an import.

Its settings are the file's `name`, the `options` to read it with, the `key` for `Matcher`, the `folder` for
new entries, whether it `keeps_others` of a table's columns, and whether it `overwrites` later edits.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError, ConflictError, TooLargeError
from registry_server.services.batches import planning, sheet_layouts
from registry_server.services.batches.ledger import MOST_ITEMS, Action, Item, State
from registry_server.services.batches.planning import Preview, refusing, shortened
from registry_server.services.bulk.matching import Match, Matcher
from registry_server.services.bulk.records import LoadRecord, RecordSplitter, moved
from registry_server.services.bulk.updates import updated
from registry_server.store.access import Right
from registry_server.store.conformance import profiles, uploaded_files, validate_entry
from registry_server.store.conformance.profiles import LoadedProfile
from registry_server.store.conformance.rules import Rule
from registry_server.store.editing import creating
from registry_server.store.entries import reading
from registry_server.store.entries.model import RECORD_TYPES, GraphType
from registry_server.store.entries.titles import title_in
from registry_server.store.transaction import Transaction
from vocab.files import Source
from vocab.limits import MEBIBYTE
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import label_from_iri
from vocab.records.crosswalks.unmapped import with_unmapped_added_up
from vocab.records.inputs import RecordReader, Records
from vocab.records.options import ReadOptions
from vocab.records.tables.rows import EXTRA_CELLS
from vocab.wording import listing, printable, quoted

_MOST_NOTES, _MOST_KEYS = 30, 100


class Incoming(NamedTuple):
    #: None for what could not be read.
    record: LoadRecord | None
    place: str
    #: Why it is refused; and what is doubtful about it, if it is not.
    fault: str = ""
    remark: str = ""
    shape: str | None = None


@dataclass(slots=True)
class Upload:
    records: list[Incoming] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: The headings of its one table, if it has just one and that is not an export of ours.
    headings: list[str] = field(default_factory=list)


def preview_import(preview: Preview) -> None:
    store, settings, context = preview.store, preview.batch.settings, preview.batch.context
    source, options = (
        Source(settings["name"], preview.input),
        sheet_layouts.options_from_json(settings["options"]),
    )
    with store.read(preview.principal) as tx:
        rule = sheet_layouts.main_rule(tx, context)
    version, weight = rule.profile if rule else None, 1 + 2 * len(source.data) / MEBIBYTE
    upload = uploaded_files.run_confined(
        store, version, weight, read_upload, source, options, settings["keeps_others"]
    )
    records, labels = (
        [each.record for each in upload.records if each.record],
        planning.field_labels(store, version),
    )
    unmatched = uploaded_files.unmatched_in_file(store, version, source, options) if version else []
    outcome: dict[str, Any] = {
        "keys": _keys(records, labels),
        "headings": upload.headings,
        "unmatched": unmatched,
        "has_rows": any(each.row for each in records),
    }
    with store.read(preview.principal) as tx:
        matcher = Matcher(tx, context, settings["key"])
        is_unknown = records and not (settings["key"] or any(each.is_named for each in records))
        is_record = entries.c.graph_type.in_(RECORD_TYPES)
        outcome["asks"] = bool(
            is_unknown and reading.where(tx, entries.c.context == context, is_record, limit=1)
        )
        matches = iter([] if outcome["asks"] else matcher.match(tx, records))
    if not outcome["asks"]:
        planner = _Planner(context, settings, rule, labels)
        preview.plan(
            [(each, next(matches) if each.record else None) for each in upload.records], planner.item
        )
    # The page has more to say of the columns that match no field.
    told = [f": {quoted(each.heading)} is no field" for each in unmatched]
    notes = [note for note in upload.notes if not any(each in note for each in told)]
    preview.finish(outcome | {"notes": [*matcher.notes, *map(printable, notes)][:_MOST_NOTES]})


def read_upload(
    profile: LoadedProfile | None, source: Source, options: ReadOptions, keeps_others: bool
) -> Upload:
    """Runs in the sandbox."""
    only = profile.profiles[0] if profile and len(profile.profiles) == 1 else None
    reader = RecordReader(profile.document if profile else None, only, options)
    upload, splitter = Upload(), RecordSplitter(options.separator, keeps_others=keeps_others)
    for unit in reader.read(source):
        upload.notes += unit.notes
        if unit.is_empty:
            upload.records += (Incoming(None, unit.file, each.message) for each in unit.findings)
            continue
        fault = " ".join(each.message for each in unit.findings if each.rule == EXTRA_CELLS)
        remark = " ".join(each.message for each in unit.findings if each.rule == "damaged")
        for record in splitter.split(unit, upload.notes):
            if record.row and record.graph is not None:
                record.graph = record.row.columns.added(record.row, record.graph, record.resource)
            shape = None if unit.graph.objects(unit.resource or "", RDF.type) else unit.shape
            upload.records.append(Incoming(record, _place(unit, source), fault, remark, shape))
            if len(upload.records) > MOST_ITEMS:
                raise TooLargeError(
                    f"{source.name} has more than the limit of {MOST_ITEMS:,} records. Split it, or ask "
                    "an administrator to load it with scart-registry load."
                )
    if not any(each.record for each in upload.records):
        causes = (
            [each.fault for each in upload.records] or upload.notes[-1:] or [f"{source.name} has no records."]
        )
        raise BadRequestError(printable(causes[0]))
    sheets = list(splitter.sheets.values())
    if len(sheets) == 1 and sheets[0].revision_position is None:
        upload.headings = sheets[0].headings
    upload.notes = list(dict.fromkeys(with_unmapped_added_up(upload.notes)))
    return upload


class _Planner:
    def __init__(
        self, context: str, settings: dict[str, Any], rule: Rule | None, labels: dict[str, str]
    ) -> None:
        self._context, self._settings, self._rule, self._labels = context, settings, rule, labels
        #: Where each entry's record stands in the file.
        self._places: dict[str, str] = {}

    def item(self, tx: Transaction, found: tuple[Incoming, Match | None]) -> Item:
        incoming, match = found
        if match is None:
            return Item(Action.ADD, shortened(incoming.place), State.REFUSED, note=printable(incoming.fault))
        record, entry = match.record, match.entry
        if entry and tx.may(Right.READ_METADATA, entry):
            item = planning.item_about(tx, Action.CHANGE, entry)
        else:
            title = title_in(record.graph or Graph(), record.resource)
            item = Item(Action.ADD, shortened(title or (record.resource if record.is_named else "Untitled")))
        item.place, item.note = shortened(incoming.place), incoming.remark
        with refusing(item):
            if incoming.fault or match.doubt:
                advice = " Choose how records are matched." if match.doubt else ""
                raise BadRequestError(incoming.fault or match.doubt + advice)
            if (id := entry.id if entry else record.id) in self._places:
                raise ConflictError(f"It is the same record as an earlier one ({self._places[id]}).")
            self._places[id] = incoming.place
            if entry is None or item.action is Action.ADD:
                # First, so that whoever may add nothing cannot tell a hidden entry's ID from a free one.
                self._add(tx, item, record, incoming.shape)
                if entry:
                    raise ConflictError("Its ID is taken. Give it another, or ask who manages the portfolio.")
                return item
            exported = sheet_layouts.last_export(tx, self._context)
            update = updated(tx, entry, record, exported=exported, overwrites=self._settings["overwrites"])
            if update.outdated:
                columns = listing(map(quoted, update.outdated))
                item.note += f" Under {columns} the file has an earlier value, so the present one stays."
            planning.plan_change(tx, item, entry, update.graph, self._labels)
        return item

    def _add(self, tx: Transaction, item: Item, record: LoadRecord, shape: str | None) -> None:
        home, folder = reading.get_context(tx, self._context), self._settings["folder"]
        tx.require(Right.WRITE_RESOURCE, reading.get_known(tx, home.id, folder) if folder else home)
        entry, graph = creating.blank(tx, home.id, record.id, GraphType.NONE), record.graph or Graph()
        if record.is_named:
            entry.resource = creating.checked_iri(record.resource, "record")
        else:
            graph = moved(graph, record.resource, entry.resource)
        if self._rule and shape and shape != (self._rule.shape or _first_shape(tx, self._rule)):
            entry, item.shape = validate_entry.choose(tx, entry, [self._rule.profile], shape), shape
        item.id, item.resource, item.is_named = record.id, entry.resource, record.is_named
        planning.plan_metadata(tx, item, entry, graph)


def _first_shape(tx: Transaction, rule: Rule) -> str | None:
    loaded = profiles.load(tx.store, rule.profile)
    return next((shape.iri for each in loaded.profiles for shape in loaded.document.shapes_of(each)), None)


def _place(unit: Records, source: Source) -> str:
    within = unit.file.removeprefix(source.name).lstrip(",/ ")
    number = f"{'row' if unit.row else 'record'} {unit.number}" if unit.number else unit.name
    return ", ".join(filter(None, (within, number))) or source.name


def _keys(records: list[LoadRecord], labels: dict[str, str]) -> dict[str, str]:
    """What to call each property by which records could be matched."""
    keys: dict[str, str] = {}
    for columns in dict.fromkeys(each.row.columns for each in records if each.row):
        keys |= {iri: heading for heading, iri in reversed(columns.properties().items())}
    keys = dict(reversed(keys.items()))
    for record in (each for each in records if each.graph and not each.row):
        for iri in (record.graph or Graph()).properties(record.resource):
            keys.setdefault(iri, labels.get(iri) or label_from_iri(iri))
    return {iri: printable(name) for iri, name in list(keys.items())[:_MOST_KEYS] if iri != RDF.type}
