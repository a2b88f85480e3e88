"""Arranges and words a profile's shapes and usages for its web page."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

from registry_server.routes.web.page_request import PageRequest
from registry_server.routes.web.term_links import TermLink
from vocab.formats.specification import phrases
from vocab.model import Document, Element, Group, Shape, Usage
from vocab.model.cross_field import ShapeRules
from vocab.model.document import in_order
from vocab.model.field_rules import fields_of
from vocab.rdf.namespaces import compact
from vocab.shacl.constraint_text import describe_kept


class ShapeLink(NamedTuple):
    label: str
    href: str


@dataclass(frozen=True, slots=True, kw_only=True)
class UsageView:
    usage: Usage
    label: str
    definition: str
    is_inherited: bool
    elements: list[TermLink]
    how_often: str
    #: Its condition, and the rules that tie it to other fields and records.
    conditions: list[str]
    kind_of_value: str
    schemes: list[TermLink]
    classes: list[TermLink]
    shapes: list[ShapeLink]
    limits: list[str]


@dataclass(frozen=True, slots=True, kw_only=True)
class ShapeView:
    shape: Shape
    label: str
    anchor: str
    classes: list[TermLink]
    kept: list[str]
    #: Each group's heading, which is empty for usages in none, with its rules.
    sections: list[tuple[str, list[UsageView]]]


def anchor_of(shape: str) -> str:
    return "shape-" + hashlib.sha256(shape.encode(errors="replace")).hexdigest()[:8]


class Specification:
    """`document` is `published` with its inherited parts written out. Links keep to the version `pinned`."""

    def __init__(
        self, request: PageRequest, published: Document, document: Document, pinned: int | None
    ) -> None:
        self._request, self._published, self._document, self._pinned = request, published, document, pinned
        self._prefixes = document.prefixes()
        self._shape_rules = cache(partial(ShapeRules.of, document, languages=request.languages))
        # A profile that came from a table or from SHACL only names its elements.
        bare = [iri for iri, element in document.all(Element).items() if not element.definition]
        self._definitions = {
            term.item.iri: term.item.definition.best(request.languages)
            for term in reversed(request.catalogue.find(*bare))
        }

    def parts(self, profile: str) -> list[ShapeView]:
        document = self._document
        return [
            ShapeView(
                shape=shape,
                label=document.label(shape, self._request.languages),
                anchor=anchor_of(shape.iri),
                classes=self._mentions(shape.target_classes),
                kept=describe_kept(document, shape.iri),
                sections=self._sections(shape),
            )
            for shape in document.shapes_of(profile)
        ]

    def rule(self, usage: Usage, further: Iterable[str] = ()) -> UsageView:
        document, languages = self._document, self._request.languages
        # A table's note on use often repeats the element's definition.
        registered = "" if usage.comment else self._definitions.get(usage.element or "", "")
        return UsageView(
            usage=usage,
            label=document.label(usage, languages),
            definition=document.definition(usage, languages) or registered,
            is_inherited=self._published.get(Usage, usage.iri) is None,
            elements=self._mentions(filter(None, (usage.element, *usage.alternatives))),
            conditions=self._shape_rules(usage.shape).guidance(usage),
            how_often=phrases.how_often(usage),
            kind_of_value=phrases.kind_of_value(usage),
            schemes=[
                TermLink(each.iri, document.label(each, languages)) for each in document.schemes_for(usage)
            ],
            classes=self._mentions(usage.classes),
            shapes=list(filter(None, map(self.shape_link, usage.value_shapes))),
            limits=[
                *phrases.limits(document, usage, with_classes=False),
                *describe_kept(document, usage.iri),
                *further,
            ],
        )

    def shape_link(self, iri: str | None) -> ShapeLink | None:
        shape = self._document.get(Shape, iri)
        if shape is None or shape.profile is None:
            return None
        page = self._request.term_url(shape.profile, version=None if shape.borrowed else self._pinned)
        return ShapeLink(
            self._document.label(shape, self._request.languages), f"{page}#{anchor_of(shape.iri)}"
        )

    def _sections(self, shape: Shape) -> list[tuple[str, list[UsageView]]]:
        document = self._document
        rank = {group.iri: place for place, group in enumerate(in_order(document.all(Group).values()))}
        grouped: dict[tuple[Group, ...], list[UsageView]] = {}
        for field in fields_of(document, shape.iri):
            usage = field.headline
            path: list[Group] = []
            group = document.get(Group, usage.group)
            while group and group not in path:
                path.insert(0, group)
                group = document.get(Group, group.parent)
            grouped.setdefault(tuple(path), []).append(
                self.rule(usage, phrases.further_rules(document, field))
            )
        return [
            (" › ".join(document.label(group, self._request.languages) for group in path), grouped[path])
            for path in sorted(grouped, key=lambda path: [rank[group.iri] for group in path])
        ]

    def _mentions(self, iris: Iterable[str]) -> list[TermLink]:
        return [
            TermLink(
                iri,
                self._document.label(iri, self._request.languages),
                "" if (name := compact(iri, self._prefixes)) == iri else name,
            )
            for iri in iris
        ]
