"""Records that may have to be read twice. Standard input can be, once it is held as a `Source`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vocab.files import Source
from vocab.model import Document
from vocab.records.inputs import RecordReader, Records, expand
from vocab.records.options import ReadOptions


def each_location(locations: Sequence[str | Source], notes: list[str]) -> list[str | Source]:
    """With each folder replaced by the record files in it."""
    named = expand((each for each in locations if isinstance(each, str)), notes)
    return [*named, *(each for each in locations if isinstance(each, Source))]


def read_at(location: str | Source, document: Document | None, options: ReadOptions) -> Iterator[Records]:
    reader = RecordReader(document, options=options)
    return reader.read(location) if isinstance(location, Source) else reader.open(location)
