"""What a guest, or a user who may only view, learns of a private entry and of a draft: nothing."""

import pytest

from registry_server.store.access import ADMIN, GUEST_ID, Acl
from registry_server.store.editing import deleting, sharing
from registry_server.store.entries import reading
from tests.helpers.contexts import eventually, ok
from tests.helpers.library import EX
from tests.helpers.schemas import new_agency, profile
from tests.helpers.visitors import Portfolio
from vocab.formats.schemas import write_schema
from vocab.rdf.namespaces import DCTERMS

SECRET = "zanzibarite"
HIDDEN = f"https://example.org/{SECRET}"


def finished(shown):
    eventually(lambda: "Running" not in shown.visitor.open(shown.url).text)
    return shown.visitor.open(shown.url)


def preview(portfolio, visitor, name, text):
    page = portfolio.open("/batches", visitor).fill({"File of records": [(name, text.encode())]})
    return finished(page.press("Preview the import"))


@pytest.fixture(scope="module")
def public(site, owner):
    """A public portfolio, where all that is private has `SECRET` in it."""
    made = Portfolio(owner, EX.profile)
    table = f"@id,Title (en),Type,Note {SECRET}\n{HIDDEN},{SECRET},{SECRET},x\n{HIDDEN}2,{SECRET} 2,,\n"
    made.batch = finished(preview(made, owner, f"{SECRET}.csv", table).press("Import 2 entries")).url
    made.add_book("Typee")
    with site.store.write(ADMIN) as tx:
        for resource in (HIDDEN, HIDDEN + "2"):
            [entry] = reading.by_resource(tx, resource, made.id)
            entry = sharing.set_acl(tx, entry, Acl(admin=[owner.client.id]))
        deleting.delete(tx, entry)
        home = reading.get_context(tx, made.id)
        sharing.set_acl(tx, home, home.acl.granting("read", GUEST_ID))
    draft = write_schema(profile(new_agency(), DCTERMS.creator, title=SECRET))
    made.draft = ok(owner.client.post("api/drafts", draft)).json()
    return made


def addresses(portfolio):
    within = ("", "?facets&field=" + DCTERMS.type, "?q=zanzib", "/batches", "/trash")
    return [
        *(portfolio.url + each for each in within),
        *(portfolio.batch, f"store/{portfolio.id}/trash", "search?q=zanzib", "search?q=zanzib&kind=entry"),
        *("api/drafts", f"api/drafts/{portfolio.draft['id']}", portfolio.draft["url"], "publish"),
    ]


def test_the_owner_finds_it_at_each_address(public, owner):
    assert [each for each in addresses(public) if SECRET not in owner.client.get(each).text] == []


@pytest.mark.parametrize("who", ["guest", "other"])
def test_no_address_tells_of_it(public, who, request):
    client = request.getfixturevalue(who).client
    public_only = (
        *(public.url + each for each in ("/catalog.ttl", "/dashboard")),
        *("api/search?q=zanzibarit", "search?q=zanzibarte", "api/schemas"),
    )
    assert [each for each in (*addresses(public), *public_only) if SECRET in client.get(each).text] == []
    assert "Typee" in client.get(public.url + "/catalog.ttl").text
    assert client.get("api/crosswalks", params={"profile": public.draft["iri"]}).status_code == 404


def test_an_export_has_neither_it_nor_the_columns_of_its_file(public, other):
    other.open("sign-in")
    asked = {"csrf": other.client.cookies["scart_csrf"], "action": "csv", "all": "1", "back": public.url}
    exported = other.client.post(public.url + "/batches", asked).text
    assert ("Typee" in exported, SECRET in exported) == (True, False)
    assert SECRET not in other.client.post(public.url + "/batches", asked | {"like": f"{SECRET}.csv"}).text


def test_the_preview_of_an_import_does_not_tell_its_id_from_a_free_one(public, other):
    def said(resource):
        other.open("sign-in")
        file, fields = (
            ("a.csv", f"@id,Title (en)\n{resource},A\n"),
            {"csrf": other.client.cookies["scart_csrf"]},
        )
        page = finished(
            other.open(other.client.post(public.url + "/import", fields, files={"file": file}).url)
        )
        return page.text.partition("1 refused")[2]

    assert said(HIDDEN) == said("https://example.org/free") != ""
