"""DSpace's three kinds of XML as the fields that its users know: `dc.contributor.author`, `dc.subject.*`."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator
from fnmatch import translate
from functools import lru_cache
from typing import Any

from lxml import etree

from vocab.records.crosswalks.source_records import Match, alternatives
from vocab.xml.converters.elements import content, split_tag

_XOAI = "http://www.lyncode.com/xoai"
_FIELD_NAME = re.compile(r"[\w*-]+(\.[\w*-]+)+")
_NO_LANGUAGE = ("*", "none", "other")


class DspaceRecord:
    """An item. In an archive, each of its metadata schemas has a file of its own."""

    def __init__(self, elements: Iterable[etree._Element]) -> None:
        self._fields = [
            Match(content(field), name, None, [field], "" if tag in _NO_LANGUAGE else tag, field.sourceline)
            for element in elements
            for field, name, tag in _fields_of(element)
            if content(field)
        ]
        self.root = Match("", "", None)

    def find(self, path: str, context: Any) -> list[Match]:
        fits = _pattern(path).match
        return [each for each in self._fields if fits(each.place)]

    def values(self) -> Iterator[tuple[Hashable, str]]:
        return ((each.parts[0], each.place) for each in self._fields)


def is_dspace(element: etree._Element) -> bool:
    namespace, name = split_tag(element)
    if name == "dim":
        return "dspace" in namespace or element.find("{*}field[@mdschema]") is not None
    return name == "dublin_core" or (name, namespace) == ("metadata", _XOAI)


def is_field_name(path: str) -> bool:
    return _FIELD_NAME.fullmatch(alternatives(path)[0]) is not None


def _fields_of(item: etree._Element) -> Iterator[tuple[etree._Element, str, str]]:
    """Each value, with its field's name and its language."""
    for field in item.iter("{*}field", "{*}dcvalue"):
        if field.get("name") is None:
            names = [field.get("mdschema") or item.get("schema") or "dc", field.get("element", "")]
            names += [qualifier] if (qualifier := field.get("qualifier", "")) not in ("", "none") else []
            language = field.get("lang") or field.get("language") or ""
        else:
            names = [each.get("name", "") for each in field.iterancestors("{*}element")][::-1]
            is_metadata = field.get("name") == "value" and len(names) > 2
            if field.get("name") in ("authority", "confidence"):
                continue
            language = names.pop() if is_metadata else ""
            names += [] if is_metadata else [field.get("name", "")]
        yield field, ".".join(names), language


@lru_cache(maxsize=4096)
def _pattern(path: str) -> re.Pattern[str]:
    """As in DSpace, `dc.subject.*` takes in `dc.subject` too."""
    names = [name for each in alternatives(path) for name in (each, each.removesuffix(".*"))]
    return re.compile("|".join(map(translate, names)), re.IGNORECASE)
