"""The zip file around an XLSX or ODS workbook, and the bounds on what may come out of it."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass

from vocab.errors import InputError, LimitError
from vocab.files import Source
from vocab.limits import MOST_WORKBOOK_PARTS, Limits, check_unpacked, most_unpacked
from vocab.tables.sheets import MOST_COLUMNS, MOST_ROWS

# A formula has up to 8,192 characters.
_LONGEST_MATCH = 9000


def open_package(source: Source, limits: Limits) -> zipfile.ZipFile:
    """Declared sizes can be trusted here, since `zipfile` never yields more than a part declares."""
    try:
        package = zipfile.ZipFile(io.BytesIO(source.data))
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise damaged(source) from None
    parts = package.infolist()
    size = sum(part.file_size for part in parts)
    limits.check_size(size, source.name)
    if len(parts) > MOST_WORKBOOK_PARTS:
        raise LimitError(source.name, f"it has more than the limit of {MOST_WORKBOOK_PARTS:,} parts")
    check_unpacked(size, most_unpacked(len(source.data)), source.name)
    return package


def find_in(package: zipfile.ZipFile, parts: Iterable[str], pattern: re.Pattern[bytes]) -> bool:
    """Whether any of the parts holds a match, which must be short."""
    for name in parts:
        with package.open(name) as part:
            tail = b""
            while chunk := part.read(1 << 16):
                if pattern.search(tail + chunk):
                    return True
                tail = chunk[-_LONGEST_MATCH:]
    return False


def merged_rows_note(source: Source) -> str:
    return (
        f"{source.name} has cells that are merged over several rows. Each was read for its first row only. "
        "If it holds for all, unmerge it and fill the others in."
    )


def damaged(source: Source, place: str = "") -> InputError:
    cause = "this workbook is damaged, cut short or locked with a password; open it and save it again"
    return InputError(source.name, cause, place=place)


@dataclass(slots=True)
class UnpackBudget:
    """A few bytes of a workbook can stand for a million cells, so cells are counted as they are spread."""

    source: Source
    limits: Limits
    spent: int = 0

    def spend(self, place: str, last_row: int, columns: int, size: int) -> None:
        self.spent += size
        if last_row > MOST_ROWS or columns > MOST_COLUMNS:
            cause = f"it is past the limit of {MOST_ROWS:,} rows and {MOST_COLUMNS:,} columns"
            raise LimitError(self.source.name, cause, place=place)
        self.limits.check_size(self.spent, self.source.name)
