"""CSV in which users' text never becomes a formula."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable

_FORMULA = re.compile(r"'*+\s*+[=+\-@＝＋－＠]")
_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8, with the byte-order mark that Excel needs if there is anything but ASCII. None is empty.

    >>> csv_bytes([["=1+1", "-5", None, 7]])
    b"'=1+1,-5,,7\\r\\n"
    """
    out = io.StringIO()
    csv.writer(out).writerows(("" if cell is None else guarded(str(cell)) for cell in row) for row in rows)
    text = out.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def guarded(cell: str) -> str:
    """With an apostrophe before what a spreadsheet would compute."""
    return f"'{cell}" if _FORMULA.match(cell) and not _NUMBER.fullmatch(cell) else cell


def unguarded(cell: str) -> str:
    """The inverse of `guarded`."""
    return cell[1:] if cell[:1] == "'" and guarded(cell[1:]) == cell else cell
