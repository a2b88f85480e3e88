"""A crosswalk's rows joined to a profile's fields, which say what kind of value each text becomes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from vocab.forms.fields import Field, ShapeForm
from vocab.model import Document
from vocab.rdf.namespaces import DC, DCTERMS, RDF, RDFS
from vocab.rdf.terms import Term, split_iri
from vocab.records.crosswalks.table import IDENTIFIER, IGNORE, Crosswalk, Rule
from vocab.records.tables.cells import CellReader, Reading
from vocab.tables.prefixes import Prefixes
from vocab.wording import quoted


@dataclass(slots=True, eq=False)
class BoundRule:
    rule: Rule
    #: An IRI, `IDENTIFIER` or `IGNORE`.
    predicate: str
    #: The profile's field, or one made from the row where the profile has none that says more.
    field: Field
    #: The field's label, after those of the fields that lead to it.
    label: str
    nested: BoundShape | None
    document: Document
    is_in_profile: bool
    #: By language.
    _readers: dict[str, CellReader]

    def language_for(self, stated: str) -> str:
        """A value of a datatype has no language, whatever its source says."""
        datatypes = self.field.datatypes
        is_typed = datatypes and RDF.langString not in datatypes and RDFS.Literal not in datatypes
        return "" if is_typed else stated or self.rule.language

    def read(self, text: str, language: str) -> Reading:
        language = self.language_for(language)
        if language not in self._readers:
            self._readers[language] = CellReader(self.document, self.field, language, comma_is_decimal=False)
        return self._readers[language].read_value(text)


@dataclass(slots=True)
class BoundShape:
    """The rows that describe a record, or a thing nested in one."""

    shape: ShapeForm | None
    rules: list[BoundRule]
    #: What such a thing is without saying so, unless it states a class of its own.
    classes: Sequence[Term]


class Binder:
    """`shapes` are those of the profile, by IRI. There may be none."""

    def __init__(self, crosswalk: Crosswalk, document: Document, shapes: Mapping[str, ShapeForm]) -> None:
        self._crosswalk, self._document, self._shapes = crosswalk, document, shapes
        self._prefixes = Prefixes({**document.prefixes(), **crosswalk.prefixes})

    def records(self) -> BoundShape:
        return self._bound(self._crosswalk.rules, self._shapes.values(), "")

    def rows_of(self, shape: ShapeForm | None) -> BoundShape:
        """For the rows of a table, whose shape is chosen by all its columns."""
        return BoundShape(shape, [self._rule(each, shape, "") for each in self._crosswalk.rules], ())

    def _bound(self, rules: list[Rule], shapes: Iterable[ShapeForm], above: str, *classes: str) -> BoundShape:
        shape = self._best_shape(rules, list(shapes))
        if shape:
            stated = [term for each in shape.fields if RDF.type in each.properties for term in each.defaults]
            implied = [*(stated or shape.target_classes[:1]), *classes]
        bound = [self._rule(each, shape, above) for each in rules]
        return BoundShape(shape, bound, implied if shape else classes)

    def _best_shape(self, rules: list[Rule], shapes: list[ShapeForm]) -> ShapeForm | None:
        """The one for the class that the rows state; or else the one with the most of their elements."""
        predicates = {self._iri(each.property, each): each for each in rules}
        if (typing := predicates.get(RDF.type)) and len(typing.template) == 1 and not typing.source:
            stated = self._prefixes.expand(typing.template[0])
            shapes = [each for each in shapes if stated in each.target_classes] or [
                each for each in shapes if not each.target_classes
            ]
        best = max(
            shapes, key=lambda shape: sum(bool(_field_for(p, shape)) for p in predicates), default=None
        )
        return best if best and any(_field_for(each, best) for each in predicates) else None

    def _rule(self, rule: Rule, shape: ShapeForm | None, above: str) -> BoundRule:
        predicate = self._iri(rule.property, rule)
        field = _field_for(predicate, shape) if shape else None
        if field and predicate not in field.properties:
            predicate = _twin(predicate)
        label, nested = above + (field.label if field else rule.property), None
        if rule.nested:
            inner = [self._shapes[iri] for iri in field.shapes] if field else []
            nested = self._bound(rule.nested, inner, f"{label} > ", *(field.classes[:1] if field else ()))
        is_in_profile = field is not None
        if field is None or not _says_kind_of_value(field):
            field = self._own_field(rule, predicate, field)
        return BoundRule(rule, predicate, field, label, nested, self._document, is_in_profile, {})

    def _own_field(self, rule: Rule, predicate: str, field: Field | None) -> Field:
        datatypes = tuple(self._iri(each, rule) for each in rule.value_types if each.upper() != "IRI")
        is_link = predicate == RDF.type or len(datatypes) < len(rule.value_types)
        return Field(
            usage=field.usage if field else predicate,
            properties=(predicate,),
            label=field.label if field else rule.property,
            most=field.most if field else None,
            takes_iris=is_link,
            takes_literals=not is_link,
            datatypes=datatypes,
        )

    def _iri(self, name: str, rule: Rule) -> str:
        iri = name if name in (IDENTIFIER, IGNORE) else self._prefixes.expand(name)
        if iri is None:
            prefix = name.partition(":")[0]
            advice = f'Write the whole IRI, or add a row with the propertyID "prefix {prefix}"'
            cause = f"the prefix of {quoted(name)} is not known. {advice} and the namespace as its source"
            raise self._crosswalk.error(rule, cause if ":" in name else f"{quoted(name)} is not a datatype")
        return iri


def _field_for(predicate: str, shape: ShapeForm) -> Field | None:
    found = (
        field for iri in (predicate, _twin(predicate)) for field in shape.fields if iri in field.properties
    )
    return next(found, None)


def _twin(predicate: str) -> str:
    """Dublin Core has its elements in two namespaces, and one crosswalk serves profiles in either."""
    name = split_iri(predicate)[1]
    return DC[name] if predicate in DCTERMS else DCTERMS[name] if predicate in DC else predicate


def _says_kind_of_value(field: Field) -> bool:
    listed = field.choices or field.schemes or field.shapes or field.classes or field.datatypes
    return bool(listed) or field.needs_language or not (field.takes_iris and field.takes_literals)
