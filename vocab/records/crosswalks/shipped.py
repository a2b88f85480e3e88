"""The crosswalks that come with SCART, and how the content of a file chooses one."""

from __future__ import annotations

import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any

from vocab.errors import ScartError
from vocab.files import Source, open_source
from vocab.records.crosswalks.table import LIMITS, Crosswalk, read_crosswalk
from vocab.wording import listing, quoted

if TYPE_CHECKING:
    from lxml import etree

#: What each reads.
SHIPPED = {
    "marc": "MARC 21 bibliographic records, binary or MARCXML",
    "mods": "MODS 3",
    "datacite": "DataCite XML",
    "datacite-json": "DataCite JSON, with or without the wrapping of its API",
    "dspace": "DSpace's dublin_core.xml, Simple Archive Format, dim and xoai",
    "data.json": "data.json catalogues (DCAT-US 1.1, Project Open Data)",
}
_OTHER_NAMES = {
    **dict.fromkeys(("marc21", "marcxml"), "marc"),
    **dict.fromkeys(("dim", "xoai", "dublin_core"), "dspace"),
    **dict.fromkeys(("datajson", "data-json"), "data.json"),
    "datacite-xml": "datacite",
}
# The record's length, the rest of its leader and its directory, and a field terminator.
_MARC_LEADER = re.compile(rb"(?:\xef\xbb\xbf)?\s*[0-9]{5}[^\x1e\n]{19,}+\x1e")
_TURTLE_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*+(?:[@#]|<https?://|(?i:prefix|base)\s)")
_JSON_SIGNS = re.compile(rb'"(?:accessLevel|creators|publicationYear)"|project-open-data')


def shipped_name(name: str) -> str | None:
    name = _OTHER_NAMES.get(name.lower(), name.lower())
    return name if name in SHIPPED else None


@cache
def shipped(name: str) -> Crosswalk:
    if (known := shipped_name(name)) is None:
        raise ScartError(f"There is no crosswalk {quoted(name)}. Choose {listing(SHIPPED, 'or')}.")
    path = files(__package__) / "data" / f"{known.replace('.', '-')}.csv"
    return read_crosswalk(Source(known, path.read_bytes()))


def open_crosswalk(location: str) -> Crosswalk:
    """The crosswalk at a file or URL that a user named, or else the shipped one of that name."""
    if shipped_name(location) and not Path(location).is_file():
        return shipped(location)
    return read_crosswalk(open_source(location, LIMITS))


def is_binary_marc(data: bytes) -> bool:
    return _MARC_LEADER.match(data, 0, 1 << 16) is not None


def for_element(element: etree._Element) -> str | None:
    from vocab.records.crosswalks.dspace import is_dspace
    from vocab.records.crosswalks.marc import is_marcxml

    namespace, _, name = str(element.tag).rpartition("}")
    if name == "mods":
        return "mods"
    if name == "resource" and ("datacite" in namespace or element.find("{*}creators") is not None):
        return "datacite"
    return "marc" if is_marcxml(element) else "dspace" if is_dspace(element) else None


def may_know_json(data: bytes) -> bool:
    """A glance that spares JSON-LD from being parsed twice."""
    if _TURTLE_START.match(data):
        return False
    return _JSON_SIGNS.search(data.replace(b"\0", b"") if b"\0" in data[:8] else data) is not None


def for_json(content: Any) -> str | None:
    top = _first(content)
    context = top.get("@context", "")
    if "dataset" in top and "project-open-data" in f"{top.get('conformsTo')} {context}":
        return "data.json"
    if context:
        return None
    if "accessLevel" in top or "accessLevel" in _first(top.get("dataset")):
        return "data.json"
    record = _first(top.get("data")) or top
    keys = (_first(record.get("attributes")) or record).keys()
    return "datacite-json" if len(keys & {"creators", "titles", "publicationYear", "doi"}) > 1 else None


def _first(value: Any) -> dict[str, Any]:
    value = value[0] if isinstance(value, list) and value else value
    return value if isinstance(value, dict) else {}
