"""`scart-registry serve`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import fields
from inspect import Parameter, Signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from registry_server.settings import Settings, flag_for

if TYPE_CHECKING:
    from registry_server.store.transaction import Store

_Demo = Annotated[
    bool, typer.Option("--demo", metavar="", help="Add a few example profiles and a portfolio.")
]


def _with_a_flag_for_each_setting(command: Callable[..., None]) -> Callable[..., None]:
    """Typer reads a command's flags from its signature."""
    flags = [Parameter("demo", Parameter.KEYWORD_ONLY, default=False, annotation=_Demo)]
    for setting in fields(Settings):
        kind: type = Path if isinstance(setting.default, Path) else type(setting.default)
        option = typer.Option(
            flag_for(setting.name),
            help=setting.metadata["help"] + (f" Default: {setting.default}" if setting.default else ""),
            metavar="FOLDER" if kind is Path else "TEXT" if kind is str else "N",
            show_default=False,
        )
        annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
        flags.append(Parameter(setting.name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation))
    command.__signature__ = Signature(flags)  # type: ignore[attr-defined]
    command.__annotations__ = {flag.name: flag.annotation for flag in flags}
    return command


@_with_a_flag_for_each_setting
def serve(demo: bool, **given: object) -> None:
    """Start the registry. The first start makes the database and the user admin.

    Each setting is also an environment variable: --base-url is SCART_BASE_URL. Give secrets that way.
    """
    from registry_server.app import server
    from registry_server.services.startup import record_base_url
    from registry_server.store.accounts.sessions import ensure_admin_password

    def announce(store: Store) -> None:
        record_base_url(store)
        if password := ensure_admin_password(store):
            print(f"Sign in as admin with the password {password} (it is shown only now).", file=sys.stderr)
        if demo:
            _add_demo(store)
        print(f"Serving {store.addresses.site} on port {store.settings.port}", file=sys.stderr, flush=True)

    server.serve(Settings.load(**given), announce)


def _add_demo(store: Store) -> None:
    from registry_server.catalogue import Catalogue
    from registry_server.catalogue.demo import add_demo
    from registry_server.routes.portfolios.demo import add_demo_portfolio

    if add_demo(Catalogue.of(store)):
        add_demo_portfolio(store)
