"""A report as one HTML page that needs no other file."""

from __future__ import annotations

from jinja2 import Environment, PackageLoader, StrictUndefined

from vocab.findings import Report
from vocab.model import Document, Severity
from vocab.reports.completeness import completeness
from vocab.reports.grouping import by_rule, gap_lines, outcome, record_name

_LISTED_PER_RULE = 100


def write_html(report: Report, document: Document) -> str:
    environment = Environment(
        loader=PackageLoader("vocab.reports", "."),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("page.html").render(
        title=document.title(),
        report=report,
        outcome=outcome(report),
        gaps=gap_lines(report),
        counts={severity.value: report.count(severity) for severity in Severity},
        groups=by_rule(report.findings),
        shapes=completeness(report, document),
        record_name=record_name,
        most=_LISTED_PER_RULE,
    )
