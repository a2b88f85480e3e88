"""Rewrites CSV and Markdown. A cell that is not changed keeps its bytes, quotation marks and padding."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator

from vocab.decoding import encoding_of
from vocab.errors import InputError
from vocab.files import Source
from vocab.tables.csv_writer import guarded
from vocab.tables.delimited import read_delimited, record_texts
from vocab.tables.rewriting.edits import Cells, SheetEdit
from vocab.tables.sheets import writable
from vocab.wording import quoted

_LINE_END = re.compile(r"\r\n|\r|\n")
_SEPARATOR_LINE = re.compile(r'"?sep=[,;|\t]"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_MARKUP = re.compile(r"[\\|*`\[<]|&(?=#?\w+;)|(?<![^\W_])_|_(?![^\W_])")
_BAR = re.compile(r"(?<!\\)\|")


def rewrite_delimited(source: Source, edit: SheetEdit, is_heading: Callable[[str], bool]) -> bytes:
    found = read_delimited(source, [], is_heading).separator
    separator = found if found in ",;|\t" else ","
    mark, text, encoding = _decoded(source)
    start, split = _first_row(text), _splitter(found)
    records = record_texts(text[start:], found, source.name)
    first = [split(record) for record in records[:20] if record.strip()]
    quotes_all = all(cell.startswith('"') for cells in first for cell in cells if cell)
    # Some programs refuse a file whose rows differ in length, so a new column is added to every row.
    width = max(map(len, first), default=0)
    widest = max((index + 1 for slot in edit.slots() for index in slot.cells), default=0)

    def cell(value: str) -> str:
        value = guarded(writable(value))
        is_quoted = value and (quotes_all or any(each in value for each in f'"\r\n{separator}'))
        return '"' + value.replace('"', '""') + '"' if is_quoted else value

    def row(record: str, cells: Cells, is_new: bool) -> str:
        if not (cells or is_new or (widest > width and record.strip())):
            return record
        raw = [] if is_new else split(record)
        if separator != found:
            raw = [each if each.startswith('"') else cell(each) for each in raw]
        length = max(width, widest) if is_new or widest > width else max(cells) + 1
        raw += [""] * (length - len(raw))
        return separator.join(cell(cells[at]) if at in cells else each for at, each in enumerate(raw))

    return mark + _encoded(text[:start] + "".join(_rows(records, edit, row)), encoding, source)


def indented_cells(source: Source, is_heading: Callable[[str], bool]) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each cell that begins with a space, which the reader passes over."""
    separator = read_delimited(source, [], is_heading).separator
    text, split = _decoded(source)[1], _splitter(separator)
    for number, record in enumerate(record_texts(text[_first_row(text) :], separator, source.name), 1):
        if record.startswith(" ") or f"{separator} " in record:
            for index, cell in enumerate(split(record)):
                if cell.startswith(" ") and not cell.lstrip().startswith('"'):
                    yield number, index, cell


def _first_row(text: str) -> int:
    return declared.end() if (declared := _SEPARATOR_LINE.match(text)) else 0


def _splitter(separator: str) -> Callable[[str], list[str]]:
    """Cuts the text of a row into cells, each with its quotation marks and padding."""
    cell = re.compile(rf'( *+"(?:[^"]|"")*+" *+|[^{re.escape(separator)}]*+){re.escape(separator)}')
    return lambda record: cell.findall(record.rstrip("\r\n") + separator)


def rewrite_markdown(source: Source, edits: Iterable[SheetEdit]) -> bytes:
    mark, text, encoding = _decoded(source)
    lines, whole = list(io.StringIO(text, newline="")), SheetEdit()
    for edit in edits:
        whole.cells |= edit.cells
        whole.removed |= edit.removed
        whole.below |= edit.below
    for number, cells in list(whole.cells.items()):
        # The line of hyphens must have as many cells as the headings above it.
        if cells and number < len(lines) and re.fullmatch(r"[\s|:]*-[\s|:-]*", lines[number]):
            added = range(len(_markdown_cells(lines[number])), max(cells) + 1)
            whole.cells[number + 1] = dict.fromkeys(added, "---")

    def row(line: str, cells: Cells, is_new: bool) -> str:
        if not (cells or is_new):
            return line
        raw = [" " if is_new else each for each in _markdown_cells(line)]
        raw += [" "] * (max(cells, default=0) + 1 - len(raw))
        for index, value in cells.items():
            if re.fullmatch(r"\s*`[^`]+`\s*", raw[index]) and re.fullmatch(r"[^`|\n]+", value):
                value = f"`{value}`"
            else:
                value = _LINE_END.sub("<br>", _MARKUP.sub(r"\\\g<0>", writable(value)))
            raw[index] = f" {value} ".ljust(len(raw[index]))
        return f"{line[: len(line) - len(line.lstrip(' >'))]}|{'|'.join(raw)}|"

    return mark + _encoded("".join(_rows(lines, whole, row)), encoding, source)


def _markdown_cells(line: str) -> list[str]:
    cells = _BAR.split(line.lstrip(" >").rstrip().removeprefix("|"))
    return cells if cells[-1] else cells[:-1]


def _rows(records: list[str], edit: SheetEdit, row: Callable[[str, Cells, bool], str]) -> Iterator[str]:
    """Each row with a line end: its own, or else the file's. A file that ended without one still does."""
    usual = next((end for record in records if (end := _end_of(record))), "\r\n")
    slots = list(edit.slots(len(records)))
    for position, slot in enumerate(slots, 1):
        record = records[slot.number - 1] if slot.number <= len(records) else ""
        is_open = position == len(slots) and records and not _end_of(records[-1])
        end = "" if is_open else _end_of(record) or usual
        yield row(record, slot.cells, slot.is_new).rstrip("\r\n") + end


def _end_of(record: str) -> str:
    return record[len(record.rstrip("\r\n")) :]


def _decoded(source: Source) -> tuple[bytes, str, str]:
    """The byte-order mark, the text after it, and an encoding that writes no mark of its own."""
    encoding = codecs.lookup(encoding_of(source)).name.removesuffix("-sig")
    if encoding in ("utf-16", "utf-32"):
        encoding += "-le" if source.data.startswith(codecs.BOM_UTF16_LE) else "-be"
    text = source.data.decode(encoding)
    bare = text.lstrip("\ufeff")
    return text[: len(text) - len(bare)].encode(encoding), bare, encoding


def _encoded(text: str, encoding: str, source: Source) -> bytes:
    try:
        return text.encode(encoding)
    except UnicodeEncodeError as error:
        cause = f"its encoding, {encoding}, has no {quoted(text[error.start])}; save the table as UTF-8 first"
        raise InputError(source.name, cause, line=text.count("\n", 0, error.start) + 1) from None
