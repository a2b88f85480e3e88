from collections import Counter

import pytest

from vocab.formats.schemas import load_schema
from vocab.model import Value
from vocab.schemes.builtin import BUILT_IN, named, nearest

LISTS = [name for name, each in BUILT_IN.items() if each.rows]


def value(scheme, code):
    [found] = [each for each in named(scheme).values if code in each.spellings]
    return found


def test_every_scheme_is_found_by_its_label_and_by_its_iri():
    for each in BUILT_IN.values():
        assert named(each.label.upper()) is named(each.iri) is each
    assert (named("ISBM"), nearest("ISBM").label, nearest("Getty AAT")) == (None, "ISBN", None)


@pytest.mark.parametrize("name", LISTS)
def test_an_iri_a_code_or_a_synonym_names_one_value(name):
    names = Counter(
        text
        for each in BUILT_IN[name].values
        for text in {each.iri, *(literal.text.casefold() for literal in (*each.codes, *each.synonyms))}
    )
    assert [text for text, times in names.items() if times > 1] == []


@pytest.mark.parametrize(
    ("scheme", "code", "iri", "synonym"),
    [
        ("ISO 639-1", "de", "http://id.loc.gov/vocabulary/iso639-1/de", "ger"),
        ("ISO 639-2", "deu", "http://id.loc.gov/vocabulary/iso639-2/ger", "de"),
        ("ISO 639-3", "ell", "http://lexvo.org/id/iso639-3/ell", "Greek"),
        ("Countries", "GBR", "urn:scart:iso3166:GB", "UK"),
        ("Media types", "image/jpeg", "https://www.iana.org/assignments/media-types/image/jpeg", "jpg"),
        ("Licences", "CC0-1.0", "https://creativecommons.org/publicdomain/zero/1.0/", "CC0"),
        ("Licences", "CC-BY-SA-4.0", "https://creativecommons.org/licenses/by-sa/4.0/", "CC-BY-SA 4.0"),
        ("MARC relators", "ths", "http://id.loc.gov/vocabulary/relators/ths", "thesis supervisor"),
    ],
)
def test_a_value_has_its_iri_and_its_synonyms(scheme, code, iri, synonym):
    found = value(scheme, code)
    assert found.iri == iri
    assert synonym in [each.text for each in found.synonyms]


def test_countries_and_languages_have_names_in_many_languages():
    germany, german = value("ISO 3166", "DE").label, value("ISO 639-2", "ger").label
    assert [germany.get(each) for each in ("en", "fr", "ja")] == ["Germany", "Allemagne", "ドイツ"]
    assert [german.get(each) for each in ("en", "de", "sv")] == ["German", "Deutsch", "tyska"]


def test_the_language_lists_are_whole():
    assert len(named("ISO 639-2").values) == 486
    assert len(named("ISO 639-3").values) > 7800


def test_the_rights_statements_are_the_published_ones(corpus):
    published = load_schema(corpus / "schemes" / "rights-statements.ttl").document.own(Value)
    assert {each.iri for each in named("Rights statements").values} == {each.iri for each in published}
