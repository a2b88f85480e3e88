"""Many records as one graph."""

from __future__ import annotations

from vocab.rdf.graph import Graph
from vocab.rdf.terms import is_iri
from vocab.records.inputs import Records
from vocab.records.tables.duplicate_ids import REPEATED_ID
from vocab.wording import printable


class MergedRecords:
    """Distinct records with one IRI become one thing in RDF, which `warnings` says."""

    def __init__(self) -> None:
        self.graph = Graph()
        self.warnings: list[str] = []
        self._origins: dict[str, str] = {}

    def add(self, records: Records) -> None:
        self.graph.merge(records.graph)
        resource = records.resource
        if not resource or not is_iri(resource) or any(f.rule == REPEATED_ID for f in records.findings):
            return
        origin = f"record {records.name}" if records.name else f"a record of {records.file}"
        if resource in self._origins:
            self.warnings.append(
                printable(
                    f"{resource} identifies both {self._origins[resource]} and {origin}, "
                    "so as RDF they are one thing. Give each its own identifier."
                )
            )
        self._origins.setdefault(resource, origin)
