import pytest

from tests.helpers.contexts import ok
from tests.helpers.servers import PASSWORD, Client


def sign_in(server, name, password=PASSWORD, **headers):
    browser = server.guest
    form = {"auth_username": name, "auth_password": password}
    return browser, browser.post("store/auth/cookie", form, headers=headers)


def who(client):
    answer = client.get("store/auth/user")
    return answer.json().get("user", answer.status_code)


def test_signing_out_ends_the_session_on_the_server(server, ann):
    browser, answer = sign_in(server, " ANN ")
    assert "HttpOnly" in answer.headers["Set-Cookie"]
    copy = Client(server.url, browser.cookies["auth_token"])
    assert who(copy) == "ann"
    ok(browser.get("store/auth/logout"))
    assert (who(browser), who(copy)) == ("guest", 401)


def test_a_token_works_until_it_is_revoked_by_its_owner(server, ann, bob):
    made = ok(server.guest.post("store/auth/tokens", json={"label": "laptop"}, auth=("ann", PASSWORD))).json()
    program, address = Client(server.url, made["token"]), f"store/auth/tokens/{made['id']}"
    assert made["token"] not in ann.get("store/auth/tokens").text
    assert (bob.delete(address).status_code, who(program)) == (404, "ann")
    ok(ann.delete(address))
    assert who(program) == 401


@pytest.mark.parametrize("exists", [True, False])
def test_too_many_wrong_passwords_lock_a_name_whether_or_not_it_exists(server, exists):
    name = server.add_user().name if exists else "nobody"
    assert [sign_in(server, name, "wrong")[1].status_code for _ in range(6)] == [401] * 5 + [429]
    assert sign_in(server, name)[1].status_code == 429
    assert server.guest.get("store/auth/user", auth=(name, PASSWORD)).status_code == 429


def test_changing_a_password_takes_the_old_one_and_ends_other_sessions(server, bob):
    user = server.add_user()
    here, there = sign_in(server, user.name)[0], sign_in(server, user.name)[0]
    account, new = f"store/_principals/resource/{user.id}", {"password": "a much better one"}
    assert bob.put(account, json=new).status_code == 401
    assert here.put(account, json=new).status_code == 403
    assert here.put(account, json={"password": "short", "currentPassword": PASSWORD}).status_code == 400
    ok(here.put(account, json=new | {"currentPassword": PASSWORD}))
    assert (who(here), who(there)) == (user.name, 401)
    assert "argon2" not in server.admin.get(account).text


def test_a_disabled_or_deleted_user_is_out_at_once(server):
    user = server.add_user()
    account = f"store/_principals/resource/{user.id}"
    ok(server.admin.put(account, json={"disabled": True}))
    assert (who(user), sign_in(server, user.name)[1].status_code) == (401, 403)
    ok(server.admin.put(account, json={"disabled": False}))
    assert who(user) == user.name
    ok(server.admin.delete(f"store/_principals/entry/{user.id}"))
    assert who(user) == 401
    again = server.admin.post(f"store/_principals?graphtype=user&id={user.id}")
    assert again.status_code == 409


def test_users_cannot_raise_themselves_and_built_ins_stay(server, ann):
    assert ann.put("store/_principals/resource/_admins", json=[ann.id]).status_code == 401
    assert ann.post("store/_principals?graphtype=user").status_code == 401
    assert ann.get("store/management/status?extended").status_code == 403
    for entry in ("_principals/entry/_guest", "_principals/entry/_admins", "_contexts/entry/_principals"):
        assert server.admin.delete(f"store/{entry}").status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Referer": "https://other.example/page"},
        {"Sec-Fetch-Site": "same-site"},
    ],
    ids=str,
)
def test_another_site_cannot_write_with_a_visitors_cookie(server, context, ann, headers):
    context.share(rwrite=ann.id)
    cookie = {"Cookie": f"auth_token={ann.token}"}
    assert server.guest.post(context.resource, headers=cookie | headers).status_code == 403
    assert sign_in(server, "ann", **headers)[1].status_code == 403
    ok(server.guest.post(context.resource, headers=cookie | {"Origin": server.url.rstrip("/")}))
    ok(ann.post(context.resource, headers=headers))
