import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vocab.rdf.patterns import fault_in
from vocab.schemes.checks import CHECKS

RIGHT = {
    "isbn": "9780306406157|0-306-40615-2|080442957X|urn:isbn:978-0-306-40615-7|979 10 90636 07 1",
    "issn": "2434-561X|03785955|urn:issn:0378-5955",
    "doi": "https://doi.org/10.5281/zenodo.1|doi:10.1000.10/a|http://dx.doi.org/10.1000%2F182"
    "|10.1002/(SICI)1097-4571(199806)49:8<693::AID-ASI4>3.0.CO;2-0",
    "orcid": "0000-0002-1694-233X|http://orcid.org/0000-0001-5109-3700",
    "isni": "000000012281955X|https://isni.org/isni/0000000121032683",
    "ror": "https://ror.org/052gg0110|03yrm5c26|https://ror.org/00hx57361",
    "handle": "hdl:1721.1/1234|http://hdl.handle.net/2027/mdp.39015|21.T11148/abc",
    "edtf": "1985|2000-02-29|1985-04-12T23:20:30+04:30|1964/2008|2004-02-01/2005|Y170000002|Y-17E7|-1985"
    "|2001-21|2001-34|1984?|2004-06-11%|20XX|1985-XX-XX|XXXX-02-29|1984-1X|1985-04-12/..|../1985|/1985|1985/"
    "|1950S2|Y3388E2S3|[1667,1668,1670..1672]|[..1760-12-03]|[1760-01,1760-12..]|{1960,1961-12}|0000-02-29"
    "|?2004-06-~11|2004?-06-11|2004-06-~01/2004-06-~20|2004-06-XX/2004-07-03|-0100/-0050|2004-06/2004",
    "email": "mailto:a.b+c@example.co.uk|o'neil@example.org|åsa@bücher.example|Ann@Example.org",
    "url": "http://example.org|https://example.org:8443/a%20b?c#d|https://例え.テスト/頁|http://[2001:db8::1]/",
    "bcp47": "en|EN-gb|zh-Hant-TW|es-419|de-CH-1901|gsw|zh-yue|i-klingon|x-ours|qaa|iw|en-u-ca-buddhist|und"
    "|en-Latn",
}
WRONG = [
    ("isbn", "978-0-306-40615-1", "the check digit should be 7"),
    ("isbn", "0804429571", "the check digit should be X"),
    ("isbn", "978030640615X", "the check digit should be 7"),
    ("isbn", "978030640615", "it has 12 digits, and needs 10 or 13"),
    ("isbn", "4006381333931", "978 or 979"),
    ("isbn", "9790260000438", "ISMN"),
    ("isbn", "9.78031E+12", "only digits"),
    ("isbn", "0306406152 (pbk.)", "only digits"),
    ("issn", "0378-5954", "the check digit should be 5"),
    ("orcid", "0000-0002-1825-0098", "the check digit should be 7"),
    ("orcid", "https://example.org/0000-0002-1825-0097", "only digits"),
    ("isni", "0000 0001 2281 9551", "the check digit should be X"),
    ("ror", "https://ror.org/02mhbdp95", "the check digits should be 94"),
    ("ror", "grid.4991.5", "six letters or digits"),
    ("doi", "10.1000", "a slash and a suffix"),
    ("doi", "10.1000/a b", "a space"),
    ("doi", "https://example.org/10.1000/182", "it must be 10."),
    ("handle", "n/a", "begins with a digit"),
    ("edtf", "2001-02-29", "February 2001 has only 28 days"),
    ("edtf", "19X1-02-29", "has only 28 days"),
    ("edtf", "2001-04-31T10:00:00", "April 2001 has only 30 days"),
    ("edtf", "2001-13", "there is no month 13"),
    ("edtf", "2001-21-01", "there is no month 21"),
    ("edtf", "2001-01-4X", "there is no day 4X"),
    ("edtf", "2008/1964", "it ends before it begins"),
    ("edtf", "[1672..1670]", "it ends before it begins"),
    ("edtf", "../..", "a start or an end"),
    ("edtf", "[1667,,1668]", "write a date like"),
    ("edtf", "03/04/1985", "write a date like"),
    ("edtf", "1900s", "write a date like"),
    ("edtf", "Y1985", "write a date like"),
    ("email", "ann.example.org", "no @"),
    ("email", "a@example.org; b@example.org", "more than one @"),
    ("email", "Ann <ann@example.org>", "a space"),
    ("email", "ann..lee@example.org", "before the @"),
    ("email", "ann@example", "not a full domain name"),
    ("url", "example.org", "must begin with"),
    ("url", "https://example.org/a b", "a space"),
    ("url", "https://https://example.org", "not a port"),
    ("url", "https://example,org", "not a full domain name"),
    ("url", "https://example.org/100%", "hexadecimal"),
    ("bcp47", "english", '"english" is not a registered language'),
    ("bcp47", "en-UK", '"uk" is not a registered region'),
    ("bcp47", "de-1901-1901", "repeats"),
    ("bcp47", "en, de", "write a tag like"),
    ("bcp47", "", "empty"),
]
MENDABLE = [
    ("isbn", "ISBN-13: 978–0–306–40615–7", "9780306406157"),
    ("isbn", " 0306406152", "0306406152"),
    ("issn", "ISSN 2434 561x", "2434-561X"),
    ("doi", "DOI: https://doi.org/10.1000/a%23b", "10.1000/a#b"),
    ("orcid", "orcid.org/000000021694233x", "https://orcid.org/0000-0002-1694-233X"),
    ("isni", "0000-0001-2281-955x", "000000012281955X"),
    ("ror", "ror.org/02MHBDP94", "https://ror.org/02mhbdp94"),
    ("handle", "hdl.handle.net/1721.1/1234", "1721.1/1234"),
    ("edtf", "circa 1920", "1920~"),
    ("edtf", "1920s", "192X"),
    ("edtf", "[1920?]", "1920?"),
    ("edtf", "1914 – 1918", "1914/1918"),
    ("edtf", "1985/04/12", "1985-04-12"),
    ("email", "<ann@example.org>", "ann@example.org"),
    ("url", "www.example.org/a", "https://www.example.org/a"),
    ("bcp47", "pt_br", "pt-BR"),
    ("bcp47", "fre-CA", "fr-CA"),
]


@pytest.mark.parametrize("name", CHECKS)
def test_right_values_pass_and_so_do_their_normal_forms(name):
    check = CHECKS[name]
    assert not fault_in(check.pattern)
    for text in (check.example, *RIGHT[name].split("|")):
        forms = [text, check.normal_form(text), check.normal_form(text, as_link=True)]
        assert [check.fault(each) for each in forms] == [None] * 3, forms
        assert {check.normal_form(each) for each in forms} == {forms[1]}


@pytest.mark.parametrize(("name", "text", "words"), WRONG)
def test_a_wrong_value_is_explained_and_not_mended(name, text, words):
    assert words in CHECKS[name].fault(text)
    assert CHECKS[name].normal_form(text) is None


@pytest.mark.parametrize(("name", "text", "normal"), MENDABLE)
def test_a_value_with_one_reading_is_wrong_and_has_a_normal_form(name, text, normal):
    assert CHECKS[name].fault(text)
    assert CHECKS[name].normal_form(text) == normal


def test_a_link_escapes_what_would_end_it():
    assert CHECKS["doi"].normal_form("10.1000/a#<b>", as_link=True) == "https://doi.org/10.1000/a%23%3Cb%3E"


@pytest.mark.parametrize("name", CHECKS)
@given(data=st.data())
def test_whatever_is_typed_a_normal_form_is_right(name, data):
    check = CHECKS[name]
    text = data.draw(st.sampled_from(RIGHT[name].split("|")))
    start = data.draw(st.integers(0, len(text)))
    typed = text[:start] + data.draw(st.text("019Xx-/.@ %:[\n٣ſ", max_size=2)) + text[start + 1 :]

    normal = check.normal_form(typed)

    assert normal or check.fault(typed)
    assert normal is None or (check.fault(normal) is None and re.fullmatch(check.pattern, normal))
