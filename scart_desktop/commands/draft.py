"""`scart draft`: propose a profile from records."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scart_desktop.commands.console import Output, Status, complain, emit, progress_bar, protect, tell
from scart_desktop.commands.diff import rereadable, wrapped
from scart_desktop.commands.records import Contexts, RecordFiles, context_files, read_contexts
from scart_desktop.commands.registry import Address
from vocab.errors import ScartError
from vocab.model import Agency, Document, Text
from vocab.rdf.terms import is_absolute_iri
from vocab.wording import printable, quoted

if TYPE_CHECKING:
    from vocab.drafting import DraftProfile

Title = Annotated[str | None, typer.Option(metavar="TEXT", help="The title of the new profile.")]
AgencyIri = Annotated[
    str | None, typer.Option("--agency", metavar="IRI", help="Your agency. New IRIs are made from it.")
]
AgencyName = Annotated[str | None, typer.Option(metavar="TEXT", help="The name of your agency.")]
_MOST_FAULTS = 20


def draft(
    locations: RecordFiles,
    output: Output = None,
    title: Title = None,
    agency: AgencyIri = None,
    agency_name: AgencyName = None,
    address: Address = None,
    contexts: Contexts = None,
) -> None:
    """Propose a profile from records, reusing registered elements and schemes.

    The evidence goes to standard error, and into the comment of each usage.
    """
    from scart_desktop.registries import open_registry
    from vocab.drafting import NoRecordsError, draft_profile
    from vocab.files import Source
    from vocab.formats.import_defaults import title_of

    protect([*locations, *context_files(contexts or ()).values()], output)
    title = title or (title_of(Source(locations[0].rstrip("/"), b"")) if locations[0] != "-" else "Draft")
    try:
        with progress_bar("Reading") as progress:
            proposal = draft_profile(
                start_document(title, agency, agency_name),
                Text.of(title),
                rereadable(locations),
                registry=open_registry(address),
                contexts=read_contexts(contexts or ()),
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


def start_document(title: str, agency: str | None, agency_name: str | None) -> Document:
    """An empty document whose IRIs depend only on the title and the agency."""
    from dataclasses import replace

    from vocab.formats.import_defaults import document_for
    from vocab.formats.publishers import agency_from_address

    if agency and not is_absolute_iri(agency):
        raise ScartError(f"{quoted(agency)} is not an IRI. Give one such as https://library.example/.")
    derived: Agency = agency_from_address(agency or agency_name or title)
    label = Text.of(agency_name) if agency_name else derived.label
    return document_for(replace(derived, iri=agency or derived.iri, label=label), title)


def write_document(document: Document, output: Path | None) -> None:
    """In the format that the file's ending names, or else in Turtle."""
    from vocab.formats.exports import EXPORTS, export_for

    notes: list[str] = []
    emit((export_for(str(output or "")) or EXPORTS["turtle"]).write(document, notes), output)
    tell(notes)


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
