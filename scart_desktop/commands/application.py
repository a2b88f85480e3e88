"""The commands of `scart`, put together."""

from __future__ import annotations

from typing import Annotated

import typer

from scart_desktop.commands import crosswalk, derive, diff, draft, fix, records, registry, schemas, standards

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog="Exit status: 0 fine; 1 the data has errors; 2 unreadable input or wrong usage; 3 none checked.",
)


@app.callback(invoke_without_command=True)
def start(
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Build application profiles from existing elements, publish them and check records.

    With no command, open the editor.
    """
    if version:
        from importlib.metadata import version as version_of

        print(f"scart {version_of('scart')}")
        raise typer.Exit


@app.command()
def edit(files: Annotated[list[str] | None, typer.Argument(metavar="[FILE]...")] = None) -> None:
    """Open documents in the editor."""
    from scart_desktop.editor.launch import run

    raise typer.Exit(run(files or []))


for command in (
    schemas.check,
    schemas.show,
    schemas.convert,
    records.validate,
    fix.fix,
    records.records,
    crosswalk.crosswalk,
    registry.search,
    registry.publish,
    diff.diff,
    draft.draft,
    derive.derive,
    derive.upgrade,
):
    app.command()(command)
app.add_typer(standards.app, name="standards")
