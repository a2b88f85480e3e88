"""`scart diff`: what changed between two schemas, and which records break."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from scart_desktop.commands.console import (
    AsJson,
    Languages,
    Status,
    complain,
    load,
    open_schema,
    progress_bar,
    say,
    say_json,
    tell,
)
from scart_desktop.commands.records import Contexts, read_contexts
from vocab.files import Source
from vocab.model import Profile

if TYPE_CHECKING:
    from vocab.comparison import Comparison
    from vocab.findings import Impact
    from vocab.model import Document
    from vocab.registry import Reference, Registry

_WIDTH = 110
_MOST_RECORDS = 20


def diff(
    old: Annotated[
        str, typer.Argument(metavar="OLD", help="A file in any format that SCART reads, or a URL.")
    ],
    new: Annotated[str, typer.Argument(metavar="NEW")],
    records: Annotated[
        list[str] | None,
        typer.Option("--records", metavar="PATH", help="Say which of these records would break."),
    ] = None,
    address: Annotated[
        str | None,
        typer.Option(
            "--registry",
            metavar="URL",
            help="Say which of this registry's profiles are affected, and which entries would break.",
        ),
    ] = None,
    dependents: Annotated[
        list[str] | None,
        typer.Option("--used-by", metavar="PROFILE", help="A profile to name where it uses a changed term."),
    ] = None,
    old_parts: Annotated[
        list[str] | None, typer.Option("--old-part", metavar="FILE", help="Another file of the old profile.")
    ] = None,
    new_parts: Annotated[
        list[str] | None, typer.Option("--new-part", metavar="FILE", help="Another file of the new profile.")
    ] = None,
    only_breaking: Annotated[
        bool, typer.Option("--breaking", help="List only the breaking changes.")
    ] = False,
    contexts: Contexts = None,
    languages: Languages = None,
    as_json: AsJson = False,
) -> None:
    """Say what changed between two versions, or any two schemas. Exit status 1 means a breaking change."""
    from vocab.comparison import compare, profiles_using
    from vocab.comparison.impact import impact_on_files
    from vocab.findings import Impact

    before, after = load_named([old, *(old_parts or ())]), load_named([new, *(new_parts or ())])
    registry = _registry(address) if address else None
    local = profiles_using(map(load, dependents or ()), languages or ())

    def used_by(iri: str) -> Iterable[Reference]:
        return (*local(iri), *(registry.profiles_using(iri) if registry else ()))

    comparison, impact = compare(before, after, languages or (), used_by), Impact()
    if records:
        with progress_bar("Checking") as progress:
            impact = impact_on_files(
                before,
                after,
                rereadable(records),
                languages=languages or (),
                contexts=read_contexts(contexts or ()),
                progress=progress,
            )
    if registry:
        impact.extend(registry.impact(after, before.iri))
    breaking = comparison.breaking or bool(impact.findings)
    if as_json:
        say_json(comparison.as_json() | impact.as_json() | {"breaking": breaking})
    else:
        say(*describe_comparison(comparison, only_breaking))
        if records or registry:
            say("", *_describe_impact(impact))
        elif comparison.breaking and after.own(Profile):
            tell(["To see which of your records would break, add --records PATH or --registry URL."])
    tell(impact.notes)
    for message in impact.unreadable:
        complain(message)
    if impact.unreadable:
        raise typer.Exit(Status.UNREADABLE)
    is_idle = records and not impact.checked
    raise typer.Exit(Status.ERRORS if breaking else Status.NOTHING_CHECKED if is_idle else Status.FINE)


def load_named(locations: Sequence[str]) -> Document:
    """For a command that opens two schemas, where a note has to say which it is about."""
    from vocab.formats.schemas import read_schemas

    loaded = read_schemas([open_schema(name) for name in dict.fromkeys(locations)])
    tell(note if locations[0] in note else f"{locations[0]}: {note}" for note in loaded.notes)
    return loaded.document


def rereadable(locations: Sequence[str]) -> list[str | Source]:
    """The locations, with standard input read into memory."""
    from vocab.records.inputs import STANDARD_INPUT, standard_input

    return [standard_input() if each == STANDARD_INPUT else each for each in dict.fromkeys(locations)]


def _registry(address: str) -> Registry:
    from scart_desktop.commands.registry import signed_in
    from scart_desktop.registries import open_registry

    has_credentials = os.environ.get("SCART_TOKEN") or os.environ.get("SCART_USER")
    return signed_in(address) if has_credentials else open_registry(address)


def describe_comparison(comparison: Comparison, only_breaking: bool = False) -> Iterator[str]:
    for section, rows in comparison.by_section().items():
        shown = [row for row in rows if row.risk or not only_breaking]
        if shown and section:
            yield section
        for row in shown:
            mark = f"  {row.risk.word:<10}"
            yield from wrapped(f"{row.label}: {row.change}", mark)
            yield from wrapped(row.detail, " " * (len(mark) + 2))
        if shown:
            yield ""
    yield comparison.summary


def wrapped(text: str, lead_in: str) -> list[str]:
    hanging = " " * (len(lead_in) + 2 * bool(lead_in.strip()))
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=lead_in,
        subsequent_indent=hanging,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _describe_impact(impact: Impact) -> Iterator[str]:
    from vocab.reports.grouping import by_rule, record_name

    broken = impact.by_record
    for findings in broken[:_MOST_RECORDS]:
        yield record_name(findings[0])
        yield from (f"  error    {finding.message}" for finding in findings)
    if len(broken) > _MOST_RECORDS:
        yield f"… and {len(broken) - _MOST_RECORDS:,} more, which --json lists. In all:"
        yield from (f"  {group.summary}" for group in by_rule(impact.findings))
    yield from [""] * bool(broken)
    yield impact.summary
