"""Who sees and changes what, and that what users write stays text."""

import re

import pytest

from registry_server.app.assembly import PORTFOLIO_PAGES
from registry_server.store.access import ADMIN
from registry_server.store.accounts import users
from registry_server.store.editing import lists
from tests.helpers.contexts import word
from tests.helpers.library import EX
from tests.helpers.visitors import Portfolio
from vocab.rdf.namespaces import DCTERMS

MARKUP = "</textarea></title>'><em id=x>&amp;{{7*7}}"
VIEWS = ("", "about", "history", "comments", "sharing")


def paths(method, portfolio, id):
    routes = [
        route for module in PORTFOLIO_PAGES for route in module.router.routes if method in route.methods
    ]
    return [route.path.format(context=portfolio.id, id=id) for route in routes]


def everything_shown(visitor, portfolio, ids):
    """Every page for these entries, as its source."""
    wanted = {path for id in ids for path in paths("GET", portfolio, id)}
    wanted |= {f"{portfolio.url}?entry={id}&view={view}" for id in ids for view in VIEWS}
    wanted |= {f"{portfolio.url}?{query}" for query in ("q=w", "conformance=invalid", f"folder={ids[0]}")}
    responses = [visitor.client.get(path) for path in sorted(wanted)]
    assert max(each.status_code for each in responses) < 500
    return "".join(each.text for each in responses)


def test_a_private_portfolio_shows_nothing(books, other, guest):
    secret = word()
    id = books.add_book(secret)
    assert secret in everything_shown(books.owner, books, [id])
    for visitor in (other, guest):
        assert not re.search(f"{secret}|{books.title}", everything_shown(visitor, books, [id]))
    assert (books.open(visitor=other).status, "sign-in" in books.open(visitor=guest).url) == (403, True)


def test_a_private_entry_leaves_no_trace_in_a_public_portfolio(books, other, guest):
    secret, hidden = word(), f"https://example.org/{word()}"
    shown = books.add_book("Emma", f"dcterms:relation <{hidden}>")
    said = f'a <{EX.Book}> ; dcterms:title "{secret}"@en ; <{EX.pages}> "{secret}"'
    id = books.add(f"{said} ; dcterms:relation <{books.entry(shown).uri}>", hidden)
    books.open(entry=id, view="comments").fill({"Your comment": secret}).press("Add comment")
    books.open("/sharing").press("Make public")
    assert secret in books.open("/dashboard", guest).text
    assert secret in books.open(visitor=guest, entry=shown).details
    page = books.open(entry=id, view="sharing").fill({"Anyone": "No access"})
    page = page.press("Change for Anyone, without signing in")
    for visitor in (other, guest):
        assert secret not in everything_shown(visitor, books, [id, shown])
    assert books.open(visitor=guest, q=secret).listed == []
    page.press("Follow the portfolio again")
    assert books.open(visitor=guest, q=secret).listed == [secret]


def test_one_shared_entry_shows_neither_its_folder_nor_its_neighbours(books, other):
    secret = word()
    folder = books.open().fill({"Folder": secret}).press("Add folder").follow(secret)
    id = folder.press("Add thing").fill({"Title": "For Otto"}).press("Save").selected
    neighbour = books.add_book(secret)
    books.share("otto", "edit", id)
    page = other.open("portfolios").follow("For Otto")
    assert page.listed == ["For Otto"]
    assert not re.search(f"{secret}|{books.title}", everything_shown(other, books, [id, neighbour]))
    assert "Saved." in page.follow("Edit description").fill({"Pages": "3"}).press("Save").text


def test_a_folder_is_shared_with_a_group_along_with_what_it_holds_now_and_later(site, books, other):
    name = word()
    with site.store.write(ADMIN) as tx:
        lists.add_child(tx, users.create_group(tx, name), users.named(tx, "otto"))
    folder = books.open().fill({"Folder": "Novels"}).press("Add folder").follow("Novels")
    folder.press("Add thing").fill({"Title": "Emma"}).press("Save")
    folder.follow("Sharing of this folder").fill({"Share with a user": name}).press("Share")
    folder.press("Add thing").fill({"Title": "Sanditon"}).press("Save")
    moved = books.open(entry=books.add_book("Diary")).press("Move here")
    assert "still shared as before" in moved.text
    assert books.open(visitor=other).follow("Novels").listed == ["Emma", "Sanditon"]


def test_whoever_edits_one_folder_cannot_move_the_owners_entries_into_it(books, other):
    folder = books.open().fill({"Folder": "Drop box"}).press("Add folder").follow("Drop box")
    id, folder_id = books.add_book("Diary"), folder.url.rpartition("=")[2]
    books.share("otto", "edit", folder_id)
    assert not other.client.put(f"store/{books.id}/resource/{folder_id}", json=[id]).ok
    books.share("otto", "view", id)
    other.post(f"{books.url}/entries/{id}/move", to=folder_id)
    assert books.open().listed == ["Drop box", "Diary"]


def test_what_is_withdrawn_on_a_portfolio_is_withdrawn_on_entries_with_rules_of_their_own(
    books, other, guest
):
    id = books.add_book("Diary")
    books.share("otto", "edit").press("Make public")
    books.share("olga", "manage", id)
    assert "otto (can manage)" in books.open("/sharing").text

    books.open("/sharing").fill({"Anyone": "No access"}).press("Change for Anyone, without signing in")
    assert "sign-in" in books.open(visitor=guest, entry=id).url
    books.share("otto", "view")
    assert (books.open(visitor=other).listed, books.edit(id, other).status) == (["Diary"], 403)
    books.open("/sharing").fill({"otto": "No access"}).press("Change for otto")
    assert books.open(visitor=other, entry=id).status == 403

    books.share("otto", "edit", id)
    books.share("otto", "view")
    assert books.edit(id, other).status == 200


@pytest.mark.parametrize("who", ["a viewer", "a guest", "the owner, without the token"])
def test_nothing_is_changed_by(books, other, guest, who):
    id = books.add_book("Ema")
    books.edit(id).fill({"Title": "Emma"}).press("Save")
    folder = (
        books.open().fill({"Folder": "Novels"}).press("Add folder").follow("Novels").url.rpartition("=")[2]
    )
    books.open("/sharing").press("Make public")
    (state,) = books.edit(id).root.xpath("//input[@name='state']/@value")
    fields = {"state": state.replace("Emma", "Mine"), "action": "save", "title": books.title, "policy": "off"}
    fields |= {"to": folder, "revision": "1", "newest": "2", "name": "otto", "level": "manage"}

    def snapshot():
        whole = books.owner.client.get(f"store/_contexts/entry/{books.id}").text
        return books.entry(id), books.open("/settings").text, books.open(q="e").text, whole

    before, visitor = snapshot(), {"a viewer": other, "a guest": guest}.get(who, books.owner)
    for path in paths("POST", books, id):
        if visitor is books.owner:
            assert visitor.client.post(path, data=fields | {"csrf": "x" * 43}).status_code == 403
        elif books.id in path:
            csrf = visitor.open("sign-in").root.xpath("//input[@name='csrf']/@value")[0]
            sent = visitor.client.post(path, data=fields | {"csrf": csrf}, files={"file": ("e.txt", b"e")})
            assert sent.status_code < 500
    assert snapshot() == before


def test_what_users_write_stays_text(owner):
    books = Portfolio(owner, EX.profile)
    books.open("/edit").fill({"Title": MARKUP, "Description": MARKUP}).press("Save")
    page = books.open().fill({"Folder": MARKUP}).press("Add folder").follow(MARKUP)
    page = page.fill({"Files": [("<em id=x>.txt", b"x", "text/plain")]}).press("Upload")
    form = page.follow("Edit description").press("+ Describe Author")
    form = form.fill(dict.fromkeys(("Title", "Summary", "Subject", "Pages", "Name"), MARKUP))
    assert form.press("+ Add another Title").value("Summary") == MARKUP
    id = form.press("Save").selected
    books.edit(id).fill({"Issued": MARKUP, "Reason": MARKUP}).press("Save")
    books.open(entry=id, view="comments").fill({"Your comment": MARKUP}).press("Add comment")
    pages = [books.open(entry=id, view=view) for view in VIEWS]
    pages += [books.open(path) for path in ("/dashboard", "/settings", "/sharing", f"/entries/{id}/edit")]
    pages += [
        owner.open("portfolios"),
        books.open(q=MARKUP, about=MARKUP),
        books.open("/new", address=MARKUP),
    ]
    for page in pages:
        assert MARKUP in page.text
        assert page.root.xpath("//em") == []
        assert "default-src 'none'" in page.response.headers["Content-Security-Policy"]


def test_only_web_addresses_become_links_and_forms_lead_back_only_here(books):
    script = "javascript:alert(1)"
    id = books.add(f"<{DCTERMS.relation}> <{script}> ; dcterms:subject <data:text/html,x>", script)
    pages = [books.open(entry=id, view=view) for view in VIEWS]
    pages += [books.open(f"/entries/{id}/edit", back=script), books.open("/new", kind="link", address=script)]
    for page in pages:
        assert script in page.text
        assert all(re.match(r"/\w|http://127", each) for each in page.root.xpath("//main//a/@href"))
    fields = {"title": "A", "back": "//elsewhere.example/", "csrf": books.owner.client.cookies["scart_csrf"]}
    sent = books.owner.client.post(f"{books.url}/folders", data=fields, allow_redirects=False)
    assert sent.headers["Location"] == "/portfolios"
