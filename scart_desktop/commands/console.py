"""Prints results on standard output and all else on standard error, and names the exit statuses."""

from __future__ import annotations

import json
import sys
import textwrap
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING

from vocab.files import write_atomically
from vocab.findings import Report, Verdict
from vocab.records.crosswalks.unmapped import with_unmapped_added_up
from vocab.wording import printable

if TYPE_CHECKING:
    from vocab.comparison import Comparison
    from vocab.model import Document

_WIDTH = 110


class Status(IntEnum):
    FINE = 0
    ERRORS = 1
    UNREADABLE = 2
    NOTHING_CHECKED = 3


def status_of(report: Report) -> Status:
    from vocab.records.inputs import UNREADABLE

    if any(finding.rule == UNREADABLE for finding in report.findings):
        return Status.UNREADABLE
    statuses = {Verdict.VALID: Status.FINE, Verdict.INVALID: Status.ERRORS}
    return statuses.get(report.verdict, Status.NOTHING_CHECKED)


def complain(message: str) -> None:
    print("scart:", "\n".join(map(printable, message.splitlines())), file=sys.stderr)


def tell(notes: Iterable[str]) -> None:
    for note in with_unmapped_added_up(notes):
        print(f"Note: {printable(note)}", file=sys.stderr)


def say(*lines: str) -> None:
    """Print lines of a result. They may hold users' text, which a terminal must not obey."""
    emit("".join(f"{printable(line)}\n" for line in lines).encode(errors="replace"))


def say_json(content: object) -> None:
    emit((json.dumps(content, ensure_ascii=False, indent=2) + "\n").encode(errors="replace"))


def emit(data: bytes, output: Path | None = None) -> None:
    if output is None or str(output) == "-":
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()
    else:
        write_atomically(output, data)


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[int, int], None] | None]:
    """A function to tell of progress, if someone is watching. A total of 0 is not known."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeRemainingColumn

    columns = (doing, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(doing, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total or None)


def write_document(document: Document, output: Path | None) -> None:
    """In the format that the file's ending names, or else in Turtle."""
    from vocab.formats.exports import EXPORTS, export_for

    notes: list[str] = []
    emit((export_for(str(output or "")) or EXPORTS["turtle"]).write(document, notes), output)
    tell(notes)


def describe_comparison(comparison: Comparison, only_breaking: bool = False) -> Iterator[str]:
    for section, rows in comparison.by_section().items():
        shown = [row for row in rows if row.risk or not only_breaking]
        if shown and section:
            yield section
        for row in shown:
            mark = f"  {row.risk.word:<10}"
            yield from wrapped(f"{row.label}: {row.change}", mark)
            yield from wrapped(row.detail, " " * (len(mark) + 2))
        if shown:
            yield ""
    yield comparison.summary


def wrapped(text: str, lead_in: str) -> list[str]:
    hanging = " " * (len(lead_in) + 2 * bool(lead_in.strip()))
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=lead_in,
        subsequent_indent=hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )
