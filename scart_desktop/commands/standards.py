"""The commands on standards: list them, add them to a registry, and copy their files."""

from __future__ import annotations

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from scart_desktop.commands.console import say, say_json, wrapped
from scart_desktop.commands.inputs import signed_in
from scart_desktop.commands.options import Address, AsJson
from scart_desktop.registries import open_registry
from vocab.errors import ScartError
from vocab.files import write_atomically

app = typer.Typer(rich_markup_mode=None)

Names = Annotated[list[str], typer.Argument(metavar="NAME...", help="As `scart standards` lists them.")]
From = Annotated[
    str, typer.Option("--from", metavar="FOLDER", help="Take copies from a folder, or from a mirror's URL.")
]


@app.callback(invoke_without_command=True)
def standards(context: typer.Context, address: Address = None, as_json: AsJson = False) -> None:
    """List the standards, such as DCAT-AP, that can be added to a registry in one step."""
    from vocab.standards.definitions import KINDS, all_standards
    from vocab.standards.installing import is_installed
    from vocab.standards.origin import PUBLISHERS

    if context.invoked_subcommand:
        context.default_map = {context.invoked_subcommand: {"address": address, "as_json": as_json}}
        return
    registry = open_registry(address)
    rows = [(each, is_installed(each, registry)) for each in all_standards().values()]
    if as_json:
        say_json(
            [
                {
                    key: getattr(each, key)
                    for key in ("name", "title", "kind", "version", "description", "licence")
                }
                | {"agency": each.agency.iri, "agency_name": each.agency.label.best(), "added": is_added}
                | {"files": [{"url": file.url(PUBLISHERS), "sha256": file.sha256} for file in each.files]}
                for each, is_added in rows
            ]
        )
        return
    for kind, heading in KINDS.items():
        say(heading)
        for each, is_added in (row for row in rows if row[0].kind == kind):
            say(f"  {each.name:<17}{each.title}{'  (added)' * is_added}")
            say(*wrapped(each.description, " " * 19))
            say(*wrapped(f"{each.agency.label.best()}. Licence: {each.licence}.", " " * 19))
        say("")
    say("To add one: scart standards add NAME")


@app.command()
def add(
    names: Names,
    address: Address = None,
    location: From = "",
    again: Annotated[bool, typer.Option("--again", help="Even if the registry has it already.")] = False,
    as_json: AsJson = False,
) -> None:
    """Fetch a standard's files and publish them, with the lists that it needs.

    A remote registry needs SCART_TOKEN, or SCART_USER and SCART_PASSWORD, or else asks.
    """
    from vocab.standards.definitions import named
    from vocab.standards.installing import install
    from vocab.standards.origin import Origin

    chosen, registry, published = [named(name) for name in names], signed_in(address), []
    for standard in chosen:
        added = install(standard, registry, Origin(location), _tell_step, again=again)
        print(f"{standard.title} {'is added' if added else 'was added already'}.", file=sys.stderr)
        published += added
        if not as_json:
            say(*(f"{each.url}  {each.title}" for each in added))
    if as_json:
        say_json([asdict(each) for each in published])


@app.command()
def copy(
    names: Names,
    folder: Annotated[Path, typer.Option("--to", metavar="FOLDER", help="Where to put them.")],
    location: From = "",
) -> None:
    """Fetch a standard's files into a folder, to take to a machine with no network."""
    from vocab.standards.definitions import named
    from vocab.standards.origin import Origin

    files = list(dict.fromkeys(file for name in names for file in named(name).files))
    for done, file in enumerate(files):
        _tell_step(done, len(files), f"Getting {file.name}")
        data, path = Origin(location).read(file).data, folder / file.location
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ScartError(f"{path.parent} could not be made: {error.strerror}") from None
        write_atomically(path, data)
        say(str(path))


def _tell_step(done: int, total: int, doing: str) -> None:
    print(f"[{done + 1}/{total}] {doing}", file=sys.stderr)
