"""The administrators' pages: users and groups."""

from __future__ import annotations

from fastapi import APIRouter, Response

from registry_server.errors import AccessError, BadRequestError, ServiceError
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.store.access import ADMIN_ID, GUEST_ID, USERS_ID
from registry_server.store.accounts import password_links, passwords, users
from registry_server.store.editing import deleting, lists, names
from registry_server.store.entries import reading
from registry_server.store.entries.model import GraphType
from registry_server.store.transaction import Transaction

router = APIRouter(prefix="/admin")


@router.get("/users")
def list_users(request: CurrentPage) -> Response:
    _require_admin(request)
    return _users_page(request)


@router.post("/users")
def change_user(request: CurrentPage) -> Response:
    _require_admin(request)
    name, action = request.field("name").strip(), request.field("action")
    try:
        if action == "link" or (action == "add" and not request.field("password")):
            return _issue_link(request, name, is_new=action == "add")
        hashed = passwords.hash_password(request.field("password")) if action in ("add", "password") else None
        with request.store.write(request.principal) as tx:
            if action == "add":
                users.create_user(tx, name, hashed, full_name=request.field("full_name").strip())
                said = f"{name} can now sign in."
            elif hashed:
                users.set_password(tx, users.named(tx, name), hashed)
                said = f"The password of {name} is changed."
            else:
                users.set_disabled(tx, users.named(tx, name), action == "disable")
                said = f"{name} can {'no longer' if action == 'disable' else 'again'} sign in."
    except ServiceError as error:
        return _users_page(request, error.status, str(error))
    return request.redirect(request.here, said)


def _issue_link(request: PageRequest, name: str, *, is_new: bool) -> Response:
    with request.store.write(request.principal) as tx:
        if is_new:
            users.create_user(tx, name, None, full_name=request.field("full_name").strip())
        link = password_links.issue(tx, name)
    response = _users_page(request, link=link)
    response.headers["Cache-Control"] = "no-store"
    return response


def _users_page(
    request: PageRequest,
    status: int = 200,
    problem: str = "",
    link: password_links.PasswordLink | None = None,
) -> Response:
    paging = Paging.asked(request.raw, 100)
    with request.store.read(request.principal) as tx:
        everyone = [user for user in users.all_of(tx, GraphType.USER) if user.id != GUEST_ID]
        rows = [
            {
                "name": user.name,
                "full_name": reading.title(tx, user, request.languages),
                "groups": [group.name for group in lists.parents(tx, user) if group.name],
                "disabled": users.account(tx, user).disabled,
                "may_disable": user.id not in (ADMIN_ID, request.principal.id),
            }
            for user in everyone[paging.offset :][: paging.size]
        ]
    return request.render(
        "web/users.html",
        status,
        users=rows,
        link=link,
        paging=paging.of(len(everyone)),
        problem=problem,
        shortest=passwords.SHORTEST,
    )


@router.get("/groups")
def list_groups(request: CurrentPage) -> Response:
    _require_admin(request)
    return _groups_page(request)


@router.post("/groups")
def change_group(request: CurrentPage) -> Response:
    _require_admin(request)
    try:
        with request.store.write(request.principal) as tx:
            said = _change_group(
                tx, request.field("action"), request.field("group").strip(), request.field("name").strip()
            )
    except ServiceError as error:
        return _groups_page(request, error.status, str(error))
    return request.redirect(request.here, said)


def _change_group(tx: Transaction, action: str, group: str, user: str) -> str:
    if action == "create":
        if not group:
            raise BadRequestError("A group needs a name.")
        users.create_group(tx, group)
        return f"The group {group} is made."
    entry = users.named(tx, group, GraphType.GROUP)
    if action == "delete":
        deleting.delete(tx, entry)
        return f"The group {group} is deleted."
    if action == "remove":
        lists.remove_child(tx, entry, users.named(tx, user))
        return f"{user} is no longer in {group}."
    lists.add_child(tx, entry, users.named(tx, user))
    return f"{user} is now in {group}."


def _groups_page(request: PageRequest, status: int = 200, problem: str = "") -> Response:
    with request.store.read(request.principal) as tx:
        groups = [
            {
                "name": group.name,
                "members": [member.name for member in lists.children(tx, group)],
                "is_builtin": names.is_builtin(group),
            }
            for group in users.all_of(tx, GraphType.GROUP)
            if group.name and group.id != USERS_ID
        ]
    return request.render("web/groups.html", status, groups=groups, problem=problem)


def _require_admin(request: PageRequest) -> None:
    request.require_sign_in()
    if not request.principal.is_admin:
        raise AccessError("Only an administrator may manage users and groups.")
