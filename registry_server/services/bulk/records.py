"""Splits files into records, each of which becomes one entry of a bulk load."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import cast

from registry_server.services.bulk import rdf_stream
from registry_server.services.bulk.rdf_stream import RecordGraph
from registry_server.services.bulk.spool import Spool
from registry_server.services.harvesting.references import stable_id
from registry_server.services.linked_data.dumps import ES, VOID
from vocab.errors import InputError
from vocab.limits import MEBIBYTE
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SCART
from vocab.rdf.nquads import DEFAULT, Skip
from vocab.rdf.terms import Literal, is_iri, text_of
from vocab.rdf.writing import write_rdf
from vocab.records.inputs import RecordReader, Records
from vocab.records.tables.round_trip import SheetColumns, SheetRow
from vocab.wording import printable
from vocab.xml.converters.embedded_rdf import main_subject, renamed
from vocab.xml.converters.ese import describe_item_directly
from vocab.xml.converters.terms import EDM

_BATCH_RECORDS, _BATCH_BYTES = 1000, 8 * MEBIBYTE


@dataclass(slots=True)
class LoadRecord:
    #: The same each time that the record is loaded.
    id: str
    resource: str
    graph: Graph | None
    #: For an entry from a dump: its information, its URI there, and its other graphs by their URIs there.
    information: Graph = field(default_factory=Graph)
    uri: str = ""
    graphs: dict[str, Graph] = field(default_factory=dict)
    #: For a row of a table.
    row: SheetRow | None = None

    @property
    def is_named(self) -> bool:
        return is_iri(self.resource) and not self.resource.startswith("file:")

    def link(self, predicate: str) -> str:
        return text_of(self.information.value(self.uri, predicate) or "")

    def problem(self, refusal: Exception) -> str:
        return printable(f"{self.resource[:300] if self.is_named else 'A record'}: {refusal}")


#: What is handed to another process at one go, and written in one transaction.
Batch = list[LoadRecord | RecordGraph]


def batches_in(
    locations: Iterable[str],
    reader: RecordReader,
    largest: int,
    skip: Callable[[str], object],
    notes: list[str],
) -> Iterator[Batch]:
    """`skip` hears of each record, line or rest of a file that cannot be read."""
    batch: Batch = []
    size, head = 0, None
    for location in locations:
        for piece in _pieces_in(location, reader, largest, skip, notes):
            is_full = len(batch) >= _BATCH_RECORDS or size >= _BATCH_BYTES
            # The graphs of an entry in a dump have to stay together.
            if is_full and not (isinstance(piece, RecordGraph) and head and piece.name in _named_by(head)):
                yield batch
                batch, size = [], 0
            batch.append(piece)
            if isinstance(piece, RecordGraph):
                size += piece.size
                head = piece if piece.name and "/entry/" in piece.name else head
            else:
                size += RecordGraph(None, piece.graph or Graph()).size
    if batch:
        yield batch


def records_of(batch: Batch, skip: Skip) -> Iterator[LoadRecord]:
    for is_part, pieces in groupby(batch, lambda piece: isinstance(piece, RecordGraph)):
        if is_part:
            graphs = ((each.name, each.graph(skip)) for each in cast(Iterator[RecordGraph], pieces))
            yield from _of_graphs(each for each in graphs if each[1])
        else:
            yield from cast(Iterator[LoadRecord], pieces)


def _pieces_in(
    location: str, reader: RecordReader, largest: int, skip: Callable[[str], object], notes: list[str]
) -> Iterator[LoadRecord | RecordGraph]:
    try:
        if rdf_stream.streams(Path(location)):
            yield from rdf_stream.parts_of(
                Path(location), largest, lambda error: skip(str(error)), notes, reader.options.encoding
            )
            return
    except InputError as error:
        skip(str(error))
        return
    splitter = RecordSplitter(reader.options.separator)
    for records in reader.open(location):
        notes += records.notes
        for finding in records.findings if records.is_empty else ():
            skip(finding.message)
        notes += [] if records.is_empty else [f"{records.file}: {each.message}" for each in records.findings]
        yield from splitter.split(records, notes)


class RecordSplitter:
    """For what is read from one file. `keeps_others` is as for `SheetColumns`."""

    def __init__(self, separator: str | None, *, keeps_others: bool = False) -> None:
        self._separator, self._keeps_others = separator, keeps_others
        #: The columns of each sheet, by what messages call it.
        self.sheets: dict[str, SheetColumns] = {}

    def split(self, records: Records, notes: list[str]) -> Iterator[LoadRecord]:
        for record in _of_records(records, notes):
            if records.row and records.row.source:
                layout, cells = records.row.source
                if layout.file not in self.sheets:
                    self.sheets[layout.file] = SheetColumns(
                        layout, self._separator, keeps_others=self._keeps_others
                    )
                record.row = self.sheets[layout.file].row(records.row, cells)
            yield record


def _of_records(records: Records, notes: list[str]) -> Iterator[LoadRecord]:
    items, folder = records.graph.subjects(RDF.type, EDM.ProvidedCHO), Path(records.file).absolute().parent
    if records.resource or len(items) == 1:
        resource = records.resource or items[0]
        yield _record(_without_paths(records.graph, resource, folder), resource, records.name)
    elif records.graph:
        if any(node.startswith("file:") for node in records.graph.subjects()):
            notes.append(f"{records.file} has relative IRIs and no base, so links to them were kept as text.")
        with closing(Spool()) as spool:
            spool.add(DEFAULT, records.graph)
            for graph in spool.things():
                resource = graph.subjects()[0]
                yield _record(_without_paths(graph, resource, folder), resource)


def _without_paths(graph: Graph, resource: str, folder: Path) -> Graph:
    """A relative IRI has been given the file's path, which names nothing for anyone else."""
    stem, described = folder.as_uri().rstrip("/") + "/", graph.subjects()
    for node in described:
        if node.startswith("file:") and node != resource and not node.startswith(f"{resource}-"):
            graph = renamed(graph, node, graph.new_blank())
    return Graph(
        (s, p, Literal(o[len(stem) :]) if is_iri(o) and o.startswith(stem) and o not in described else o)
        for s, p, o in graph
    )


def _of_graphs(graphs: Iterable[tuple[str | None, Graph]]) -> Iterator[LoadRecord]:
    dumped: LoadRecord | None = None
    for name, graph in graphs:
        if dumped and name and name in _parts(dumped.information, dumped.uri):
            dumped.graphs[name] = graph
            continue
        if dumped:
            yield _simplified(dumped)
            dumped = None
        if name is None:
            yield _record(graph, main_subject(graph) or "")
        elif resource := graph.value(name, ES.resource):
            dumped = LoadRecord(stable_id(name), text_of(resource), None, information=graph, uri=name)
        elif (name, RDF.type, VOID.DatasetDescription) not in graph:
            resource = name if len(graph.subjects()) == 1 and graph.properties(name) else main_subject(graph)
            describe_item_directly(graph, resource or name)
            yield LoadRecord(stable_id(name), resource or name, graph)
    if dumped:
        yield _simplified(dumped)


def _parts(information: Graph, entry: str) -> set[str]:
    links = (ES.metadata, ES.cachedExternalMetadata, SCART.descriptionSet)
    return {text_of(part) for link in links for part in information.objects(entry, link)}


def _named_by(head: RecordGraph) -> set[str]:
    return _parts(head.graph(lambda error: None), head.name or "")


def _simplified(dumped: LoadRecord) -> LoadRecord:
    """An entry that has only local metadata is a record like any other."""
    local = dumped.link(ES.metadata)
    if _parts(dumped.information, dumped.uri) == {local}:
        return LoadRecord(dumped.id, dumped.resource, dumped.graphs.get(local, Graph()))
    return dumped


def _record(graph: Graph, resource: str, name: str = "") -> LoadRecord:
    describe_item_directly(graph, resource)
    record = LoadRecord(stable_id(resource, name), resource, graph)
    if not record.is_named:
        # With nothing to know it by, only the very same content counts as the same record.
        record.id = stable_id(write_rdf(moved(graph, resource, SCART.thing)).decode())
    return record


def moved(graph: Graph, old: str, new: str) -> Graph:
    """`graph` with a node renamed, and so too the nodes that a converter has named after it."""
    stem = f"{old}-" if old.startswith("file:") else None

    def move(node: str) -> str:
        return (
            new if node == old else f"{new}#{node[len(stem) :]}" if stem and node.startswith(stem) else node
        )

    return Graph((move(s), p, move(o) if isinstance(o, str) else o) for s, p, o in graph)
