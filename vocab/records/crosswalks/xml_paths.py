"""XPath 1.0 in a crosswalk. Names are compared without their namespaces, so no prefix needs declaring."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Hashable, Iterator
from functools import lru_cache
from typing import Any

from lxml import etree

from vocab.records.crosswalks.source_records import Match, PathError, alternatives
from vocab.records.crosswalks.table import Crosswalk
from vocab.wording import quoted
from vocab.xml.converters.elements import XML_LANG, XSI, content, split_tag

_PREFIX = re.compile(r"""('[^']*'|"[^"]*")|(?<![\w.-])(?!xml:)[^\W\d][\w.-]*:(?=[^\W\d]|\*)""")
_ANY_NAME = re.compile(r"""\*\[local-name\(\)\s*=\s*['"]([\w.-]+)['"]\]""")
_PLAIN = re.compile(r"((?:/{0,2}[^\W\d][\w.-]*+)++)((?:\[@[^\[\]/]*\])*)")
_LOOKS_OUTSIDE = re.compile(r"\.\.|(ancestor|parent|preceding|following)[\w-]*::|(^|[(\[|,=])\s*/")
#: Attributes that say which field an element is, as in `<note type="ownership">`.
_NAMING = re.compile(r"name|tag|code|element|qualifier|type|[a-z]\w*Type")
_NO_VALUES = (f"{{{XSI}}}", XML_LANG)


class XmlTree:
    """An element with the records in it. Its names lose their namespaces."""

    def __init__(self, top: etree._Element) -> None:
        self.top = top
        for element in top.iter():
            element.tag = str(element.tag).rpartition("}")[2]
            for name in element.keys():  # noqa: SIM118
                if name[0] == "{" and not name.startswith(_NO_VALUES):
                    element.set(name.rpartition("}")[2], element.attrib.pop(name))
        self._fields: dict[etree._Element, str] = {}

    def select(self, path: str) -> list[etree._Element]:
        """The records. Here a path that does not begin with `/` may begin at any depth."""
        if (pattern := RecordPattern.of(path)) is not None:
            return list(filter(pattern.fits, self.top.iter(*pattern.names)))
        anywhere = " | ".join(each if each[:1] in "/(" else f"//{each}" for each in alternatives(path))
        found = _evaluate(anywhere, self.top)
        if not isinstance(found, list) or not all(isinstance(each, etree._Element) for each in found):
            raise PathError(f"{quoted(path)} does not lead to elements, which records have to be")
        return found

    def name_fields(self, records: Collection[etree._Element]) -> None:
        """Name each element by its path from the nearest record, or else from the top."""
        fields, starts = self._fields, set(records)
        for element in self.top.iter():
            if element in starts:
                fields[element] = "."
                continue
            step = str(element.tag)
            for name, value in element.items():
                if _is_naming(name) and "'" not in value:
                    step += f"[@{name}='{value}']"
            above = "/" if element is self.top else fields[element.getparent()]  # type: ignore[index]
            fields[element] = step if above == "." else f"{above}/{step}"

    def record(self, element: etree._Element) -> XmlRecord:
        return XmlRecord(self, element)

    def field(self, element: etree._Element) -> str:
        return self._fields.get(element) or str(element.tag)

    def values(self) -> Iterator[tuple[Hashable, str]]:
        """Texts, and the attributes of elements that hold nothing else."""
        for element, name in self._fields.items():
            if _has_text(element):
                yield element, name
            elif len(element) == 0:
                for key, value in element.items():
                    if value and key[0] != "{" and not _is_naming(key):
                        yield (element, key), f"{name}/@{key}"


class XmlRecord:
    def __init__(self, tree: XmlTree, element: etree._Element) -> None:
        self._tree = tree
        self.root = Match("", "", element, line=element.sourceline)
        self.values = tree.values

    def find(self, path: str, context: Any) -> list[Match]:
        found = _evaluate(path, context)
        if isinstance(found, list):
            return [self._match(each, path, context) for each in found]
        if isinstance(found, float):
            found = "" if found != found else f"{found:.15g}"
        text = ("true" if found else "") if isinstance(found, bool) else str(found).strip()
        return [Match(text, path, context, line=context.sourceline)]

    def _match(self, node: Any, path: str, context: etree._Element) -> Match:
        if isinstance(node, etree._Element):
            parts = list(node.iter()) if len(node) else [node]
            return Match(_text(node), self._tree.field(node), node, parts, _language(node), node.sourceline)
        holder = node.getparent() if hasattr(node, "getparent") else None
        if holder is None:
            return Match(str(node).strip(), path, context)
        if node.is_attribute:
            place = f"{self._tree.field(holder)}/@{node.attrname}".removeprefix("./")
            return Match(node.strip(), place, holder, [(holder, node.attrname)], "", holder.sourceline)
        holder = holder.getparent() if node.is_tail else holder
        place = self._tree.field(holder)
        return Match(node.strip(), place, holder, [holder], _language(holder), holder.sourceline)


class RecordPattern:
    """A path so plain that an element can be tested against it before the rest of the file is read."""

    def __init__(self, choices: list[tuple[str, str]]) -> None:
        self.names = {steps.rpartition("/")[2] for steps, _ in choices}
        self._choices = [(_ancestry(steps), tests and f"self::*{tests}") for steps, tests in choices]

    @staticmethod
    @lru_cache(maxsize=64)
    def of(path: str) -> RecordPattern | None:
        plain = [_PLAIN.fullmatch(_without_prefixes(each).removeprefix(".")) for each in alternatives(path)]
        return RecordPattern([(each[1], each[2]) for each in plain if each]) if all(plain) else None

    def may_fit(self, element: etree._Element) -> bool:
        return split_tag(element)[1] in self.names

    def fits(self, element: etree._Element) -> bool:
        names = [split_tag(each)[1] for each in (element, *element.iterancestors())]
        ancestry = "/" + "/".join(reversed(names))
        return any(
            fits(ancestry) and (not tests or _evaluate(tests, element)) for fits, tests in self._choices
        )


def looks_outside_records(crosswalk: Crosswalk) -> bool:
    """Whether the whole document has to be at hand."""
    record = crosswalk.record
    paths = [path for rule in crosswalk.rules for path in rule.paths()]
    paths += [each.path for each in record.conditions] if record else []
    return bool(record and not RecordPattern.of(record.source)) or any(map(_LOOKS_OUTSIDE.search, paths))


def _ancestry(steps: str) -> Callable[[str], object]:
    """In OAI-PMH and METS, a path from the root starts at the metadata that they carry."""
    start = "(?:^|/metadata|/xmlData)" if steps.startswith("/") else "/"
    return re.compile(start + re.escape(steps).replace("//", "(?:/[^/]+)*/") + r"\Z").search


def _without_prefixes(path: str) -> str:
    return _PREFIX.sub(lambda match: match[1] or "", _ANY_NAME.sub(r"\1", path))


@lru_cache(maxsize=4096)
def _compiled(path: str) -> etree.XPath:
    return etree.XPath(_without_prefixes(path), regexp=False)


def _evaluate(path: str, element: etree._Element) -> Any:
    try:
        return _compiled(path)(element)
    except (etree.XPathError, ValueError) as error:
        raise PathError(f"{quoted(path)} is not XPath 1.0 ({str(error).lower()})") from None


@lru_cache(maxsize=1024)
def _is_naming(attribute: str) -> bool:
    return _NAMING.fullmatch(attribute) is not None


def _has_text(element: etree._Element) -> bool:
    if (text := element.text) and not text.isspace():
        return True
    return any(child.tail and not child.tail.isspace() for child in element)


def _text(element: etree._Element) -> str:
    """The texts of elements in a row are kept apart, however the file is indented."""
    if len(element) == 0:
        return content(element)
    if _has_text(element):
        return " ".join(content(element).split())
    return " ".join(filter(None, map(_text, element)))


def _language(element: etree._Element) -> str:
    holder: etree._Element | None = element
    while holder is not None:
        if (language := holder.get(XML_LANG)) is not None:
            return language
        holder = holder.getparent()
    return ""
