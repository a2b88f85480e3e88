"""What the profile says of one field's values: which are right, and which repairs are certain."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from enum import StrEnum
from functools import cached_property, lru_cache

from vocab.findings import Finding
from vocab.forms.choices import choice_for
from vocab.forms.fields import Control, Field, ShapeForm
from vocab.forms.values import term_for
from vocab.model import Usage, Value
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DC, DCTERMS, RDF, SCHEMA, XSD
from vocab.rdf.terms import Literal, Term, is_iri, is_valid_iri, text_of
from vocab.records.tables.cells import CellReader
from vocab.repair.spellings import caseless, without_stray_spaces
from vocab.schemes.checks import CHECKS
from vocab.schemes.lookup import is_looked_up
from vocab.tables.lexical_forms import (
    AmbiguousError,
    is_too_long_for_a_year,
    iso_date,
    iso_date_time,
    iso_month,
)
from vocab.tables.prefixes import Prefixes
from vocab.validation.record_names import TITLES
from vocab.validation.validator import Validator

_DATES = frozenset({XSD.date, XSD.dateTime, XSD.dateTimeStamp, XSD.gYearMonth})
_IDENTIFIERS = frozenset({DCTERMS.identifier, DC.identifier, SCHEMA.identifier})
_IDENTIFYING_CHECKS = ("doi", "handle", "isbn")
_LINK = re.compile(r"(?i)https?://|urn:|mailto:")
# 2001/02 and 2001-2 may be two years, and not February.
_MAY_BE_YEARS = re.compile(r"[0-9]{4}[-/][0-9]{1,2}")
#: These rules are not about a value's text.
_BESIDE_THE_TEXT = ("language", "class", "nested")
_PROBE = "urn:scart:probe"
_REMEMBERED = 1 << 14


class Reason(StrEnum):
    """Why a value was changed. All but the last are certain."""

    SPACES = "stray spaces"
    LISTED = "the list's own spelling"
    DATE = "a date, as the profile wants it"
    IDENTIFIER = "the standard form"
    DATATYPE = "the profile's kind of value"
    REPEATED = "a repeated value"
    RECIPE = "the recipe"


class FieldRepairer:
    """It works on text, so that a table's cell and a graph's term are repaired alike."""

    def __init__(self, validator: Validator, shape: ShapeForm, field: Field, name: str) -> None:
        self.field, self.shape = field, shape
        #: What a recipe calls it: its label, after its shape's if another field has the same.
        self.name = name
        self._validator, self.document = validator, validator.document
        usage = self.document.get(Usage, field.usage) or Usage(iri=field.usage)
        schemes = self.document.schemes_for(usage)
        self._checks = [CHECKS[each.check] for each in schemes if each.check and each.check in CHECKS]
        self._has_pattern = bool(usage.pattern or usage.search_pattern or any(e.pattern for e in schemes))
        self._has_own_list = bool(usage.allowed_values)
        self.is_listed = bool(field.choices or field.schemes)
        self.is_looked_up = any(map(is_looked_up, schemes))
        self.is_date = (
            field.control is Control.DATE
            or not _DATES.isdisjoint(field.datatypes)
            or any(each.name == "edtf" for each in self._checks)
        )
        self.is_title = field.properties[0] in TITLES
        self.is_identifier = field.properties[0] in _IDENTIFIERS or any(
            each.name in _IDENTIFYING_CHECKS for each in self._checks
        )
        #: Whether it holds names, keywords and the like, which recur from record to record.
        self.is_heading = field.control is Control.TEXT and not (
            self.is_title or self.is_identifier or schemes
        )
        self._findings = lru_cache(_REMEMBERED)(self._probe)

    @cached_property
    def reader(self) -> CellReader:
        return CellReader(self.document, self.field, "", comma_is_decimal=False)

    def term(self, text: str, previous: Term | None = None) -> Term:
        """The value that `text` stands for as it is written, in place of `previous`."""
        field, language = self.field, previous.language if isinstance(previous, Literal) else ""
        if listed := [each.term for each in field.choices if text_of(each.term) == text]:
            is_same_kind = isinstance(listed[0], Literal) or not isinstance(previous, Literal)
            if self._has_own_list or (is_same_kind and not language):
                return previous if previous is not None and previous in listed else listed[0]
        if not field.takes_literals and (link := self._prefixes.expand(text)):
            return link
        is_link = is_iri(previous) or not field.takes_literals or (self.is_listed and _LINK.match(text))
        if is_link and field.takes_iris and is_valid_iri(text):
            return text
        if language and (not field.datatypes or RDF.langString in field.datatypes):
            return Literal(text, language)
        if field.needs_language and previous is None:
            return Literal(text, field.languages[0] if len(field.languages) == 1 else "und")
        term = term_for(field, text, "", previous or Literal("")) or Literal(text)
        is_new_year = isinstance(term, Literal) and term.datatype == XSD.gYear and term != previous
        return Literal(text) if is_new_year and is_too_long_for_a_year(text) else term

    def faults(self, term: Term) -> list[Finding]:
        """What is wrong with a value by itself."""
        return [e for e in self._findings(term) if e.value == term and e.rule not in _BESIDE_THE_TEXT]

    def accepts(self, text: str) -> bool:
        return not self.faults(self.term(text))

    def certain(self, text: str) -> tuple[str, Reason | None]:
        """The text with the repairs that need no confirming, and the weightiest reason for them."""
        # Text in a field for things may be another row's identifier, which has to stay as that row has it.
        tidy = text.strip() if self.field.shapes or self.field.classes else without_stray_spaces(text)
        if not tidy:
            return text, None
        for reason, meant in self._readings(tidy):
            if (
                meant != tidy
                and not self.accepts(tidy)
                and self.accepts(meant)
                and self._is_no_worse(meant, text)
            ):
                return meant, reason
        return (tidy, Reason.SPACES) if tidy != text and self._is_no_worse(tidy, text) else (text, None)

    def date_as_wanted(self, day: str) -> str | None:
        """A day in ISO 8601, in the first way of writing it that the profile accepts."""
        return next(filter(self.accepts, self._ways_to_write(day)), None)

    @cached_property
    def _prefixes(self) -> Prefixes:
        return Prefixes(self.document.prefixes())

    def _readings(self, text: str) -> Iterator[tuple[Reason, str]]:
        if self.is_listed:
            with suppress(AmbiguousError):
                if (term := self.reader.listed(text)) is not None:
                    yield Reason.LISTED, self._spelling(term, text)
        if (self.is_date or self._has_pattern) and any(map(str.isdigit, text)):
            with suppress(AmbiguousError):
                yield from ((Reason.DATE, each) for each in self._dates(text))
        is_link = not self.field.takes_literals or _LINK.match(text) is not None
        for check in self._checks:
            if self._has_pattern or not self.field.takes_literals or check.fault(text):
                forms = (check.normal_form(text, as_link=each) for each in (is_link, not is_link))
                yield from ((Reason.IDENTIFIER, each) for each in forms if each)

    def _spelling(self, term: Term, text: str) -> str:
        """Of a value's codes, or else its labels, the one that was meant. A link stays a link."""
        value = self.document.get(Value, term if is_iri(term) else "") or self._value_spelled.get(
            text_of(term)
        )
        if value is None or self._has_own_list or not self.field.takes_literals:
            return text_of(term)
        if is_iri(term) and _LINK.match(text):
            return term
        usual = choice_for(self.document, value, (), by_iri=False, datatypes=()).term
        return next((each for each in value.spellings if caseless(each) == caseless(text)), text_of(usual))

    @cached_property
    def _value_spelled(self) -> dict[str, Value]:
        values = (value for scheme in self.field.schemes for value in self.document.values_of(scheme))
        return {spelling: value for value in values for spelling in value.spellings}

    def _dates(self, text: str) -> Iterator[str]:
        if moment := iso_date_time(text):
            yield moment
        if day := iso_date(text):
            yield from self._ways_to_write(day) if day != text or self._has_pattern else ()
        elif not _MAY_BE_YEARS.fullmatch(text) and (month := iso_month(text)):
            yield month

    def _ways_to_write(self, day: str) -> list[str]:
        """Slashes are not among them, since a pattern cannot say whether the day comes first."""
        others = [day.replace("-", ""), ".".join(reversed(day.split("-")))]
        # Where there are datatypes, 20240331 would pass for a year.
        return [day, *others] if self._has_pattern and set(self.field.datatypes) <= {XSD.string} else [day]

    def _is_no_worse(self, new: str, old: str) -> bool:
        def broken(text: str) -> set[tuple[str | None, str]]:
            return {(each.source_shape, each.rule) for each in self._findings(self.term(text))}

        return not (rules := broken(new)) or rules <= broken(old)

    def _probe(self, term: Term) -> list[Finding]:
        """The field's findings in a record that has only this value."""
        graph = Graph((_PROBE, RDF.type, each) for each in self.shape.target_classes[:1])
        graph.add(_PROBE, self.field.properties[0], term)
        report = self._validator.validate(
            graph, resource=_PROBE, shape=self.shape.iri, properties=self.field.properties
        )
        return [each for each in report.findings if each.node == _PROBE]
