"""OpenDocument spreadsheets. The libraries for them load a whole sheet, so `content.xml` is streamed here."""

from __future__ import annotations

import re
import zipfile
import zlib
from collections.abc import Iterator

from lxml import etree

from vocab.files import Source
from vocab.tables.packages import UnpackBudget, damaged, find_in, merged_rows_note
from vocab.tables.sheets import DateCell, Number, Row, Sheet, filled_row

OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"
_SHEET, _ROW, _SHEET_STYLE = f"{TABLE}table", f"{TABLE}table-row", f"{_STYLE}table-properties"
CELLS = (f"{TABLE}table-cell", f"{TABLE}covered-table-cell")
_CLOCK = re.compile(r"PT([01]?[0-9]|2[0-3])H([0-9]{1,2})M([0-9]{1,2})S")
_DATE_PART = re.compile(r"[0-9]+|[^\W\d]{3,}")
_MERGED_ROWS = re.compile(rb'number-rows-spanned="(?!1")[0-9]+"')
_DAMAGE = (etree.XMLSyntaxError, zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError, OSError)
_LONGEST_GAP = 1000
_CELL_COST = 8

Events = Iterator[tuple[str, etree._Element]]


def read_ods(
    source: Source, package: zipfile.ZipFile, budget: UnpackBudget, notes: list[str]
) -> Iterator[Sheet]:
    try:
        if find_in(package, ["content.xml"], _MERGED_ROWS):
            notes.append(merged_rows_note(source))
    except _DAMAGE:
        raise damaged(source) from None
    events, hidden = _events(source, package), set()
    for event, element in events:
        if element.tag == _SHEET_STYLE and element.get(f"{TABLE}display") == "false":
            hidden |= {style.get(f"{_STYLE}name") for style in element.iterancestors(f"{_STYLE}style")}
        elif element.tag == _SHEET and event == "start":
            name = element.get(f"{TABLE}name", "")
            rows = _rows(events, Sheet(name, iter(())).place(), budget)
            yield Sheet(name, rows, element.get(f"{TABLE}style-name") in hidden)
        elif element.tag == _ROW and event == "end":
            _forget(element)


def _events(source: Source, package: zipfile.ZipFile) -> Events:
    try:
        with package.open("content.xml") as part:
            yield from etree.iterparse(
                part, ("start", "end"), tag=(_SHEET, _ROW, _SHEET_STYLE), resolve_entities=False
            )
    except _DAMAGE:
        raise damaged(source) from None


def _rows(events: Events, place: str, budget: UnpackBudget) -> Iterator[Row]:
    number = 1
    for event, element in events:
        if event != "end":
            continue
        if element.tag == _SHEET:
            return
        times = repetitions(element, f"{TABLE}number-rows-repeated")
        if row := filled_row(number, _cells(element, place, budget)):
            size = _CELL_COST * len(row.cells) + sum(map(len, row.cells))
            budget.spend(place, number + times - 1, len(row.cells), size * times)
            yield from (Row(number + offset, row.cells) for offset in range(times))
        number += times
        _forget(element)


def _forget(row: etree._Element) -> None:
    row.clear()
    while (parent := row.getparent()) is not None and row.getprevious() is not None:
        del parent[0]


def _cells(row: etree._Element, place: str, budget: UnpackBudget) -> list[str]:
    cells: list[str] = []
    gap = 0
    for cell in row.iterchildren(*CELLS):
        times = repetitions(cell, f"{TABLE}number-columns-repeated")
        if text := _value(cell):
            budget.spend(place, 1, len(cells) + gap + times, 0)
            cells += [""] * gap + [text] * times
            gap = 0
        else:
            gap += times
    return cells


def repetitions(element: etree._Element, attribute: str) -> int:
    stated = element.get(attribute, "")
    return max(int(stated[:12]), 1) if stated.isascii() and stated.isdigit() else 1


def _value(cell: etree._Element) -> str:
    shown = "\n".join(map(_text, cell.iterchildren(f"{TEXT}p")))
    match cell.get(f"{OFFICE}value-type"):
        case "float" | "percentage" | "currency":
            try:
                return Number.of(float(cell.get(f"{OFFICE}value", ""))).shown_as(shown)
            except ValueError:
                return shown
        case "date":
            stated = cell.get(f"{OFFICE}date-value", shown)
            return DateCell.of(stated, shown, _date_parts(shown, stated[:4]))
        case "time":
            stated = cell.get(f"{OFFICE}time-value", shown)
            clock = _CLOCK.fullmatch(stated)
            iso = ":".join(part.zfill(2) for part in clock.groups()) if clock else stated
            return DateCell.of(iso, shown, "hs"[: shown.count(":")])
        case "boolean":
            return cell.get(f"{OFFICE}boolean-value", shown)
    return shown or cell.get(f"{OFFICE}string-value", "")


def _date_parts(shown: str, year: str) -> str:
    """Which of y, m, d, h and s a date's text has, told by how many numbers and names it has."""
    if ":" in shown:
        return "ymdhs"[: 3 + shown.count(":")]
    parts = _DATE_PART.findall(shown)
    return "ymd"[: len(parts)] if year in parts or year[2:] in parts[-1:] else "ymd"


def _text(element: etree._Element) -> str:
    if element.tag == f"{TEXT}s":
        return " " * min(repetitions(element, f"{TEXT}c"), _LONGEST_GAP)
    if element.tag in (f"{TEXT}tab", f"{TEXT}line-break"):
        return "\t" if element.tag == f"{TEXT}tab" else "\n"
    if not isinstance(element.tag, str) or element.tag == f"{OFFICE}annotation":
        return ""
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
