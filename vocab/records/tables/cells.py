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
    is_too_long_for_a_year,
    iso_date,
    iso_date_time,
    iso_duration,
    iso_month,
    iso_time,
    plain_number,
)
from vocab.tables.prefixes import Prefixes
from vocab.tables.sheets import DateCell, Number, TypedCell, as_shown, is_language
from vocab.wording import listing, quoted

_ADDRESS = re.compile(r"https?://|urn:")
_LONGEST_ITEM = 40
_TAGGED = re.compile(r"(.*\S)@([A-Za-z]{2}(?:-[A-Za-z0-9]{2,8})*)", re.DOTALL)
_LOOK_ALIKES = str.maketrans(
    "０１２３４５６７８９．／－：\u2011\u00a0\u2009\u202f\u3000", "0123456789./-:-    "
)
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
    XSD.time: lambda text: iso_time(as_shown(text)),
    XSD.duration: iso_duration,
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


def split_values(cell: str, mark: str) -> list[str]:
    """A backslash before the mark keeps it.

    >>> split_values(r"a || b\\|c", "|")
    ['a', 'b|c']
    """
    parts = re.split(rf"(?<!\\){re.escape(mark)}", cell)
    return [part.strip().replace(f"\\{mark}", mark) for part in parts if part.strip()]


def looks_like_list(text: str, mark: str = ";") -> bool:
    """Whether the mark parts short items, as it does not in prose or in DCMI's `name=value;` schemes."""
    parts = [part.strip() for part in text.removesuffix(mark).split(mark)]
    return len(parts) > 1 and all(0 < len(part) <= _LONGEST_ITEM and "=" not in part for part in parts)


class CellReader:
    """Reads the cells of one column."""

    def __init__(
        self,
        document: Document,
        field: Field,
        language: str,
        *,
        comma_is_decimal: bool,
        separator: str | None = None,
    ) -> None:
        self._separator = separator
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
        is_prose = self._takes_text and not (self._wants_links or field.needs_language)
        self._is_one_text = is_prose and field.most == 1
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
        return map(self.read_value, self.parts(cell))

    def read_value(self, text: str) -> Reading:
        try:
            listed = self.listed(as_shown(text)) if isinstance(text, TypedCell) else None
            return Reading(listed or self.listed(text) or self._link(text) or self._literal(text))
        except AmbiguousError as doubt:
            return Reading(Literal(str(text)), str(doubt))

    def unsplit_mark(self, cell: str) -> str | None:
        """A mark that seems to part several values in the cell, though it was read as one."""
        if self._separator or not (";" in cell or "|" in cell) or _fold(cell) in self._folded:
            return None
        marks = (mark for mark in ";|" if f"\\{mark}" not in cell)
        return next((m for m in marks if any(looks_like_list(part, m) for part in self.parts(cell))), None)

    def parts(self, cell: str) -> list[str]:
        """With no separator named, bars part values, though a single one may stand in a title.

        Other marks part only what cannot hold them: listed values, addresses, dates and numbers.
        """
        if isinstance(cell, TypedCell) or (self._folded and _fold(cell) in self._folded):
            return [cell]
        if self._separator:
            return split_values(cell, self._separator)
        if "|" in cell:
            parts = split_values(cell, "||" if self._is_one_text and not self._folded else "|")
            return [part.replace("\\|", "|") for part in parts]
        if ";" in cell and not self._takes_text and XSD.anyURI not in self._datatypes:
            return split_values(cell, ";")
        if self._folded or ":" in cell:
            for mark in filter(cell.__contains__, "\n;,"):
                parts = split_values(cell, mark)
                if len(parts) > 1 and all(map(self._is_listed_or_link, parts)):
                    return parts
        return [cell]

    def _is_listed_or_link(self, text: str) -> bool:
        if _fold(text) in self._folded or (_ADDRESS.match(text) and is_valid_iri(text)):
            return True
        return self._wants_links and self._prefixes.expand(text) is not None

    def listed(self, text: str) -> Term | None:
        """The value that has this code, label or synonym. Raises `AmbiguousError` if several have."""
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
        is_address = _ADDRESS.match(text) and is_valid_iri(text)
        return str(text) if is_address and not self._language and XSD.anyURI not in self._datatypes else None

    def _literal(self, text: str) -> Literal:
        if self._field.needs_language and (tagged := _TAGGED.fullmatch(text)) and is_language(tagged[2]):
            return Literal(tagged[1], tagged[2])
        if self._language or self.lacks_language:
            return Literal(self._as_text(text), self._language or "und")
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
        return Literal(self._as_text(text)) if self._takes_text else typed(str(text), self._datatypes[0])

    def _as_text(self, text: str) -> str:
        """A date stays in ISO 8601, unless the field asks for nothing but text."""
        is_date = isinstance(text, DateCell) and text[:4].isdigit()
        return str(text) if is_date and (self._datatypes or not self._field.datatypes) else as_shown(text)

    def _spelled(self, text: str, datatype: str, *, respell: bool) -> str | None:
        """Every datatype is first offered the text as it stands, so that 2024 stays a year."""
        if respell and not text.isascii():
            text = text.translate(_LOOK_ALIKES)
        if datatype in NUMERIC and not isinstance(text, DateCell):
            is_whole = datatype not in _FRACTIONAL
            return plain_number(text, is_whole=is_whole, comma_is_decimal=self._comma_is_decimal) or text
        if datatype == XSD.gYear and is_too_long_for_a_year(text):
            raise AmbiguousError(
                "has too many digits for a year, and may be a spreadsheet's number for a day. "
                "Format the cell as a date, or write the year with four digits"
            )
        if respell and datatype in _RESPELLERS:
            return _RESPELLERS[datatype](text)
        # These accept any text, so they are tried last.
        is_doubtful = datatype not in DATATYPES or datatype == XSD.anyURI
        return None if is_doubtful and not respell else text
