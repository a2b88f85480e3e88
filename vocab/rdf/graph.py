"""A set of triples, indexed by subject and kept in the order that they came."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping

from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Term, Triple, is_blank

#: A few values are a tuple, which takes a fifth of the memory of a dictionary.
_Values = tuple[Term, ...] | dict[Term, None]
_FEW = 8
_NOTHING: dict[str, _Values] = {}
#: A predicate, and one or more values that all differ.
PredicateObjects = tuple[str, tuple[Term, ...]]


class Graph:
    """An RDF graph. Two graphs are equal when they hold the same triples, blank node labels included.

    >>> graph = Graph([("urn:a", "urn:knows", "urn:b")])
    >>> graph.value("urn:a", "urn:knows"), graph.subjects("urn:knows")
    ('urn:b', ['urn:a'])
    """

    __slots__ = ("_blanks", "_index", "prefixes")

    def __init__(self, triples: Iterable[Triple] = ()) -> None:
        self._index: dict[str, dict[str, _Values]] = {}
        self._blanks = 0
        self.prefixes: dict[str, str] = {}
        self.update(triples)

    def __iter__(self) -> Iterator[Triple]:
        for subject, properties in self._index.items():
            for predicate, values in properties.items():
                for value in values:
                    yield subject, predicate, value

    def __len__(self) -> int:
        return sum(len(values) for properties in self._index.values() for values in properties.values())

    def __bool__(self) -> bool:
        return bool(self._index)

    def __contains__(self, triple: Triple) -> bool:
        return triple[2] in self.objects(triple[0], triple[1])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Graph) and len(self) == len(other) and all(each in other for each in self)

    def __repr__(self) -> str:
        return f"Graph({list(self)!r})"

    def copy(self) -> Graph:
        twin = Graph()
        twin._index = {
            subject: {
                name: held.copy() if isinstance(held, dict) else held for name, held in properties.items()
            }
            for subject, properties in self._index.items()
        }
        twin._blanks, twin.prefixes = self._blanks, dict(self.prefixes)
        return twin

    def add(self, subject: str, predicate: str, value: Term) -> None:
        self.update(((subject, predicate, value),))

    def update(self, triples: Iterable[Triple]) -> None:
        """Add triples as they are. For another file's triples use `merge`."""
        index = self._index
        for subject, predicate, value in triples:
            properties = index.get(subject)
            if properties is None:
                properties = index[subject] = {}
            values = properties.get(predicate)
            if values is None:
                properties[predicate] = (value,)
            elif isinstance(values, dict):
                values[value] = None
            elif value not in values:
                properties[predicate] = (
                    (*values, value) if len(values) < _FEW else dict.fromkeys((*values, value))
                )

    def update_grouped(self, groups: Iterable[tuple[str, Collection[PredicateObjects]]]) -> None:
        """As `update`, for triples that are grouped by subject. Subjects may then share tuples of values."""
        index = self._index
        for subject, pairs in groups:
            new: dict[str, _Values] = dict(pairs)
            is_plain = len(new) == len(pairs) and max(map(len, new.values())) <= _FEW
            if is_plain and subject not in index:
                index[subject] = new
            elif is_plain and index[subject].keys().isdisjoint(new):
                index[subject].update(new)
            else:
                self.update((subject, predicate, value) for predicate, values in pairs for value in values)

    def merge(self, triples: Iterable[Triple]) -> dict[str, str]:
        """Add triples with their blank nodes kept apart from ours, and return the new labels."""
        labels: dict[str, str] = {}

        def own(node: str) -> str:
            if not node.startswith("_:"):
                return node
            return labels.get(node) or labels.setdefault(node, self.new_blank())

        self.update((own(s), p, own(o) if isinstance(o, str) else o) for s, p, o in triples)
        return labels

    def remove(self, subject: str, predicate: str, value: Term | None = None) -> None:
        """Remove one statement, or with no `value` all that `subject` has for `predicate`."""
        properties = self._index.get(subject)
        if properties is None or predicate not in properties:
            return
        if isinstance(values := properties[predicate], tuple):
            properties[predicate] = tuple(each for each in values if each != value)
        elif value is not None:
            values.pop(value, None)
        if value is None or not properties[predicate]:
            del properties[predicate]
        if not properties:
            del self._index[subject]

    def new_blank(self) -> str:
        while True:
            self._blanks += 1
            if (node := f"_:n{self._blanks}") not in self._index:
                return node

    def properties(self, subject: Term) -> Mapping[str, Collection[Term]]:
        return self._index.get(subject, _NOTHING)  # type: ignore[arg-type]

    def objects(self, subject: Term, predicate: str) -> Collection[Term]:
        return self.properties(subject).get(predicate, ())

    def value(self, subject: Term, predicate: str) -> Term | None:
        return next(iter(self.objects(subject, predicate)), None)

    def subjects(self, predicate: str | None = None, value: Term | None = None) -> list[str]:
        """All subjects, those with `predicate`, or those where it has `value`. This scans the graph."""
        if predicate is None:
            return list(self._index)
        if value is None:
            return [subject for subject, properties in self._index.items() if predicate in properties]
        return [
            subject for subject, properties in self._index.items() if value in properties.get(predicate, ())
        ]

    def describe(self, *nodes: Term) -> list[Triple]:
        """The statements about `nodes`, and about the blank nodes that they lead to."""
        waiting = list(dict.fromkeys(node for node in nodes if isinstance(node, str)))
        seen, triples = set(waiting), []
        for subject in waiting:
            for predicate, values in self.properties(subject).items():
                for value in values:
                    triples.append((subject, predicate, value))
                    if is_blank(value) and value not in seen:
                        seen.add(value)
                        waiting.append(value)
        return triples

    def cells(self, head: Term | None) -> list[str] | None:
        """The cells of the RDF list at `head`, or None if it is not a well-formed list."""
        cells: dict[str, None] = {}
        while head != RDF.nil:
            if not isinstance(head, str) or head in cells:
                return None
            if len(self.objects(head, RDF.first)) != 1 or len(self.objects(head, RDF.rest)) != 1:
                return None
            cells[head] = None
            head = self.value(head, RDF.rest)
        return list(cells)

    def members(self, head: Term | None) -> list[Term]:
        """The members of the RDF list at `head`; none if it is not a well-formed list."""
        return [member for cell in self.cells(head) or () for member in self.objects(cell, RDF.first)]

    def add_list(self, members: Iterable[Term]) -> str:
        head = RDF.nil
        for member in reversed(list(members)):
            head = self.add_blank({RDF.first: member, RDF.rest: head})
        return head

    def add_blank(self, properties: Mapping[str, Term]) -> str:
        node = self.new_blank()
        self.update((node, predicate, value) for predicate, value in properties.items())
        return node
