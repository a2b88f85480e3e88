"""A list of codes and labels, from a spreadsheet or the clipboard, as the values of an encoding scheme."""

from __future__ import annotations

import re
from collections import ChainMap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice

from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.formats.import_defaults import derive_titles, derived_agency, document_for, title_of, unique
from vocab.limits import DEFAULT_LIMITS, Limits
from vocab.model import Document, Scheme, Text, Value
from vocab.model.minting import child_iri, mint
from vocab.rdf.terms import Literal, is_valid_iri
from vocab.tables.reading import read_sheets
from vocab.tables.sheets import Row, Sheet, as_shown, filled_row, heading_key, is_language, split_language
from vocab.tables.warnings import Place, TableWarnings
from vocab.wording import listing, quoted

MOST_VALUES = 200_000

_HEADINGS = {
    "code": "code codes notation skosnotation id key",
    "label": "label labels preflabel skospreflabel preferredlabel name term value",
    "definition": "definition skosdefinition description scopenote note",
    "broader": "broader skosbroader broaderterm broadercode parent parentcode parentid bt",
    "synonyms": "synonyms synonym altlabel skosaltlabel alternativelabel alternativelabels usedfor uf",
    "iri": "iri uri url",
}
_ROLES = {key: role for role, keys in _HEADINGS.items() for key in keys.split()}
# A table of records may well have "ID", "Name" and "Description", so those alone do not make a code list.
_COMMON = frozenset({"id", "key", "name", "description", "note", "url", "iri", "uri"})
_PAIR = re.compile(r"([^\s=:,;|]+)(?:\s*[=,;|]\s*|\s+[-–—]\s+|:\s+)(\S.*)")

#: For each column, what it holds and in which language.
Columns = dict[int, tuple[str, str]]


def read_code_list(source: Source, notes: list[str], limits: Limits = DEFAULT_LIMITS) -> Document | None:
    """A document with a scheme for each sheet that has a code list's headings. None if there is none."""
    own_notes: list[str] = []
    document = document_for(derived_agency(source, own_notes), source.stem)
    remarks, unread = TableWarnings(source.name), []
    for sheet in read_sheets(source, own_notes, is_heading=_is_heading, limits=limits):
        if sheet.hidden or not any(map(_is_plainly_header, sheet.peek())):
            unread += [sheet.place()] if sheet.peek() else []
            continue
        title, columns = _take_header(sheet, remarks)
        is_named = sheet.name and not re.fullmatch(r"\w+ ?1", sheet.name)
        name = sheet.name if is_named and document.all(Scheme) else ""
        scheme = Scheme(
            iri=mint(document, document.iri, name, fallback="scheme"),
            label=Text.of(title or (sheet.name if is_named else title_of(source))),
        )
        document.put(scheme, *_Builder(document, scheme.iri, source.name, remarks).read(sheet, columns))
    if not document.all(Scheme):
        return None
    notes += own_notes
    notes += (
        f"{source.name}, {place}: it has no code or label column, and was not read." for place in unread
    )
    notes += remarks
    derive_titles(document, notes)
    return document


def values_from_table(
    source: Source, document: Document, scheme: str, notes: list[str], language: str = ""
) -> list[Value]:
    """The first filled sheet as values to put into `scheme`. Those that it has already keep their IRIs.

    Headings are optional. `language` is that of any text whose column does not state one.
    """
    for sheet in read_sheets(source, notes, is_heading=_is_heading):
        if sheet.peek() and not sheet.hidden:
            return _values(sheet, source.name, document, scheme, notes, language)
    raise InputError(source.name, "it is empty")


def values_from_text(
    text: str, document: Document, scheme: str, notes: list[str], language: str = ""
) -> list[Value]:
    """As `values_from_table`, for cells copied from a spreadsheet, or lines such as "en = English".

    >>> pasted = values_from_text("en = English\\nfr = French", Document("urn:x"), "urn:x:languages", [])
    >>> [(value.iri, value.label.best()) for value in pasted]
    [('urn:x:languages/en', 'English'), ('urn:x:languages/fr', 'French')]
    """
    name, lines = "The pasted text", [line.strip() for line in text.splitlines()]
    first = next(filter(None, lines), "")
    if not first or "\t" in text or all(map(_is_heading, re.split("[,;|]", first))):
        return values_from_table(
            Source(name, text.encode(errors="replace")), document, scheme, notes, language
        )
    pairs = [_PAIR.fullmatch(line) for line in lines]
    is_paired = all(pair for line, pair in zip(lines, pairs, strict=True) if line)
    cells = (pair.groups() if pair and is_paired else [line] for line, pair in zip(lines, pairs, strict=True))
    rows = filter(None, (filled_row(number, each) for number, each in enumerate(cells, 1)))
    return _values(Sheet("", rows), name, document, scheme, notes, language)


def _values(
    sheet: Sheet, source: str, document: Document, scheme: str, notes: list[str], language: str
) -> list[Value]:
    remarks, first = TableWarnings(source), sheet.peek()
    is_headed = bool(first) and all(_ROLES.get(heading_key(cell)) for cell in first[0].cells)
    if is_headed or any(len(row.cells) > 1 and _is_plainly_header(row) for row in first[:4]):
        columns = _take_header(sheet, remarks)[1]
    else:
        columns = _guess_columns(first)
        if len(columns) > 1:
            notes.append(
                f"With no headings, the columns were read as {listing(r for r, _ in columns.values())}."
            )
    columns = {index: (role, tag or language) for index, (role, tag) in columns.items()}
    values = _Builder(document, scheme, source, remarks).read(sheet, columns)
    notes += remarks
    return values


def _role(heading: str) -> tuple[str, str] | None:
    if role := _ROLES.get(heading_key(heading)):
        return role, ""
    name, language = split_language(heading)
    if not language and (match := re.fullmatch(r"(?:(.+)[ _.-])?([A-Za-z]{2})", heading)):
        name, language = (match[1] or "label", match[2].lower()) if is_language(match[2]) else ("", "")
    role = _ROLES.get(heading_key(name))
    return (role, language) if role in ("label", "definition", "synonyms") else None


def _is_heading(heading: str) -> bool:
    return len(heading) > 2 and _role(heading) is not None


def _is_plainly_header(row: Row) -> bool:
    known = [cell for cell in row.cells if _role(cell)]
    naming = [cell for cell in known if (_role(cell) or ("",))[0] in ("code", "label") and _is_heading(cell)]
    is_most = len(known) > 2 or len(known) * 2 > sum(map(bool, row.cells))
    return is_most and any(heading_key(cell) not in _COMMON for cell in naming)


def _take_header(sheet: Sheet, remarks: TableWarnings) -> tuple[str, Columns]:
    above, header = sheet.take_header(_is_heading) or ([], next(sheet.rows))
    columns = {index: role for index, cell in enumerate(header.cells) if (role := _role(cell))}
    # "Value" beside "Label" is the code, and "ID" beside "Code" is only a row's number.
    keys = {heading_key(header.cells[index]): index for index in columns}
    roles = [role for role, _ in columns.values()]
    if "value" in keys and roles.count("label") > 1 and "code" not in roles:
        columns[keys["value"]] = ("code", "")
    if "id" in keys and roles.count("code") > 1:
        del columns[keys["id"]]
    if unknown := [
        quoted(cell, 40) for index, cell in enumerate(header.cells) if cell and index not in columns
    ]:
        remarks.add(Place(sheet.name, header.number), f"nothing was read from {listing(unknown)}.")
    return (str(above[0].cells[-1]) if above and sum(map(bool, above[0].cells)) == 1 else ""), columns


def _guess_columns(rows: Sequence[Row]) -> Columns:
    width = max((len(row.cells) for row in rows), default=0)
    filled = {
        index: cells
        for index in range(width)
        if (cells := [row.cell(index) for row in rows if row.cell(index)])
    }
    links = [index for index, cells in filled.items() if all(map(_is_link, cells))][:1]
    texts = [index for index in filled if index not in links]
    texts[:2] = sorted(texts[:2], key=lambda index: max(map(len, filled[index])))
    roles = ["label"] if len(texts) == 1 else ["code", "label", "definition"]
    found = [*zip(texts, roles, strict=False), *((index, "iri") for index in links)]
    return {index: (role, "") for index, role in sorted(found)}


def _is_link(text: str) -> bool:
    return is_valid_iri(text) and ("://" in text or text.startswith(("urn:", "info:")))


class _Builder:
    def __init__(self, document: Document, scheme: str, source: str, remarks: TableWarnings) -> None:
        self._document, self._scheme, self._source, self._remarks = document, scheme, source, remarks
        held = document.values_of(scheme)
        self._held = {name: value for value in held for name in (*value.spellings, value.iri)}
        self._last = max((value.order or Decimal(0) for value in held), default=Decimal(0))
        self._values: dict[str, Value] = {}
        self._named: dict[str, int] = {}

    def read(self, sheet: Sheet, columns: Columns) -> list[Value]:
        parents: list[tuple[Place, str, str]] = []
        for row in islice(sheet.rows, MOST_VALUES):
            place = Place(sheet.name, row.number)
            cells: dict[str, list[Literal]] = {role: [] for role in _HEADINGS}
            for index, (role, language) in columns.items():
                cells[role] += Text.of(as_shown(row.cell(index)), language)
            if value := self._value(cells, place):
                self._values[value.iri] = value
                parents += [(place, value.iri, each.text) for each in _parts(cells["broader"], "[|]")]
        if next(sheet.rows, None):
            raise LimitError(self._source, f"it has more than the limit of {MOST_VALUES:,} values")
        if not self._values:
            raise InputError(self._source, "no row gives a code or a label", place=sheet.place())
        self._link(parents)
        return list(self._values.values())

    def _value(self, cells: dict[str, list[Literal]], place: Place) -> Value | None:
        given = [each.text for each in (*cells["iri"], *cells["code"])]
        iri = next(filter(_is_link, given), None)
        if cells["iri"] and not _is_link(given[0]):
            self._remarks.add(place, f"{quoted(given[0])} is not an IRI, so one was made.")
        codes = unique(each.text for each in cells["code"] if not _is_link(each.text))
        name = next(iter([*codes, *(each.text for each in cells["label"])]), iri)
        if name is None:
            self._remarks.add(place, "there is no code or label, so the row was not read.")
            return None
        for key in {name, iri or name} if codes or not iri else {iri}:
            if (first := self._named.setdefault(key, place.row)) != place.row:
                self._remarks.add(
                    place, f"{quoted(key)} is in row {first} already, so this row was not read."
                )
                return None
        value = self._held.get(iri or name) or self._document.get(Value, iri) or self._new(iri, name)
        return replace(
            value,
            label=_over(value.label, cells["label"]) or Text.of(name),
            definition=_over(value.definition, cells["definition"]),
            synonyms=Text([*value.synonyms, *_parts(cells["synonyms"], "[|;\n]")]),
            codes=value.codes
            if set(codes) <= {each.text for each in value.codes}
            else tuple(map(Literal, codes)),
            schemes=unique((*value.schemes, self._scheme)),
        )

    def _new(self, iri: str | None, name: str) -> Value:
        taken = ChainMap(self._values, self._document.all(Value))  # type: ignore[arg-type]
        if iri is None:
            iri = child_iri(self._scheme, name)
            if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,47}", name, re.ASCII) or iri in taken:
                iri = mint(taken, self._scheme, name, fallback=f"value-{len(self._values) + 1}")
        self._last += 1
        return Value(iri=iri, order=self._last)

    def _link(self, parents: Iterable[tuple[Place, str, str]]) -> None:
        values = {value.iri: value for value in self._held.values()} | self._values
        known = {each.text.casefold(): iri for iri, value in values.items() for each in value.label}
        known |= {name: iri for iri, value in values.items() for name in (*value.spellings, iri)}
        for place, iri, name in parents:
            parent = known.get(name) or known.get(name.casefold())
            if parent is None or parent == iri:
                self._remarks.add(place, f"the broader value {quoted(name)} is no other value of the list.")
            else:
                value = self._values[iri]
                self._values[iri] = replace(value, broader=unique((*value.broader, parent)))


def _over(held: Text, given: Iterable[Literal]) -> Text:
    for each in reversed(list(given)):
        held = held.with_text(each.text, each.language)
    return held


def _parts(cells: Iterable[Literal], separator: str) -> list[Literal]:
    parts = ((part.strip(), cell.language) for cell in cells for part in re.split(separator, cell.text))
    return [Literal(text, language) for text, language in parts if text]
