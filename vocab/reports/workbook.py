"""Writes a report as a workbook: the verdict, the findings to sort and filter, and completeness by field."""

from __future__ import annotations

from collections.abc import Sequence

from openpyxl import Workbook

from vocab.findings import Report
from vocab.model import Document
from vocab.rdf.terms import is_blank, text_of
from vocab.reports.completeness import completeness
from vocab.reports.grouping import by_rule, outcome
from vocab.tables.xlsx_writer import add_table, new_workbook, workbook_bytes
from vocab.wording import count

_MOST_FINDINGS = 100_000
_FINDINGS = (
    "Severity",
    "File",
    "Row",
    "Column",
    "Record",
    "Field",
    "Value",
    "Finding",
    "Suggestion",
    "Rule",
    "IRI",
)
_SUMMARY_WIDTH = 110


def write_workbook(report: Report, document: Document) -> bytes:
    book = new_workbook()
    summary = [("Validation report", document.title()), ("Verdict", outcome(report))]
    summary += ((kind.replace("-", " ").capitalize(), message) for kind, message in report.gaps)
    summary += ((group.severity.capitalize(), group.summary) for group in by_rule(report.findings))
    summary += (("Note", note) for note in report.other_notes)
    if (more := len(report.findings) - _MOST_FINDINGS) > 0:
        summary.append(("Note", f"{count(more, 'finding')} did not fit. The CSV report lists them all."))
    add_table(book, "Summary", summary).column_dimensions["B"].width = _SUMMARY_WIDTH
    findings = [
        (
            each.severity.value,
            each.file,
            str(each.row or ""),
            each.column or each.place or "",
            each.record_label,
            each.label,
            "" if is_blank(each.value) else text_of(each.value or ""),
            each.message,
            each.suggestion or "",
            each.rule,
            "" if is_blank(each.record) else each.record,
        )
        for each in report.findings[:_MOST_FINDINGS]
    ]
    _add_list(book, "Findings", [_FINDINGS, *findings], numbers="C")
    fields = [
        (shape.label, use.label, use.obligation.value, str(use.filled), str(shape.records), str(use.percent))
        for shape in completeness(report, document)
        for use in shape.fields
    ]
    headings = ("Shape", "Field", "Obligation", "Filled in", "Out of", "Per cent")
    _add_list(book, "Completeness", [headings, *fields], numbers="DEF")
    return workbook_bytes(book)


def _add_list(book: Workbook, name: str, rows: Sequence[Sequence[str]], numbers: str) -> None:
    """`numbers` holds the letters of the columns that should sort as numbers."""
    sheet = add_table(book, name, rows)
    sheet.auto_filter.ref = sheet.dimensions
    for cell in (each for letter in numbers for each in sheet[letter][1:] if each.value):
        cell.value = int(cell.value)
