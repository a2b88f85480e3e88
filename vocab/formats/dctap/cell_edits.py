"""Changes the cells of a usage's rows, in the columns and the words that their sheet already uses."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from vocab.formats.dctap.columns import CONSTRAINT_TYPES, OF_OCCURRENCE, OF_SHAPE, TEXTS, Column, column_of
from vocab.formats.dctap.grid import Grid, Line
from vocab.formats.dctap.occurrence import condition_in
from vocab.formats.dctap.ranges import RANGE_COLUMNS
from vocab.formats.obligations import UNBOUNDED, cardinality_in, obligation_in, repeatability_in
from vocab.model import Obligation, Text, Usage
from vocab.tables.booleans import yes_or_no

_PAIRS = (
    ("yes", "no"),
    ("y", "n"),
    ("true", "false"),
    ("1", "0"),
    ("ja", "nein"),
    ("oui", "non"),
    ("r", "nr"),
)
_NOT_OF_VALUES = {Column.PROPERTY, Column.ORDER, Column.SEVERITY, *OF_OCCURRENCE, *OF_SHAPE, *TEXTS}


def set_text(line: Line, column: Column, text: Text) -> None:
    """Text without a language, or else the main one, goes under the plain heading."""
    wanted = {language: text.get(language) for language in text.languages}
    if "" not in wanted and (main := text.choose()) and not line.grid.has((column, main.language)):
        wanted[""] = wanted.pop(main.language)
    held = [language for each, language in line.grid.columns.values() if each is column]
    for language in dict.fromkeys([*held, *wanted]):
        line[column, language] = wanted.get(language, "")


def set_texts(lines: Sequence[Line], column: Column, text: Text) -> None:
    """Several rows' texts were joined when they were read, and go back to a row each if they still can."""
    holders = [line for line in lines if line[column]]
    parts = text.get("").split(" / " if column is Column.LABEL else "\n")
    if len(text.literals) == 1 and 1 < len(parts) == len(holders):
        for line, part in zip(holders, parts, strict=True):
            line[column] = part
    else:
        for line in lines:
            set_text(line, column, text if column is Column.LABEL or line is lines[0] else Text())


def set_occurrence(line: Line, usage: Usage) -> None:
    grid, least, most = line.grid, usage.least, usage.max_occurs
    has_numbers = grid.has(Column.CARDINALITY, Column.MIN_OCCURS)
    is_plain = usage.obligation in (Obligation.MANDATORY, Obligation.OPTIONAL)
    takes_words = any(map(obligation_in, grid.words(Column.MANDATORY)))
    if grid.has(Column.OBLIGATION) or not (is_plain or takes_words):
        _set_obligation(line, Column.OBLIGATION, usage.obligation)
    if grid.has(Column.MANDATORY) or (least and not has_numbers and not grid.has(Column.OBLIGATION)):
        as_flag = Obligation.MANDATORY if least else Obligation.OPTIONAL
        _set_obligation(line, Column.MANDATORY, usage.obligation if takes_words else as_flag)
    is_implied = usage.condition == condition_in(line[Column.OBLIGATION] or line[Column.MANDATORY])
    set_text(line, Column.CONDITION, Text() if is_implied else usage.condition)

    if grid.has(Column.CARDINALITY):
        _set_cardinality(line, least, most)
    if grid.has(Column.MIN_OCCURS) or (least > 1 and not has_numbers):
        line[Column.MIN_OCCURS] = str(least)
    if grid.has(Column.MAX_OCCURS) or (most not in (None, 1) and not grid.has(Column.CARDINALITY)):
        unbounded = next((each for each in grid.words(Column.MAX_OCCURS) if each.lower() in UNBOUNDED), "")
        line[Column.MAX_OCCURS] = unbounded if most is None else str(most)
    if grid.has(Column.REPEATABLE) or (most == 1 and not grid.has(Column.CARDINALITY, Column.MAX_OCCURS)):
        repeats, stated = most is None or most > 1, repeatability_in(line[Column.REPEATABLE])
        if stated != repeats and not (stated is None and repeats and line.number):
            same = (each for each in grid.words(Column.REPEATABLE) if repeatability_in(each) == repeats)
            line[Column.REPEATABLE] = next(same, "") or _flag(grid, Column.REPEATABLE, repeats)


def _meaning(cell: str) -> Obligation:
    return obligation_in(cell) or (Obligation.MANDATORY if yes_or_no(cell) else Obligation.OPTIONAL)


def _set_obligation(line: Line, column: Column, obligation: Obligation) -> None:
    words = line.grid.words(column)
    if _meaning(line[column]) is obligation and (line.number or not words):
        return
    is_flag = column is Column.MANDATORY and not any(map(obligation_in, words))
    # "Required if published" is true of its own row only.
    same = (
        each
        for each in words
        if _meaning(each) is obligation
        and " " not in each
        and (obligation_in(each) or yes_or_no(each) is not None)
    )
    line[column] = next(same, "") or (
        _flag(line.grid, column, obligation is Obligation.MANDATORY)
        if is_flag
        else _in_case_of(words[0] if words else "a", obligation.value)
    )


def _flag(grid: Grid, column: Column, answer: bool) -> str:
    for word in [*grid.words(column), *grid.words(Column.MANDATORY), *grid.words(Column.REPEATABLE)]:
        for pair in _PAIRS if column is Column.REPEATABLE else _PAIRS[:-1]:
            if word.lower() in pair:
                return _in_case_of(word, pair[not answer])
    return "TRUE" if answer else "FALSE"


def _in_case_of(model: str, word: str) -> str:
    return word.upper() if model.isupper() else word.capitalize() if model[0].isupper() else word


def _set_cardinality(line: Line, least: int, most: int | None) -> None:
    def fits(cell: str) -> bool:
        low, high = cardinality_in(cell) or ("?", "")
        return low in (str(least), "") and (high.lower() in UNBOUNDED if most is None else high == str(most))

    words = line.grid.words(Column.CARDINALITY)
    if not fits(line[Column.CARDINALITY]):
        unbounded = "*" if any("*" in word for word in words) else "n"
        line[Column.CARDINALITY] = next(
            filter(fits, words), f"{least}..{unbounded if most is None else most}"
        )


def states_values(line: Line) -> bool:
    return any(line[key] for key in line.grid.columns.values() if key[0] not in _NOT_OF_VALUES)


def clear_values(line: Line) -> None:
    for key in list(line.grid.columns.values()):
        if key[0] not in _NOT_OF_VALUES:
            line[key] = ""


def set_rules(lines: Sequence[Line], old: Mapping[Column, str], new: Mapping[Column, str]) -> None:
    """Write the cells that differ. Of several rows, a rule goes to those that state it, or else to all."""
    changed = [
        column
        for column in Column
        if old.get(column, "") != new.get(column, "") and column not in OF_OCCURRENCE
    ]
    # What is emptied comes first, which may leave valueConstraint free for another type.
    changed.sort(key=lambda column: bool(new.get(column)))
    if not set(changed).isdisjoint(RANGE_COLUMNS) and lines[0].grid.has(Column.RANGE):
        said = _as_range(new)
        changed = [column for column in changed if column not in RANGE_COLUMNS]
        for line in lines:
            line[Column.RANGE] = said
            for column in RANGE_COLUMNS:
                line[column] = "" if said else new.get(column, "")
    for column in changed:
        holders = [line for line in lines if line[column] or _constraint_type(line) is column]
        for line in lines if column is Column.PROPERTY else holders or lines:
            _set_rule(line, column, new.get(column, ""))


def _as_range(cells: Mapping[Column, str]) -> str:
    kind, datatypes, shapes = (cells.get(column, "") for column in RANGE_COLUMNS)
    if shapes:
        return shapes if kind == "IRI bnode" and not datatypes else ""
    if datatypes:
        return datatypes if not kind and all(each.startswith("xsd:") for each in datatypes.split()) else ""
    return {"literal": "rdfs:Literal", "IRI": "IRI", "IRI bnode": "rdfs:Resource"}.get(kind, "")


def _constraint_type(line: Line) -> Column | None:
    if not line[Column.CONSTRAINT]:
        return None
    named = line[Column.CONSTRAINT_TYPE]
    return (column_of(named) or (Column.CONSTRAINT,))[0] if named else Column.PICKLIST


def _set_rule(line: Line, column: Column, cell: str) -> None:
    grid, held = line.grid, _constraint_type(line)
    is_free = held is None and grid.has(Column.CONSTRAINT) and not grid.has(column)
    if column in CONSTRAINT_TYPES and (held is column or (cell and is_free)):
        line[Column.CONSTRAINT] = cell
        if not (cell and held and line[Column.CONSTRAINT_TYPE]):
            line[Column.CONSTRAINT_TYPE] = str(column) if cell else ""
    else:
        line[column] = cell
