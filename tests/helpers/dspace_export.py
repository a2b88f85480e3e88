"""A seeded DSpace metadata export with ten kinds of everyday fault, the same one mended, and its profile."""

import random
import uuid
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from tests.helpers.table_files import delimited
from vocab.files import Source
from vocab.formats.schemas import read_schema
from vocab.model import Profile, Text

PROFILE = b"""\
shapeID,propertyID,propertyLabel,mandatory,repeatable,valueNodeType,valueDataType,picklist,scheme,default
Item,dct:title,Title,yes,no,literal,,,,
,dct:creator,Author,yes,yes,literal,,,,
,dct:issued,Date issued,yes,no,literal,xsd:date xsd:gYear,,,
,dct:type,Type,yes,no,literal,,Article | Book chapter | Dataset | Report | Thesis,,
,dct:language,Language,yes,yes,literal,,,ISO 639-1,
,dct:subject,Subject,no,yes,literal,,,,
,bibo:doi,DOI,no,no,literal,,,DOI,
,dct:accessRights,Access rights,yes,no,literal,,open | embargoed | restricted,,open
,dct:abstract,Abstract,no,no,literal,,,,
"""
#: The field of each column that has one.
COLUMNS = {
    "id": None,
    "collection": None,
    "dc.contributor.author": "Author",
    "dc.date.accessioned": None,
    "dc.date.issued": "Date issued",
    "dc.description.abstract[en_US]": "Abstract",
    "dc.identifier.doi": "DOI",
    "dc.identifier.uri": None,
    "dc.language.iso": "Language",
    "dc.subject[en_US]": "Subject",
    "dc.title[en_US]": "Title",
    "dc.type": "Type",
    "dcterms.accessRights": "Access rights",
}
#: The first five have certain repairs.
FAULTS = (
    *("spaces", "synonym", "date", "identifier", "repeat"),
    *("near miss", "spelling", "several", "stand-in", "day first"),
)

_POSITIONS = {field: position for position, field in enumerate(COLUMNS.values())}
_FAMILIES = ["Smith", "Okafor", "Lindqvist", "García", "Tanaka", "Novak", "Haddad", "Müller"]
_SUBJECTS = [
    "Soil",
    "Coastal erosion",
    "Public health",
    "Bees",
    "Archives",
    "Water supply",
    "Peat",
    "Railways",
]
_LANGUAGES = {"en": ("English", "EN", "eng"), "de": ("German", "Deutsch"), "sv": ("Swedish", "swe")}
_TYPOS = {
    "Article": "Artcle",
    "Book chapter": "Book chaptr",
    "Dataset": "Datset",
    "Report": "Reprot",
    "Thesis": "Thesys",
}


class Export(NamedTuple):
    #: Both begin with the headings.
    rows: list[list[str]]
    mended: list[list[str]]
    #: How many rows have each of `FAULTS`.
    faults: Counter

    def csv(self):
        return delimited(self.rows)


def dspace_profile():
    return read_schema(Source("dspace-profile.csv", PROFILE)).document


def publishable_dspace_profile():
    """With what a registry asks of a schema. Gives the document and the profile's IRI."""
    document = dspace_profile()
    [profile] = document.own(Profile)
    document.put(replace(profile, definition=Text.of("For tests.")))
    return document, profile.iri


def dspace_export(count, seed=1):
    """Every third row has one fault, so 30 rows have all ten. Below 200, a wrong spelling may prevail."""
    chance, export = random.Random(seed), Export([list(COLUMNS)], [list(COLUMNS)], Counter())
    for number in range(count):
        fault = None if number % 3 else FAULTS[number // 3 % len(FAULTS)]
        row, mended = _item(chance, number, fault)
        export.rows.append(row)
        export.mended.append(mended)
        export.faults.update([fault] if fault else [])
    return export


def _item(chance, number, fault):
    day = date(1995, 1, 1) + timedelta(chance.randrange(10_000))
    if fault == "date":
        day = day.replace(day=chance.randint(13, 28))
    elif fault == "day first":
        day = day.replace(day=day.month % 12 + 1)
    authors = [f"{each}, {each[-1].upper()}." for each in chance.sample(_FAMILIES, chance.randint(1, 3))]
    subjects, language = chance.sample(_SUBJECTS, 2), chance.choice(list(_LANGUAGES))
    kind, title = chance.choice(list(_TYPOS)), f"{subjects[0]} and {subjects[1].lower()}: study {number + 1}"
    doi = f"10.5555/repo.{number + 1}"
    mended = [
        str(uuid.UUID(int=chance.getrandbits(128))),
        f"123456789/{chance.randint(2, 6)}",
        "||".join(authors),
        f"{day + timedelta(40)}T09:30:00Z",
        str(day),
        f'A survey of {subjects[0].lower()}; it asks "why?", and\nwhat follows.' if number % 4 else "",
        doi,
        f"http://hdl.handle.net/123456789/{number + 100}",
        language,
        "||".join(subjects),
        title,
        kind,
        "open" if fault == "stand-in" else chance.choice(["open", "embargoed", "restricted"]),
    ]
    field, wrong = {
        None: ("Title", title),
        "spaces": ("Title", f" {title.replace(' and ', '  and ')} "),
        "synonym": ("Language", chance.choice(_LANGUAGES[language])),
        "date": (
            "Date issued",
            chance.choice([f"{day:%d/%m/%Y}", f"{day:%d %b %Y}"]) if number > 6 else f"{day:%d/%m/%Y}",
        ),
        "identifier": ("DOI", chance.choice([f"DOI: {doi}", f"doi.org/{doi}"])),
        "repeat": ("Subject", "||".join([*subjects, subjects[0]])),
        "near miss": ("Type", _TYPOS[kind]),
        "spelling": ("Author", "||".join([authors[0].lower().replace(",", "").rstrip("."), *authors[1:]])),
        "several": ("Subject", "; ".join(subjects)),
        "stand-in": ("Access rights", chance.choice(["n/a", ""])),
        "day first": ("Date issued", f"{day:%d/%m/%Y}"),
    }[fault]
    row = list(mended)
    row[_POSITIONS[field]] = wrong
    return row, mended
