from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vocab.tables.lexical_forms import AmbiguousError, iso_date, iso_date_time, plain_number
from vocab.tables.sheets import Number

DATES = st.dates(date(1000, 1, 1), date(2999, 12, 31))
PLAIN = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d %B %Y", "%b %d, %Y", "%d-%b-%Y", "%A, %B %d, %Y"]


@given(DATES, st.sampled_from([*PLAIN, "%Y-%m-%d 00:00:00"]))
def test_a_date_with_one_reading_is_read(day, spelling):
    assert iso_date(day.strftime(spelling)) == day.isoformat()


@given(DATES, st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y"]))
def test_a_date_with_two_readings_is_never_guessed(day, spelling):
    if day.day > 12 or day.day == day.month:
        assert iso_date(day.strftime(spelling)) == day.isoformat()
    else:
        with pytest.raises(AmbiguousError, match=day.isoformat()):
            iso_date(day.strftime(spelling))


@pytest.mark.parametrize("text", ["31/03/24", "3-Mar-24"])
def test_a_year_without_its_century_is_ambiguous(text):
    with pytest.raises(AmbiguousError, match="century"):
        iso_date(text)


@pytest.mark.parametrize(
    "text", ["30/02/2024", "2024-03-31 10:00", "2024-03-31T00:00:00", "45382", "3.31.2024", "3 Foo 2024"]
)
def test_what_is_not_a_date_is_not_made_into_one(text):
    assert iso_date(text) is None


def test_a_time_on_the_twelve_hour_clock():
    assert iso_date_time("3/31/2024 12:05 AM") == "2024-03-31T00:05:00"


@given(
    st.decimals(-(10**9), 10**9, places=2),
    st.sampled_from([",.", ".,", " ,", "'.", "\u00a0,"]),
    st.booleans(),
)
def test_a_number_in_any_country(number, marks, comma_is_decimal):
    text = f"{number:,}".translate(str.maketrans(",.", marks))
    assert Decimal(plain_number(text, comma_is_decimal=comma_is_decimal)) == number


@pytest.mark.parametrize(
    ("text", "is_whole", "comma_is_decimal", "expected"),
    [
        ("1,234", False, False, AmbiguousError),
        ("1,234", False, True, AmbiguousError),
        ("1.234", False, True, AmbiguousError),
        ("1,234", True, True, AmbiguousError),
        ("1.234", False, False, "1.234"),
        ("1.000", True, False, "1.000"),
        (Number("1.234"), False, True, "1.234"),
        ("1,234", True, False, "1234"),
        ("1.234", True, True, "1234"),
        ("0,123", False, False, "0.123"),
        ("12.0", True, False, "12"),
        ("007", True, False, "007"),
        ("1,23,4", False, False, None),
    ],
)
def test_one_mark_before_three_digits(text, is_whole, comma_is_decimal, expected):
    if expected is AmbiguousError:
        with pytest.raises(AmbiguousError):
            plain_number(text, is_whole=is_whole, comma_is_decimal=comma_is_decimal)
    else:
        assert plain_number(text, is_whole=is_whole, comma_is_decimal=comma_is_decimal) == expected
