"""The standards that SCART knows of. Each is a file in `data/`, whose keys docs/standards.md describes."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

from vocab.errors import ScartError
from vocab.model import Agency, Item, Scheme, Severity, Text, Value
from vocab.model.minting import child_iri
from vocab.rdf.namespaces import PREFIXES
from vocab.text import closest
from vocab.wording import did_you_mean, quoted


class UnknownStandardError(ScartError):
    pass


@dataclass(frozen=True, slots=True, kw_only=True)
class PinnedFile:
    """One state of a file in a repository on GitHub."""

    repository: str
    commit: str
    path: str
    size: int
    sha256: str

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name

    @property
    def location(self) -> str:
        """Its path in a folder of copies."""
        return f"{self.repository}/{self.commit}/{self.path}"

    def url(self, site: str) -> str:
        return f"{site.rstrip('/')}/{quote(self.location)}"


@dataclass(frozen=True, slots=True, kw_only=True)
class SchemaFiles:
    """The files that are published together as one schema."""

    #: The document's IRI, by which a registry is asked whether it has the schema.
    iri: str
    title: str
    files: tuple[PinnedFile, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class FieldSetting:
    """What a profile's files leave unsaid about one field."""

    label: str = ""
    help: str = ""
    #: The name of one of the standard's short lists, of a standard that is one scheme, or of a built-in one.
    list: str = ""
    #: How grave it is to give a value from outside the list.
    outside: Severity = Severity.WARNING


@dataclass(frozen=True, slots=True, kw_only=True)
class Standard:
    name: str
    title: str
    #: "profile", "vocabulary" or "list".
    kind: str
    description: str
    licence: str
    agency: Agency
    schemas: tuple[SchemaFiles, ...]
    version: str = ""
    other_names: tuple[str, ...] = ()
    #: By class and element, in the order of the form.
    fields: Mapping[str, Mapping[str, FieldSetting]] = field(default_factory=dict)
    #: By name, the items of lists that have no file to pin, and that the table gives as codes with labels.
    short_lists: Mapping[str, tuple[Item, ...]] = field(default_factory=dict)
    #: The property and value by which the files mark a recommended field, if not in SHACL.
    recommended_by: tuple[str, ...] = ()

    @property
    def profile(self) -> str:
        """The IRI of its profile, if it has one. DCAT-AP's own would be the same in every release."""
        return child_iri(self.schemas[-1].iri, "profile")

    @property
    def lists(self) -> list[str]:
        return list(dict.fromkeys(s.list for each in self.fields.values() for s in each.values() if s.list))

    @property
    def needs(self) -> list[Standard]:
        """The standards that hold its lists."""
        return [all_standards()[name] for name in self.lists if name in all_standards()]

    @property
    def files(self) -> list[PinnedFile]:
        """With those of the standards that it needs."""
        return [file for each in (*self.needs, self) for schema in each.schemas for file in schema.files]


KINDS = {"profile": "Application profiles", "vocabulary": "Vocabularies", "list": "Lists of values"}


@cache
def all_standards() -> Mapping[str, Standard]:
    """By name; profiles first."""
    tables = {
        each.name.removesuffix(".toml"): tomllib.loads(each.read_text(encoding="utf-8"))
        for each in (files(__package__) / "data").iterdir()
    }
    found = [_standard(name, table, tables[table.get("fields_from", name)]) for name, table in tables.items()]
    found.sort(key=lambda each: (list(KINDS).index(each.kind), min((each.name, *each.other_names))))
    return {each.name: each for each in found}


def named(name: str) -> Standard:
    """
    >>> named("DCAT AP").title
    'DCAT-AP 3'
    """
    names = {other: each for each in all_standards().values() for other in (each.name, *each.other_names)}
    key = "-".join(name.casefold().replace("_", " ").split())
    if key in names:
        return names[key]
    advice = did_you_mean(closest(key, names, 0.6))
    raise UnknownStandardError(f"{quoted(name)} is not one of the standards that SCART lists.{advice}")


def _standard(name: str, table: Mapping[str, Any], form: Mapping[str, Any]) -> Standard:
    agency = table["agency"]
    return Standard(
        name=name,
        title=table["title"],
        kind=table["kind"],
        description=table["description"],
        licence=table["licence"],
        agency=Agency(iri=agency["iri"], label=Text.of(agency["name"], "en")),
        schemas=tuple(
            SchemaFiles(iri=each["iri"], title=each.get("title", table["title"]), files=tuple(_pinned(each)))
            for each in table["schemas"]
        ),
        version=table.get("version", ""),
        other_names=tuple(table.get("other_names", ())),
        fields={
            _expanded(kind): {_expanded(element): _setting(each) for element, each in settings.items()}
            for kind, settings in form.get("fields", {}).items()
        },
        short_lists={key: _short_list(each) for key, each in form.get("short_lists", {}).items()},
        recommended_by=tuple(table.get("recommended_by", ())),
    )


def _pinned(schema: Mapping[str, Any]) -> Iterable[PinnedFile]:
    return (
        PinnedFile(repository=schema["repository"], commit=schema["commit"], **f) for f in schema["files"]
    )


def _short_list(table: Mapping[str, Any]) -> tuple[Item, ...]:
    values = (
        Value(iri=table["stem"] + code, label=Text.of(label, "en"), schemes=(table["iri"],))
        for code, label in table["values"].items()
    )
    return Scheme(iri=table["iri"], label=Text.of(table["title"], "en")), *values


def _setting(table: dict[str, Any]) -> FieldSetting:
    return FieldSetting(**table | {"outside": Severity(table.get("outside", Severity.WARNING))})


def _expanded(name: str) -> str:
    prefix, _, rest = name.partition(":")
    return PREFIXES[prefix] + rest if prefix in PREFIXES else name
