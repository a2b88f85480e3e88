import re

import pytest
from lxml import etree

from vocab.rdf.patterns import Pattern, fault_in, portable, whole, without_anchors

XS = "{http://www.w3.org/2001/XMLSchema}"
TEXTS = [*"aZ5_+-.$^ \t\n\r\u00a0é中ł٣[&:", "हिन्दी", "ab", "a\n", "US$5", "a^b", "ss", "ß", ""]


def in_xml_schema(pattern):
    schema = element = etree.Element(XS + "schema", nsmap={"xs": XS[1:-1]})
    for name, attributes in (
        ("element", {"name": "v"}),
        ("simpleType", {}),
        ("restriction", {"base": "xs:string"}),
        ("pattern", {"value": pattern}),
    ):
        element = etree.SubElement(element, XS + name, attributes)
    values = [etree.Element("v") for _ in TEXTS]
    for value, text in zip(values, TEXTS, strict=True):
        value.text = text
    return [value.text for value in filter(etree.XMLSchema(schema).validate, values)]


@pytest.mark.parametrize(
    "pattern",
    [
        *(
            r"\w+",
            r"\W",
            r"\s",
            r"\S+",
            r"\d",
            r"\D",
            ".",
            r"[\w\-.]+",
            r"[^\w]",
            r"[^\s]",
            r"\p{Lu}",
        ),
        *(r"\P{N}", r"[\p{IsBasicLatin}\p{IsLatinExtended-A}]", "[a-z-[aeiou]]+", r"[\w-[\d]]", "a|ab"),
        *("US$[0-9]+", "a^b", "(US$|EUR)5", "[$^]", r"[\[&&:]", "s{2}", "a?"),
    ],
)
def test_a_pattern_means_what_libxml2_takes_it_to_mean(pattern):
    assert list(filter(Pattern(whole(pattern)).matches, TEXTS)) == in_xml_schema(pattern)


@pytest.mark.parametrize(
    ("pattern", "flags", "right", "wrong"),
    [
        (r"^\i\c*$", "", "a-1", "1a"),
        ("^ß$", "i", "ß", "ss"),
        ("^a.b$", "s", "a\nb", "ab"),
        ("^b$", "m", "a\nb\nc", "ab"),
        ("^a b[ ]$", "x", "ab ", "a b "),
        ("a.b", "q", "a.b", "axb"),
        (r"^(.)\1$", "", "aa", "ab"),
        ("^a{e}$", "", "a{e}", "b"),
        (r"^[\w-.]+$", "", "a-.", "a_"),
        (whole("(?!.*x$)^[a-z]+"), "", "xa", "ax"),
        (whole("([0-9]+(,|$))+"), "", "1,2", "1$"),
    ],
)
def test_flags_and_the_forms_that_xml_schema_lacks(pattern, flags, right, wrong):
    assert list(filter(Pattern(pattern, flags).matches, [right, wrong])) == [right]


def test_a_pattern_that_backtracks_without_end_still_gets_its_answer():
    pattern = Pattern(r"^(\w|\w\w)+$")
    assert [pattern.matches(text) for text in ("a" * 200 + "!", "aaa", "aaa\n")] == [False, True, False]


@pytest.mark.parametrize("pattern", ["(", "[a", "a**?*", r"\p{Nonsense}", "((a{1000}){1000}){1000}"])
def test_a_faulty_or_huge_pattern_has_a_reason(pattern):
    assert fault_in(pattern)


def test_only_a_pattern_that_keeps_its_meaning_loses_its_anchors():
    assert list(map(without_anchors, ["^a$", "^a|b$", "^a$b$", "a$", r"^a\$"])) == ["a", *[None] * 4]


@pytest.mark.parametrize("pattern", [r"\p{IsLatinExtended-A}", r"[^\p{L}\d]", r"\i", "[a-z-[b-y]]", "[[&&]"])
def test_a_portable_pattern_means_the_same_in_python(pattern):
    ours = Pattern(whole(pattern))
    assert list(filter(re.compile(portable(pattern)).fullmatch, TEXTS)) == list(filter(ours.matches, TEXTS))
