import csv
import io

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from tests.helpers import strategies
from tests.helpers.strategies import EX
from vocab.files import Source
from vocab.formats.dctap.columns import STANDARD
from vocab.formats.exports import EXPORTS
from vocab.formats.schemas import read_schema
from vocab.model import Agency, Document, NodeKind, Obligation, Profile, Shape, Text, Usage
from vocab.rdf.namespaces import DCTERMS, SH, XSD
from vocab.rdf.terms import Literal, typed
from vocab.validation.validator import Validator


def profile_with(**fields):
    usage = Usage(**{"iri": EX.usage, "shape": EX.shape, "element": DCTERMS.title} | fields)
    profile = Profile(iri=EX.profile, label=Text.of("Maps"), agency=EX.agency, version="1.10")
    items = [
        Agency(iri=EX.agency, label=Text.of("Us")),
        profile,
        Shape(iri=EX.shape, profile=EX.profile),
        usage,
    ]
    return Document(EX.document, EX.agency, [*strategies.VOCABULARY, *items])


def again(document, export="dctap", notes=None):
    return read_schema(Source("p", EXPORTS[export].write(document, [] if notes is None else notes))).document


def test_a_plain_profile_has_only_the_standard_columns():
    data = EXPORTS["dctap"].write(
        profile_with(obligation=Obligation.MANDATORY, max_occurs=1, pattern="a|b"), []
    )
    assert list(csv.reader(io.StringIO(data.decode()))) == [
        list(STANDARD),
        ["Maps", "Maps", "dcterms:title", "Title", "TRUE", "FALSE", "", "", "a|b", "pattern", "", ""],
    ]


def test_the_workbook_carries_what_is_said_of_the_profile_and_its_translations():
    label = Text.of("=Title", "en").with_text("Titel", "de")
    document = again(profile_with(label=label), "xlsx")
    [profile], [usage] = document.own(Profile), document.own(Usage)
    assert (profile.label.best(), profile.version, profile.agency) == ("Maps", "1.10", EX.agency)
    assert (usage.label.get(""), usage.label.get("de")) == ("=Title", "Titel")


TEXTS = st.text("ab |,;:\"'@^<>=/\n", max_size=5)
TERMS = st.one_of(
    st.builds(Literal, TEXTS, st.sampled_from(["", "en-GB"]), st.just("")),
    st.sampled_from([typed("7", XSD.integer), DCTERMS.title, EX["a,b;c"], "my:thing", Literal("dct:title")]),
)


@given(st.lists(TERMS, min_size=1, max_size=3, unique=True).map(tuple), st.sampled_from([(), (XSD.string,)]))
def test_any_list_of_values_comes_back(values, datatypes):
    kind = NodeKind.IRI_OR_LITERAL if datatypes else None
    [usage] = again(profile_with(allowed_values=values, datatypes=datatypes, node_kind=kind)).own(Usage)
    assert usage.allowed_values == values


@pytest.mark.parametrize("pattern", ["/a/", " a ", "=a", "a,b|c;d", "'-a"])
def test_any_pattern_comes_back(pattern):
    assert again(profile_with(pattern=pattern)).own(Usage)[0].pattern == pattern


@pytest.mark.parametrize(
    ("fields", "lost"),
    [
        ({"schemes": (EX.onlyALink,)}, "encoding schemes"),
        ({"schemes": (EX.colours,)}, "labels, definitions and hierarchy"),
        ({"accepts_refinements": True}, "refinements"),
        ({"allowed_values": tuple(Literal(f"value {n}") for n in range(4000))}, "too long"),
    ],
)
def test_what_a_table_cannot_carry_is_reported(fields, lost):
    notes = []
    again(profile_with(**fields), notes=notes)
    assert any(lost in note and '"Title"' in note for note in notes)


def test_kept_shacl_is_reported():
    document, notes = profile_with(), []
    document.extra.add(EX.usage, SH.lessThan, DCTERMS.date)
    again(document, notes=notes)
    assert any("kept as SHACL" in note for note in notes)


@given(strategies.profiles(), strategies.records(6))
def test_the_table_judges_records_alike_unless_a_note_says_otherwise(document, graph):
    def verdicts(each):
        found = Validator(each).validate(graph).findings
        return {(finding.record, finding.severity) for finding in found}

    notes = []
    loaded = read_schema(Source("p.csv", EXPORTS["dctap"].write(document, notes)))
    assume(not any(note.startswith("DCTAP cannot") for note in notes))
    assume(not any("row" in note and "split" not in note for note in loaded.notes))
    # What is known of classes and values belongs to their vocabularies, not to the profile.
    loaded.document.put(*strategies.VOCABULARY)
    assert verdicts(loaded.document) == verdicts(document)
