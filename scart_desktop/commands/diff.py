"""`scart diff`: what changed between two schemas, and which records break."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from typing import Annotated

import typer

from scart_desktop.commands.console import (
    Status,
    complain,
    describe_comparison,
    progress_bar,
    say,
    say_json,
    tell,
)
from scart_desktop.commands.inputs import load, rereadable, signed_in
from scart_desktop.commands.options import AsJson, Languages
from scart_desktop.registries import open_registry
from vocab.findings import Impact
from vocab.model import Profile
from vocab.records.command_options import with_read_options
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.registry import Reference

_MOST_RECORDS = 20


@with_read_options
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
    options: ReadOptions = DEFAULT_OPTIONS,
    languages: Languages = None,
    as_json: AsJson = False,
) -> None:
    """Say what changed between two versions, or any two schemas. Exit status 1 means a breaking change."""
    from vocab.comparison import compare, profiles_using
    from vocab.comparison.impact import impact_on_files

    before = load([old, *(old_parts or ())], name_in_notes=True)
    after = load([new, *(new_parts or ())], name_in_notes=True)
    connect = signed_in if os.environ.get("SCART_TOKEN") or os.environ.get("SCART_USER") else open_registry
    registry = connect(address) if address else None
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
                options=options,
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
