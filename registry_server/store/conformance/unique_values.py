"""Compares the values that a profile wants unique with those of the context's other entries.

The entry that is written gets the finding. So of several that share a value, all but one have it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.search.linking import having_value
from registry_server.store.transaction import Transaction
from vocab.findings import Finding, Report
from vocab.model import Shape, Usage
from vocab.model.constraints import BY_FIELD
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Term, folded, is_iri
from vocab.shacl.hierarchy import Hierarchy
from vocab.validation.uniqueness import SeenValues, is_provisional, shared_with
from vocab.wording import quoted

if TYPE_CHECKING:
    from vocab.validation.validator import Validator

#: Each is a query, and a record may hold thousands of values.
_MOST_LOOKUPS = 200


class OtherEntries:
    """Those of a context that follow any version of the same profile. `is_alike` tells such a version."""

    def __init__(
        self,
        tx: Transaction,
        context: str,
        entry: Entry | None,
        validator: Validator,
        is_alike: Callable[[str], bool],
    ) -> None:
        self._tx, self._context, self._entry = tx.elevated(), context, entry
        self._validator, self._is_alike = validator, is_alike

    def settle(self, report: Report, resource: str | None) -> None:
        """Make the provisional findings final, or drop them."""
        provisional = list(filter(is_provisional, report.findings))
        shared = {
            each: shared_with(each, self._name(other))
            for each in provisional[:_MOST_LOOKUPS]
            if (other := next(self._holders(each, resource), None))
        }
        report.findings = SeenValues().settle(shared.get(each, each) for each in report.findings)
        if provisional[_MOST_LOOKUPS:]:
            note = f"Only {_MOST_LOOKUPS} of the values that must be unique were compared with other entries."
            report.notes.append(note)
            report.not_run.append(note)

    def _holders(self, finding: Finding, resource: str | None) -> Iterator[Entry]:
        properties = self._validator.unique[finding.usage or ""]
        for key in having_value(self._tx, self._context, properties, finding.value or ""):
            other = None if self._entry and key == self._entry.key else reading.by_key(self._tx, key)
            if other and other.resource != resource and any(map(self._is_alike, other.profiles)):
                graph = reading.merged(self._tx, other)
                nodes = _nodes_with(graph, properties, finding.value or "")
                if any(self._is_rival(finding, resource, other, graph, node) for node in nodes):
                    yield other

    def _is_rival(
        self, finding: Finding, resource: str | None, other: Entry, graph: Graph, node: str
    ) -> bool:
        """Whether a node of another entry is another thing of the kind that the finding is about."""
        if is_iri(node) and node == finding.node:
            return False
        document = self._validator.document
        shape = document.all(Shape)[document.all(Usage)[finding.usage or ""].shape or ""]
        is_record = node == other.resource
        if is_record and other.shape and document.get(Shape, other.shape):
            return other.shape == shape.iri
        if shape.target_classes and (stated := graph.objects(node, RDF.type)):
            return not set(stated).isdisjoint(Hierarchy(document).with_subclasses(shape.target_classes))
        return is_record == (finding.node == resource)

    def _name(self, other: Entry) -> str:
        """A stored report names only an entry that has the same readers, however the context is shared."""
        may_be_named = not (other.acl or self._entry.acl) if self._entry else other.public
        if may_be_named:
            return f"the entry {quoted(reading.title(self._tx, other) or other.id)}"
        return "another entry of this portfolio"


def has_shared_value(report: Report | None) -> bool:
    return any(each.rule == BY_FIELD["is_unique"].rule for each in (report.findings if report else ()))


def _nodes_with(graph: Graph, properties: Sequence[str], value: Term) -> list[str]:
    return [s for s, predicate, held in graph if predicate in properties and folded(held) == folded(value)]


def unique_statements(graph: Graph, validators: Iterable[Validator]) -> set[tuple[str, Term]]:
    """The properties and values in a description that must be unique, whichever of its nodes has them."""
    properties = {name for each in validators for names in each.unique.values() for name in names}
    return {(predicate, value) for _, predicate, value in graph if predicate in properties}
