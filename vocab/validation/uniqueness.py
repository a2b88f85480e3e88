"""Values that no two records may share.

A check sees one file, row or entry at a time, perhaps in another process. So it makes a provisional finding
of every such value, which gets its label, row and column as any finding does. Whoever sees all the records
then drops the finding, or names the other record in it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from vocab.findings import Finding
from vocab.model.constraints import BY_FIELD
from vocab.rdf.terms import Term, folded, is_blank, is_iri
from vocab.validation.data import DataGraph
from vocab.validation.results import OWN_RULE, Fault, Focus, Result
from vocab.wording import printable, quoted

_PROVISIONAL = "provisional"
#: Stands for the other record. Users' text has no control characters by the time it is in a message.
_OTHER = "\x00"
_FAULT = Fault(
    OWN_RULE + _PROVISIONAL,
    message=f"must be unique, and {_OTHER} has it too. Change one of them, or remove the duplicate record.",
    is_aside=True,
)


def provisional_faults(_: DataGraph, __: Term, values: Collection[Term]) -> Sequence[Fault]:
    return [_FAULT._replace(value=each) for each in values if not is_blank(each)]


def without_provisional(results: Mapping[Focus, Sequence[Result]]) -> dict[Focus, list[Result]]:
    return {
        focus: [each for each in found if each.component != _FAULT.component]
        for focus, found in results.items()
    }


def is_provisional(finding: Finding) -> bool:
    return finding.rule == _PROVISIONAL


def shared_with(finding: Finding, other: str) -> Finding:
    """A provisional finding made final. `other` names the record that has the value too."""
    rule = BY_FIELD["is_unique"].rule
    return replace(
        finding, rule=rule, component=OWN_RULE + rule, message=finding.message.replace(_OTHER, other)
    )


class SeenValues:
    """Remembers the first record with each value, so that every later one is found."""

    def __init__(self) -> None:
        #: By usage and value: the thing's IRI if it may be described again, its file, and its name there.
        self._first: dict[tuple[str | None, Term], tuple[Term | None, str, str]] = {}

    def settle(self, findings: Iterable[Finding]) -> list[Finding]:
        settled = (self._settle(each) if is_provisional(each) else each for each in findings)
        return [each for each in settled if each]

    def _settle(self, finding: Finding) -> Finding | None:
        # One thing may be described in several files, but two rows are two records whatever their IRIs.
        is_row = finding.row is not None and finding.node == finding.record
        thing = finding.node if is_iri(finding.node) and not is_row else None
        ours = thing, finding.file, _name(finding)
        first = self._first.setdefault((finding.usage, folded(finding.value or "")), ours)
        if first is ours or (thing and first[0] == thing):
            return None
        _, file, name = first
        return shared_with(finding, name if file == finding.file else f"{name} in {printable(file)}")


def _name(finding: Finding) -> str:
    if finding.row is not None:
        return f"row {finding.row}"
    if is_iri(finding.record):
        return printable(finding.record)
    return quoted(finding.record_label) if finding.record_label else "a record"
