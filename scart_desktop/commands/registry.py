"""The commands on a registry: search and publish."""

from __future__ import annotations

import sys
import textwrap
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from scart_desktop.commands.console import Status, complain, say, say_json, tell
from scart_desktop.commands.inputs import load, signed_in
from scart_desktop.commands.options import Address, AsJson, Languages
from scart_desktop.registries import open_registry
from vocab.errors import ScartError
from vocab.model import KINDS
from vocab.registry import Hit, Preview, RefusedError, UploadMetadata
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
    say(f"{count(page.total, 'hit')}{shown}. {page.advice}".rstrip())


def publish(
    schemas: Annotated[
        list[str], typer.Argument(metavar="SCHEMA...", help="The files or URLs of one schema.")
    ],
    address: Address = None,
    title: Annotated[str, typer.Option(metavar="TEXT", help="In place of the file's.")] = "",
    description: Annotated[str, typer.Option(metavar="TEXT", help="In place of the file's.")] = "",
    agency: Annotated[str, typer.Option(metavar="IRI", help="In place of the file's.")] = "",
    agency_name: Annotated[str, typer.Option(metavar="NAME", help="Founds that agency, if it is new.")] = "",
    version_of: Annotated[str, typer.Option(metavar="URL", help="The schema that it continues.")] = "",
    preview: Annotated[bool, typer.Option("--preview", help="Only show what would be published.")] = False,
    draft: Annotated[bool, typer.Option("--draft", help="Keep it for the agency's members.")] = False,
    as_json: AsJson = False,
) -> None:
    """Publish a schema, and print its URL.

    A remote registry needs SCART_TOKEN, or SCART_USER and SCART_PASSWORD, or else asks.
    """
    naming = UploadMetadata(
        title=title, description=description, agency=agency, agency_name=agency_name, version_of=version_of
    )
    large = _large_scheme(schemas, draft=draft)
    content, registry, schema = large or load(schemas), signed_in(address), schemas[0]
    try:
        if isinstance(content, Path):
            if preview:
                _show_preview(registry.preview_large(content, naming), as_json)
                return
            publication, notes = registry.publish_large(content, naming)
            tell(notes)
        elif preview:
            _show_preview(registry.preview(content, naming), as_json)
            return
        elif draft:
            _show_draft(registry.save_draft(content, naming), as_json)
            return
        else:
            publication = registry.publish(content, naming)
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


def _large_scheme(schemas: list[str], *, draft: bool) -> Path | None:
    from vocab.formats.large_schemes import MOST_COPIED, is_large_scheme

    file = next(filter(is_large_scheme, map(Path, schemas)), None)
    if file and (draft or schemas[1:]):
        advice = "cannot be a draft. Try it with --preview" if draft else "is published by itself"
        raise ScartError(f"{file} has over {MOST_COPIED:,} concepts, and so {advice}.")
    return file


def _show_preview(preview: Preview, as_json: bool) -> None:
    if as_json:
        say_json(asdict(preview))
    else:
        say(
            f"Title:    {preview.title}",
            f"Agency:   {preview.agency_name} ({preview.agency}){', which is new' * preview.is_new_agency}",
            f"Version:  {preview.version}{', unchanged' * (not preview.is_changed)}",
            *(f"  {each.kind:<8}{each.label}{each.size and f' ({each.size})'}" for each in preview.contents),
            *(f"  error   {problem}" for problem in preview.problems),
            "It would be refused." if preview.problems else "Nothing has been published yet.",
        )
    if preview.problems:
        raise typer.Exit(Status.ERRORS)


def _show_draft(url: str, as_json: bool) -> None:
    if as_json:
        say_json({"url": url})
    else:
        print("Saved as a draft. The agency's members can read and publish it at:", file=sys.stderr)
        say(url)


def _describe(hit: Hit) -> list[str]:
    facts = [hit.kind + (f" in {hit.part_of}" if hit.part_of else ""), hit.agency_name]
    facts += [f"used by {count(hit.used_by, 'profile')}"] if hit.used_by else []
    return [
        f"{hit.label}  ({'; '.join(filter(None, facts))})",
        f"  {hit.iri}",
        *textwrap.wrap(hit.definition, 100, initial_indent="  ", subsequent_indent="  ", max_lines=3),
        *textwrap.wrap(hit.why, 100, initial_indent="  Why: ", subsequent_indent="  "),
    ]
