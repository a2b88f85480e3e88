"""Rewrites an XLSX workbook's XML (ECMA-376 part 1, 18.3). Saving through openpyxl would drop drawings."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator, Mapping
from copy import deepcopy
from itertools import islice

from lxml import etree
from openpyxl.formula.translate import Translator
from openpyxl.utils import column_index_from_string
from openpyxl.worksheet.cell_range import CellRange

from vocab.errors import InputError
from vocab.files import Source
from vocab.tables.rewriting.edits import Cells, Renumbering, SheetEdit
from vocab.tables.rewriting.package import Element, Package, detach
from vocab.tables.sheets import MOST_ROWS, Number, column_letters, writable

_WORKBOOK = "xl/workbook.xml"
_LONGEST_CELL = 32_767
_AREA = r"(?P<left>\$?[A-Z]{1,3}\$?)(?P<top>[0-9]+)(?::(?P<right>\$?[A-Z]{1,3}\$?)(?P<bottom>[0-9]+))?"
_REFERENCE = re.compile(
    rf""""[^"]*"|(?<![\w.\]!])(?:(?P<sheet>'(?:[^']|'')+'|[\w.]+)!)?{_AREA}(?![\w(!])|'[^']*'"""
)
_FORMULAS = ("{*}f", "{*}formula", "{*}formula1", "{*}formula2", "{*}definedName")
_NAMES_A_SHEET = re.compile(rb"![$A-Z]+[0-9]")
_MAY_BE_RICH = re.compile(rb"[<:](?:f|r|hyperlink)[ />]")
_NEVER_EMPTY = ("{*}mergeCells", "{*}hyperlinks", "{*}dataValidations")


def rewrite_xlsx(source: Source, edits: Mapping[str, SheetEdit]) -> bytes:
    package = Package(source)
    parts = _sheet_parts(package)
    shifts = {name: Renumbering(edit) for name, edit in edits.items() if edit.shifts_rows}
    for name, part in parts.items():
        if name in edits or (shifts and _NAMES_A_SHEET.search(package.read(part))):
            _spell_out_shared_formulas(package.change(part))
            _shift_formulas(package.change(part), name, shifts)
    for name, edit in edits.items():
        if any(len(text) > _LONGEST_CELL for slot in edit.slots() for text in slot.cells.values()):
            cause = f"a cell can hold at most {_LONGEST_CELL:,} characters"
            raise InputError(source.name, cause, place=f'sheet "{name}"')
        sheet = package.change(parts[name])
        attached = [
            package.change(part)
            for _, part in _related(package, parts[name])
            if re.search(r"/(tables/|(threaded)?comment)[^/]*.*\.xml\Z", part, re.IGNORECASE)
        ]
        for root in attached:
            _rename_table_columns(root, edit)
        _edit_sheet(sheet, edit)
        for root in (sheet, *attached) if name in shifts else ():
            _shift_ranges(root, shifts[name])
        for each in list(sheet.iter(*_NEVER_EMPTY)):
            if not len(each):
                detach(each)
            elif each.get("count"):
                each.set("count", str(len(each)))
    _shift_formulas(package.change(_WORKBOOK), "", shifts)
    _drop_calculation_chain(package)
    return package.to_bytes()


def rich_xlsx_cells(source: Source) -> dict[str, set[tuple[int, int]]]:
    package = Package(source)
    strings = (package.look_at(part) for _, part in _related(package, _WORKBOOK) if "sharedStrings" in part)
    mixed = {
        str(at) for root in strings for at, each in enumerate(root.iterchildren("{*}si")) if _is_mixed(each)
    }
    found: dict[str, set[tuple[int, int]]] = {}
    for name, part in _sheet_parts(package).items():
        if not mixed and not _MAY_BE_RICH.search(package.read(part)):
            continue
        sheet = package.look_at(part)
        references = [each.get("ref", "") for each in sheet.iter("{*}hyperlink")]
        references += (each.get("ref", "") for each in sheet.iter("{*}f") if each.get("t") == "array")
        found[name] = {
            (row, column - 1)
            for each in references
            if re.fullmatch(_AREA, each)
            for row, column in islice(CellRange(each).cells, MOST_ROWS)
        }
        found[name].update(
            (number, index)
            for number, row in _rows_of(sheet).items()
            for index, cell in _cells_of(row).items()
            if cell.find("{*}f") is not None
            or (cell.findtext("{*}v") in mixed if cell.get("t") == "s" else any(map(_is_mixed, cell)))
        )
    return found


def _is_mixed(text: Element) -> bool:
    return len(text.findall("{*}r")) > 1


def _sheet_parts(package: Package) -> dict[str, str]:
    targets = dict(_related(package, _WORKBOOK))
    return {
        sheet.get("name", ""): targets[str(value)]
        for sheet in package.look_at(_WORKBOOK).iter("{*}sheet")
        for key, value in sheet.items()
        if str(key).endswith("}id")
    }


def _rows_of(sheet: Element) -> dict[int, Element]:
    rows, number = dict[int, Element](), 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number = int(row.get("r") or number + 1)
        rows[number] = row
    return rows


def _cells_of(row: Element) -> dict[int, Element]:
    cells, index = dict[int, Element](), -1
    for cell in row.iterchildren("{*}c"):
        index = _column(cell.get("r", "")) if cell.get("r") else index + 1
        cells[index] = cell
    return cells


def _relations_of(part: str) -> str:
    return f"{posixpath.dirname(part)}/_rels/{posixpath.basename(part)}.rels"


def _related(package: Package, part: str) -> Iterator[tuple[str, str]]:
    """The ID and name of each part that a part refers to."""
    for each in package.look_at(_relations_of(part)) if _relations_of(part) in package.names else ():
        name = posixpath.normpath(posixpath.join("/", posixpath.dirname(part), each.get("Target", "")))
        if each.get("TargetMode") != "External":
            yield each.get("Id", ""), name.lstrip("/")


def _edit_sheet(sheet: Element, edit: SheetEdit) -> None:
    data = next(sheet.iter("{*}sheetData"))
    namespace = str(data.tag).removesuffix("sheetData")
    rows = _rows_of(sheet)
    slots = list(edit.slots(max(rows, default=0)))
    made = [_emptied(rows.get(slot.number)) if slot.is_new else rows.get(slot.number) for slot in slots]
    del data[:]
    for number, (slot, found) in enumerate(zip(slots, made, strict=True), 1):
        if found is not None or slot.cells:
            row = data.makeelement(f"{namespace}row") if found is None else found
            data.append(row)
            if slot.cells or number != slot.number or slot.is_new or not row.get("r"):
                _edit_row(row, number, slot.cells, namespace)
    changed = {f"{column_letters(index)}{row}" for row, cells in edit.cells.items() for index in cells}
    for each in [*sheet.iterchildren("{*}dimension"), *sheet.iter("{*}hyperlink")]:
        # The size is optional, and a link belonged to the text that was replaced.
        if str(each.tag).endswith("dimension") or each.get("ref") in changed:
            detach(each)


def _emptied(row: Element | None) -> Element | None:
    if row is not None:
        row = deepcopy(row)
        for name in ("hidden", "ht", "customHeight"):
            row.attrib.pop(name, "")
        for cell in row:
            _set(cell, "", "")
    return row


def _column(reference: str) -> int:
    return int(column_index_from_string(reference.rstrip("0123456789"))) - 1


def _edit_row(row: Element, number: int, changes: Cells, namespace: str) -> None:
    cells = _cells_of(row)
    for index, text in sorted(changes.items()):
        if index not in cells:
            cells[index] = etree.SubElement(row, f"{namespace}c")
            if index - 1 in cells and (style := cells[index - 1].get("s")):
                cells[index].set("s", style)
        _set(cells[index], text, namespace)
    row.set("r", str(number))
    row.attrib.pop("spans", "")
    row[:] = [cells[index] for index in sorted(cells)]
    for index, cell in cells.items():
        cell.set("r", f"{column_letters(index)}{number}")


def _set(cell: Element, text: str, namespace: str) -> None:
    del cell[:]
    for name in ("t", "cm", "vm"):
        cell.attrib.pop(name, "")
    if isinstance(text, Number):
        etree.SubElement(cell, f"{namespace}v").text = text
    elif text:
        cell.set("t", "inlineStr")
        held = etree.SubElement(etree.SubElement(cell, f"{namespace}is"), f"{namespace}t")
        held.set("{http://www.w3.org/XML/1998/namespace}space", "preserve")
        held.text = writable(text)


def _rename_table_columns(table: Element, edit: SheetEdit) -> None:
    """Excel takes a workbook for damaged if a table's columns are not named as its headings are."""
    if (area := re.match(_AREA, table.get("ref", ""))) and table.get("headerRowCount") != "0":
        for index, column in enumerate(table.iter("{*}tableColumn"), _column(area["left"])):
            if name := edit.cells.get(int(area["top"]), {}).get(index):
                column.set("name", writable(name))


def _spell_out_shared_formulas(sheet: Element) -> None:
    """One cell holds the formula of several, which would be lost with that cell."""
    masters: dict[str | None, Translator] = {}
    for formula in sheet.iter("{*}f"):
        if formula.get("t") == "shared" and (cell := formula.getparent()) is not None:
            if formula.text:
                masters[formula.get("si")] = Translator(f"={formula.text}", cell.get("r"))
            elif master := masters.get(formula.get("si")):
                formula.text = master.translate_formula(cell.get("r"))[1:]
            for name in ("t", "si", "ref"):
                formula.attrib.pop(name, "")


def _shifted(area: re.Match[str], rows: Renumbering) -> str:
    span = rows.span(int(area["top"]), int(area["bottom"] or area["top"]))
    if span is None:
        return ""
    return f"{area['left']}{span[0]}" + (f":{area['right']}{span[1]}" if area["right"] else "")


def _shift_formulas(root: Element, own_sheet: str, shifts: Mapping[str, Renumbering]) -> None:
    def shift(match: re.Match[str]) -> str:
        sheet = match["sheet"] or ""
        rows = shifts.get(sheet.strip("'").replace("''", "'") or own_sheet)
        if rows is None or not match["top"]:
            return match[0]
        return (sheet and f"{sheet}!") + (_shifted(match, rows) or "#REF!")

    for formula in root.iter(*_FORMULAS) if shifts else ():
        formula.text = formula.text and _REFERENCE.sub(shift, formula.text)


def _shift_ranges(root: Element, rows: Renumbering) -> None:
    """Merged cells, links, comments, tables, filters, validation and conditional formats follow the rows."""
    for element in root.xpath("descendant-or-self::*[@ref or @sqref]"):
        name, kept = "ref" if element.get("ref") else "sqref", []
        for text in element.get(name, "").split():
            if (area := re.fullmatch(_AREA, text)) is None:
                kept.append(text)
            elif not str(element.tag).endswith("mergeCell") or rows.stays_together(
                int(area["top"]), int(area["bottom"] or area["top"])
            ):
                kept.append(_shifted(area, rows))
        if any(kept):
            element.set(name, " ".join(filter(None, kept)))
        else:
            detach(element)


def _drop_calculation_chain(package: Package) -> None:
    """It lists the cells that have formulas, and Excel makes a new one. Results are computed on opening."""
    for settings in package.change(_WORKBOOK).iter("{*}calcPr"):
        settings.set("fullCalcOnLoad", "1")
    if "xl/calcChain.xml" in package.names:
        package.names.remove("xl/calcChain.xml")
        for part in ("[Content_Types].xml", _relations_of(_WORKBOOK)):
            for each in list(package.change(part)):
                if (each.get("PartName") or each.get("Target", "")).endswith("calcChain.xml"):
                    detach(each)
