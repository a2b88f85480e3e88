"""The headings that repository systems export, and the names of the fields that they stand for."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from vocab.tables.sheets import heading_key

#: Headings, as keys, of the column in which a system keeps its own identifier for a record.
ID_HEADINGS = frozenset({"objectid", "sourceidentifier", "nodeid", "referenceurl", "oid"})
#: In DSpace's column `id`, this marks each item that is new.
NEW_ITEM = "+"

# Dublin Core's elements, with the DCMI terms that refine them.
_REFINEMENTS = {
    "contributor": "",
    "coverage": "spatial temporal",
    "creator": "",
    "date": "available created dateAccepted dateCopyrighted dateSubmitted issued modified valid",
    "description": "abstract provenance tableOfContents",
    "format": "extent medium",
    "identifier": "bibliographicCitation",
    "language": "",
    "publisher": "",
    "relation": "conformsTo hasFormat hasPart hasVersion isFormatOf isPartOf isReferencedBy isReplacedBy "
    "isRequiredBy isVersionOf references replaces requires",
    "rights": "accessRights license rightsHolder",
    "source": "",
    "subject": "",
    "title": "alternative",
    "type": "",
}
#: The local names of the DCMI terms above, by their keys.
DCMI_TERMS: Mapping[str, str] = {
    name.lower(): name for element, names in _REFINEMENTS.items() for name in (element, *names.split())
}
# DSpace's qualifiers that are another name for a DCMI term, or only say how the value is written.
_SAME = {
    "contributor.author": "creator",
    "date.copyright": "dateCopyrighted",
    "date.submitted": "dateSubmitted",
    "format.mimetype": "format",
    "identifier.citation": "bibliographicCitation",
    "identifier.uri": "identifier",
    "language.iso": "language",
    "language.rfc3066": "language",
    "rights.holder": "rightsHolder",
}
# These tell of the repository's handling of an item, and would pass for its date or description.
_HOUSEKEEPING = frozenset({"accessioned", "available", "provenance", "updated"})
# What Bulkrax, CollectionBuilder, Workbench, Omeka and CONTENTdm call a field, then what a profile may.
_SYNONYMS = {
    "alternativetitle": "alternative",
    "basednear": "spatial coverage",
    "dateavailable": "available",
    "datecreated": "created date",
    "dateissued": "issued date",
    "datemodified": "modified",
    "datevalid": "valid",
    "genre": "type",
    "geographicsubject": "spatial coverage",
    "keyword": "subject",
    "latitude": "lat",
    "linkedagent": "contributor",
    "location": "spatial coverage",
    "longitude": "long",
    "memberof": "isPartOf",
    "parentid": "isPartOf",
    "parents": "isPartOf",
    "relatedurl": "relation",
    "resourcetype": "type",
    "rightsstatement": "rights",
    "spatialcoverage": "spatial coverage",
    "tags": "subject",
    "temporalcoverage": "temporal coverage",
    "temporalsubject": "temporal coverage",
}
_DSPACE = re.compile(r"([a-z]+)\.(\w+)(?:\.(\w+))?(?:\[(?:\*|([a-z]{2,3}(?:[ _-][a-z0-9]{2,8})*))?\])?", re.I)
_CONTENTDM = re.compile(r"([A-Za-z]+) ?[-.] ?([A-Za-z ]+)")
# Omeka's element sets, a prefix as a database spells it, and Drupal's names as Workbench has them.
_PREFIXED = re.compile(
    r"(?:(?:Dublin Core|Item Type Metadata) ?: ?|dc(?:terms)?[_ ]|field_(?:edtf_)?)(.+)", re.IGNORECASE
)


class ExportedHeading(NamedTuple):
    #: Names for just what the column holds, the likeliest first.
    exact: tuple[str, ...] = ()
    #: Names for a broader or similar field.
    near: tuple[str, ...] = ()
    language: str = ""


def exported_heading(heading: str) -> ExportedHeading:
    """
    >>> exported_heading("dc.date.issued[en_US]")
    ExportedHeading(exact=('dc.date.issued', 'date issued', 'issued'), near=('date',), language='en-US')
    """
    if (match := _DSPACE.fullmatch(heading)) and match[1].lower() not in _REFINEMENTS:
        schema, element, qualifier, language = (each or "" for each in match.groups())
        is_dublin_core = schema.lower() in ("dc", "dcterms")
        if qualifier:
            found = _qualified(element, qualifier) if is_dublin_core else ExportedHeading()
        else:
            found = ExportedHeading((f"{schema}:{element}", *([element] if is_dublin_core else [])))
        names = (heading.partition("[")[0], *found.exact)
        return ExportedHeading(names, found.near, language[:2].lower() + re.sub("[ _]", "-", language[2:]))
    if (match := _CONTENTDM.fullmatch(heading)) and match[1].lower() in _REFINEMENTS:
        return _qualified(match[1], match[2])
    prefixed = _PREFIXED.fullmatch(heading)
    synonyms = tuple(_SYNONYMS.get(heading_key(prefixed[1] if prefixed else heading), "").split())
    return ExportedHeading((prefixed[1],) if prefixed else (), synonyms)


def _qualified(element: str, qualifier: str) -> ExportedHeading:
    element, key = element.lower(), heading_key(qualifier)
    exact = [f"{element} {qualifier}"]
    # A role or a kind of identifier, such as "editor" or "isbn", may be a field by itself.
    if key in DCMI_TERMS or (element in ("contributor", "identifier") and key not in ("other", "uri")):
        exact.append(qualifier)
    exact += filter(None, [_SAME.get(f"{element}.{key}")])
    return ExportedHeading(tuple(exact), () if key in _HOUSEKEEPING else (element,))
