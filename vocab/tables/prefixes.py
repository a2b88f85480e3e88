"""Finds a table's namespace prefixes: in a sheet, in a file beside it, or among the well-known ones."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from vocab.decoding import decode
from vocab.errors import InputError
from vocab.files import Source, open_source
from vocab.limits import MEBIBYTE, Limits
from vocab.rdf.namespaces import PREFIXES
from vocab.rdf.terms import is_valid_iri
from vocab.tables.reading import SUFFIXES, read_sheets
from vocab.tables.sheets import Sheet, heading_key

_WIKIDATA = {
    "wd": "entity/",
    "wdt": "prop/direct/",
    "p": "prop/",
    "ps": "prop/statement/",
    "psv": "prop/statement/value/",
    "psn": "prop/statement/value-normalized/",
    "pq": "prop/qualifier/",
    "pr": "prop/reference/",
    "prn": "prop/reference/value-normalized/",
}
WELL_KNOWN: Mapping[str, str] = {
    **PREFIXES,
    "dct": PREFIXES["dcterms"],
    "dce": PREFIXES["dc"],
    "dctype": PREFIXES["dcmitype"],
    "sdo": PREFIXES["schema"],
    "xs": PREFIXES["xsd"],
    "bflc": "http://id.loc.gov/ontologies/bflc/",
    "dbo": "http://dbpedia.org/ontology/",
    "dcatap": "http://data.europa.eu/r5r/",
    "dqv": "http://www.w3.org/ns/dqv#",
    "edtf": "http://id.loc.gov/datatypes/edtf/",
    "geo": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "lrmi": "http://purl.org/dcx/lrmi-terms/",
    "pcdm": "http://pcdm.org/models#",
    "relators": "http://id.loc.gov/vocabulary/relators/",
    **{f"rda{letter}": f"http://rdaregistry.info/Elements/{letter}/" for letter in "aceimuw"},
    **{prefix: f"http://www.wikidata.org/{path}" for prefix, path in _WIKIDATA.items()},
}
#: Stands for the namespace of a prefix that nothing declares.
UNDECLARED = "urn:scart:undeclared:"

_PREFIXED = re.compile(r"([^\W\d][\w.-]*|):(\S*)")
_ADDRESS = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(urn|info|mailto|tag|doi|ark|tel|file):")
_NAMESPACE_HEADINGS = {"namespace", "namespaceuri", "namespaceiri", "uri", "iri", "url"}
_SIDE_FILE = re.compile(r"prefix(es)?|namespaces?", re.IGNORECASE)
_CONFIGURATIONS = ("dctap.yaml", "dctap.yml")
_CONFIGURED = re.compile(r"""^[ \t]+["']?([\w.-]*):?["']?[ \t]*:[ \t]+["']?(\w+:[^\s"']+)""", re.MULTILINE)
_SIDE_LIMITS = Limits(size=4 * MEBIBYTE)


@dataclass(slots=True)
class Prefixes:
    declared: dict[str, str] = field(default_factory=dict)

    def namespace(self, prefix: str) -> str | None:
        return self.declared.get(prefix) or WELL_KNOWN.get(prefix) or WELL_KNOWN.get(prefix.lower())

    def expand(self, name: str) -> str | None:
        """The IRI that a name certainly stands for.

        >>> [Prefixes().expand(name) for name in ("dct:title", "<urn:x:a>", "mine:title", "title")]
        ['http://purl.org/dc/terms/title', 'urn:x:a', None, None]
        """
        iri: str | None = None
        if name.startswith("<") and name.endswith(">"):
            iri = name[1:-1]
        elif (parts := split_prefix(name)) and (namespace := self.namespace(parts[0])):
            iri = namespace + parts[1]
        elif _ADDRESS.match(name):
            iri = name
        return iri if iri and is_valid_iri(iri) else None


def split_prefix(name: str) -> tuple[str, str] | None:
    match = _PREFIXED.fullmatch(name)
    return (match[1], match[2]) if match and not match[2].startswith("//") else None


def _is_heading(heading: str) -> bool:
    return heading_key(heading) in ("prefix", *_NAMESPACE_HEADINGS)


def read_prefix_sheet(sheet: Sheet) -> dict[str, str] | None:
    """None, with the sheet left unread, if it is not a table of prefixes."""
    for header in sheet.peek():
        keys = [heading_key(cell) for cell in header.cells]
        names = [index for index, key in enumerate(keys) if key in _NAMESPACE_HEADINGS]
        if "prefix" in keys and names:
            rows = (row for row in sheet.rows if row.number > header.number)
            pairs = ((row.cell(keys.index("prefix")), row.cell(names[0]).strip("<>")) for row in rows)
            return {prefix.removesuffix(":"): iri for prefix, iri in pairs if is_valid_iri(iri)}
    return None


def read_prefix_tables(source: Source, notes: list[str], limits: Limits) -> dict[str, str]:
    sheets = read_sheets(source, notes, is_heading=_is_heading, limits=limits)
    return next(filter(None, map(read_prefix_sheet, sheets)), {})


def read_side_file(source: Source, notes: list[str]) -> dict[str, str]:
    """The prefixes in the file beside a local table whose name fits it best."""
    for path in _side_files(source.path) if source.path else ():
        try:
            declared = _read_prefix_file(open_source(path, _SIDE_LIMITS), notes)
        except InputError as error:
            notes.append(f"{error}. Its prefixes were not used.")
            continue
        if declared:
            notes.append(f"Prefixes were read from {path.name}.")
            return declared
    return {}


def _side_files(table: Path) -> Iterator[Path]:
    def likeness(path: Path) -> tuple[int, int, str]:
        own = _SIDE_FILE.sub("", path.stem).strip(" _-.").lower()
        shared = max(size for size in range(len(own) + 1) if table.stem.lower().startswith(own[:size]))
        return len(own) - shared, -shared, path.name

    try:
        beside = [path for path in table.parent.iterdir() if path.name != table.name]
    except OSError:
        return
    tables = [path for path in beside if _SIDE_FILE.search(path.stem) and path.suffix.lower() in SUFFIXES]
    configurations = [path for path in beside if path.name.lower() in _CONFIGURATIONS]
    yield from (path for path in [*sorted(tables, key=likeness), *configurations] if path.is_file())


def _read_prefix_file(source: Source, notes: list[str]) -> dict[str, str]:
    if source.name.lower().endswith(_CONFIGURATIONS):
        # Only one flat block is wanted, and published files of this kind are not always valid YAML.
        block = f"\n{decode(source.data, source.name, notes)}".partition("\nprefixes:")[2]
        return dict(_CONFIGURED.findall(re.split(r"\n(?=\w)", block)[0]))
    return read_prefix_tables(source, notes, _SIDE_LIMITS)
