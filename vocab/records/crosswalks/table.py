"""A crosswalk, and the table that it is written in."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from vocab.errors import InputError, ScartError
from vocab.files import Source
from vocab.limits import MEBIBYTE, Limits
from vocab.rdf.terms import is_language_tag
from vocab.tables.prefixes import Prefixes, read_prefix_sheet, split_prefix
from vocab.tables.reading import read_sheets
from vocab.tables.sheets import Row, Sheet, as_shown, heading_key
from vocab.text import split_outside
from vocab.wording import listing, quoted

#: What may stand for a propertyID, beside an element.
RECORD, IDENTIFIER, IGNORE, PREFIX = "record", "id", "ignore", "prefix"
#: The source of the records in a crosswalk that is for tables alone.
TABLE_ROWS = "(rows)"
#: The condition that holds for what no earlier row has taken.
OTHERWISE = "otherwise"
LIMITS = Limits(size=MEBIBYTE)

_COLUMNS = ("source", "propertyID", "condition", "value", "lookup", "valueType", "language", "note")
_HEADINGS = {heading_key(each): each for each in _COLUMNS} | {"constant": "value"}
_HEADINGS |= dict.fromkeys(("notes", "remark", "remarks", "comment", "comments", "label", "example"), "note")
_BRACKETED = re.compile(r"""'[^']*'|"[^"]*"|\[[^\[\]]*\]|\([^()]*\)""")
_RECORD_ROW = re.compile(rb'[,;\t]"?record"?[,;\t\r\n]')
_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
_DEEPEST, _LONGEST_CELL, _MOST_ROWS = 10, 1000, 2000


class CrosswalkError(ScartError):
    """A row of a crosswalk cannot be applied, whatever the record."""


class Condition(NamedTuple):
    """Something stands at `path`, and is one of `values` if there are any. Values are in lower case."""

    path: str
    values: frozenset[str]
    is_negated: bool


@dataclass(slots=True, eq=False)
class Rule:
    """One row."""

    row: int
    source: str
    #: An element's name as it was written, or `IDENTIFIER`, `IGNORE` or `RECORD`.
    property: str
    conditions: tuple[Condition, ...] = ()
    is_otherwise: bool = False
    #: Fixed texts, with a path between each two. Empty where the source's text is taken as it is.
    template: tuple[str, ...] = ()
    #: By the source's text in lower case, or `*` for any other.
    lookup: Mapping[str, str] = field(default_factory=dict)
    #: `IRI`, or the names of datatypes.
    value_types: tuple[str, ...] = ()
    #: For a text that states none.
    language: str = ""
    #: The rows that describe the thing which this row finds.
    nested: list[Rule] = field(default_factory=list)

    def paths(self) -> Iterator[str]:
        """All that it and its nested rows look at."""
        yield from (self.source, *(each.path for each in self.conditions), *self.template[1::2])
        yield from (path for rule in self.nested for path in rule.paths())


@dataclass(slots=True, eq=False)
class Crosswalk:
    #: What to call it in messages.
    name: str
    #: The row that selects the records, if there is one.
    record: Rule | None = None
    rules: list[Rule] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    #: The cells of each row, in the order of the columns.
    rows: list[list[str]] = field(default_factory=list)
    #: The file as it was given, to store or hand on.
    data: bytes = b""

    @property
    def is_for_tables(self) -> bool:
        """Whether it leaves files of other kinds to be read as they would be without it."""
        return self.record is not None and self.record.source == TABLE_ROWS

    def error(self, rule: Rule, cause: str) -> CrosswalkError:
        return CrosswalkError(f"the crosswalk {self.name}, row {rule.row}: {cause}")


def read_crosswalk(source: Source) -> Crosswalk:
    """Read a crosswalk from CSV, TSV, XLSX or ODS.

    >>> rule, = read_crosswalk(Source("a.csv", b"source,propertyID\\n245 $a,dcterms:title")).rules
    >>> rule.source, rule.property
    ('245 $a', 'dcterms:title')
    """
    crosswalk = Crosswalk(source.name, data=source.data)
    for sheet in read_sheets(source, [], is_heading=_is_heading, limits=LIMITS):
        if not crosswalk.rules and (columns := _take_columns(sheet, source.name)):
            for row in sheet.rows:
                try:
                    _add(crosswalk, row, columns)
                except ValueError as error:
                    raise InputError(source.name, str(error), place=sheet.place(row.number)) from None
        else:
            crosswalk.prefixes |= read_prefix_sheet(sheet) or {}
    if not crosswalk.rules:
        cause = 'this is not a crosswalk, which has the columns "source" and "propertyID", and a row for each'
        raise InputError(source.name, f"{cause} field")
    return crosswalk


def is_crosswalk(source: Source) -> bool:
    """Whether a table is surely a crosswalk, which would otherwise pass for a DCTAP profile."""
    try:
        return _RECORD_ROW.search(source.data, 0, 4096) is not None and bool(read_crosswalk(source).record)
    except InputError:
        return False


def rows_of(crosswalk: Crosswalk) -> list[list[str]]:
    """The whole crosswalk as one table, with its headings."""
    declared = {
        row[1].split()[1].removesuffix(":")
        for row in crosswalk.rows
        if row[1].lower().startswith(f"{PREFIX} ")
    }
    prefixes = [[iri, f"{PREFIX} {name}"] for name, iri in crosswalk.prefixes.items() if name not in declared]
    return [list(_COLUMNS), *crosswalk.rows, *prefixes]


def split_outside_brackets(text: str, mark: str) -> list[str]:
    """
    >>> split_outside_brackets("a[b | c] | d", r"\\|")
    ['a[b | c]', 'd']
    """
    return split_outside(text, mark, _BRACKETED, _DEEPEST)


def _is_heading(cell: str) -> bool:
    return heading_key(cell) in _HEADINGS


def _take_columns(sheet: Sheet, name: str) -> dict[str, int] | None:
    if not any({"source", "propertyid"} <= set(map(heading_key, row.cells)) for row in sheet.peek()):
        return None
    _, header = sheet.take_header(_is_heading) or ([], Row(0, []))
    # A mistyped "condition" that was passed over would map values that it was meant to keep out.
    if unknown := [cell for cell in header.cells if cell and not _is_heading(cell) and cell[0] != "#"]:
        cause = (
            f"a crosswalk has no column {quoted(unknown[0])}. Its columns are {listing(_COLUMNS)}; "
            "begin the heading of one of your own with #"
        )
        raise InputError(name, cause, place=sheet.place(header.number))
    return {_HEADINGS[heading_key(c)]: at for at, c in enumerate(header.cells) if c and c[0] != "#"} | {
        "": len(header.cells)
    }


def _add(crosswalk: Crosswalk, row: Row, columns: Mapping[str, int]) -> None:
    cells = [str(as_shown(row.cell(columns.get(each)))) for each in _COLUMNS]
    source, target, condition, value, lookup, types, language, _ = cells
    if len(row.cells) > columns[""]:
        raise ValueError(
            "it has more cells than there are headings. Put quotation marks round a cell with commas"
        )
    if not target or heading_key(target) == "propertyid":
        return
    if max(map(len, (source, target, condition, value))) > _LONGEST_CELL:
        raise ValueError(f"a cell is longer than the limit of {_LONGEST_CELL:,} characters")
    if len(crosswalk.rows) >= _MOST_ROWS:
        raise ValueError(f"a crosswalk has at most {_MOST_ROWS:,} rows")
    crosswalk.rows.append(cells)
    if target.lower().startswith(f"{PREFIX} "):
        crosswalk.prefixes[target.split()[1].removesuffix(":")] = source.strip("<>")
        return
    *outer, name = (_checked(each) for each in re.split(r"\s+[>›]\s+|(?<=\w)[>›](?=\w+:|@?id\Z)", target))
    clauses = [each for each in split_outside_brackets(condition, r"\s+and\s+") if each]
    rule = Rule(
        row.number,
        source,
        name,
        tuple(_condition(each) for each in clauses if each.lower() != OTHERWISE),
        any(each.lower() == OTHERWISE for each in clauses),
        tuple(_PLACEHOLDER.split(value)) if value else (),
        _lookup(lookup),
        tuple(types.replace("|", " ").split()),
        language,
    )
    if language and not is_language_tag(language):
        raise ValueError(f"{quoted(language)} is not a language code, such as en or pt-BR")
    if not source and not value:
        raise ValueError(f"{quoted(target)} has neither a source nor a value")
    if name == RECORD:
        if crosswalk.record or crosswalk.rules or outer:
            raise ValueError(f'only the first row can have the propertyID "{RECORD}"')
        crosswalk.record = rule
    elif len(outer) > _DEEPEST:
        raise ValueError(f"it is nested past the limit of {_DEEPEST} levels")
    else:
        _holder(crosswalk.rules, outer, row.number).append(rule)


def _checked(name: str) -> str:
    if (word := name.lower().removeprefix("@")) in (RECORD, IDENTIFIER, IGNORE):
        return word
    if not split_prefix(name) and not Prefixes().expand(name):
        raise ValueError(f"{quoted(name)} is not an element. Write one such as dcterms:title, or its IRI")
    return name


def _holder(rules: list[Rule], outer: list[str], row: int) -> list[Rule]:
    """The rules nested in the latest row for `outer`. With no such row, the record has one such thing."""
    for name in outer:
        if name in (RECORD, IDENTIFIER, IGNORE):
            raise ValueError(f"nothing can be nested in {quoted(name)}")
        parent = next((each for each in reversed(rules) if each.property == name), None)
        if parent is None:
            rules.append(parent := Rule(row, "", name))
        rules = parent.nested
    return rules


def _condition(text: str) -> Condition:
    path, *values = split_outside_brackets(text, "=")
    if values:
        wanted = (each.strip("'\"").casefold() for each in split_outside_brackets("=".join(values), r"\|"))
        return Condition(path.removesuffix("!").strip(), frozenset(wanted), path.endswith("!"))
    is_negated = path.lower().startswith("not ")
    return Condition(path[4:].strip() if is_negated else path, frozenset(), is_negated)


def _lookup(text: str) -> dict[str, str]:
    pairs = [each.partition("=") for each in re.split(r"[|\n]", text) if each.strip()]
    if broken := [old for old, sign, _ in pairs if not sign]:
        raise ValueError(f'the lookup {quoted(broken[0].strip())} has no "=". Write: old = new | old = new')
    return {old.strip().casefold(): new.strip() for old, _, new in pairs}
