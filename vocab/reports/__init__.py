"""A validation report, written for people and for programs."""

from __future__ import annotations

import json
from enum import StrEnum

from vocab.findings import Report
from vocab.model import Document


class ReportFormat(StrEnum):
    TEXT = "text"
    JSON = "json"
    CSV = "csv"
    HTML = "html"
    SHACL = "shacl"
    XLSX = "xlsx"


def write_report(report: Report, format: str, document: Document, *, in_full: bool = False) -> bytes:
    """`document` holds the profile. Text groups a finding that recurs, unless it is wanted `in_full`."""
    match ReportFormat(format):
        case ReportFormat.TEXT:
            from vocab.reports.text import write_text

            return write_text(report, in_full=in_full).encode(errors="replace")
        case ReportFormat.JSON:
            return (json.dumps(report.as_json(), ensure_ascii=False, indent=2) + "\n").encode(
                errors="replace"
            )
        case ReportFormat.CSV:
            from vocab.reports.table import write_csv

            return write_csv(report)
        case ReportFormat.HTML:
            from vocab.reports.page import write_html

            return write_html(report, document).encode(errors="replace")
        case ReportFormat.SHACL:
            from vocab.reports.w3c import write_shacl_report

            return write_shacl_report(report)
        case ReportFormat.XLSX:
            from vocab.reports.workbook import write_workbook

            return write_workbook(report, document)
