"""Which of the readers of MARC, XML and JSON a file or an address is for."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from vocab.decoding import decode_source
from vocab.errors import InputError
from vocab.files import Source
from vocab.limits import Limits
from vocab.model import Document
from vocab.rdf.json_input import parse_json
from vocab.rdf.syntaxes import looks_like_json
from vocab.records.crosswalks.reading import CrosswalkReader, Crosswalks
from vocab.records.crosswalks.shipped import for_json, is_binary_marc, shipped
from vocab.records.options import ReadOptions
from vocab.wording import NotRead, listing, quoted
from vocab.xml.converters import elements
from vocab.xml.oai.records import XmlRecord, harvest_records, read_xml_records


class CrosswalkFiles:
    def __init__(
        self, document: Document | None, profile: str | None, options: ReadOptions, limits: Limits
    ) -> None:
        chosen = options.crosswalk
        self._chosen = None if chosen is None or chosen.is_for_tables else chosen
        self._crosswalks = Crosswalks(self._chosen, document, profile)
        self._has_contexts, self._limits = bool(options.contexts), limits

    def harvest(self, address: str) -> Iterator[XmlRecord] | None:
        """None if there is no OAI-PMH repository at the address."""
        reader = CrosswalkReader(self._crosswalks, Source(address, b""))
        records = harvest_records(address, reader=reader)
        return None if records is None else _with_notes(records, reader, address, [])

    def read(self, source: Source, parts: Sequence[Source] = ()) -> Iterator[XmlRecord]:
        """Nothing at all for a file that is for another reader. `parts` are a DSpace item's further files."""
        notes: list[str] = []
        trees = [elements.read_xml(replace(each, encoding=source.encoding), notes) for each in parts]
        reader = CrosswalkReader(self._crosswalks, source, trees)
        if is_binary_marc(source.data):
            records: Iterable[XmlRecord] = (
                XmlRecord.of(each, source.name) for each in reader.read_marc(notes)
            )
        elif (xml := read_xml_records(source, reader)) is not None:
            records = self._xml(source, xml, reader)
        else:
            records = self._json(source, reader, notes)
        return _with_notes(records, reader, source.name, notes)

    def _xml(
        self, source: Source, records: Iterator[XmlRecord], reader: CrosswalkReader
    ) -> Iterator[XmlRecord]:
        if self._crosswalks.needs_whole_document and source.is_partial and source.path:
            self._limits.check_size(source.path.stat().st_size, source.name)
        is_empty = True
        try:
            for record in records:
                is_empty = False
                yield record
        except InputError:
            # What is neither ours nor well formed may be a web page, or something else that has a name.
            if not is_empty or self._chosen or elements.root_name(source.data) in elements.RECORD_ROOTS:
                raise
        if is_empty and self._chosen and not reader.has_seen_records:
            raise reader.nothing_found(self._chosen)

    def _json(self, source: Source, reader: CrosswalkReader, notes: list[str]) -> Iterator[XmlRecord]:
        if source.is_partial or not looks_like_json(text := decode_source(source, notes).rstrip("\x1a")):
            return
        repeated: list[str] = []
        # A decimal stays as it was written, with its last zeros.
        content = parse_json(text, source.name, self._limits, repeated, decimals=str)
        is_json_ld = self._has_contexts and isinstance(content, dict) and "@context" in content
        name = None if is_json_ld else for_json(content)
        if repeated:
            keys = listing(map(quoted, dict.fromkeys(repeated)))
            cause = f"of a key that stands twice in one object, only the last was read: {keys}."
            notes.append(NotRead(f"{source.name}: {cause}"))
        if crosswalk := self._chosen or (name and shipped(name)):
            yield from (XmlRecord.of(each, source.name) for each in reader.read_json(content, crosswalk))


def _with_notes(
    records: Iterable[XmlRecord], reader: CrosswalkReader, file: str, notes: list[str]
) -> Iterator[XmlRecord]:
    """The notes on what was read are given even where the rest could not be."""
    fault, is_empty = None, True
    try:
        for record in records:
            is_empty = False
            yield record
    except InputError as error:
        fault = error
    if (not is_empty or reader.has_seen_records) and (told := [*notes, *reader.notes()]):
        yield XmlRecord(file, notes=told)
    if fault:
        raise fault
