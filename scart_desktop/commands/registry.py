"""The commands on a registry: search and publish."""

from __future__ import annotations

import sys
import textwrap
from dataclasses import asdict
from typing import Annotated

import typer

from scart_desktop.commands.console import Status, complain, say, say_json
from scart_desktop.commands.inputs import load, signed_in
from scart_desktop.commands.options import Address, AsJson, Languages, Schema
from scart_desktop.registries import open_registry
from vocab.errors import ScartError
from vocab.model import KINDS
from vocab.registry import Hit, RefusedError
from vocab.wording import count, listing

_SEARCHABLE = [kind for kind in KINDS if kind not in ("shape", "group", "usage")]


def search(
    words: Annotated[list[str], typer.Argument(metavar="WORDS...")],
    address: Address = None,
    kinds: Annotated[
        list[str] | None, typer.Option("--kind", metavar="KIND", help=f"Only {listing(_SEARCHABLE, 'or')}.")
    ] = None,
    agency: Annotated[str | None, typer.Option(metavar="IRI", help="Only this agency's.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=100, metavar="N", help="Hits to show.")] = 20,
    offset: Annotated[int, typer.Option(min=0, metavar="N", help="Hits to pass over.")] = 0,
    languages: Languages = None,
    as_json: AsJson = False,
) -> None:
    """Find elements, encoding schemes and profiles in a registry."""

    if unknown := [kind for kind in kinds or () if kind not in _SEARCHABLE]:
        raise ScartError(f'"{unknown[0]}" is not a kind. Choose {listing(_SEARCHABLE, "or")}.')
    page = open_registry(address).search(
        " ".join(words),
        kinds=kinds or (),
        agency=agency,
        languages=languages or (),
        limit=limit,
        offset=offset,
    )
    if as_json:
        say_json(asdict(page))
        return
    for hit in page.hits:
        say(*_describe(hit), "")
    shown = f"; {offset + 1} to {offset + len(page.hits)} shown" if 0 < len(page.hits) < page.total else ""
    say(f"{count(page.total, 'hit')}{shown}.")


def publish(schema: Schema, address: Address = None, as_json: AsJson = False) -> None:
    """Publish a schema, and print its URL.

    A remote registry needs SCART_TOKEN, or SCART_USER and SCART_PASSWORD, or else asks.
    """
    document = load(schema)
    try:
        publication = signed_in(address).publish(document)
    except RefusedError as error:
        problems = [f"  {problem.severity:<8} {problem.message}" for problem in error.problems]
        complain("\n".join([f"{schema}: {error}", *problems]))
        raise typer.Exit(Status.ERRORS if problems else Status.UNREADABLE) from None
    if as_json:
        say_json(asdict(publication))
        return
    news = "Published as" if publication.created else "Unchanged since"
    print(f"{news} version {publication.version}: {publication.version_url}", file=sys.stderr)
    say(publication.url)


def _describe(hit: Hit) -> list[str]:
    facts = [hit.kind + (f" in {hit.part_of}" if hit.part_of else ""), hit.agency_name]
    facts += [f"used by {count(hit.used_by, 'profile')}"] if hit.used_by else []
    return [
        f"{hit.label}  ({'; '.join(filter(None, facts))})",
        f"  {hit.iri}",
        *textwrap.wrap(hit.definition, 100, initial_indent="  ", subsequent_indent="  ", max_lines=3),
    ]
