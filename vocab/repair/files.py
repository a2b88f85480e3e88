"""Repairs a file of records in any format: it comes back mended, or with a list of corrections."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from vocab.errors import InputError
from vocab.files import Source, open_source
from vocab.findings import Finding, Report
from vocab.limits import DEFAULT_LIMITS
from vocab.rdf.reading import ParsedRdf
from vocab.rdf.syntaxes import Syntax
from vocab.records.crosswalks.shipped import is_binary_marc
from vocab.records.inputs import STANDARD_INPUT, RecordReader, Records, standard_input, unreadable
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.records.rdf_records import RdfRecordReader
from vocab.records.web_pages import is_web_page
from vocab.repair.fields import Reason
from vocab.repair.graphs import GraphRepair, graph_records, repair_graph
from vocab.repair.plans import Correction, Plan
from vocab.repair.rdf_files import UnwritableError, rewrite_rdf
from vocab.repair.repairer import Repairer
from vocab.repair.survey import RecordValues, removed_records
from vocab.repair.tables import RecordTable
from vocab.tables.reading import is_table, table_format
from vocab.validation.batch import validate_records, validate_source
from vocab.validation.record_names import RecordNames

_TABLE_ENDINGS = {
    "csv": (".csv", ".tsv", ".tab", ".txt"),
    "xlsx": (".xlsx",),
    "ods": (".ods",),
    "md": (".md",),
}
_PACKED = (b"PK", b"\x1f\x8b")


@dataclass(slots=True)
class FileRepair:
    name: str
    corrections: list[Correction]
    #: On the records as they are once corrected.
    report: Report
    notes: list[str] = field(default_factory=list)
    #: The repaired file and the endings that suit it; or None, and why. That completes "… since".
    data: bytes | None = None
    endings: tuple[str, ...] = ()
    why_unwritten: str = ""
    #: The corrected records, if they are no table.
    units: Sequence[Records] = ()


class TableFile:
    def __init__(self, source: Source, repairer: Repairer, options: ReadOptions) -> None:
        self.table, self._options = RecordTable(source, repairer, options), options
        self.headings = self.table.headings

    def records(self) -> Iterator[RecordValues]:
        name = self.table.source.name
        return (each._replace(key=(name, each.key), file=name) for each in self.table.records())

    def repair(self, plan: Plan, new_name: str = "") -> FileRepair:
        table, source = self.table, self.table.source
        undo = table.apply(edit := table.preview(plan))
        try:
            data = table.to_bytes()
        finally:
            table.apply(undo)
        result = replace(source, name=new_name or source.name, data=data)
        report = validate_source(plan.repairer.validator, result, self._options)
        endings = (*_TABLE_ENDINGS[table_format(source)], PurePath(source.name).suffix.lower())
        return FileRepair(source.name, edit.corrections, report, edit.notes, data, endings)


class GraphFile:
    """RDF; or records that are read as RDF, from XML, JSON, MARC, an archive or an address."""

    headings: Sequence[str] = ()

    def __init__(
        self,
        name: str,
        source: Source | None,
        units: Sequence[Records],
        repairer: Repairer,
        options: ReadOptions,
    ) -> None:
        self._name, self.units, self._repairer, self._options = name, units, repairer, options
        self.source = source
        graphs = [each for each in units if not each.is_empty or each.findings]
        is_rdf = source and len(graphs) == 1 and graphs[0].resource is None and not graphs[0].findings
        is_bare = source and not (source.data.startswith(_PACKED) or is_web_page(source.data))
        self._rdf = (source, graphs[0]) if source and is_rdf and is_bare else None

    def records(self) -> Iterator[RecordValues]:
        for number, unit in enumerate(self.units):
            for each in graph_records(self._repairer, unit.graph, resource=unit.resource, shape=unit.shape):
                # Within RDF, only the records of one graph can be taken for duplicates.
                yield each._replace(
                    key=(self._name, number, each.key), file=self._name if unit.resource else unit.file
                )

    def repair(self, plan: Plan, new_name: str = "") -> FileRepair:
        result = self.correct(plan)
        is_renamed = new_name and result.data is not None
        mended = (replace(each, file=new_name) if is_renamed else each for each in result.units)
        result.report = validate_records(self._repairer.validator, mended)
        return result

    def correct(self, plan: Plan, only: Mapping[int, Collection[str]] | None = None) -> FileRepair:
        """As `repair`, with no report. `only` has the records to correct, by the number of their unit."""
        mended = list[Records]()
        result = FileRepair(self._name, [], Report(), units=mended)
        separate = (each for each in self.records() if each.file == self._name and not self._rdf)
        removed = removed_records(plan, separate)
        for number, unit in enumerate(self.units):
            if only is not None and number not in only:
                mended.append(unit)
                continue
            if found := removed.get((self._name, number, unit.resource)):
                label = RecordNames(unit.graph, self._repairer.document).title(unit.resource or "")
                gone = Correction(
                    found[0].field, found[1], (), Reason.RECIPE, found[0], unit.file, record_label=label
                )
                result.corrections.append(_within(unit, gone))
                continue
            repair = repair_graph(
                plan,
                unit.graph,
                unit.file,
                resource=unit.resource,
                shape=unit.shape,
                origins=unit.origins,
                records=None if only is None or unit.resource else only[number],
            )
            result.corrections += (_within(unit, each) for each in repair.corrections)
            result.notes += repair.notes
            mended.append(_mended(unit, repair) if repair.corrections else unit)
            if self._rdf and unit is self._rdf[1]:
                self._write(self._rdf[0], unit, repair, result)
        if result.data is None:
            result.why_unwritten = result.why_unwritten or "SCART does not write its format"
        return result

    def _write(self, source: Source, unit: Records, repair: GraphRepair, result: FileRepair) -> None:
        reader, syntaxes = (
            RdfRecordReader(self._repairer.document, self._options, DEFAULT_LIMITS),
            list[Syntax](),
        )

        def parse(each: Source) -> ParsedRdf:
            syntaxes.append((parsed := reader.parse(each)).syntax)
            return parsed

        source = replace(source, encoding=self._options.encoding)
        try:
            changed = (
                rewrite_rdf(source, unit.graph, repair, parse, result.notes) if repair.corrections else None
            )
        except UnwritableError as error:
            result.why_unwritten = str(error)
            return
        syntax = syntaxes[0] if syntaxes else parse(source).syntax
        result.data, result.endings = (
            changed or source.data,
            (*syntax.suffixes, PurePath(source.name).suffix.lower()),
        )


def open_record_file(
    location: str | Source, repairer: Repairer, options: ReadOptions = DEFAULT_OPTIONS
) -> TableFile | GraphFile:
    """A file, an address, or standard input. What cannot be read becomes a finding."""
    reader = RecordReader(repairer.document, repairer.profile, options)
    name = location.name if isinstance(location, Source) else location
    try:
        if isinstance(location, Source):
            source = location
        elif (harvested := reader.harvest(location)) is not None:
            return GraphFile(name, None, list(harvested), repairer, options)
        else:
            source = standard_input() if location == STANDARD_INPUT else open_source(location)
        if not is_binary_marc(source.data) and is_table(source):
            return TableFile(source, repairer, options)
    except InputError as error:
        return GraphFile(name, None, [unreadable(error)], repairer, options)
    return GraphFile(source.name, source, list(reader.read(source)), repairer, options)


def _within(unit: Records, correction: Correction) -> Correction:
    """A crosswalk's record is found by its position, and by its OAI-PMH identifier if it has one."""
    # A record with no identifier of its own is named after its file and position, which are there already.
    own = "" if unit.number and correction.record.startswith("file:") else correction.record
    return replace(correction, row=unit.number, record=unit.name or own)


def _mended(unit: Records, repair: GraphRepair) -> Records:
    """The unit with the repaired graph, and without what its reader said of values that are gone."""
    gone = {(predicate, value) for _, predicate, value in repair.replaced}
    stale = [each for each in unit.findings if (each.property, each.value) in gone]

    def locate(findings: list[Finding]) -> list[Finding]:
        located = unit.locate(findings) if unit.locate else unit.findings + findings
        return [each for each in located if replace(each, record_label="") not in stale]

    return replace(unit, graph=repair.graph, locate=locate)
