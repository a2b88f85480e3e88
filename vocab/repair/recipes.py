"""A recipe: a table of repairs, which a user reviews once and runs on every export."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from vocab.errors import InputError
from vocab.files import Source
from vocab.tables.booleans import yes_or_no
from vocab.tables.reading import is_table, read_sheets
from vocab.tables.sheets import Row, Sheet, as_shown, column_letters, heading_key
from vocab.tables.writing import table_bytes
from vocab.wording import listing, quoted

EVERY_FIELD = "*"
_NEEDED = ("field", "from", "to")
_COLUMNS = (*_NEEDED, "action", "apply", "count", "reason")


class Action(StrEnum):
    #: `old` becomes `new`. With no `new` it is removed; with no `old`, `new` goes where there is no value.
    REPLACE = "replace"
    #: Values are cut at the mark in `old`.
    SPLIT = "split"
    DAY_FIRST = "day first"
    MONTH_FIRST = "month first"
    #: Of the likely duplicates that have the value `old`, or any one value, only the fullest stays.
    REMOVE_DUPLICATES = "remove duplicates"


@dataclass(frozen=True, slots=True)
class Step:
    """A row of a recipe. `field` is a field's label or property, a column's heading, or `EVERY_FIELD`."""

    field: str
    old: str = ""
    #: It is read as a cell is, so bars part several values.
    new: str = ""
    action: Action = Action.REPLACE
    #: Where it was read, for messages.
    file: str = dataclasses.field(default="The recipe", compare=False)
    place: str = dataclasses.field(default="", compare=False)

    def error(self, cause: str) -> InputError:
        return InputError(self.file, cause, place=self.place)

    def as_json(self) -> dict[str, str]:
        return {"field": self.field, "from": self.old, "to": self.new, "action": self.action.value}

    @classmethod
    def from_json(cls, data: Mapping[str, str]) -> Step:
        return cls(data["field"], data["from"], data["to"], Action(data["action"]))


@dataclass(frozen=True, slots=True)
class Proposal:
    """A step that a user has to confirm."""

    step: Step
    #: A whole sentence.
    reason: str = ""
    #: How many values it would change, or how many records it would remove.
    count: int | None = None
    #: Whether it is ticked to begin with. A mere guess is not, nor is the removal of a record.
    is_likely: bool = True


def several(values: Iterable[str]) -> str:
    """Values as one step's `new`."""
    return " || ".join(each.replace("|", "\\|") for each in values)


def write_recipe(rows: Iterable[Step | Proposal], name: str = "") -> bytes:
    """As CSV; or as a workbook, if `name` ends in .xlsx."""
    proposals = (each if isinstance(each, Proposal) else Proposal(each) for each in rows)
    lines = [
        [*each.step.as_json().values(), "yes" if each.is_likely else "no", each.count, each.reason]
        for each in proposals
    ]
    return table_bytes([list(_COLUMNS), *lines], name, "Recipe")


def read_recipe(source: Source, notes: list[str]) -> list[Step]:
    """The rows that are not switched off.

    >>> read_recipe(Source("r.csv", b"Field;From;To\\nType;Bok;Book\\n"), []) == [Step("Type", "Bok", "Book")]
    True
    """
    steps: list[Step] = []
    is_recipe = False
    for sheet in read_sheets(source, notes, is_heading=_is_heading) if is_table(source) else ():
        if not sheet.hidden and (found := sheet.take_header(_is_heading)):
            steps += _steps(sheet, found[1], source.name)
            is_recipe = True
    if not is_recipe:
        raise InputError(source.name, 'a recipe is a table with the columns "field", "from" and "to"')
    return steps


def _is_heading(cell: str) -> bool:
    return heading_key(cell) in _COLUMNS


def _steps(sheet: Sheet, header: Row, file: str) -> Iterator[Step]:
    keys = list(map(heading_key, header.cells))
    if lacking := [quoted(each) for each in _NEEDED if each not in keys]:
        raise InputError(
            file, f"there is no column {listing(lacking, 'or')}", place=sheet.place(header.number)
        )
    if twice := [quoted(each) for each in _COLUMNS if keys.count(each) > 1]:
        raise InputError(file, f"there are two columns {listing(twice)}", place=sheet.place(header.number))
    positions = {key: position for position, key in enumerate(keys)}
    actions = {heading_key(each): each for each in Action} | {"": Action.REPLACE}
    for row in sheet.rows:
        field, old, new, action, apply = (as_shown(row.cell(positions.get(each))) for each in _COLUMNS[:5])
        if row.cells == header.cells or field.startswith("#"):
            continue
        step = Step(
            field, old, new, actions.get(heading_key(action), Action.REPLACE), file, sheet.place(row.number)
        )
        if len(row.cells) > len(keys):
            raise step.error(
                f"column {column_letters(len(row.cells) - 1)} has no heading. "
                "Put quotation marks round a value that holds the separator"
            )
        if "apply" in positions and (is_on := yes_or_no(apply or "yes")) is not True:
            if is_on is None:
                raise step.error(f'under "apply", write yes or no, not {quoted(apply)}')
            continue
        if heading_key(action) not in actions:
            names = listing(map(quoted, Action), "or")
            raise step.error(f"{quoted(action)} is not an action. Write {names}")
        if fault := _fault_of(step):
            raise step.error(fault)
        yield step


def _fault_of(step: Step) -> str:
    if not step.field:
        return f'it names no field. For all of them, write "{EVERY_FIELD}"'
    if step.action is Action.REPLACE:
        return "" if step.old or step.new else 'it has nothing under "from" or "to"'
    if step.action is Action.SPLIT and not step.old:
        return 'under "from", give the mark to split at'
    if step.old and step.action in (Action.DAY_FIRST, Action.MONTH_FIRST):
        return f'"{step.action}" holds for a whole field, so leave "from" empty'
    return f'"{step.action}" takes nothing under "to"' if step.new else ""
