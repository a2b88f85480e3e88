"""Rows that share an identifier. Each is checked alone, but as RDF they would be one thing."""

from __future__ import annotations

from collections import defaultdict
from hashlib import blake2b
from struct import Struct

from vocab.findings import Finding
from vocab.model import Severity
from vocab.rdf.terms import Literal
from vocab.records.tables.rows import Layout
from vocab.tables.sheets import Row
from vocab.wording import quoted

REPEATED_ID = "repeated-id"

_PLACE = Struct("II")
_DIGEST_SIZE = 8
_BUCKETS = 512


class DuplicateIds:
    """Keeps 16 bytes for a row, where a dictionary would take ten times as many."""

    def __init__(self) -> None:
        self._buckets: dict[int, bytearray] = defaultdict(bytearray)
        self._files: list[str] = []

    def repeated(self, layout: Layout, row: Row, resource: str) -> list[Finding]:
        """A warning, if an earlier row of any sheet stands for the same resource."""
        if layout.id_position is None or not (identifier := layout.identifier(row)):
            return []
        if self._files[-1:] != [layout.file]:
            self._files.append(layout.file)
        digest = blake2b(resource.encode(errors="replace"), digest_size=_DIGEST_SIZE).digest()
        bucket = self._buckets[int.from_bytes(digest) % _BUCKETS]
        if (found := bucket.find(digest)) < 0:
            bucket += digest + _PLACE.pack(len(self._files) - 1, row.number)
            return []
        sheet, number = _PLACE.unpack_from(bucket, found + _DIGEST_SIZE)
        earlier = f"row {number}" + ("" if self._files[sheet] == layout.file else f" of {self._files[sheet]}")
        heading = layout.header.cells[layout.id_position]
        return [
            Finding(
                file=layout.file,
                record=resource,
                node=resource,
                label=heading,
                value=Literal(str(identifier)),
                severity=Severity.WARNING,
                rule=REPEATED_ID,
                message=f"{quoted(identifier)} identifies {earlier} too, so as RDF the two rows are one "
                "thing. Give each its own identifier.",
                row=row.number,
                column=heading,
            )
        ]
