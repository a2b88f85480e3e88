"""A report as a spreadsheet: a finding in each row."""

from __future__ import annotations

from vocab.findings import Report
from vocab.tables.csv_writer import csv_bytes

_COLUMNS = (
    *("file", "row", "column", "record", "record_label", "severity"),
    *("label", "property", "value", "rule", "message", "suggestion", "place"),
)


def write_csv(report: Report) -> bytes:
    """What was not checked comes last, in rows with no severity."""
    rows = [finding.as_json() for finding in report.findings]
    rows += ({"rule": kind, "message": message} for kind, message in report.gaps)
    return csv_bytes([_COLUMNS, *([row.get(column) for column in _COLUMNS] for row in rows)])
