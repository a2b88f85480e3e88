"""A profile with a field for each kind of repair, and short ways to run the repairs."""

from functools import cache

from tests.helpers.profiles import HEADER
from vocab.files import Source
from vocab.formats.schemas import read_schema
from vocab.repair.files import open_record_file
from vocab.repair.plans import Plan
from vocab.repair.proposals import propose
from vocab.repair.recipes import read_recipe
from vocab.repair.repairer import Repairer
from vocab.repair.survey import Survey

PROFILE = rb"""shapeID,propertyID,propertyLabel,mandatory,repeatable,valueNodeType,valueDataType,picklist,scheme,pattern,minLength,default,valueShape
Book,dct:title,Title,yes,no,literal,,,,,,,
,dct:identifier,Number,no,yes,literal,,,,,,,
,dct:subject,Subject,no,yes,literal,,,,,,,
,dct:issued,Issued,no,yes,literal,xsd:date xsd:gYearMonth xsd:gYear,,,,,,
,dct:created,Created,no,yes,literal,,,W3CDTF,,,,
,dct:temporal,Period,no,yes,literal,,,EDTF,,,,
,dct:modified,Stamp,no,yes,literal,xsd:dateTime,,,,,,
,dct:available,Seen,no,yes,literal,,,,[0-9]{2}\.[0-9]{2}\.[0-9]{4},,,
,dct:date,Any date,no,yes,literal,,,,,,,
,dct:type,Type,no,yes,literal,,Book | Map | Unknown,,,,Book,
,dct:language,Language,no,yes,literal,,,ISO 639-1,,,,
,dct:format,Kind,no,yes,IRI,,,DCMI Type,,,,
,bibo:isbn,ISBN,no,yes,literal,,,ISBN,,,,
,bibo:doi,DOI,no,yes,IRI,,,DOI,,,,
,bibo:locator,Code,no,yes,literal,,,,,5,,
,dct:creator,Author,no,yes,IRI bnode,,,,,,,Person
Person,foaf:name,Name,yes,no,literal,,,,,,,
,foaf:status,Status,no,no,literal,,living | dead,,,,living,
"""  # noqa: E501


@cache
def repairer():
    return Repairer(read_schema(Source("books.csv", PROFILE)).document)


def as_source(records, name="books.csv"):
    text = HEADER + records if name.endswith((".ttl", ".trig")) else records
    return Source(name, text.encode() if isinstance(text, str) else text, f"file:///records/{name}")


def repaired(records, recipe="", name="books.csv", by=None):
    """`recipe` is CSV without its headings: field, from, to and action."""
    file = open_record_file(as_source(records, name), by or repairer())
    steps = read_recipe(Source("recipe.csv", f"field,from,to,action\n{recipe}".encode()), [])
    return file.repair(Plan(by or repairer(), steps, headings=file.headings))


def proposed(records, name="books.csv", by=None):
    """Each proposal as its field, from, to or action, and whether it is ticked."""
    file = open_record_file(as_source(records, name), by or repairer())
    return [
        (step.field, step.old, step.new if step.action == "replace" else step.action, each.is_likely)
        for each in propose(Plan(by or repairer()), Survey(file.records()))
        for step in [each.step]
    ]
