"""A workbook to fill in: a column for each usage, with its help and its drop-down list.

Filled in, it is read by `vocab.records.tables`, whose headings it therefore uses.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from openpyxl.comments import Comment
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from vocab.errors import ScartError
from vocab.formats.specification.phrases import further_rules, how_often, kind_of_value, limits
from vocab.forms.fields import Field, ShapeForm
from vocab.model import Document, Obligation, Profile, Usage
from vocab.model.field_rules import FieldRules, fields_of
from vocab.rdf.namespaces import XSD
from vocab.rdf.terms import text_of
from vocab.rdf.xsd import NUMERIC
from vocab.records.tables.cells import choices_of
from vocab.records.tables.headings import RECORD_HEADING, HeadingMatcher
from vocab.records.tables.shapes import (
    GUIDE_SHEET,
    LISTS_SHEET,
    distinct,
    offered_fields,
    record_shapes,
    sheet_names,
)
from vocab.tables.sheets import MOST_ROWS, column_letters, writable
from vocab.tables.xlsx_writer import (
    TEXT_FORMAT,
    add_table,
    new_workbook,
    put_heading,
    put_text,
    workbook_bytes,
)
from vocab.wording import listing, quoted

#: A nested shape with more fields than this gets a sheet of its own.
_MOST_INLINE = 12
_DEEPEST = 2
_MOST_LANGUAGES = 4
# Excel takes a longer prompt or title for damage to the file.
_LONGEST_PROMPT, _LONGEST_TITLE = 255, 32
_RECORD_HELP = (
    "The record's IRI, or any short name by which other rows can refer to it. It may be left empty."
)
_HOW_TO = (
    (
        "One record in each row",
        "Dark headings with a * are mandatory. Select a cell to see its column's help.",
    ),
    ("Several values", "Put a bar between them: maps | atlases. Write \\| for a bar within a value."),
    ("Other languages", "Copy the column, and change the language in its heading: Title (de)."),
    ("Several nested things", "Copy their columns, and number the headings: Author 2 > Family name."),
)


class _Column(NamedTuple):
    heading: str
    shape: str
    field: Field
    is_mandatory: bool
    hint: str = ""


def write_template(document: Document, profiles: Sequence[Profile], notes: list[str]) -> bytes:
    shapes = record_shapes(document, profiles)
    if not any(map(offered_fields, shapes.values())):
        raise ScartError(f"{quoted(document.label(profiles[0]))} has no fields to fill in.")
    planner, writer = _Planner(document, shapes), _Writer(document)
    for shape, columns in planner.sheets():
        writer.add_sheet(planner.sheet_names[shape.iri], columns, planner.headings.record_heading(shape))
    return writer.finish()


class _Planner:
    def __init__(self, document: Document, shapes: dict[str, ShapeForm]) -> None:
        self._document, self._shapes, self.headings = document, shapes, HeadingMatcher(document, shapes)
        self._waiting: list[ShapeForm] = []
        self.sheet_names = sheet_names(shapes.values())

    def sheets(self) -> Iterator[tuple[ShapeForm, list[_Column]]]:
        """The main shape, those that nothing nests, and those that do not fit where they are nested."""
        shapes = distinct(self._shapes.values())
        nested = {self._shapes[iri].iri for shape in shapes for field in shape.fields for iri in field.shapes}
        for place, shape in enumerate(filter(offered_fields, shapes)):
            if place == 0 or shape.iri not in nested:
                self._sheet_for(shape)
        for shape in self._waiting:
            yield shape, list(self._columns(shape, (shape.iri,), "", is_due=True))

    def _sheet_for(self, shape: ShapeForm) -> str:
        if all(shape.iri != each.iri for each in self._waiting):
            self._waiting.append(shape)
        return self.sheet_names[shape.iri]

    def _columns(
        self, shape: ShapeForm, path: tuple[str, ...], before: str, *, is_due: bool
    ) -> Iterator[_Column]:
        for field in offered_fields(shape):
            name, is_mandatory = before + self.headings.heading_of(field, shape), is_due and field.least > 0
            nested = [
                each for each in distinct(map(self._shapes.__getitem__, field.shapes)) if offered_fields(each)
            ]
            inline = [
                each
                for each in nested
                if len(path) <= _DEEPEST
                and each.iri not in path
                and len(offered_fields(each)) <= _MOST_INLINE
            ]
            hints = ["Its IRI, if it has one; describe it in the next columns."] if inline else []
            if sheets := [self._sheet_for(each) for each in nested if each not in inline]:
                hints = [f"The {RECORD_HEADING} of a row on the sheet {listing(sheets, 'or')}."]
            if sheets or not inline or field.takes_iris or field.takes_literals:
                for language in self._languages(field):
                    heading = f"{name}{language}"
                    yield _Column(heading, shape.iri, field, is_mandatory and not inline, " ".join(hints))
                    is_mandatory = is_mandatory and bool(inline)
            for each in inline:
                which = f" ({each.label})" if len(field.shapes) > 1 else ""
                is_only = is_mandatory and not which
                yield from self._columns(each, (*path, each.iri), f"{name}{which} > ", is_due=is_only)

    def _languages(self, field: Field) -> list[str]:
        if not field.needs_language:
            return [""]
        label = self._document.all(Usage)[field.usage].label.choose()
        tags = field.languages[:_MOST_LANGUAGES] or [(label and label.language) or "en"]
        return [f" ({tag})" if len(tag.partition("-")[0]) == 2 else f"@{tag}" for tag in tags]


class _Writer:
    def __init__(self, document: Document) -> None:
        self._document, self._book = document, new_workbook()
        self._lists: dict[tuple[str, ...], int] = {}
        self._guide = [("Sheet", "Column", "Rule", "Help")]

    def add_sheet(self, name: str, columns: Sequence[_Column], record_heading: str) -> None:
        sheet: Worksheet = self._book.create_sheet(name)
        for number, column in enumerate(columns, 1):
            rule, choices = self._rule(column), self._choices(column.field)
            heading = f"{column.heading} *" if column.is_mandatory else column.heading
            put_heading(sheet, number, heading, is_strong=column.is_mandatory)
            advice = "\n".join(filter(None, (rule, column.field.help)))
            validation = _prepare(sheet, number, heading, advice, _number_format(column.field))
            if choices:
                self._offer(validation, column.field, choices)
            self._guide.append((name, column.heading, rule, column.field.help))
        put_heading(sheet, len(columns) + 1, record_heading, is_strong=False)
        _prepare(sheet, len(columns) + 1, record_heading, _RECORD_HELP, TEXT_FORMAT)
        sheet.row_dimensions[1].height = 32
        sheet.freeze_panes = "A2"

    def _rule(self, column: _Column) -> str:
        document, field = self._document, column.field
        main = document.all(Usage)[field.usage]
        found = (each for each in fields_of(document, column.shape) if main in each.rules)
        rules = next(found, FieldRules((main,)))
        usage = rules.headline
        obligation = (Obligation.MANDATORY if field.least else usage.obligation).title()
        several = "" if field.most == 1 or field.shapes else " (put | between values)"
        schemes = [document.label(scheme) for scheme in document.schemes_for(usage)]
        sentences = [
            f"{obligation}, {how_often(usage)}{several}",
            *field.rules,
            column.hint or (not field.choices and kind_of_value(usage)),
            schemes and f"From {listing(schemes, 'or')}",
            usage.pattern and f"Pattern: {usage.pattern}",
            *limits(document, replace(usage, allowed_values=())),
            *further_rules(document, rules),
        ]
        return " ".join(f"{each.removesuffix('.')}." for each in sentences if isinstance(each, str) and each)

    def _choices(self, field: Field) -> tuple[str, ...]:
        """Labels, and for a label that two values share, what tells them apart."""
        choices = [choice for choice, _ in choices_of(self._document, field)] or field.choices
        names = Counter(name for each in choices for name in {each.label.casefold(), each.code.casefold()})
        return tuple(
            each.label
            if names[each.label.casefold()] == 1
            else each.caption
            if each.code
            else text_of(each.term)
            for each in choices[:MOST_ROWS]
        )

    def _offer(self, validation: DataValidation, field: Field, choices: tuple[str, ...]) -> None:
        letters = column_letters(self._lists.setdefault(choices, len(self._lists)))
        validation.type = "list"
        validation.formula1 = f"{LISTS_SHEET}!${letters}$1:${letters}${len(choices)}"
        # A code, or several values in a cell, are right too and yet not in the list.
        validation.showErrorMessage = field.most == 1
        validation.errorStyle = "warning"
        validation.error = "This is not one of the listed values."

    def finish(self) -> bytes:
        advice = [("Every sheet", topic, "", text) for topic, text in _HOW_TO]
        add_table(self._book, GUIDE_SHEET, [self._guide[0], *advice, *self._guide[1:]])
        if self._lists:
            sheet: Worksheet = self._book.create_sheet(LISTS_SHEET)
            sheet.sheet_state = "hidden"
            for choices, index in self._lists.items():
                for row, text in enumerate(choices, 1):
                    put_text(sheet, row, index + 1, text)
        return workbook_bytes(self._book)


def _prepare(sheet: Worksheet, number: int, heading: str, advice: str, number_format: str) -> DataValidation:
    """Give a column its width, its format and the help that shows when one of its cells is selected."""
    letters, advice = column_letters(number - 1), writable(advice)
    sheet.column_dimensions[letters].width = min(max(len(heading) + 4, 18), 36)
    sheet.column_dimensions[letters].number_format = number_format
    sheet[f"{letters}1"].comment = Comment(advice[:2000], "SCART", height=160, width=320)
    validation = DataValidation(
        sqref=f"{letters}2:{letters}{MOST_ROWS}",
        allow_blank=True,
        showInputMessage=True,
        promptTitle=_cut(writable(heading), _LONGEST_TITLE),
        prompt=_cut(advice, _LONGEST_PROMPT),
    )
    sheet.add_data_validation(validation)
    return validation


def _number_format(field: Field) -> str:
    """Text wherever a spreadsheet might otherwise drop a leading zero or make a date of 2024-03."""
    if field.datatypes == (XSD.date,):
        return "yyyy-mm-dd"
    if field.datatypes == (XSD.dateTime,):
        return "yyyy-mm-dd hh:mm:ss"
    return "General" if field.datatypes and NUMERIC.issuperset(field.datatypes) else TEXT_FORMAT


def _cut(text: str, most: int) -> str:
    """Excel counts in UTF-16."""
    units = text.encode("utf-16-le")
    return text if len(units) <= 2 * most else units[: 2 * most - 2].decode("utf-16-le", "ignore") + "…"
