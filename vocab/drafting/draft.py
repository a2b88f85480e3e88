"""Drafts a profile from records, and validates those records against the draft."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from vocab.derivation.strictness import ResolvedUsage, SchemaIndex, summarise
from vocab.drafting.builder import ProfileBuilder
from vocab.drafting.registry_lookup import RegistryLookup
from vocab.drafting.survey import Survey, terms_in
from vocab.errors import ScartError
from vocab.files import Source
from vocab.findings import Finding
from vocab.model import Class, Document, Obligation, Profile, Severity, Text, Usage
from vocab.model.minting import mint
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDFS, compact
from vocab.rdf.terms import Literal
from vocab.rdf.xsd import is_well_formed
from vocab.records.inputs import UNREADABLE, Records
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.records.rereading import each_location, read_at
from vocab.registry import Registry
from vocab.validation.validator import Validator
from vocab.wording import count, listing, printable, quoted

#: What gives way when the records break a rule of their own draft, by the name of the rule.
_GIVING_WAY: Mapping[str, Mapping[str, Any]] = {
    "missing": {"obligation": Obligation.RECOMMENDED},
    "too-many": {"max_occurs": None},
    "node-kind": {"node_kind": None, "value_shapes": ()},
    "datatype": {"datatypes": ()},
    "scheme": {"schemes": ()},
    "allowed-values": {"allowed_values": ()},
    "language": {"languages": ()},
    "unique-language": {"unique_languages": False},
    # A doubtful date, number or name is no longer doubtful as plain text.
    "ambiguous": {"datatypes": (), "schemes": ()},
    "nested": {"value_shapes": ()},
}


class NoRecordsError(ScartError):
    """There was nothing to draft from. `unreadable` tells whether that is for want of a readable file."""

    def __init__(self, message: str, unreadable: bool) -> None:
        super().__init__(message)
        self.unreadable = unreadable


@dataclass(frozen=True, slots=True)
class DraftProfile:
    """A proposed profile. The comment of each usage holds the evidence for it."""

    document: Document
    profile: Profile
    records: int
    #: The errors that the records have against it: ill-formed values and cells.
    faults: list[Finding]
    unreadable: list[str]
    notes: list[str]

    def describe(self, usage: Usage) -> str:
        """Such as `Title (dc:title): mandatory, text`."""
        schema, element = SchemaIndex(self.document), usage.element or ""
        known_as = "" if element.startswith(self.document.iri) else f" ({printable(compact(element))})"
        return f"{schema.label(usage)}{known_as}: {summarise(ResolvedUsage(usage, schema))}"

    @property
    def summary(self) -> str:
        but = f", but for {count(len(self.faults), 'ill-formed value')}" if self.faults else ""
        return f"Drafted from {count(self.records, 'record')}. None has an error against it{but}."


def draft_profile(
    document: Document,
    title: Text,
    locations: Sequence[str | Source],
    *,
    registry: Registry | None = None,
    options: ReadOptions = DEFAULT_OPTIONS,
    progress: Callable[[int, int], None] | None = None,
) -> DraftProfile:
    """A copy of `document` with a profile that the records meet. `progress` may raise, to stop the work."""
    notes: list[str] = []
    reading = _LoadedRecords(each_location(locations, notes), options, progress or (lambda done, total: None))
    notes += reading.notes
    if not reading.units:
        reasons = reading.unreadable or notes
        message = "\n".join(["There are no records to draft a profile from.", *reasons[:10]])
        raise NoRecordsError(message, bool(reading.unreadable))
    document = document.copy()
    profile = Profile(iri=mint(document, document.iri, title.best(), fallback="profile"), label=title)
    builder = ProfileBuilder(document, profile, RegistryLookup(registry, notes))
    elements, classes = terms_in(unit.graph for unit in reading.units)
    builder.adopt_terms(elements, classes, reading.headings)
    if empty := [quoted(heading) for iri, heading in reading.headings.items() if iri not in elements]:
        notes.append(f"Left out, for having no values: the column{'s' * (len(empty) > 1)} {listing(empty)}.")
    hierarchy = Graph(
        (each.iri, RDFS.subClassOf, parent)
        for each in document.all(Class).values()
        for parent in each.parents
    )
    survey = Survey(reading.units, hierarchy)
    described = Text.of(f"Drafted from {count(survey.records, 'record')}.", "en")
    profile = replace(profile, definition=described, agency=document.agency, status="draft")
    document.put(profile)
    builder.add_shapes(survey)
    faults = _settle(document, profile, builder, reading)
    return DraftProfile(document, profile, survey.records, faults, reading.unreadable, notes + survey.notes)


class _LoadedRecords:
    """All the records, in memory. Tables are read again for each check, by the draft's own labels."""

    def __init__(
        self,
        locations: Sequence[str | Source],
        options: ReadOptions,
        progress: Callable[[int, int], None],
    ) -> None:
        self._options, self._progress = options, progress
        self._tables: dict[str | Source, None] = {}
        self.units: list[Records] = []
        self.unreadable: list[str] = []
        self.notes: dict[str, None] = {}
        self.headings: dict[str, str] = {}
        for done, location in enumerate(locations):
            for unit in read_at(location, None, options):
                progress(done, len(locations))
                self.unreadable += [each.message for each in unit.findings if each.rule == UNREADABLE]
                self.notes.update(dict.fromkeys(unit.notes))
                if unit.locate:
                    self._tables[location] = None
                    self.headings = self.headings | dict(reversed(list(unit.columns.items())))
                if not unit.is_empty:
                    self.units.append(unit)

    def errors(self, document: Document, profile: Profile) -> Iterator[Finding]:
        validator = Validator(document, [profile.iri])
        rows = (
            unit for each in self._tables for unit in read_at(each, document, self._options) if unit.locate
        )
        for units in ((unit for unit in self.units if not unit.locate), rows):
            for unit in units:
                self._progress(0, 0)
                found = validator.validate(
                    unit.graph, unit.file, resource=unit.resource, shape=unit.shape
                ).findings
                found = unit.locate(found) if unit.locate else found
                yield from (finding for finding in found if finding.severity is Severity.ERROR)


def _settle(
    document: Document, profile: Profile, builder: ProfileBuilder, reading: _LoadedRecords
) -> list[Finding]:
    """Loosen what the records still break, and return the errors that are the records' own.

    The survey cannot foresee everything: a cell is split or typed by the rules of its column, for one.
    """
    while True:
        errors = list(reading.errors(document, profile))
        broken = {(each.usage, each.rule) for each in errors if each.usage and not _is_ill_formed(each)}
        before = dict(document.all(Usage))
        for iri, rule in sorted(broken):
            usage = document.all(Usage)[iri]
            if rule == "scheme" and not usage.schemes:
                document.put(builder.free_from_element_schemes(usage))
            else:
                document.put(replace(usage, **_GIVING_WAY.get(rule, {})))
        if document.all(Usage) == before:
            return errors


def _is_ill_formed(finding: Finding) -> bool:
    return (
        finding.rule == "datatype"
        and isinstance(finding.value, Literal)
        and not is_well_formed(finding.value)
    )
