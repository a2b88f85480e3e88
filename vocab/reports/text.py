"""Writes a report for the terminal, record by record, with each recurring finding told once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

from vocab.findings import Finding, Report, missing_message
from vocab.model import Obligation
from vocab.reports.grouping import RuleGroup, by_rule, gap_lines, outcome, record_name
from vocab.wording import printable

_RECURRING = 10
_EXAMPLES = 3


def write_text(report: Report, *, in_full: bool = False) -> str:
    # Each unreadable file needs its own mending.
    groups = [] if in_full else by_rule(each for each in report.findings if each.rule != "unreadable")
    recurring = [group for group in groups if len(group.findings) > _RECURRING]
    told = {(group.severity, group.label, group.rule) for group in recurring}
    by_record = defaultdict(list)
    for finding in report.findings:
        if (finding.severity, finding.label, finding.rule) not in told:
            by_record[finding.file, finding.record, finding.row].append(finding)
    blocks = [[record_name(findings[0]), *map(_line, findings)] for findings in by_record.values()]
    if recurring:
        blocks.append(["Recurring findings (--all lists every one):"])
        blocks += [list(_group(group)) for group in recurring]
    blocks.append(
        [
            *map(printable, [*(f"Note: {note}" for note in report.other_notes), *gap_lines(report)]),
            outcome(report),
        ]
    )
    return "\n\n".join("\n".join(block) for block in blocks) + "\n"


def _line(finding: Finding) -> str:
    place = f"column {finding.column}" if finding.column else finding.place
    message = finding.message.removeprefix(f"{finding.file}, ").removeprefix(f"{finding.file}: ")
    return f"  {finding.severity:<8} {printable(message)}" + (f" ({printable(place)})" if place else "")


def _group(group: RuleGroup) -> Iterator[str]:
    yield f"  {group.severity:<8} {printable(group.summary)}"
    examples = group.examples(_EXAMPLES)
    if len(examples) == 1:
        message = examples[0][0].message
        # The summary has said as much already.
        if message not in (missing_message(group.label, each) for each in Obligation):
            yield f"{'':11}{printable(message)}"
        names = dict.fromkeys(map(_example, group.findings[: 10 * _EXAMPLES]))
        yield from (f"{'':13}e.g. {name}" for name in list(names)[:_EXAMPLES])
        return
    for finding, times in examples:
        yield f"{'':11}{printable(finding.message)}" + (f" ({times:,} times)" if times > 1 else "")
        yield f"{'':13}e.g. {_example(finding)}"


def _example(finding: Finding) -> str:
    return record_name(finding) + (f", at {printable(finding.place)}" if finding.place else "")
