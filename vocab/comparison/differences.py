"""The result of a comparison: its differences, and the risk of each to records."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from vocab.registry import Reference
from vocab.wording import count, listing, printable

_FEWEST_FOLDED = 3
_MOST_NAMED = 100


class Risk(IntEnum):
    """Whether a record that had no error can now have one."""

    SAFE = 0
    MAY_BREAK = 1
    BREAKS = 2

    @classmethod
    def unless(cls, still_valid: bool | None) -> Risk:
        return cls.SAFE if still_valid else cls.MAY_BREAK if still_valid is None else cls.BREAKS

    @classmethod
    def worst(cls, risks: Iterable[Risk]) -> Risk:
        return max(risks, default=cls.SAFE)

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", " ")


@dataclass(frozen=True, slots=True, kw_only=True)
class Difference:
    #: The element concerned; or else the class, scheme, value, shape or profile.
    element: str
    kind: str = "element"
    #: The shape, element set or scheme that it is in, where that needs saying.
    section: str = ""
    label: str
    #: "optional, now mandatory"
    change: str
    risk: Risk = Risk.SAFE
    #: Which records break: "records without it".
    affects: str = ""
    #: For a change to a term, the profiles known to use it.
    profiles: tuple[Reference, ...] = ()

    @property
    def breaking(self) -> bool:
        """True unless it is certain that no record breaks."""
        return self.risk is not Risk.SAFE

    @property
    def consequence(self) -> str:
        names = [printable(profile.label) for profile in self.profiles]
        plural = "s" if len(names) > 1 else ""
        sentences = [
            f"{self.risk.word.capitalize()} {self.affects}." if self.breaking and self.affects else "",
            f"Affects the profile{plural} {listing(names, most=20)}." if names else "",
        ]
        return " ".join(filter(None, sentences))

    @property
    def message(self) -> str:
        place = " > ".join(filter(None, (self.section, self.label)))
        return f"{place}: {self.change}" + (f". {self.consequence}" if self.consequence else "")

    def as_json(self) -> dict[str, Any]:
        return {
            "element": self.element,
            "breaking": self.breaking,
            "message": self.message,
            "risk": self.risk.word,
            "section": self.section,
            "label": self.label,
            "change": self.change,
            "profiles": [{"iri": each.iri, "label": each.label} for each in self.profiles],
        }


@dataclass(frozen=True, slots=True)
class Row:
    """One line of a comparison as people read it."""

    label: str
    change: str
    risk: Risk
    #: Which things it is about, if several, and which records and profiles it affects.
    detail: str
    is_pressing: bool


def _rows(alike: Sequence[Difference]) -> Iterator[Row]:
    first = alike[0]
    is_pressing = not first.affects.startswith("only")
    if len(alike) < _FEWEST_FOLDED:
        label = listing(each.label for each in alike)
        yield Row(label, first.change, first.risk, first.consequence, is_pressing)
    else:
        label = count(len(alike), first.kind, "classes" if first.kind == "class" else "")
        names = listing(sorted((each.label for each in alike), key=str.casefold), most=_MOST_NAMED)
        yield Row(label, first.change, first.risk, f"{names}. {first.consequence}".strip(), is_pressing)


@dataclass(frozen=True, slots=True)
class Comparison:
    changes: tuple[Difference, ...]

    @property
    def breaking(self) -> bool:
        return any(change.breaking for change in self.changes)

    @property
    def summary(self) -> str:
        if not self.changes:
            return "No rule or wording differs."
        total = count(len(self.changes), "change")
        breaking = sum(change.breaking for change in self.changes)
        if not breaking:
            return f"{total}. Every record that had no error still has none."
        which = "It" if len(self.changes) == 1 else f"{breaking:,} of them"
        return f"{total}. {which} can give an error to a record that had none."

    def by_section(self) -> dict[str, list[Row]]:
        """The changes under their headings, the gravest first. One made to many things is told once."""
        sections: dict[str, dict[object, list[Difference]]] = {}
        for each in self.changes:
            alike = (each.kind, each.change, each.risk, each.consequence)
            sections.setdefault(each.section, {}).setdefault(alike, []).append(each)
        if "" in sections and len(sections) > 1:
            sections = {name or "General": groups for name, groups in sections.items()}
        told = {
            name: sorted(
                (row for group in groups.values() for row in _rows(group)),
                key=lambda row: (-row.risk, not row.is_pressing),
            )
            for name, groups in sections.items()
        }
        return dict(sorted(told.items(), key=lambda section: not section[1][0].risk))

    def as_json(self) -> dict[str, Any]:
        return {
            "breaking": self.breaking,
            "summary": self.summary,
            "changes": [change.as_json() for change in self.changes],
        }
