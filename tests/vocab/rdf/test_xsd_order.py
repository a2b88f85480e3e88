import pytest

from vocab.rdf.namespaces import XSD
from vocab.rdf.terms import Literal
from vocab.rdf.xsd_order import compare


@pytest.mark.parametrize(
    ("one", "other", "order"),
    [
        ("integer 9007199254740992", "long 9007199254740993", -1),
        ("decimal 0.1", "double 0.1", 0),
        ("double NaN", "double NaN", None),
        ("integer 1_000", "integer 5", None),
        ("boolean 0", "boolean true", -1),
        ("string B", "string a", -1),
        ("string 1", "integer 1", None),
        ("gYear -0044", "gYear -0043", -1),
        ("gYear 9999", "gYear 10000", -1),
        ("gYear 1900", "date 1950-01-01", None),
        ("gMonthDay --02-29", "gMonthDay --03-01", -1),
        ("date 2000-01-01", "date 2000-01-01", 0),
        ("dateTime 2000-01-01T24:00:00", "dateTime 2000-01-02T00:00:00", 0),
        ("dateTime 2000-01-01T12:00:00-00:30", "dateTimeStamp 2000-01-01T12:30:00Z", 0),
        ("dateTime 2000-01-01T00:00:00", "dateTime 2000-01-01T14:00:00Z", None),
        ("dateTime 2000-01-01T00:00:00", "dateTime 2000-01-01T14:00:01Z", -1),
        ("dateTime 2000-01-01T00:00:00Z", f"dateTime 2000-01-01T00:00:00.{'0' * 40}1Z", -1),
        ("time 24:00:00", "time 00:00:00", 0),
        ("duration P1M", "duration P30D", None),
        ("duration P1M", "duration P32D", -1),
        ("duration -P1Y", "yearMonthDuration -P12M", 0),
        ("dayTimeDuration PT90M", "duration PT1H30M0.5S", -1),
    ],
)
def test_values_have_the_order_that_xml_schema_gives_them(one, other, order):
    left, right = (Literal(text, "", XSD[kind]) for kind, text in map(str.split, (one, other)))
    assert (compare(left, right), compare(right, left)) == (order, order and -order)
