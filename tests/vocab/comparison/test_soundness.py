from hypothesis import given, note, settings
from hypothesis import strategies as st

from tests.helpers.books import newly_invalid
from tests.helpers.strategies import edits, profiles, separate_records
from vocab.comparison import compare


@settings(max_examples=200)
@given(st.data(), profiles(), separate_records(20))
def test_after_changes_called_not_breaking_no_valid_record_turns_invalid(data, one, records):
    other = data.draw(edits(one))
    for old, new in ((one, other), (other, one)):
        comparison = compare(old, new)
        if not comparison.breaking:
            note(comparison)
            assert newly_invalid(old, new, records) == []


@given(profiles())
def test_a_profile_does_not_differ_from_itself(document):
    assert compare(document, document.copy()).changes == ()
