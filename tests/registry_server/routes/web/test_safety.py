import re
from dataclasses import fields, replace

import pytest

from registry_server.routes.web import account, administration, uploads
from registry_server.routes.web.templating import safe_url
from tests.helpers.reading import Reader, parse, term, texts
from tests.helpers.schemas import element_set, main_iri, new_agency, profile, scheme, text
from tests.helpers.servers import ADMIN_PASSWORD, PASSWORD
from vocab.formats.schemas import write_schema
from vocab.model import Agency, Class, Element, Group, Maintained, Obligation, Text, Usage, Value
from vocab.rdf.terms import Literal

MARKUP = "\"'></textarea></title><mark onclick=x>{{7*7}}"
SCRIPT = "javascript:alert(1)"


def assert_inert(response):
    """The markup is on the page as text, and nothing on it can run or come from elsewhere."""
    page = parse(response)
    assert "<mark onclick" in page.text_content() + "".join(page.xpath("//@value")), response.url
    assert (
        page.xpath("//mark | //@*[starts-with(name(), 'on')] | //@style | //style | //script[not(@src)]")
        == []
    )
    assert [each for each in page.xpath("//@href | //@action") if not re.match("[/#]|https?://", each)] == []
    assert [each for each in page.xpath("//@src | //link/@href") if not re.match(r"/\w", each)] == []


@pytest.fixture(scope="module")
def marked_up(ann):
    """A schema with an item of each kind, markup in each of its texts and a script for each link."""
    agency = new_agency()
    document, codes = element_set(agency, "Shelf"), scheme(agency, "red")
    shelf = agency.iri + "terms/shelf"
    rules = {
        "obligation": Obligation.CONDITIONAL,
        "pattern": "<mark onclick=x>",
        "group": agency.iri + "group",
    }
    books = profile(agency, {"element": shelf, "schemes": (main_iri(codes),), **rules}, SCRIPT)
    document.put(*codes, *(item for item in books if not item.borrowed or item.iri == SCRIPT))
    document.put(Class(iri=agency.iri + "terms/Room", element_set=agency.iri + "terms/"))
    document.put(Group(iri=agency.iri + "group", profile=main_iri(books)))
    for item in list(document):
        said = text(MARKUP).with_text(MARKUP + "!", "de")
        changes = {each.name: said for each in fields(item) if isinstance(getattr(item, each.name), Text)}
        if isinstance(item, Maintained):
            changes |= {"version": MARKUP, "status": MARKUP, "references": (SCRIPT,)}
        changes |= {Agency: {"homepage": SCRIPT}, Value: {"codes": (Literal(MARKUP),)}}.get(type(item), {})
        document.put(replace(item, **changes))
    answer = ann.post("api/schemas", data=write_schema(document))
    assert answer.status_code == 201, answer.text
    return document, answer.json()["url"]


def test_what_a_schema_says_stays_text_on_every_page(server, ann, marked_up):
    document, url = marked_up
    reader = Reader(server, ann.name)
    pages = [term(item.iri, kind=item.kind) for item in document]
    pages += [
        "",
        "schemas",
        "search?q=mark+onclick",
        "check",
        "account",
        url,
        "check?profile=" + url,
    ]

    sent = {"file": (MARKUP, write_schema(document))}
    for action in ("preview", "draft"):
        assert_inert(reader.submit("publish", sent, action=action))
    for address in (*pages, "publish", "manage?schema=" + url, "agency/members?iri=" + document.agency):
        assert_inert(reader.get(address))
    assert SCRIPT in texts(reader.page(term(document.agency)), "//dd//span")
    assert {type(item) for item in document} >= {Agency, Class, Element, Usage, Value}


def test_what_a_visitor_sends_stays_text(server, marked_up):
    guest, admin = Reader(server), Reader(server, "admin", ADMIN_PASSWORD)
    _, url = marked_up

    for response in (
        guest.get("search", params={"q": MARKUP, "within": MARKUP, "agency": MARKUP, "lang": MARKUP}),
        guest.get(term(MARKUP)),
        guest.submit("sign-in", name=MARKUP, password="none", next=MARKUP),
        guest.submit("check?profile=" + url, pasted=MARKUP),
        guest.submit("check?profile=" + url, {"files": ("<mark onclick=x>.ttl", "<urn:a> <urn:b> 1 .")}),
        admin.submit(
            "publish", {"file": ("a.csv", "propertyID\ndct:title\n")}, title=MARKUP, action="preview"
        ),
        admin.submit("account/tokens", label=MARKUP),
        admin.submit("admin/users", action="add", name="dora", full_name=MARKUP, password=PASSWORD),
        admin.submit("admin/groups", action="add", group=MARKUP, name=MARKUP),
    ):
        assert_inert(response)


@pytest.mark.parametrize(
    "address",
    [
        SCRIPT,
        " JavaScript:x",
        "java\tscript:x",
        "data:text/html,x",
        "vbscript:x",
        "file:///x",
        "//example.org",
        "http://a\n",
    ],
)
def test_only_web_and_mail_addresses_become_links(address):
    assert safe_url(address) == ""
    assert safe_url("HTTPS://example.org/?a=b") == "HTTPS://example.org/?a=b"


@pytest.mark.parametrize("address", ["", "search?q=a", "sign-in", "nowhere", "api/", "static/web/icon.svg"])
def test_the_content_security_policy_allows_only_the_sites_own_files(server, address):
    headers = Reader(server).get(address).headers
    policy = dict(each.strip().split(" ", 1) for each in headers["Content-Security-Policy"].split(";"))

    assert set(policy.values()) == {"'none'", "'self'"}
    assert {policy[each] for each in ("default-src", "base-uri", "frame-ancestors")} == {"'none'"}
    assert headers["X-Content-Type-Options"] == "nosniff"


def test_a_download_is_never_run_as_the_site(server, marked_up):
    headers = server.guest.get(marked_up[1], params={"format": "html"}).headers

    assert headers["Content-Security-Policy"].startswith("sandbox;")
    assert re.fullmatch(r'attachment; filename="[\w.-]+"', headers["Content-Disposition"])


def test_no_form_is_taken_without_its_token_or_from_another_site(server):
    admin, other = Reader(server, "admin", ADMIN_PASSWORD), Reader(server)
    ours, theirs = (each.page("").xpath("string(//input[@name='csrf']/@value)") for each in (admin, other))
    routes = [route for module in (account, administration, uploads) for route in module.router.routes]
    posts = [route.path.replace("{id}", "1") for route in routes if "POST" in route.methods]
    group = {"action": "create", "group": "forged"}

    for path in posts:
        for token, headers in [
            ("", {}),
            (theirs, {}),
            (ours, {"Origin": "https://other.example"}),
            (ours, {"Sec-Fetch-Site": "cross-site"}),
        ]:
            assert admin.post(path, data={"csrf": token, **group}, headers=headers).status_code == 403, path

    assert "/admin/groups" in posts
    assert "forged" not in texts(admin.page("admin/groups"), "//h2")
    assert "forged" in texts(parse(admin.post("admin/groups", data={"csrf": ours, **group})), "//h2")


def test_the_api_does_not_take_a_session_from_another_sites_page(server, ann):
    body, reader = write_schema(element_set(new_agency(), "Shelf")), Reader(server, ann.name)

    assert (
        reader.post("api/schemas", data=body, headers={"Origin": "https://other.example"}).status_code == 403
    )


@pytest.mark.parametrize(
    "onward", ["https://other.example/", "//other.example", "/\\other.example", "/\t/x", SCRIPT]
)
def test_signing_in_leads_only_to_this_site(server, onward):
    page = Reader(server).page("sign-in", params={"next": onward})

    assert page.xpath("//main//input[@name='next']/@value") == ["/"]


def test_a_session_is_hidden_from_scripts_and_ends_on_the_server(server, ann):
    reader, copy = Reader(server), Reader(server)
    signed_in = reader.submit("sign-in", name=ann.name, password=PASSWORD).history[0]
    copy.cookies.update(reader.cookies)

    assert re.search(r"auth_token=[^,]*HttpOnly[^,]*SameSite=lax", signed_in.headers["Set-Cookie"])
    assert texts(copy.page("account"), "//h1") == [ann.name]
    reader.submit("sign-out")
    assert texts(copy.page("account"), "//h1") == ["Sign in"]


def test_only_administrators_manage_users_and_groups(server, ann):
    reader = Reader(server, ann.name)

    assert [reader.get(each).status_code for each in ("admin/users", "admin/groups")] == [403, 403]
    assert reader.submit("admin/users", action="password", name="admin", password=PASSWORD).status_code == 403
    assert reader.submit("admin/groups", action="add", group="admins", name=ann.name).status_code == 403
