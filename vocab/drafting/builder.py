"""Builds a document from a survey of records: its shapes, usages, elements and schemes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any

from vocab.drafting.cells import datatype_of_cells
from vocab.drafting.data_quality import remarks_on
from vocab.drafting.heading_suggestions import query_for
from vocab.drafting.inference import Inference, infer, recurring, tally
from vocab.drafting.registry_lookup import RegistryLookup
from vocab.drafting.survey import RECORDS, ElementStatistics, NodeGroup, Survey
from vocab.matching.word_forms import words
from vocab.model import Class, Document, Element, ElementSet, Profile, Scheme, Shape, Text, Usage, Value
from vocab.model.embedded_terms import borrow
from vocab.model.minting import child_iri, mint
from vocab.rdf.namespaces import RDF, compact
from vocab.rdf.terms import Literal, is_blank
from vocab.records.tables.inferred_fields import COLUMN_NAMESPACE
from vocab.registry import Hit
from vocab.repair.spellings import by_spelling
from vocab.tables.sheets import split_language
from vocab.wording import count, listing, printable, quoted

#: A registered scheme that leaves out more of the values than this is not worth a mention.
_MOST_OUTSIDE = 0.6
_MOST_LISTED = 15
_NAMING = ("/title", "#title", "/name", "#prefLabel")
#: Such a field is free text, however few different things have been written in it so far.
_PROSE_WORDS = {"title", "description", "abstract", "summary", "note", "comment", "remark"}
_TIME_WORDS = ("date", "year", "time", "issued", "created", "modified", "published")


class ProfileBuilder:
    def __init__(self, document: Document, profile: Profile, lookup: RegistryLookup) -> None:
        self._document, self._profile, self._lookup = document, profile, lookup
        #: For a table's column: the element that stands for it, and why.
        self._elements: dict[str, tuple[str, str]] = {}
        self._headings: dict[str, str] = {}

    def adopt_terms(
        self, elements: Sequence[str], classes: Sequence[str], headings: Mapping[str, str]
    ) -> None:
        """Borrow what is registered. A column that names no known element gets a new one."""
        document = self._document
        self._headings = {
            iri: heading if "://" in heading else split_language(heading)[0]
            for iri, heading in headings.items()
        }
        known = [iri for iri in elements if not iri.startswith(COLUMN_NAMESPACE)]
        for column in (iri for iri in elements if iri.startswith(COLUMN_NAMESPACE)):
            self._elements[column] = self._element_for(
                self._headings.get(column) or document.label(column), known
            )
            known.append(self._elements[column][0])
        for source in self._lookup.terms([*known, *classes]):
            document.apply(borrow(document, source))
        document.put(*(Element(iri=iri, borrowed=True) for iri in known if not document.get(Element, iri)))
        document.put(*(Class(iri=iri, borrowed=True) for iri in classes if not document.get(Class, iri)))

    def add_shapes(self, survey: Survey) -> None:
        document, kinds = self._document, list(survey.things)
        shapes: dict[NodeGroup, Shape] = {}
        for order, kind in enumerate(kinds):
            name = document.label(kind.of_class or kind.under) if kind != RECORDS else "Record"
            shapes[kind] = Shape(
                iri=mint(document, self._profile.iri, name, fallback="shape"),
                label=Text.of(name),
                definition=Text.of(_origin(kind, len(survey.things[kind])), "en"),
                profile=self._profile.iri,
                target_classes=(kind.of_class,) if kind.of_class and survey.by_class else (),
                order=Decimal(order + 1),
            )
            document.put(shapes[kind])
        for kind in kinds:
            noun = "record" if kind == RECORDS or len(kinds) == 1 else "description"
            uses = survey.uses(kind)
            places = {iri: place for place, iri in enumerate(self._headings)}
            uses.sort(
                key=lambda use: (places.get(use.element, 0), not use.element.endswith(_NAMING), -use.present)
            )
            for order, use in enumerate(uses):
                inferences = [*infer(use, len(survey.things[kind]), noun), *self._values(use, shapes)]
                self._add_usage(shapes[kind], use, order + 1, inferences)

    def _add_usage(
        self, shape: Shape, use: ElementStatistics, order: int, inferences: list[Inference]
    ) -> None:
        element, why = self._elements.get(use.element, (use.element, ""))
        rules: dict[str, Any] = {name: value for each in inferences for name, value in each.rules.items()}
        evidence = " ".join(filter(None, [*(each.evidence for each in inferences), *remarks_on(use), why]))
        heading = self._headings.get(use.element, "")
        usage = Usage(
            iri=mint(self._document, shape.iri, self._name(use), fallback="usage"),
            # A table's columns are matched to the draft by these labels.
            label=Text.of("" if ":" in heading and use.element == element else heading),
            comment=Text.of(evidence, "en"),
            shape=shape.iri,
            element=element,
            order=Decimal(order),
            **rules,
        )
        self._document.put(usage)

    def _name(self, use: ElementStatistics) -> str:
        return self._headings.get(use.element) or self._document.label(use.element)

    def _values(self, use: ElementStatistics, shapes: Mapping[NodeGroup, Shape]) -> Iterator[Inference]:
        if use.nested and use.undescribed:
            links = use.nested.total() + use.undescribed
            yield Inference({}, f"{use.nested.total():,} of {count(links, 'link')} lead to a description.")
        elif use.nested and not (use.literals and any(map(is_blank, use.values))):
            yield Inference({"value_shapes": tuple(sorted(shapes[kind].iri for kind in use.nested))})
        elif not use.nested:
            yield from self._schemes(use)

    def _schemes(self, use: ElementStatistics) -> Iterator[Inference]:
        typed = datatype_of_cells(use) if use.element in self._headings else None
        found = typed if typed and typed.rules else self._registered_scheme(use) or typed
        if found:
            yield found
        is_prose = any(word.removesuffix("s") in _PROSE_WORDS for word in words(query_for(self._name(use))))
        if not (typed or is_prose or (found and found.rules)) and (texts := recurring(use)):
            yield self._listed(use, texts)

    def _listed(self, use: ElementStatistics, texts: Counter[str]) -> Inference:
        lead_in = "Only one value occurs" if len(texts) == 1 else "Few values recur"
        evidence = f"{lead_in}: {tally(texts, _MOST_LISTED)}."
        if not use.literals:
            return Inference({"allowed_values": tuple(text for text, _ in texts.most_common())}, evidence)
        if alike := [listing(map(quoted, group)) for group in by_spelling(texts) if group[1:]]:
            evidence += f" Counted as one value: {'; '.join(alike)}."
        return Inference({"schemes": (self._own_scheme(use, texts),)}, evidence)

    def _registered_scheme(self, use: ElementStatistics) -> Inference | None:
        if any(literal.datatype for literal in use.literals):
            return None
        is_about_time = any(word in self._name(use).lower() for word in _TIME_WORDS)
        in_cells, total = use.element in self._headings, use.values.total()
        fit = self._lookup.best_scheme(use.values, is_about_time=is_about_time, in_cells=in_cells)
        if fit is None or fit.outside.total() > total * _MOST_OUTSIDE:
            return None
        name = printable(fit.source.label(fit.scheme))
        if fit.outside:
            share = f"{total - fit.outside.total():,} of {count(total, 'value')}"
            return Inference(
                {},
                f"The registered scheme {name} fits {share}, but not {tally(fit.outside, 3)}. "
                "Mend those, and it can be used.",
            )
        self._document.apply(borrow(self._document, fit.source))
        how = f", {fit.respelled:,} by name or in another letter case" if fit.respelled else ""
        return Inference(
            {"schemes": (fit.scheme.iri,)}, f"Every value fits the registered scheme {name}{how}."
        )

    def free_from_element_schemes(self, usage: Usage) -> Usage:
        """An element's own schemes apply unless the usage names others, so it names one that takes all."""
        others = self._scheme(
            f"Other values of {self._document.label(usage)}", "Values that no scheme covers."
        )
        schemes = (*(scheme.iri for scheme in self._document.schemes_for(usage)), others)
        return replace(usage, schemes=tuple(sorted(schemes)))

    def _own_scheme(self, use: ElementStatistics, texts: Counter[str]) -> str:
        document, name = self._document, self._name(use)
        scheme = self._scheme(f"{name} values", f"The values that the records give for {name}.")
        for order, spellings in enumerate(by_spelling(texts), 1):
            iri, label = mint(document, scheme, spellings[0], fallback="value"), Text.of(spellings[0])
            codes = tuple(map(Literal, sorted(spellings)))
            document.put(Value(iri=iri, label=label, codes=codes, schemes=(scheme,), order=Decimal(order)))
        return scheme

    def _scheme(self, name: str, definition: str) -> str:
        document = self._document
        iri = mint(document, child_iri(document.iri, "schemes"), name, fallback="scheme")
        document.put(
            Scheme(iri=iri, label=Text.of(name), definition=Text.of(definition, "en"), agency=document.agency)
        )
        return iri

    def _element_for(self, heading: str, taken: Sequence[str]) -> tuple[str, str]:
        same, near = self._lookup.elements_for(heading)
        if same and same.iri not in taken:
            return same.iri, "The column has the name of this registered element."
        document, home = self._document, child_iri(self._document.iri, "terms")
        namespace = f"{home}/"
        document.put(
            ElementSet(
                iri=home,
                label=Text.of(f"{document.label(self._profile)}: own elements"),
                definition=Text.of(
                    "Elements for the columns that no registered element was found for.", "en"
                ),
                agency=document.agency,
                namespace=namespace,
            )
        )
        iri = mint(document, namespace, heading, fallback="column", case="camel")
        definition = Text.of(f"What the column {quoted(heading)} holds.", "en")
        document.put(Element(iri=iri, label=Text.of(heading), definition=definition, element_set=home))
        advice = f" Consider {listing(map(_hit, near), 'or')} instead." if near else ""
        return iri, f"A new element was made for it.{advice}"


def _hit(hit: Hit) -> str:
    return f"{printable(hit.label)} ({printable(compact(hit.iri))})"


def _origin(kind: NodeGroup, things: int) -> str:
    if kind.of_class:
        return f"Drafted from {count(things, 'description')} of the class {compact(kind.of_class)}."
    if kind.under and kind.under != RDF.type:
        return f"Drafted from {count(things, 'description')} given as {compact(kind.under)}."
    return f"Drafted from {count(things, 'record')}."
