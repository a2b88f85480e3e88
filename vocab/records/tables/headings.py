"""Which field a column's heading names: "Title", "dct:title", "Title (de)", "Author 2 > Family name"."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from vocab.forms.fields import Field, ShapeForm
from vocab.model import Document, Element, Usage
from vocab.rdf.namespaces import compact
from vocab.rdf.terms import split_iri
from vocab.records.tables.system_headings import ID_HEADINGS, exported_heading
from vocab.tables.prefixes import Prefixes
from vocab.tables.sheets import heading_key, split_language
from vocab.text import closest

RECORD_HEADING = "Record ID"
#: Never a field's, even in a profile that has one called "ID" or "Record ID".
SURE_RECORD_HEADING = "@id"
#: An export's column for the revision of each record. It is never a field's either.
REVISION_HEADING = "SCART revision"

_RECORD_KEYS = frozenset({"recordid", "recordiri", "recorduri", "record", "id", "iri", "uri", "about"})
_STEP = re.compile(r"\s*[>›./]\s*")
_NUMBERED = re.compile(r"(.*?\D)[ _.#(\[]*([0-9]{1,4})[)\]]?")
_QUALIFIED = re.compile(r"(.+)[(\[]([^(\[]+)[)\]]")
_LONGEST_HEADING = 400
_DEEPEST = 5


class Step(NamedTuple):
    """One of the things that a field describes within a record: the second author, as a Person."""

    field: Field
    number: int
    shape: ShapeForm


class Target(NamedTuple):
    """Where the values of a column go."""

    path: tuple[Step, ...]
    field: Field
    number: int = 1
    language: str = ""
    #: Which of the field's properties was named, if it has several.
    property: str = ""
    #: Other fields that the heading fits as well.
    rivals: tuple[Field, ...] = ()
    #: Whether the field is only broader than what the heading names, or like it.
    is_near: bool = False


def names_record(heading: str) -> bool:
    return heading_key(heading) in _RECORD_KEYS | ID_HEADINGS


class HeadingMatcher:
    def __init__(self, document: Document, shapes: Mapping[str, ShapeForm]) -> None:
        self._document, self._shapes = document, shapes
        self._prefixes = Prefixes(document.prefixes())
        self._names: dict[str, list[dict[str, list[Field]]]] = {}
        self._known: dict[tuple[str, str, int], Target | None] = {}

    def resolve(self, heading: str, shape: ShapeForm, depth: int = 0) -> Target | None:
        is_reserved = heading in ("", SURE_RECORD_HEADING, REVISION_HEADING)
        if is_reserved or len(heading) > _LONGEST_HEADING or depth > _DEEPEST:
            return None
        if (key := (heading, shape.iri, depth)) not in self._known:
            simple, nested = self._simple(heading, shape), next(self._nested(heading, shape, depth), None)
            # Punctuation is ignored in names, and yet "Author > Name" is not the field "Author name".
            target = (nested or simple) if ">" in heading or "›" in heading else (simple or nested)
            self._known[key] = target or self._exported(heading, shape)
        return self._known[key]

    def heading_of(self, field: Field, shape: ShapeForm) -> str:
        """Its label; with its element too, where the label alone would not be read back as this field."""
        target = self.resolve(field.label, shape)
        if target and target.field is field and not (target.rivals or target.language):
            return field.label
        return f"{field.label[:100]} [{compact(field.properties[0], self._document.prefixes())}]"

    def record_heading(self, shape: ShapeForm) -> str:
        return SURE_RECORD_HEADING if self.resolve(RECORD_HEADING, shape) else RECORD_HEADING

    def nearest(self, heading: str, shape: ShapeForm) -> str | None:
        return closest(heading, (field.label for field in shape.fields), 0.75, heading_key)

    def _simple(self, heading: str, shape: ShapeForm) -> Target | None:
        heading = heading.rstrip(" *＊")
        name, language = split_language(heading)
        if "://" in heading or (language and heading.endswith((")", "）"))):
            readings = [(heading, ""), (name, language)]
        else:
            readings = [(name, language)]
        for text, tag in readings:
            if target := self._named(text, shape):
                return target._replace(language=tag)
        for text, tag in readings:
            if (numbered := _NUMBERED.fullmatch(text)) and (target := self._named(numbered[1], shape)):
                return target._replace(number=int(numbered[2]), language=tag)
        return None

    def _exported(self, heading: str, shape: ShapeForm) -> Target | None:
        numbered = _NUMBERED.fullmatch(heading)
        exact, near, language = exported_heading(numbered[1] if numbered and "." not in heading else heading)
        for name in (*exact, *near):
            if (target := self._named(name, shape)) and not (target.rivals and name in near):
                # DSpace puts a language on dates and identifiers too.
                tag = language if target.field.takes_language else ""
                return target._replace(language=tag, is_near=name not in exact)
        return None

    def _named(self, text: str, shape: ShapeForm) -> Target | None:
        qualified = _QUALIFIED.fullmatch(text)
        iri = self._prefixes.expand(qualified[2] if qualified else text.strip())
        if fields := [field for field in shape.fields if iri in field.properties]:
            return Target((), fields[0], property=iri or "")
        for names in self._tiers(shape):
            if fields := names.get(heading_key(text), []):
                rivals = tuple(each for each in fields if each.properties[0] != fields[0].properties[0])
                return Target((), fields[0], rivals=rivals)
        return None

    def _tiers(self, shape: ShapeForm) -> list[dict[str, list[Field]]]:
        """Fields by the label shown, then by any of their labels, then by their elements' names."""
        if shape.iri not in self._names:
            tiers: list[dict[str, list[Field]]] = [{}, {}, {}]
            for field in shape.fields:
                for tier, names in zip(tiers, self._names_of(field), strict=True):
                    for key in set(map(heading_key, names)) - {""}:
                        tier.setdefault(key, []).append(field)
            self._names[shape.iri] = tiers
        return self._names[shape.iri]

    def _names_of(self, field: Field) -> Iterator[Iterable[str]]:
        usage, element = (
            self._document.get(Usage, field.usage),
            self._document.get(Element, field.properties[0]),
        )
        yield [field.label]
        yield [each.text for each in usage.label] if usage else []
        yield [*(each.text for each in (element.label if element else ())), split_iri(field.properties[0])[1]]

    def _nested(self, heading: str, shape: ShapeForm, depth: int) -> Iterator[Target]:
        for joint in _STEP.finditer(heading):
            for step in self._steps(heading[: joint.start()], shape):
                if inner := self.resolve(heading[joint.end() :], step.shape, depth + 1):
                    yield inner._replace(path=(step, *inner.path))

    def _steps(self, text: str, shape: ShapeForm) -> Iterator[Step]:
        """Of several nested shapes one can be named, as in "Creator (Person)"."""
        qualified = _QUALIFIED.fullmatch(text)
        for name, wanted in [(text, ""), *([qualified.groups()] if qualified else [])]:
            target = self._simple(name, shape)
            for nested in (self._shapes[iri] for iri in target.field.shapes) if target else ():
                if target and heading_key(wanted) in ("", heading_key(nested.label)):
                    yield Step(target.field, target.number, nested)
