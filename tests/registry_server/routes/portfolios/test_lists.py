"""Forms and checks that use the schemes published in the registry."""

import pytest

from tests.helpers.contexts import word
from tests.helpers.standards import PREFIXES, scheme
from tests.helpers.visitors import Portfolio
from vocab.rdf.namespaces import DCTERMS

FREQUENCIES = {"ANNUAL": "annual", "DAILY": "daily"}


def publish(site, name, text):
    answer = site.admin.post("api/schemas", params={"name": name}, data=text.encode())
    assert answer.status_code == 201, answer.text
    return answer.json()["url"]


def table(site, columns, cells):
    rows = f"propertyID,propertyLabel,valueNodeType,{columns}\ndct:accrualPeriodicity,Frequency,IRI,{cells}\n"
    return publish(site, f"{word()}.csv", rows)


def messages(site, profile, value):
    sent = {"params": {"profile": profile, "name": "r.csv"}, "data": f"Frequency\n{value}\n"}
    return [each["message"] for each in site.guest.post("api/validate", **sent).json()["findings"]]


@pytest.fixture
def iri():
    return f"https://{word()}.example/f"


def test_a_check_finds_a_value_in_a_published_scheme_or_names_the_one_that_was_meant(site, iri):
    profile = table(site, "valueClass", "skos:Concept")
    assert "nothing says that it is" in messages(site, profile, f"{iri}/ANNUAL")[0]
    publish(site, "v.ttl", scheme(iri, "Frequencies", FREQUENCIES))
    assert messages(site, profile, f"{iri}/ANNUAL") == []
    [typo] = messages(site, profile, f"{iri}/ANUAL")
    assert f'is not in Frequencies. Did you mean "{iri}/ANNUAL"?' in typo
    assert "nothing says that it is" in messages(site, profile, "https://elsewhere.example/ANNUAL")[0]


def test_a_value_has_only_the_classes_that_are_known_of_it(site, iri):
    publish(site, "v.ttl", scheme(iri, "Frequencies", FREQUENCIES) + f"<{iri}/DAILY> a dct:Frequency .")
    profile, licensed = (table(site, "valueClass", each) for each in ("dct:Frequency", "dct:LicenseDocument"))
    assert messages(site, profile, f"{iri}/DAILY") == []
    assert "its vocabulary does not say that it is" in messages(site, profile, f"{iri}/ANNUAL")[0]
    licence = "https://creativecommons.org/licenses/by/4.0/"
    assert messages(site, licensed, licence) == []
    assert len(messages(site, profile, licence)) == 1


def test_shacl_that_asks_for_a_scheme_is_answered_in_an_entry_and_the_value_shown_by_label(site, owner, iri):
    publish(site, "v.ttl", scheme(iri, "Frequencies", FREQUENCIES))
    shapes = f"""{PREFIXES} <{iri}-shape> a sh:NodeShape ; sh:targetClass dcat:Dataset ;
        sh:property [ sh:path dct:accrualPeriodicity ;
        sh:node [ sh:property [ sh:path skos:inScheme ; sh:hasValue <{iri}> ] ] ] ."""
    data = Portfolio(owner, publish(site, f"{word()}.ttl", shapes))
    right, wrong = (
        data.add(f"a <http://www.w3.org/ns/dcat#Dataset> ; dcterms:accrualPeriodicity <{iri}/{code}>")
        for code in ("DAILY", "DIALY")
    )
    assert [data.entry(each).conformance for each in (right, wrong)] == ["valid", "invalid"]
    assert "daily" in data.open(entry=right).details


def test_a_scheme_that_a_profile_only_names_gives_its_values_once_it_is_published(site, owner, iri):
    profile = table(site, "scheme", iri)
    data = Portfolio(owner, profile)
    assert messages(site, profile, f"{iri}/WEEKLY") == []
    assert data.open("/new").root.xpath("//*[@class='slot']/select") == []
    publish(site, "v.ttl", scheme(iri, "Frequencies", FREQUENCIES))
    assert "is not in Frequencies" in messages(site, profile, f"{iri}/WEEKLY")[0]
    id = data.open("/new").fill({"Frequency": "daily"}).press("Save").selected
    assert data.values(id, DCTERMS.accrualPeriodicity) == [f"{iri}/DAILY"]
    publish(site, "v.ttl", scheme(iri, "Frequencies", FREQUENCIES | {"WEEKLY": "weekly"}))
    assert messages(site, profile, "weekly") == []


def test_an_owner_chooses_a_list_whose_values_then_have_the_class_and_later_drops_it(site, owner, other, iri):
    title = word()
    publish(site, "v.ttl", scheme(iri, title, FREQUENCIES))
    profile = table(site, "valueClass", "dct:Frequency")
    data = Portfolio(owner, profile)
    page = data.open("/settings").follow("Choose lists for its fields")
    assert other.open(page.url).status in (403, 404)
    page = page.fill({"Field": "Frequency", "List": title, "Title of your": f"Our {title}"})
    page = page.press("Publish and use it")
    assert f"Frequency now takes its values from {title}" in page.text
    id = data.open("/new").fill({"Frequency": "annual"}).press("Save").selected
    assert data.entry(id).conformance == "valid"
    assert "annual" in data.open(entry=id).details
    assert messages(site, data.entry(id).profile, f"{iri}/ANUAL") == [
        f'Frequency: {iri}/ANUAL is not in {title}. Did you mean "{iri}/ANNUAL"?'
    ]
    assert len(messages(site, profile, f"{iri}/ANNUAL")) == 1
    page.fill({"Field": "Frequency", "List": "None"}).press("Publish and use it")
    assert f"Our {title}, version 2" in data.open("/settings").text
    assert owner.open(page.url).status >= 400


def test_a_guest_and_an_outsider_of_an_agency_that_has_members_cannot_add_its_standard(
    site, owner, other, guest
):
    assert "Sign in to add one" in guest.open("standards").text
    assert "sign-in" in guest.post("standards", name="edm").url
    assert owner.post("standards", name="nothing").status == 404
    founding = {"agency": "http://www.doi.gov", "name": "Interior"}
    assert other.client.post("api/agencies", params=founding).ok
    assert (
        "Only the members of Interior may add DCAT-US 3"
        in owner.post("standards", name="dcat-us").response.text
    )
