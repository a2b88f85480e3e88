"""Rewrites the `content.xml` of an OpenDocument spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from copy import deepcopy
from itertools import product

from lxml import etree

from vocab.files import Source
from vocab.tables.ods import CELLS, OFFICE, TABLE, TEXT, repetitions
from vocab.tables.rewriting.edits import Cells, Renumbering, SheetEdit
from vocab.tables.rewriting.package import Element, Package, detach
from vocab.tables.sheets import Number, writable

_ROWS_REPEATED, _COLUMNS_REPEATED = f"{TABLE}number-rows-repeated", f"{TABLE}number-columns-repeated"
_ROWS_SPANNED = f"{TABLE}number-rows-spanned"
_LOOKS = (f"{TABLE}style-name", f"{TABLE}content-validation-name", f"{TABLE}number-columns-spanned")
_SHEET = r"\$?(?:'(?:[^']|'')+'|[^\s.'\[\]:\"]*)"
_REFERENCE = re.compile(
    rf'"[^"]*"|(?<![^\s\[])({_SHEET})(\.\$?[A-Z]+\$?)([0-9]+)(?:(:{_SHEET}\.\$?[A-Z]+\$?)([0-9]+))?'
)
_HOLDS_REFERENCES = re.compile(r"(formula|address|print-ranges)\Z")
_MARKUP = (f"{TEXT}a", f"{TEXT}span")
_FILLER = 1000


def rewrite_ods(source: Source, edits: Mapping[str, SheetEdit]) -> bytes:
    package = Package(source)
    content = package.change("content.xml")
    shifts = {name: Renumbering(edit) for name, edit in edits.items() if edit.shifts_rows}
    if shifts:
        _shift_references(content, "", shifts)
    for sheet in list(content.iter(f"{TABLE}table")):
        if edit := edits.get(sheet.get(f"{TABLE}name", "")):
            _edit_sheet(sheet, edit)
    return package.to_bytes()


def rich_ods_cells(source: Source) -> dict[str, set[tuple[int, int]]]:
    found: dict[str, set[tuple[int, int]]] = {}
    for sheet in Package(source).look_at("content.xml").iter(f"{TABLE}table"):
        cells, top = found.setdefault(sheet.get(f"{TABLE}name", ""), set()), 1
        for row in sheet.iter(f"{TABLE}table-row"):
            left, bottom = 0, top + repetitions(row, _ROWS_REPEATED)
            for cell in row.iterchildren(*CELLS):
                right = left + repetitions(cell, _COLUMNS_REPEATED)
                marked = (each for line in cell.iterchildren(f"{TEXT}p") for each in line.iter(*_MARKUP))
                if cell.get(f"{TABLE}formula") or next(marked, None) is not None:
                    cells.update(product(range(top, bottom), range(left, right)))
                left = right
            top = bottom
    return found


def _edit_sheet(sheet: Element, edit: SheetEdit) -> None:
    rows = _spread(sheet.iter(f"{TABLE}table-row"), _ROWS_REPEATED, edit.last)
    while len(rows) < edit.last:
        rows.append(etree.SubElement(sheet, f"{TABLE}table-row"))
        etree.SubElement(rows[-1], CELLS[0])
    _unmerge_what_is_parted(rows, Renumbering(edit))
    slots = list(edit.slots())
    made = [_emptied(rows[slot.number - 1]) if slot.is_new else rows[slot.number - 1] for slot in slots]
    for slot, row in zip(slots, made, strict=True):
        _edit_row(row, slot.cells)
    # Rows may lie in groups, so each takes the place of an old one, and any others follow the last.
    places = [sheet.makeelement("place") for _ in range(edit.last)]
    for place, row in zip(places, rows, strict=False):
        row.addprevious(place)
        detach(row)
    for index, row in enumerate(made):
        places[min(index, len(places) - 1)].addprevious(row)
    for place in places:
        detach(place)
    # Empty rows often fill a sheet to its very end, and it must not grow past that.
    for row in reversed(list(sheet.iter(f"{TABLE}table-row"))):
        if (times := repetitions(row, _ROWS_REPEATED)) > _FILLER and not "".join(map(str, row.itertext())):
            row.set(_ROWS_REPEATED, str(max(times - max(len(made) - edit.last, 0), 1)))
            break


def _spread(elements: Iterable[Element], attribute: str, count: int) -> list[Element]:
    """The first `count` rows or cells, with an element for each where one stood for several."""
    spread: list[Element] = []
    for element in list(elements):
        times = repetitions(element, attribute)
        while times and len(spread) < count:
            element.attrib.pop(attribute, "")
            spread.append(element)
            if times := times - 1:
                element = deepcopy(element)
                element.set(attribute, str(times))
                spread[-1].addnext(element)
    return spread


def _unmerge_what_is_parted(rows: list[Element], renumbering: Renumbering) -> None:
    for number, row in enumerate(rows, 1):
        index = 0
        for cell in list(row.iterchildren(*CELLS)):
            last = number + repetitions(cell, _ROWS_SPANNED) - 1
            if last > number and not renumbering.stays_together(number, last):
                cell.set(_ROWS_SPANNED, "1")
                for below in rows[number:last]:
                    for covered in _spread(below.iterchildren(*CELLS), _COLUMNS_REPEATED, index + 1)[index:]:
                        covered.tag = CELLS[0]
            index += repetitions(cell, _COLUMNS_REPEATED)


def _emptied(row: Element) -> Element:
    row = deepcopy(row)
    row.attrib.pop(f"{TABLE}visibility", "")
    for cell in row.iterchildren(*CELLS):
        kept = {name: held for name in (_LOOKS[0], _LOOKS[1], _COLUMNS_REPEATED) if (held := cell.get(name))}
        cell.clear()
        cell.tag = CELLS[0]
        cell.attrib.update(kept)
    return row


def _edit_row(row: Element, changes: Cells) -> None:
    width = max(changes, default=-1) + 1
    cells = _spread(row.iterchildren(*CELLS), _COLUMNS_REPEATED, width)
    cells += [etree.SubElement(row, CELLS[0]) for _ in range(width - len(cells))]
    for index, text in changes.items():
        cell = cells[index]
        for name in set(cell.keys()) - {*_LOOKS, _ROWS_SPANNED}:
            del cell.attrib[name]
        cell[:] = [each for each in cell if each.tag != f"{TEXT}p"]
        if isinstance(text, Number):
            cell.attrib.update({f"{OFFICE}value-type": "float", f"{OFFICE}value": str(text)})
        elif text:
            cell.set(f"{OFFICE}value-type", "string")
        for line in writable(text).split("\n") if text else ():
            paragraph = etree.SubElement(cell, f"{TEXT}p")
            paragraph.text, *pieces = re.split(r"(?<= ) ", line)
            for piece in pieces:
                etree.SubElement(paragraph, f"{TEXT}s").tail = piece


def _shift_references(element: Element, sheet: str, shifts: Mapping[str, Renumbering]) -> None:
    def shift(match: re.Match[str]) -> str:
        name, left, top, right, bottom = match.groups("")
        rows = shifts.get(name.lstrip("$").strip("'").replace("''", "'") or sheet)
        if rows is None or not top:
            return match[0]
        span = rows.span(int(top), int(bottom or top))
        return f"{name}{left}{span[0]}" + (right and f"{right}{span[1]}") if span else f"{name}.#REF!"

    if element.tag == f"{TABLE}table":
        sheet = element.get(f"{TABLE}name", "")
    for name, value in element.items():
        if _HOLDS_REFERENCES.search(str(name)):
            element.set(name, _REFERENCE.sub(shift, str(value)))
    for child in element.iterchildren("*"):
        _shift_references(child, sheet, shifts)
