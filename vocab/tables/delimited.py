"""CSV and its relatives (https://www.rfc-editor.org/rfc/rfc4180), with the separator found by looking."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from vocab.decoding import decode_source
from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.tables.csv_writer import unguarded
from vocab.tables.sheets import HEADER_WINDOW, MOST_COLUMNS, Row, Sheet, filled_row, known_headings
from vocab.tables.warnings import Place, TableWarnings

_SEPARATORS = ("\t", ",", ";", "|")
_ONE_COLUMN = "\x1f"
_SEPARATOR_LINE = re.compile(rb'"?sep=([,;|\t])"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_STRAY_QUOTE = 'a quotation mark (") would have joined several cells into one, so it was kept as text.'
_SWALLOWED_ROWS = (
    "one cell in quotation marks takes in lines that look like rows. If they are rows, remove the mark."
)
_SAMPLE_ROWS = 60
_CHUNK = 1 << 16


def read_delimited(source: Source, notes: list[str], is_heading: Callable[[str], bool]) -> Sheet:
    data = _as_utf8(source, notes)
    start = len(codecs.BOM_UTF8) if data.startswith(codecs.BOM_UTF8) else 0
    if declared := _SEPARATOR_LINE.match(data, start):
        start, separator = declared.end(), declared[1].decode()
    else:
        samples = {each: _sample(_lines(data, start), each, source.name) for each in _SEPARATORS}
        separator = _choose(samples, is_heading)
    return Sheet("", _rows(_lines(data, start), separator, source.name, notes), separator=separator)


def record_texts(text: str, separator: str, source: str) -> list[str]:
    """The text of each row, blank ones included, with its line end."""
    lines, texts = io.StringIO(text, newline=""), list[str]()
    start = 0
    for _ in _records(lines, separator, source, []):
        if start == lines.tell():
            # Lines that a stray quotation mark had joined are read at once, and are a row each.
            first, *others = io.StringIO(texts.pop(), newline="")
            texts += [first, "".join(others)]
        else:
            texts.append(text[start : lines.tell()])
        start = lines.tell()
    return texts


def _as_utf8(source: Source, notes: list[str]) -> bytes:
    """The file's own bytes where they are UTF-8 already, so that a large file is not held twice."""
    data, decoder = source.data, codecs.getincrementaldecoder("utf-8")()
    if b"\0" not in data and not source.encoding:
        try:
            for start in range(0, len(data), _CHUNK):
                decoder.decode(data[start : start + _CHUNK], start + _CHUNK >= len(data))
        except UnicodeError:
            pass
        else:
            return data
    text = decode_source(source, notes).rstrip("\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(source.name, "there is a zero byte here, so this is damaged or is not text", line)
    return text.encode()


def _lines(data: bytes, start: int) -> Iterator[str]:
    stream = io.BytesIO(data)
    stream.seek(start)
    return io.TextIOWrapper(stream, "utf-8", newline="")


def _sample(lines: Iterable[str], separator: str, source: str) -> list[list[str]]:
    """The first filled rows as this separator cuts them, empty ends included."""
    rows: list[list[str]] = []
    try:
        filled = (cells for _, cells in _records(lines, separator, source, []) if any(map(str.strip, cells)))
        rows.extend([cell.strip() for cell in cells] for cells in islice(filled, _SAMPLE_ROWS))
    except InputError:
        pass
    return rows


def _choose(samples: dict[str, list[list[str]]], is_heading: Callable[[str], bool]) -> str:
    """The separator that shows the most known headings; failing that, the one that cuts rows most evenly."""

    def headings(rows: list[list[str]]) -> tuple[int, bool]:
        found = [(known_headings(cells, is_heading), len(cells) > 1) for cells in rows[:HEADER_WINDOW]]
        return max([(0, False), *found], key=lambda each: each[0])

    def evenness(rows: list[list[str]]) -> tuple[int, int, int]:
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        width, times = max(widths.items(), key=lambda each: each[::-1], default=(0, 0))
        return widths.total() + times, times, width

    best = max(samples, key=lambda each: (headings(samples[each]), evenness(samples[each])))
    rows = samples[best]
    known, is_cut = headings(rows)
    if known:
        return best if is_cut else _ONE_COLUMN
    is_rare = sum(len(cells) > 1 for cells in rows) * 2 < len(rows)
    return _ONE_COLUMN if is_rare and len(rows[0]) == 1 else best


def _rows(lines: Iterable[str], separator: str, source: str, notes: list[str]) -> Iterator[Row]:
    for number, cells in _records(lines, separator, source, notes):
        if (row := filled_row(number, map(unguarded, cells))) and not _is_fence(row):
            if len(row.cells) > MOST_COLUMNS:
                cause = f"it has more than the limit of {MOST_COLUMNS:,} columns"
                raise LimitError(source, cause, place=f"row {number}")
            yield row


def _is_fence(row: Row) -> bool:
    """A table that was copied from a web page or a chat may still stand between Markdown's fences."""
    return len(row.cells) == 1 and row.cells[0] in ("```", "```csv", "```tsv")


def _records(
    lines: Iterable[str], separator: str, source: str, notes: list[str]
) -> Iterator[tuple[int, list[str]]]:
    taken: list[str] = []

    def watched() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line

    # The lenient mode would let one stray quotation mark swallow the rows after it in silence.
    reader = csv.reader(watched(), delimiter=separator, skipinitialspace=True, strict=True)
    number = width = 0
    warnings = TableWarnings(source)
    while True:
        number += 1
        taken.clear()
        try:
            cells = next(reader)
        except StopIteration:
            notes += warnings
            return
        except csv.Error as error:
            if "field limit" in str(error) and len(taken) == 1:
                cause = f"a cell is longer than the limit of {csv.field_size_limit():,} characters"
                raise LimitError(source, cause, place=f"row {number}") from None
            if len(taken) > 1 or "end of data" in str(error):
                cause = 'a cell opens with a quotation mark (") that is not closed where the cell ends'
                raise InputError(source, cause, place=f"row {number}") from None
            cells = _loosely_quoted(taken[0].rstrip("\r\n"), separator)
        if (len(taken) > 1 or len(cells) < width) and width > 1:
            are_rows = all(line.count(separator) == width - 1 for line in taken if line.strip())
            # Tab-separated exports often quote nothing, and their cells hold no tabs.
            if separator == "\t" and are_rows and any("\t" in cell for cell in cells):
                warnings.add(Place("", number), _STRAY_QUOTE)
                yield from enumerate((line.rstrip("\r\n").split("\t") for line in taken), number)
                number += len(taken) - 1
                continue
            may_be_rows = separator == "\t" or (are_rows and width > 2)
            if may_be_rows and any("\n" in cell and separator in cell for cell in cells):
                warnings.add(Place("", number), _SWALLOWED_ROWS)
        width = max(width, len(cells))
        yield number, cells


def _loosely_quoted(line: str, separator: str) -> list[str]:
    """Cut a typed line, in which quoted cells are padded or a cell merely begins with a quotation."""
    mark = re.escape(separator)
    cell = re.compile(rf' *+"((?:[^"]|"")*+)" *+{mark}|([^{mark}]*+){mark}')
    return [quoted.replace('""', '"') or plain for quoted, plain in cell.findall(line + separator)]
