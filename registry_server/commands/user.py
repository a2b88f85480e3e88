"""`scart-registry user`: accounts, for an operator who is at the server."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from registry_server.commands.options import BaseUrl, Data, DatabaseUrl, open_registry

if TYPE_CHECKING:
    from registry_server.store.accounts.passwords import PasswordHash

app = typer.Typer(help="Add and change users. The server may be running.", no_args_is_help=True)
Name = Annotated[str, typer.Argument(help="The name that the user signs in with.")]


@app.command()
def add(
    name: Name,
    admin: Annotated[bool, typer.Option("--admin", help="Make the user an administrator.")] = False,
    full_name: Annotated[str, typer.Option(help="The name that others see.")] = "",
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Add a user. The password comes from SCART_PASSWORD, or else is asked for."""
    from registry_server.store.accounts import users
    from registry_server.store.editing import lists
    from registry_server.store.entries.model import GraphType

    hashed = _new_password()
    with open_registry(data, database) as store, store.write() as tx:
        user = users.create_user(tx, name, hashed, full_name=full_name)
        if admin:
            lists.add_child(tx, users.named(tx, "admins", GraphType.GROUP), user)
    print(f"Added {user.name}.")


@app.command("list")
def list_users(data: Data = None, database: DatabaseUrl = None) -> None:
    """List the users, with their groups."""
    from registry_server.store.access import GUEST_ID, SYSTEM
    from registry_server.store.accounts import users
    from registry_server.store.editing import lists
    from registry_server.store.entries.model import GraphType

    with open_registry(data, database, create=False) as store, store.read(SYSTEM) as tx:
        for user in users.all_of(tx, GraphType.USER):
            if user.id != GUEST_ID:
                groups = ", ".join(group.name or group.id for group in lists.parents(tx, user))
                state = "disabled" if users.account(tx, user).disabled else "active"
                print(f"{user.name or user.id}\t{state}\t{groups}".rstrip())


@app.command()
def password(name: Name, data: Data = None, database: DatabaseUrl = None) -> None:
    """Set a user's password, end their sessions and lift a lock."""
    from registry_server.store.accounts import users

    with open_registry(data, database, create=False) as store:
        with store.read() as tx:
            user = users.named(tx, name)
        hashed = _new_password()
        with store.write() as tx:
            users.set_password(tx, user, hashed)
    print(f"Changed the password of {user.name}.")


@app.command()
def password_link(
    name: Name, data: Data = None, database: DatabaseUrl = None, base_url: BaseUrl = None
) -> None:
    """Print a link by which the user sets a new password. It works once, within three days."""
    from registry_server.store.accounts import password_links

    with open_registry(data, database, base_url, create=False) as store, store.write() as tx:
        link = password_links.issue(tx, name)
    print(link.url)


@app.command()
def disable(name: Name, data: Data = None, database: DatabaseUrl = None) -> None:
    """Stop a user from signing in and from using tokens."""
    from registry_server.store.accounts import users

    with open_registry(data, database, create=False) as store, store.write() as tx:
        user = users.set_disabled(tx, users.named(tx, name), True)
    print(f"Disabled {user.name}.")


@app.command()
def enable(name: Name, data: Data = None, database: DatabaseUrl = None) -> None:
    """Let a disabled user in again."""
    from registry_server.store.accounts import users

    with open_registry(data, database, create=False) as store, store.write() as tx:
        user = users.set_disabled(tx, users.named(tx, name), False)
    print(f"Enabled {user.name}.")


@app.command()
def token(
    name: Name,
    label: Annotated[str, typer.Option(help="What the token is for.")] = "command line",
    data: Data = None,
    database: DatabaseUrl = None,
) -> None:
    """Print a new token for a user, for SCART_TOKEN or an Authorization header."""
    from registry_server.store.accounts import sessions, users

    with open_registry(data, database, create=False) as store, store.write() as tx:
        secret = sessions.issue(tx.acting_as(users.principal_for(tx, users.named(tx, name).id)), label)
    print(secret)


def _new_password() -> PasswordHash:
    from registry_server.store.accounts.passwords import hash_password

    if given := os.environ.get("SCART_PASSWORD"):
        return hash_password(given)
    if not sys.stdin.isatty():
        return hash_password(sys.stdin.readline().rstrip("\r\n"))
    return hash_password(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
