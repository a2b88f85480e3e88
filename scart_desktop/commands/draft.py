"""`scart draft`: propose a profile from records."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

import typer

from scart_desktop.commands.console import Status, complain, progress_bar, tell, wrapped, write_document
from scart_desktop.commands.inputs import protect, rereadable, start_document
from scart_desktop.commands.options import (
    Address,
    AgencyIri,
    AgencyName,
    Output,
    RecordFiles,
    Title,
)
from scart_desktop.registries import open_registry
from vocab.files import Source
from vocab.model import Text
from vocab.records.command_options import with_read_options
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.wording import printable

if TYPE_CHECKING:
    from vocab.drafting import DraftProfile

_MOST_FAULTS = 20


@with_read_options
def draft(
    locations: RecordFiles,
    output: Output = None,
    title: Title = None,
    agency: AgencyIri = None,
    agency_name: AgencyName = None,
    address: Address = None,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> None:
    """Propose a profile from records, reusing registered elements and schemes.

    The evidence goes to standard error, and into the comment of each usage.
    """
    from vocab.drafting import NoRecordsError, draft_profile
    from vocab.formats.import_defaults import title_of

    protect([*locations, *options.files], output)
    title = title or (title_of(Source(locations[0].rstrip("/"), b"")) if locations[0] != "-" else "Draft")
    try:
        with progress_bar("Reading") as progress:
            proposal = draft_profile(
                start_document(title, agency, agency_name),
                Text.of(title),
                rereadable(locations),
                registry=open_registry(address),
                options=options,
                progress=progress,
            )
    except NoRecordsError as error:
        complain(str(error))
        raise typer.Exit(Status.UNREADABLE if error.unreadable else Status.NOTHING_CHECKED) from None
    write_document(proposal.document, output)
    print(*map(printable, _evidence(proposal)), sep="\n", file=sys.stderr)
    tell(proposal.notes)
    for message in proposal.unreadable:
        complain(message)
    raise typer.Exit(Status.UNREADABLE if proposal.unreadable else Status.FINE)


def _evidence(proposal: DraftProfile) -> Iterator[str]:
    from vocab.reports.grouping import record_name

    document = proposal.document
    for shape in document.shapes_of(proposal.profile.iri):
        yield f"{document.label(shape)}. {document.definition(shape)}"
        for usage in document.usages_of(shape.iri):
            yield from wrapped(proposal.describe(usage), "  ")
            yield from wrapped(usage.comment.best(), "      ")
        yield ""
    for fault in proposal.faults[:_MOST_FAULTS]:
        yield from (record_name(fault), f"  error    {fault.message}")
    if (more := len(proposal.faults) - _MOST_FAULTS) > 0:
        yield f"… and {more:,} more, which scart validate lists."
    yield proposal.summary
