"""The one way in for records, whatever their format or wrapping."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from vocab.errors import InputError
from vocab.files import Source, is_url, open_large, open_source
from vocab.findings import Finding
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.model import Document, Severity
from vocab.rdf.graph import Graph
from vocab.records.archives import files_in, unpacked, with_item_parts
from vocab.records.crosswalks.shipped import is_binary_marc, may_know_json
from vocab.records.crosswalks.table import CrosswalkError
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.records.rdf_records import RdfRecordReader
from vocab.tables.reading import is_table
from vocab.wording import NotRead, count, listing

if TYPE_CHECKING:
    from vocab.rdf.terms import Triple
    from vocab.records.crosswalks.files import CrosswalkFiles
    from vocab.records.tables.rows import TableRecord
    from vocab.xml.oai.records import XmlRecord

STANDARD_INPUT = "-"
UNREADABLE = "unreadable"
_MAY_BE_XML = re.compile(rb"[\x00\xef\xbb\xbf\xfe\xff\s]*<(?![a-z]+:[^\s>]*>\s*(<[a-z]+://|a\s))")


@dataclass(slots=True)
class Records:
    """What is checked at one go: a file of RDF, a row of a table, or one record of an XML file.

    With an empty graph and no `resource`, it only carries findings or notes.
    """

    file: str
    graph: Graph = field(default_factory=Graph)
    #: The record, where the format says which node that is; and the shape that it was entered by.
    resource: str | None = None
    shape: str | None = None
    #: What went wrong in reading it.
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: Gives `findings` together with those of a validation, each with its row and column.
    locate: Callable[[list[Finding]], list[Finding]] | None = None
    #: For a row: the heading of the column for each usage; or, with no profile, for each property.
    columns: Mapping[str, str] = field(default_factory=dict)
    #: Its OAI-PMH identifier, if it has one.
    name: str = ""
    #: Its row; or, if a crosswalk read it, its position in the file, from 1.
    number: int | None = None
    #: The column or source field that each statement was read from.
    origins: Mapping[Triple, str] = field(default_factory=dict)
    #: For a row: all that is known of it, with its cells.
    row: TableRecord | None = None

    @property
    def is_empty(self) -> bool:
        return not self.graph and self.resource is None


@dataclass(frozen=True)
class RecordReader:
    """Reads records. `document` holds the profile by whose labels a table's columns are understood."""

    document: Document | None = None
    profile: str | None = None
    options: ReadOptions = DEFAULT_OPTIONS
    limits: Limits = DEFAULT_LIMITS

    def open(self, location: str) -> Iterator[Records]:
        """The records at a file, URL or OAI-PMH address that a user named, or on standard input."""
        with _reporting(location) as faults:
            if (harvested := self.harvest(location)) is not None:
                yield from harvested
            elif location == STANDARD_INPUT:
                yield from self.read(standard_input(self.limits))
            elif (large := open_large(location)) and _is_streamed(large):
                yield from self._read_one(large)
            else:
                yield from self.read(open_source(location, self.limits))
        yield from faults

    def harvest(self, location: str) -> Iterator[Records] | None:
        """The records at an OAI-PMH address. None for any other location."""
        harvested = self._crosswalks.harvest(location) if is_url(location) else None
        return None if harvested is None else map(_from_xml, harvested)

    def read(self, source: Source) -> Iterator[Records]:
        """What cannot be read becomes a finding, and the rest is still read."""
        skipped: list[str] = []
        for member, parts in with_item_parts(unpacked(source, self.limits, skipped), self.limits):
            if isinstance(member, InputError):
                yield unreadable(member)
                continue
            with _reporting(member.name) as faults:
                yield from self._read_one(member, parts)
            yield from faults
        if skipped:
            yield Records(source.name, notes=[skipped_note(skipped)])

    @cached_property
    def _crosswalks(self) -> CrosswalkFiles:
        from vocab.records.crosswalks.files import CrosswalkFiles

        return CrosswalkFiles(self.document, self.profile, self.options, self.limits)

    def _read_one(self, source: Source, parts: Sequence[Source] = ()) -> Iterator[Records]:
        source = replace(source, encoding=self.options.encoding)
        chosen, is_streamed = self.options.crosswalk, _is_streamed(source)
        if not is_binary_marc(source.data) and not source.is_partial and is_table(source):
            yield from self._table(source)
            return
        if is_streamed or chosen or may_know_json(source.data):
            records = self._crosswalks.read(source, parts)
            if (first := next(records, None)) is not None:
                yield from map(_from_xml, chain([first], records))
                return
        for name, graph, notes in self._rdf.pages(source.whole(self.limits)):
            yield Records(name, graph, notes=notes)
        if chosen and not chosen.is_for_tables:
            note = f"{source.name} is RDF already, so the crosswalk {chosen.name} was not applied to it."
            yield Records(source.name, notes=[note])

    @cached_property
    def _rdf(self) -> RdfRecordReader:
        return RdfRecordReader(self.document, self.options, self.limits)

    def _table(self, source: Source) -> Iterator[Records]:
        from vocab.records.crosswalks.columns import ColumnCrosswalk
        from vocab.records.tables import read_table_records

        notes: list[str] = []
        told, row = 0, None
        chosen, separator = self.options.crosswalk, self.options.separator
        for row in read_table_records(
            source,
            self.document,
            notes,
            profile=self.profile,
            separator=separator,
            limits=self.limits,
            rules=partial(ColumnCrosswalk, chosen, separator=separator) if chosen else None,
        ):
            yield Records(
                row.file,
                row.graph,
                row.resource,
                row.shape,
                row.findings,
                notes[told:],
                row.locate,
                row.columns,
                number=row.row,
                origins=row.origins,
                row=row,
            )
            told = len(notes)
        if row is None:
            notes.append(f"{source.name} has no records below its headings.")
        yield Records(source.name, notes=notes[told:])


def standard_input(limits: Limits = DEFAULT_LIMITS) -> Source:
    data = sys.stdin.buffer.read(limits.size + 1)
    limits.check_size(len(data), "standard input")
    return Source("standard input", data, Path.cwd().as_uri() + "/")


def expand(locations: Iterable[str | Path], notes: list[str]) -> list[str]:
    """The locations, with each folder replaced by the record files in it."""
    found: list[str] = []
    skipped: list[str] = []
    for location in map(str, locations):
        if location != STANDARD_INPUT and not is_url(location) and _is_folder(location):
            inside = list(files_in(Path(location), skipped))
            notes += [] if inside else [f"The folder {location} holds no record files."]
            found += inside
        else:
            found.append(location)
    notes += [skipped_note(skipped)] if skipped else []
    return list(dict.fromkeys(found))


def unreadable(error: InputError) -> Records:
    finding = Finding(
        file=error.source, record="", severity=Severity.ERROR, rule=UNREADABLE, message=str(error)
    )
    return Records(error.source, findings=[finding])


def skipped_note(names: Sequence[str]) -> str:
    return NotRead(f"Passed over {count(len(names), 'file')} of other kinds: {listing(names, most=3)}.")


def _is_folder(location: str) -> bool:
    try:
        return Path(location).is_dir()
    except OSError:
        return False


def _is_streamed(source: Source) -> bool:
    return is_binary_marc(source.data) or _MAY_BE_XML.match(source.data) is not None


@contextmanager
def _reporting(name: str) -> Iterator[list[Records]]:
    """Ends the reading of one file at a fault, which is then in the list."""
    faults: list[Records] = []
    try:
        yield faults
    except InputError as error:
        faults.append(unreadable(error))
    except CrosswalkError as error:
        faults.append(unreadable(InputError(name, str(error))))


def _from_xml(record: XmlRecord) -> Records:
    from vocab.records.crosswalks.mapping import MappedRecord

    if record.problem:
        return unreadable(record.problem)
    unit = Records(record.file, record.graph, record.resource, notes=record.notes, name=record.name)
    if isinstance(mapped := record.converted, MappedRecord):
        unit.shape, unit.findings, unit.locate = mapped.shape, mapped.findings, mapped.locate
        unit.number, unit.origins = mapped.number, mapped.origins
    return unit
