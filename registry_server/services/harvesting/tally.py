"""Counting what a harvest or a load did."""

from __future__ import annotations

from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from enum import StrEnum

from registry_server.errors import (
    AccessError,
    BadRequestError,
    ForbiddenError,
    NonconformingError,
    NotApplicableError,
    TooLargeError,
)
from registry_server.store.conformance.summary import Summary
from registry_server.store.entries.model import Conformance
from vocab.wording import count, listing

#: Why the store may turn down one record. It raises these before it has written anything.
REFUSALS = (
    AccessError,
    BadRequestError,
    ForbiddenError,
    NonconformingError,
    NotApplicableError,
    TooLargeError,
)
_MOST_PROBLEMS, _MOST_NOTES = 100, 20


class Result(StrEnum):
    ADDED = "added"
    UPDATED = "updated"
    UNCHANGED = "unchanged"
    DELETED = "deleted"
    #: Deleted at the source, but it has metadata of its own here.
    KEPT = "kept"
    SKIPPED = "skipped"


@dataclass(slots=True)
class Tally:
    counts: dict[str, int] = field(default_factory=dict)
    #: How many records there will be, if that is known.
    total: int | None = None
    #: Why the first records that were skipped were, and what could not be mapped in the others.
    problems: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    #: How many of the records had come before in the same list, and how many had no identifier.
    repeated: int = 0
    unnamed: int = 0
    #: What became of the entries whose records a full list no longer has, and the first of their resources.
    vanished: dict[str, int] = field(default_factory=dict)
    vanished_names: list[str] = field(default_factory=list)

    @property
    def done(self) -> int:
        return sum(self.counts.values())

    @property
    def arrived(self) -> int:
        return self.done - self.repeated

    @property
    def skipped(self) -> int:
        return self.counts.get(Result.SKIPPED, 0)

    def add(self, result: Result, notes: Iterable[str] = ()) -> None:
        self.counts[result.value] = self.counts.get(result, 0) + 1
        self.note(notes)

    def note(self, notes: Iterable[str]) -> None:
        for note in notes:
            if note not in self.notes and len(self.notes) < _MOST_NOTES:
                self.notes.append(note)

    def skip(self, problem: str) -> None:
        self.add(Result.SKIPPED)
        if len(self.problems) < _MOST_PROBLEMS:
            self.problems.append(problem)

    def add_vanished(self, result: Result, name: str) -> None:
        self.vanished[result.value] = self.vanished.get(result, 0) + 1
        if len(self.vanished_names) < _MOST_PROBLEMS:
            self.vanished_names.append(name)

    def describe_vanished(self) -> str:
        """
        >>> Tally(vanished={"deleted": 2, "kept": 1}).describe_vanished()
        '3 records are no longer at the source: 2 withdrawn and 1 kept for what was added here.'
        """
        words = {
            Result.DELETED: "withdrawn",
            Result.KEPT: "kept for what was added here",
            Result.SKIPPED: "could not be withdrawn",
        }
        parts = [f"{self.vanished[each]:,} {word}" for each, word in words.items() if each in self.vanished]
        gone = count(sum(self.vanished.values()), "record is", "records are")
        return f"{gone} no longer at the source: {listing(parts)}." if parts else ""

    def extend(self, other: Tally) -> None:
        for result, number in other.counts.items():
            self.counts[result] = self.counts.get(result, 0) + number
        self.problems = [*self.problems, *other.problems][:_MOST_PROBLEMS]
        self.note(other.notes)

    def copy(self) -> Tally:
        return deepcopy(self)

    def __str__(self) -> str:
        """
        >>> str(Tally({"added": 1200, "skipped": 1}))
        '1,201 records: 1,200 added and 1 skipped'
        """
        words = {Result.KEPT: "deleted at the source but kept for what was added here"}
        parts = [f"{self.counts[each]:,} {words.get(each, each)}" for each in Result if each in self.counts]
        return f"{count(self.done, 'record')}: {listing(parts)}" if parts else "no new or changed records"


def describe_conformance(summary: Summary) -> str:
    words = {
        Conformance.VALID: "conforming",
        Conformance.WARNINGS: "with warnings",
        Conformance.INVALID: "with errors",
        Conformance.UNCHECKED: "not checked",
    }
    parts = [
        f"{summary.conformance[each]:,} {word}" for each, word in words.items() if summary.conformance[each]
    ]
    total = count(summary.conformance.total(), "entry", "entries")
    return f"{total} in all: {listing(parts)}." if parts else "There are no entries."
