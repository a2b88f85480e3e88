"""Small records in the formats that crosswalks read, and short ways to read them."""

import pymarc

from vocab.files import Source
from vocab.formats.schemas import read_schema
from vocab.rdf.namespaces import compact
from vocab.rdf.terms import text_of
from vocab.records.crosswalks.table import read_crosswalk
from vocab.records.inputs import RecordReader
from vocab.records.options import ReadOptions
from vocab.validation.batch import validate_source
from vocab.validation.validator import Validator

PROFILE = """propertyID,propertyLabel,mandatory,repeatable,valueDataType,valueConstraint,valueConstraintType
dc:title,Title,true,false,,,
dcterms:creator,Author,,,,,
dcterms:issued,Year,,false,xsd:gYear,,
dcterms:language,Language,,,,eng fre,picklist
"""


def marc_record(*fields, leader="00000nam a2200000 a 4500"):
    """Each field is written as "245 10$aTitle" or "001 7"."""
    record = pymarc.Record(leader=leader)
    for each in fields:
        if each < "010":
            record.add_field(pymarc.Field(each[:3], data=each[4:]))
        else:
            subfields = [pymarc.Subfield(part[0], part[1:]) for part in each[7:].split("$")]
            record.add_field(pymarc.Field(each[:3], pymarc.Indicators(*each[4:6]), subfields))
    return record


def marcxml(record):
    return pymarc.record_to_xml(record, namespace=True).decode()


def mods(title, more=""):
    return (
        f'<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>{title}</title></titleInfo>{more}</mods>'
    )


def oai_record(number, metadata):
    header = f"<header><identifier>oai:maps.example:{number}</identifier></header>"
    return f"<record>{header}<metadata>{metadata}</metadata></record>"


def crosswalk(text):
    return read_crosswalk(Source("mine.csv", text.encode()))


def profile_of(text=PROFILE):
    return read_schema(Source("profile.csv", text.encode())).document


def _given(data, name, rows):
    options = ReadOptions(crosswalk=crosswalk(rows) if rows else None)
    return Source(name, data if isinstance(data, bytes) else data.encode()), options


def read(data, rows=None, name="records", document=None):
    source, options = _given(data, name, rows)
    return list(RecordReader(document, options=options).read(source))


def check(data, rows=None, name="records", profile=PROFILE):
    return validate_source(Validator(profile_of(profile)), *_given(data, name, rows))


def described(unit, node=None):
    """A record's values by the local names of their elements, with each nested thing in its place."""
    return {
        compact(predicate).partition(":")[2]: [
            described(unit, each) if each != unit.resource and unit.graph.properties(each) else text_of(each)
            for each in values
        ]
        for predicate, values in unit.graph.properties(node or unit.resource).items()
    }


def values(units):
    return [described(each) for each in units if each.resource]


def notes(units):
    return "\n".join(note for each in units for note in each.notes)


def faults(units):
    return [finding.message for each in units for finding in each.findings]
