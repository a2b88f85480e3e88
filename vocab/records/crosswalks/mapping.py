"""One source record as statements, each with the source field that it came from."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace

from vocab.findings import Finding
from vocab.model import Severity
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import Term, Triple, is_absolute_iri, is_language_tag, text_of
from vocab.records.crosswalks.binding import BoundRule, BoundShape
from vocab.records.crosswalks.source_records import Match, PathError, RuleMatcher, SourceRecord
from vocab.records.crosswalks.table import IDENTIFIER, IGNORE, Crosswalk, Rule
from vocab.wording import listing, quoted
from vocab.xml.converters.converter import ConvertedRecord
from vocab.xml.converters.elements import note


@dataclass(slots=True)
class MappedRecord(ConvertedRecord):
    #: Counts from 1 within its file.
    number: int = 1
    shape: str | None = None
    #: What was wrong in reading it, such as an ambiguous date.
    findings: list[Finding] = field(default_factory=list)
    #: The source field of each statement, in its own notation: `245 $a$b`, `titleInfo/title`.
    origins: dict[Triple, str] = field(default_factory=dict)
    #: In XML, the line of each statement.
    lines: dict[Triple, int | None] = field(default_factory=dict)
    #: The rows that describe the record and each thing nested in it.
    rules: dict[str, BoundShape] = field(default_factory=dict)

    def locate(self, findings: Sequence[Finding]) -> list[Finding]:
        """Its own findings, then a validator's with their source fields, less those that echo ours."""
        doubted = {(each.usage, each.value) for each in self.findings}
        others = (each for each in findings if (each.usage, each.value) not in doubted)
        return [*self.findings, *(replace(each, place=self._place(each)) for each in others)]

    def _place(self, finding: Finding) -> str | None:
        """Where the value stands; or where the values stand; or where the crosswalk looked for one."""
        node, predicate = text_of(finding.node or ""), finding.property or ""
        if (triple := (node, predicate, finding.value or "")) in self.origins:
            return _with_line(self.origins[triple], self.lines[triple])
        origins = (self.origins.get((node, predicate, each)) for each in self.graph.objects(node, predicate))
        rules = self.rules[node].rules if node in self.rules else []
        places = [each for each in origins if each] or [
            each.rule.source for each in rules if each.predicate == predicate and each.rule.source
        ]
        return listing(dict.fromkeys(places), "or", most=3) or None


class Mapper:
    """Applies a crosswalk to one record. The values that it takes are added to `used`."""

    def __init__(self, crosswalk: Crosswalk, file: str, source: SourceRecord, used: set[Hashable]) -> None:
        self._crosswalk, self._file, self._source = crosswalk, file, source
        self._matcher, self._used = RuleMatcher(source, used), used
        # A value that names a thing is still there for a row that takes what is left.
        self._names: set[Hashable] = set()
        self._namer = RuleMatcher(source, self._names)

    def is_wanted(self) -> bool:
        """Whether it meets the condition of the row that selects records."""
        if (rule := self._crosswalk.record) is None:
            return True
        try:
            return self._matcher.meets(rule, self._source.root)
        except PathError as error:
            raise self._crosswalk.error(rule, str(error)) from None

    def identifiers(self, shape: BoundShape, within: Match | None = None) -> list[str]:
        rules = (each.rule for each in shape.rules if each.predicate == IDENTIFIER)
        found = (
            each for rule in rules for each in self._found(rule, within or self._source.root, self._namer)
        )
        return [text for _, text in found if text]

    def map(self, shape: BoundShape, resource: str, number: int) -> MappedRecord:
        record = MappedRecord(
            Graph(), resource, number=number, shape=shape.shape.iri if shape.shape else None
        )
        self._describe(record, resource, shape, self._source.root)
        self._used |= self._names
        return record

    def _found(self, rule: Rule, within: Match, matcher: RuleMatcher) -> list[tuple[Match, str]]:
        try:
            matches = matcher.matches(rule, within)
            return [(each, "" if rule.nested else matcher.text(rule, each)) for each in matches]
        except PathError as error:
            raise self._crosswalk.error(rule, str(error)) from None

    def _describe(self, record: MappedRecord, node: str, shape: BoundShape, within: Match) -> bool:
        """Constants alone describe nothing, so this tells whether the source gave any value."""
        record.rules[node], has_values = shape, False
        for bound in (each for each in shape.rules if each.predicate != IDENTIFIER):
            for match, text in self._found(bound.rule, within, self._matcher):
                value: Term | None = None
                if bound.predicate == IGNORE:
                    self._matcher.ignore(match)
                elif bound.nested:
                    value = self._thing(record, bound.nested, match)
                elif text:
                    value = self._value(record, node, bound, match, text)
                if value is not None:
                    record.graph.add(node, bound.predicate, value)
                    if bound.rule.source or bound.nested or len(bound.rule.template) > 1:
                        has_values = True
                        triple = node, bound.predicate, value
                        record.origins.setdefault(triple, match.place or ", ".join(bound.rule.template[1::2]))
                        record.lines.setdefault(triple, match.line)
        if not record.graph.objects(node, RDF.type):
            record.graph.update((node, RDF.type, each) for each in shape.classes)
        return has_values

    def _thing(self, record: MappedRecord, shape: BoundShape, match: Match) -> str | None:
        iri = next(filter(is_absolute_iri, self.identifiers(shape, match)), None)
        node = iri or f"_:record{record.number}-{len(record.rules)}"
        if self._describe(record, node, shape, match) or iri:
            return node
        for predicate in list(record.graph.properties(node)):
            record.graph.remove(node, predicate)
        return None

    def _value(self, record: MappedRecord, node: str, bound: BoundRule, match: Match, text: str) -> Term:
        is_own_text = len(bound.rule.template) != 1 and not bound.rule.lookup
        language = match.language.strip().replace("_", "-") if is_own_text else ""
        if language and not is_language_tag(language):
            note(record.notes, f"{quoted(language)} is not a language code, so text marked with it has none.")
            language = ""
        term, doubt = bound.read(text, language)
        if doubt:
            finding = Finding(
                file=self._file,
                record=record.resource,
                node=node,
                property=bound.predicate,
                usage=bound.field.usage,
                label=bound.label,
                value=term,
                severity=Severity.ERROR,
                rule="ambiguous",
                message=f"{bound.label}: {quoted(text)} {doubt}.",
                place=_with_line(match.place, match.line),
            )
            record.findings.append(finding)
        return term


def _with_line(place: str, line: int | None) -> str:
    return f"{place}, line {line}" if line else place
