"""The table of built-in schemes, found by IRI or by label with no registry."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

from vocab.model import Agency, Item, Scheme, Text, Value
from vocab.rdf.namespaces import DCTERMS, PREFIXES, SCART, compact
from vocab.rdf.terms import Literal
from vocab.schemes import lists
from vocab.schemes.checks import CHECKS, Check
from vocab.text import closest, fold

SCART_AGENCY = Agency(iri=SCART.project, label=Text.of("SCART", "en"))
DCMI = Agency(iri="http://purl.org/dc/aboutdcmi#DCMI", label=Text.of("Dublin Core Metadata Initiative", "en"))
LIBRARY_OF_CONGRESS = Agency(iri="https://www.loc.gov/", label=Text.of("Library of Congress", "en"))
RELATORS = "http://id.loc.gov/vocabulary/relators/"

# Schemes whose files give only a link, and whose rule is short enough to state.
KNOWN_PATTERNS = {
    DCTERMS.W3CDTF: (
        r"[0-9]{4}(-(0[1-9]|1[0-2])(-(0[1-9]|[12][0-9]|3[01])"
        r"(T([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?(Z|[+-][0-9]{2}:[0-5][0-9]))?)?)?"
    ),
    DCTERMS.URI: r"[A-Za-z][A-Za-z0-9+.-]*:[^\s<>]+",
}


@dataclass(frozen=True)
class BuiltIn:
    #: A short name that never changes.
    name: str
    label: str
    definition: str
    rows: Callable[[], Iterable[lists.Row]] | None = None
    #: Other names for it, parted by commas. A search finds it by these too.
    also: str = ""
    #: Its IRI, where an agency has given it one.
    known_as: str = ""
    agency: Agency = SCART_AGENCY
    check: str | None = None

    @property
    def iri(self) -> str:
        return self.known_as or SCART[f"scheme:{self.name}"]

    @property
    def scheme(self) -> Scheme:
        return Scheme(
            iri=self.iri,
            label=Text.of(self.label, "en"),
            definition=Text.of(self.definition, "en"),
            classification=Text.of(self.also, "en"),
            agency=self.agency.iri,
            pattern=KNOWN_PATTERNS.get(self.iri),
            check=self.check,
        )

    @cached_property
    def values(self) -> tuple[Value, ...]:
        """A synonym that is also another value's code, English label or synonym is left out."""
        rows = [(row, set(row.synonyms)) for row in (self.rows() if self.rows else ())]
        names = Counter(
            name
            for row, others in rows
            for name in {*map(str.casefold, (*row.codes, row.label.get("en"), *others))}
        )
        return tuple(
            Value(
                iri=row.iri,
                label=row.label,
                definition=Text.of(row.definition, "en"),
                codes=tuple(sorted({*map(Literal, row.codes)})),
                synonyms=Text(
                    Literal(each, "en")
                    for each in others - {*row.codes, row.label.get("en")}
                    if names[each.casefold()] == 1
                ),
                schemes=(self.iri,),
            )
            for row, others in rows
        )

    def borrowed(self) -> list[Item]:
        """All that a document needs in order to use it."""
        return [replace(item, borrowed=True) for item in (self.agency, self.scheme, *self.values)]


def _checked(check: Check) -> BuiltIn:
    definition = f"{check.definition} For example: {check.example}"
    return BuiltIn(check.name, check.label, definition, also=check.also, check=check.name)


def _table(name: str, iri: str) -> Callable[[], Iterable[lists.Row]]:
    return partial(lists.from_table, name, iri)


# fmt: off
BUILT_IN: Mapping[str, BuiltIn] = {each.name: each for each in (
    *map(_checked, CHECKS.values()),
    BuiltIn("w3cdtf", "W3CDTF", "A year, a month, a day or a moment, such as 2002-10 or 2002-10-13T09:30Z.",
        also="Dates and times", known_as=DCTERMS.W3CDTF, agency=DCMI),
    BuiltIn("uri", "URI", "Any URI, such as a web address or a URN.", known_as=DCTERMS.URI, agency=DCMI),
    BuiltIn("iso639-1", "ISO 639-1", "Two-letter codes for the major languages, such as en and de.",
        lists.iso639_1, "Languages", "http://id.loc.gov/vocabulary/iso639-1", LIBRARY_OF_CONGRESS),
    BuiltIn("iso639-2", "ISO 639-2", "The three-letter language codes of library catalogues, such as ger.",
        lists.iso639_2, known_as=DCTERMS["ISO639-2"], agency=DCMI),
    BuiltIn("iso639-3", "ISO 639-3", "Three-letter codes for all known languages, such as deu and gsw.",
        lists.iso639_3, known_as=DCTERMS["ISO639-3"], agency=DCMI),
    BuiltIn("iso3166", "ISO 3166", "Codes of two and of three letters for countries, such as SE and SWE.",
        lists.countries, "Countries, ISO 3166-1", DCTERMS.ISO3166, DCMI),
    BuiltIn("dcmi-types", "DCMI Type", "Twelve broad kinds of resource, such as Text and Still Image.",
        _table("dcmi-types", PREFIXES["dcmitype"] + "{}"), "Resource types, DCMI Type Vocabulary",
        DCTERMS.DCMIType, DCMI),
    BuiltIn("media-types", "Media types", "The file formats that collections mostly hold, such as text/csv.",
        _table("media-types", "https://www.iana.org/assignments/media-types/{}"), "MIME types, File formats"),
    BuiltIn("licences", "Licences", "Creative Commons and the other usual licences for content and data.",
        lists.licences, "Licenses"),
    BuiltIn("spdx", "SPDX licences", "The SPDX License List, which is chiefly for software.",
        lists.spdx_licences, "SPDX, SPDX licenses"),
    BuiltIn("rights-statements", "Rights statements",
        "RightsStatements.org's twelve statements of the copyright status of heritage objects.",
        _table("rights-statements", "http://rightsstatements.org/vocab/{}/1.0/"), "RightsStatements.org"),
    BuiltIn("relators", "MARC relators", "The common codes for the part that someone had in a work.",
        _table("relators", RELATORS + "{}"), "Relators, Roles"),
)}
# fmt: on
BY_IRI: Mapping[str, BuiltIn] = {each.iri: each for each in BUILT_IN.values()}


def _key(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name))).removesuffix("s")


_BY_KEY = {
    _key(name): each
    for each in BUILT_IN.values()
    for name in (each.name, each.label, each.iri, compact(each.iri), *each.also.split(", "))
    if name
}


def named(name: str) -> BuiltIn | None:
    """By label, other name or IRI, whatever the letter case, spacing and punctuation.

    >>> named("iso639-2").label, named("License").label, named("dcterms:W3CDTF").label, named("LCSH")
    ('ISO 639-2', 'Licences', 'W3CDTF', None)
    """
    return _BY_KEY.get(_key(name))


def nearest(name: str) -> BuiltIn | None:
    """The scheme that a mistyped name may have meant."""
    key = closest(_key(name), _BY_KEY, 0.7)
    return None if key is None else _BY_KEY[key]
