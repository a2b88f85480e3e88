"""A read-only view of a record: its profile's fields, other profiles' fields, then raw statements."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from vocab.forms.draft import RecordDraft, main_shape
from vocab.forms.fields import Field, Form, ShapeForm
from vocab.forms.kept_columns import kept_heading
from vocab.forms.values import text_for
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, compact
from vocab.rdf.terms import Literal, Term, Triple, is_blank, label_from_iri

#: Descriptions nested deeper than this, as in a long RDF list, are shown apart, under their own heading.
_DEEPEST = 8


@dataclass(frozen=True, slots=True)
class DisplayValue:
    """One value."""

    text: str
    language: str = ""
    iri: str | None = None
    #: Its own description, if the record has one.
    rows: tuple[Row, ...] = ()


@dataclass(frozen=True, slots=True)
class Row:
    label: str
    property: str
    values: tuple[DisplayValue, ...]


@dataclass(frozen=True, slots=True)
class Block:
    heading: str
    rows: tuple[Row, ...]


@dataclass(frozen=True, slots=True)
class Presentation:
    #: What the record's own profile shows, by group.
    own: tuple[Block, ...]
    #: What other profiles show of the rest, by profile.
    borrowed: tuple[Block, ...]
    #: Everything else, by the thing that it is about. The record's own block has no heading.
    raw: tuple[Block, ...]


def present(
    draft: RecordDraft,
    form: Form | None,
    others: Iterable[Form] = (),
    label: Callable[[str], str] = str,
    only: Iterable[Triple] | None = None,
) -> Presentation:
    """Show each of a record's statements, or of those in `only`, once. `label` names an IRI."""
    presenter = _Presenter(draft, label, draft.graph.copy() if only is None else Graph(only))
    own = []
    if form and (shape := form.shape(draft.shape)):
        for section in shape.sections:
            if rows := presenter.rows(draft.resource, form, shape, section.fields):
                own.append(Block(" › ".join(section.headings), rows))
        presenter.imply(draft.resource, shape.target_classes)
    borrowed = []
    candidates = [(other, fit) for other in others if (fit := main_shape(draft.graph, draft.resource, other))]
    while candidates:
        other, fit = max(candidates, key=lambda candidate: presenter.gain(candidate[1]))
        candidates.remove((other, fit))
        if not presenter.gain(fit):
            break
        borrowed.append(Block(other.title, presenter.rows(draft.resource, other, fit, fit.fields)))
    return Presentation(tuple(own), tuple(borrowed), presenter.rest())


class _Presenter:
    """Takes statements out of `left` as it shows them, which also ends every ring."""

    def __init__(self, draft: RecordDraft, label: Callable[[str], str], left: Graph) -> None:
        self._draft, self._label, self._left = draft, label, left

    def gain(self, shape: ShapeForm) -> int:
        left = self._left.properties(self._draft.resource)
        return len(
            {each for field in shape.fields if not field.hidden for each in field.properties if each in left}
        )

    def imply(self, node: str, classes: Sequence[str]) -> None:
        for each in classes:
            self._left.remove(node, RDF.type, each)

    def rows(
        self, node: str, form: Form, shape: ShapeForm, fields: Sequence[Field], depth: int = 0
    ) -> tuple[Row, ...]:
        values, rows = self._draft.values(node, shape), []
        for field in fields:
            taken = [each for each in values[field.usage] if (node, *each) in self._left]
            for each in taken:
                self._left.remove(node, *each)
            if taken and not field.hidden:
                shown = tuple(self._in_field(term, form, field, depth) for _, term in taken)
                rows.append(Row(field.label, field.properties[0], shown))
        return tuple(rows)

    def rest(self) -> tuple[Block, ...]:
        draft, blocks = self._draft, []
        mentioned = {value for _, _, value in self._left}
        for node in [draft.resource, *sorted(self._left.subjects(), key=lambda node: node in mentioned)]:
            if rows := self._raw_rows(node, 0):
                name = draft.name_of(node) or ("Something unnamed" if is_blank(node) else self._label(node))
                blocks.append(Block("" if node == draft.resource else name, rows))
        return tuple(blocks)

    def _in_field(self, term: Term, form: Form, field: Field, depth: int) -> DisplayValue:
        choice = next((choice for choice in field.choices if choice.term == term), None)
        if isinstance(term, Literal):
            return DisplayValue(choice.label) if choice else DisplayValue(term.text, term.language)
        if field.takes_mailbox and term.startswith("mailto:"):
            return DisplayValue(text_for(field, term), iri=term)
        rows: tuple[Row, ...] = ()
        self.imply(term, field.classes)
        if depth < _DEEPEST and term != self._draft.resource:
            if shape := self._draft.shape_for(form, field, term):
                self.imply(term, shape.target_classes)
                rows = self.rows(term, form, shape, shape.fields, depth + 1)
            if is_blank(term):
                rows += self._raw_rows(term, depth + 1)
        return DisplayValue(choice.label, iri=term) if choice and not rows else self._node(term, rows)

    def _raw_rows(self, node: str, depth: int) -> tuple[Row, ...]:
        taken = {predicate: list(terms) for predicate, terms in self._left.properties(node).items()}
        for predicate in taken:
            self._left.remove(node, predicate)
        return tuple(
            Row(
                kept_heading(predicate) or label_from_iri(predicate),
                predicate,
                tuple(self._raw(term, depth) for term in terms),
            )
            for predicate, terms in taken.items()
        )

    def _raw(self, term: Term, depth: int) -> DisplayValue:
        if isinstance(term, Literal):
            return DisplayValue(term.text, term.language)
        return self._node(
            term, self._raw_rows(term, depth + 1) if is_blank(term) and depth < _DEEPEST else ()
        )

    def _node(self, node: str, rows: tuple[Row, ...]) -> DisplayValue:
        name = self._draft.name_of(node)
        if is_blank(node):
            return DisplayValue("" if rows else name or "Something unnamed", rows=rows)
        label = self._label(node)
        return DisplayValue(name or (compact(node) if label == node else label), iri=node, rows=rows)
