"""The note on the source fields that no row of a crosswalk took."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from vocab.wording import NotRead, count, listing, printable

_MOST_NAMED = 100


class UnmappedNote(NotRead):
    """A note that keeps its figures, so that the notes on many files can be added up."""

    crosswalk: str
    files: int
    #: How many values each field had.
    fields: Counter[str]


def unmapped_note(crosswalk: str, place: str, fields: Counter[str], files: int = 1) -> UnmappedNote:
    named = sorted(fields.most_common(_MOST_NAMED))
    names = [f"{printable(name)} ({times:,})" for name, times in named]
    names += [f"{more:,} rarer ones"] if (more := len(fields) - len(named)) else []
    note = UnmappedNote(
        f"{place}: the crosswalk {crosswalk} does not map {count(len(fields), 'source field')}, "
        f"so {count(fields.total(), 'value was', 'values were')} not read: {listing(names, most=len(names))}."
    )
    note.crosswalk, note.files, note.fields = crosswalk, files, fields
    return note


def with_unmapped_added_up(notes: Iterable[str]) -> list[str]:
    """The notes, with one on unmapped fields for each crosswalk in place of one for each file."""
    others: list[str] = []
    by_crosswalk: dict[str, list[UnmappedNote]] = {}
    for note in notes:
        if isinstance(note, UnmappedNote):
            by_crosswalk.setdefault(note.crosswalk, []).append(note)
        else:
            others.append(note)
    return [*map(_added_up, by_crosswalk.values()), *others]


def _added_up(notes: list[UnmappedNote]) -> UnmappedNote:
    if len(notes) == 1:
        return notes[0]
    fields, files = Counter[str](), sum(each.files for each in notes)
    for each in notes:
        fields.update(each.fields)
    return unmapped_note(notes[0].crosswalk, count(files, "file"), fields, files)
