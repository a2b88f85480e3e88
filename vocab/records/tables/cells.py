"""Converts a cell's text to a field's values. Wrong text is kept, for validation to explain."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from vocab.forms.choices import choice_for
from vocab.forms.fields import Choice, Field
from vocab.model import Document, Usage, Value
from vocab.rdf.namespaces import RDF, RDFS, XSD
from vocab.rdf.terms import Literal, Term, is_iri, is_valid_iri, text_of, typed
from vocab.rdf.xsd import DATATYPES, NUMERIC, is_well_formed
from vocab.tables.booleans import yes_or_no
from vocab.tables.lexical_forms import (
    AmbiguousError,
    iso_date,
    iso_date_time,
    iso_month,
    iso_time,
    plain_number,
)
from vocab.tables.prefixes import Prefixes
from vocab.tables.sheets import DateCell, Number, is_language
from vocab.wording import listing, quoted

_BETWEEN_VALUES = re.compile(r"(?<!\\)\|")
_TAGGED = re.compile(r"(.*\S)@([A-Za-z]{2}(?:-[A-Za-z0-9]{2,8})*)", re.DOTALL)
_WIDE_DIGITS = str.maketrans("０１２３４５６７８９．／－：", "0123456789./-:")
_DAMAGED = re.compile(
    r"(?P<error>#(?:N/A|NV|(?:REF|BEZUG|VALUE|WERT|DIV/0|NUM|NULL|SPILL)!|NAME\?))"
    r"|[1-9](?:[.,][0-9]+)?E\+[12][0-9]"
)
_FRACTIONAL = frozenset({XSD.decimal, XSD.double, XSD.float})
_TEXTUAL = frozenset({XSD.string, RDF.langString, RDFS.Literal})
_RESPELLERS: Mapping[str, Callable[[str], str | None]] = {
    XSD.date: iso_date,
    XSD.dateTime: iso_date_time,
    XSD.dateTimeStamp: iso_date_time,
    XSD.time: iso_time,
    XSD.gYearMonth: iso_month,
    XSD.gYear: lambda text: text.zfill(4) if isinstance(text, Number) else text.removesuffix(".0"),
    XSD.boolean: lambda text: {True: "true", False: "false", None: None}[yes_or_no(text)],
}


class Reading(NamedTuple):
    term: Term
    #: Why the text has more than one meaning, if it has. It completes "The value …".
    doubt: str = ""


def choices_of(document: Document, field: Field) -> list[tuple[Choice, list[str]]]:
    """Each value that the field lists, with the other names that it goes by."""
    values = [value for scheme in field.schemes for value in document.values_of(scheme)]
    usage = document.get(Usage, field.usage)
    if usage and usage.allowed_values:
        listed = [(each, document.get(Value, text_of(each.term))) for each in field.choices]
    else:
        listed = [
            (choice_for(document, each, (), by_iri=field.takes_iris, datatypes=field.datatypes), each)
            for each in values
        ]
    return [
        (
            choice,
            [value.iri, *(each.text for each in (*value.codes, *value.label, *value.synonyms))]
            if value
            else [],
        )
        for choice, value in listed
    ]


def damage_to(term: Term) -> str:
    """What a spreadsheet program seems to have done to a text, if anything. It completes "The value …"."""
    if (
        not isinstance(term, Literal)
        or term.datatype in NUMERIC
        or not (found := _DAMAGED.fullmatch(term.text))
    ):
        return ""
    if found["error"]:
        return "is a spreadsheet's error message, not a value"
    return "looks like a long number that a spreadsheet has cut short. Enter it again, as text"


def _fold(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


class CellReader:
    """Reads the cells of one column."""

    def __init__(self, document: Document, field: Field, language: str, *, comma_is_decimal: bool) -> None:
        self._field, self._comma_is_decimal = field, comma_is_decimal
        self._prefixes = Prefixes(document.prefixes())
        self._datatypes = [each for each in field.datatypes if each not in _TEXTUAL]
        self._takes_text = not self._datatypes or not _TEXTUAL.isdisjoint(field.datatypes)
        self._language = language or (field.languages[0] if len(field.languages) == 1 else "")
        #: Whether values get the tag for an undetermined language, for want of any other.
        self.lacks_language = field.needs_language and not self._language and not field.languages
        self._wants_links = field.takes_iris and bool(
            not field.takes_literals or field.shapes or field.classes or field.properties[0] == RDF.type
        )
        self._exact: dict[str, dict[Term, Choice]] = {}
        self._folded: dict[str, dict[Term, Choice]] = {}
        known: list[tuple[Choice, list[str]]] = [
            (Choice(each, document.label(each)), []) for each in field.defaults if is_iri(each)
        ]
        self._index([*choices_of(document, field), *known])

    def _index(self, choices: Iterable[tuple[Choice, list[str]]]) -> None:
        for choice, names in choices:
            for name in {text_of(choice.term), choice.code} - {""}:
                self._exact.setdefault(name, {}).setdefault(choice.term, choice)
            for name in {text_of(choice.term), choice.label, choice.caption, *names}:
                self._folded.setdefault(_fold(name), {}).setdefault(choice.term, choice)

    def read(self, cell: str) -> Iterator[Reading]:
        for text in self._parts(cell):
            try:
                yield Reading(self._listed(text) or self._link(text) or self._literal(text))
            except AmbiguousError as doubt:
                yield Reading(Literal(str(text)), str(doubt))

    def _parts(self, cell: str) -> list[str]:
        """Bars part values, unless the field is for one piece of text. Listed values may use other marks."""
        if self._folded and _fold(cell) in self._folded:
            return [cell]
        if "|" in cell:
            is_prose = self._takes_text and not (
                self._folded or self._wants_links or self._field.needs_language
            )
            parts = [cell] if is_prose and self._field.most == 1 else _BETWEEN_VALUES.split(cell)
            return [part.strip().replace("\\|", "|") for part in parts if part.strip()]
        if self._folded or self._wants_links:
            for mark in "\n;,":
                parts = [part.strip() for part in cell.split(mark) if part.strip()]
                if len(parts) > 1 and all(_fold(each) in self._folded or "://" in each for each in parts):
                    return parts if f"{mark} " in cell or mark == "\n" or "://" not in cell else [cell]
        return [cell]

    def _listed(self, text: str) -> Term | None:
        found = self._folded and (self._exact.get(text) or self._folded.get(_fold(text)))
        if not found:
            return None
        choices = [each for each in found.values() if each.label == text] or list(found.values())
        if len(choices) > 1 and text not in self._exact:
            names = listing((quoted(each.code or text_of(each.term)) for each in choices), "or")
            raise AmbiguousError(f"names more than one value. Write {names}")
        term = choices[0].term
        is_untagged = isinstance(term, Literal) and self._field.needs_language and not term.language
        return Literal(text_of(term), self._language or "und") if is_untagged else term

    def _link(self, text: str) -> str | None:
        if not self._field.takes_iris or ":" not in text:
            return None
        if self._wants_links:
            return self._prefixes.expand(text) or (str(text) if is_valid_iri(text) else None)
        is_address = text.startswith(("http://", "https://", "urn:")) and is_valid_iri(text)
        return str(text) if is_address and not self._language and XSD.anyURI not in self._datatypes else None

    def _literal(self, text: str) -> Literal:
        if self._field.needs_language and (tagged := _TAGGED.fullmatch(text)) and is_language(tagged[2]):
            return Literal(tagged[1], tagged[2])
        if self._language or self.lacks_language:
            return Literal(str(text), self._language or "und")
        doubt = None
        for respell in (False, True):
            for datatype in self._datatypes:
                try:
                    spelled = self._spelled(text, datatype, respell=respell)
                except AmbiguousError as error:
                    doubt = error
                    continue
                if spelled and is_well_formed(literal := typed(str(spelled), datatype)):
                    return literal
        if doubt and not self._takes_text:
            raise doubt
        return Literal(str(text)) if self._takes_text else typed(str(text), self._datatypes[0])

    def _spelled(self, text: str, datatype: str, *, respell: bool) -> str | None:
        """Every datatype is first offered the text as it stands, so that 2024 stays a year."""
        if respell and not text.isascii():
            text = text.translate(_WIDE_DIGITS)
        if datatype in NUMERIC and not isinstance(text, DateCell):
            is_whole = datatype not in _FRACTIONAL
            return plain_number(text, is_whole=is_whole, comma_is_decimal=self._comma_is_decimal) or text
        if respell and datatype in _RESPELLERS:
            return _RESPELLERS[datatype](text)
        # These accept any text, so they are tried last.
        is_doubtful = datatype not in DATATYPES or datatype == XSD.anyURI
        return None if is_doubtful and not respell else text
