"""The administrators' pages: users and groups."""

from __future__ import annotations

from fastapi import APIRouter, Response

from registry_server.errors import AccessError, BadRequestError, ServiceError
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.store.access import ADMIN_ID, GUEST_ID, USERS_ID
from registry_server.store.accounts import passwords, users
from registry_server.store.editing import deleting, lists, names
from registry_server.store.entries import reading
from registry_server.store.entries.model import GraphType
from registry_server.store.transaction import Transaction

router = APIRouter(prefix="/admin")


@router.get("/users")
def list_users(visit: CurrentPage) -> Response:
    _require_admin(visit)
    return _users_page(visit)


@router.post("/users")
def change_user(visit: CurrentPage) -> Response:
    _require_admin(visit)
    name, action = visit.field("name").strip(), visit.field("action")
    try:
        hashed = passwords.hash_password(visit.field("password")) if action in ("add", "password") else None
        with visit.services.write(visit.principal) as tx:
            if action == "add":
                users.create_user(tx, name, hashed, full_name=visit.field("full_name").strip())
                said = f"{name} can now sign in."
            elif hashed:
                users.set_password(tx, users.named(tx, name), hashed)
                said = f"The password of {name} is changed."
            else:
                users.set_disabled(tx, users.named(tx, name), action == "disable")
                said = f"{name} can {'no longer' if action == 'disable' else 'again'} sign in."
    except ServiceError as error:
        return _users_page(visit, error.status, str(error))
    return visit.redirect(visit.here, said)


def _users_page(visit: PageRequest, status: int = 200, problem: str = "") -> Response:
    paging = Paging.asked(visit.request, 100)
    with visit.services.read(visit.principal) as tx:
        everyone = [user for user in users.all_of(tx, GraphType.USER) if user.id != GUEST_ID]
        rows = [
            {
                "name": user.name,
                "full_name": reading.title(tx, user, visit.languages),
                "groups": [group.name for group in lists.parents(tx, user) if group.name],
                "disabled": users.account(tx, user).disabled,
                "may_disable": user.id not in (ADMIN_ID, visit.principal.id),
            }
            for user in everyone[paging.offset :][: paging.size]
        ]
    return visit.render(
        "web/users.html",
        status,
        users=rows,
        paging=paging.of(len(everyone)),
        problem=problem,
        shortest=passwords.SHORTEST,
    )


@router.get("/groups")
def list_groups(visit: CurrentPage) -> Response:
    _require_admin(visit)
    return _groups_page(visit)


@router.post("/groups")
def change_group(visit: CurrentPage) -> Response:
    _require_admin(visit)
    try:
        with visit.services.write(visit.principal) as tx:
            said = _change_group(
                tx, visit.field("action"), visit.field("group").strip(), visit.field("name").strip()
            )
    except ServiceError as error:
        return _groups_page(visit, error.status, str(error))
    return visit.redirect(visit.here, said)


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


def _groups_page(visit: PageRequest, status: int = 200, problem: str = "") -> Response:
    with visit.services.read(visit.principal) as tx:
        groups = [
            {
                "name": group.name,
                "members": [member.name for member in lists.children(tx, group)],
                "is_builtin": names.is_builtin(group),
            }
            for group in users.all_of(tx, GraphType.GROUP)
            if group.name and group.id != USERS_ID
        ]
    return visit.render("web/groups.html", status, groups=groups, problem=problem)


def _require_admin(visit: PageRequest) -> None:
    visit.require_sign_in()
    if not visit.principal.is_admin:
        raise AccessError("Only an administrator may manage users and groups.")
