from sqlalchemy import update

from registry_server.database.tables.store import password_links
from tests.helpers.contexts import word
from tests.helpers.servers import PASSWORD
from tests.helpers.visitors import Visitor


def signs_in(server, name, password):
    return server.guest.post("api/tokens", json={"user": name, "password": password}).ok


def test_a_link_sets_the_password_once(server):
    user, guest = server.add_user(), Visitor(server, server.guest)
    page = Visitor(server, server.admin).open("admin/users").press(f"Issue a password link for {user.name}")
    link = page.root.get_element_by_id("password-link").text
    assert signs_in(server, user.name, PASSWORD)
    assert "at least 10" in guest.open(link).fill({"New password": "short"}).press("Set the password").text
    assert (
        "is set" in guest.open(link).fill({"New password": "A new password"}).press("Set the password").text
    )
    assert [signs_in(server, user.name, each) for each in (PASSWORD, "A new password")] == [False, True]
    assert guest.open(link).status == 404
    assert link.partition("=")[2] not in server.log.read_text()


def test_a_user_who_is_added_without_a_password_gets_a_link(server):
    name = word()
    page = Visitor(server, server.admin).open("admin/users").fill({"User name": name}).press("Add the user")
    assert name in server.guest.get(page.root.get_element_by_id("password-link").text).text


def test_only_administrators_issue_links_and_only_the_newest_holds_until_it_expires(server, ann):
    route = f"api/password-links?name={ann.name}"
    assert ann.post(route).status_code == 403
    links = [server.admin.post(route).json()["url"] for _ in range(2)]
    assert [server.guest.get(link).status_code for link in links] == [404, 200]
    with server.store.write() as tx:
        tx.connection.execute(update(password_links).values(expires=1))
    assert server.guest.get(links[1]).status_code == 404
