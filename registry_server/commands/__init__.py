"""`scart-registry`. A command imports what it needs when it runs, so that help comes at once."""

from __future__ import annotations

import sys

import typer

from registry_server.commands import harvesting, linked_data, operations, schemas, serve, user
from vocab.errors import ScartError, explaining_exhaustion

app = typer.Typer(
    help="Run and look after a SCART registry.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
app.command()(serve.serve)
app.command()(operations.move)
app.command()(schemas.index)
app.command()(schemas.hand_over)
for command in (
    schemas.add_agency,
    schemas.deprecate,
    schemas.withdraw,
    schemas.reinstate,
    schemas.transfer,
    harvesting.harvest,
    linked_data.load,
    linked_data.dump,
    linked_data.open_data,
    linked_data.enrich,
    operations.backup,
    operations.restore,
    operations.undelete,
    operations.reindex,
):
    app.command()(command)
app.add_typer(user.app, name="user")


def main() -> None:
    try:
        with explaining_exhaustion():
            app(prog_name="scart-registry")
    except ScartError as error:
        print(f"scart-registry: {error}", file=sys.stderr)
        sys.exit(2)
