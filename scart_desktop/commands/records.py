"""The commands on records: validate them, or convert them to RDF."""

from __future__ import annotations

import gc
import os
from typing import Annotated

import typer

from scart_desktop.commands.console import Status, complain, emit, progress_bar, status_of, tell
from scart_desktop.commands.inputs import (
    load,
    load_for_checking,
    load_vocabulary,
    lookup_for,
    protect,
    untold,
)
from scart_desktop.commands.options import (
    PROFILE,
    Address,
    Background,
    FailOn,
    Languages,
    Output,
    Profiles,
    RecordFiles,
    Strict,
)
from vocab.errors import ScartError
from vocab.model import Profile, Severity
from vocab.rdf.syntaxes import Syntax
from vocab.records.command_options import with_read_options
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.reports import ReportFormat
from vocab.validation.engine import EngineName
from vocab.wording import listing

_REPORTS = {
    ".json": ReportFormat.JSON,
    ".csv": ReportFormat.CSV,
    ".html": ReportFormat.HTML,
    ".htm": ReportFormat.HTML,
    ".ttl": ReportFormat.SHACL,
    ".xlsx": ReportFormat.XLSX,
}
#: A program would try to open these as what they are not.
_NOT_WRITTEN = (".xls", ".xlsm", ".ods", ".doc", ".docx", ".odt", ".pdf", ".xml", ".rdf", ".jsonld", ".zip")
_SYNTAXES = [syntax.name.lower() for syntax in Syntax]


@with_read_options
def validate(
    locations: RecordFiles,
    profiles: Profiles,
    background: Background = None,
    address: Address = None,
    format: Annotated[
        ReportFormat | None,
        typer.Option(case_sensitive=False, help="By default as OUT's ending says, or text."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="The same as --format json.")] = False,
    output: Output = None,
    fail_on: FailOn = Severity.ERROR,
    strict: Strict = False,
    in_full: Annotated[
        bool, typer.Option("--all", help="In text, list recurring findings one by one.")
    ] = False,
    options: ReadOptions = DEFAULT_OPTIONS,
    languages: Languages = None,
    engine: Annotated[EngineName, typer.Option(case_sensitive=False)] = EngineName.FAST,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Cores to use. By default, all.")
    ] = None,
) -> None:
    """Check records against a profile. The values of a large scheme are looked up in a registry."""
    from vocab.records.inputs import UNREADABLE
    from vocab.reports import write_report
    from vocab.reports.grouping import gap_lines, outcome
    from vocab.validation.batch import validate_files
    from vocab.validation.messages import UNDESCRIBED

    if as_json and format not in (None, ReportFormat.JSON):
        raise ScartError(f"--json and --format {format} contradict each other. Give one of them.")
    ending = output.suffix.lower() if output else ""
    if ending in _NOT_WRITTEN and not (format or as_json):
        endings = listing([".txt", *_REPORTS], "or", most=len(_REPORTS))
        raise ScartError(f"A report cannot be written as {ending}. End the name in {endings}.")
    if format is ReportFormat.XLSX and not output:
        raise ScartError("A workbook needs a file to go in. Add -o report.xlsx.")
    format = ReportFormat.JSON if as_json else format or _REPORTS.get(ending, ReportFormat.TEXT)
    protect([*locations, *profiles, *(background or ()), *options.files], output)
    document, notes = load_for_checking(profiles)
    if not document.all(Profile):
        tell(notes)
        raise ScartError(f"{listing(profiles)} holds no application profile. A vocabulary goes after --with.")
    # Graphs are millions of small objects in no cycle, which the collector would walk again and again.
    gc.set_threshold(200_000, 50, 100)
    with progress_bar("Checking") as progress:
        report = validate_files(
            document,
            locations,
            background=[load_vocabulary(each) for each in background or ()],
            background_names=background or (),
            lookup=lookup_for(document, address),
            engine=engine,
            languages=languages or (),
            options=options,
            cores=jobs or _cores(),
            progress=progress,
        )
    report.threshold, report.strict = fail_on, strict
    tell(untold(notes, report.notes))
    if any(UNDESCRIBED in finding.message for finding in report.findings):
        report.notes.append("To look values up in a vocabulary that the profile lacks, add --with FILE.")
    emit(write_report(report, format, document, in_full=in_full), output)
    unread = [finding.message for finding in report.findings if finding.rule == UNREADABLE]
    if format is not ReportFormat.TEXT or output:
        tell(
            [
                *report.other_notes,
                *gap_lines(report),
                *([f"{outcome(report)} The report is in {output}."] if ending else []),
            ]
        )
    for message in unread:
        complain(message)
    raise typer.Exit(status_of(report))


@with_read_options
def records(
    locations: RecordFiles,
    profiles: Annotated[list[str] | None, PROFILE] = None,
    to: Annotated[
        str | None,
        typer.Option(
            metavar="SYNTAX",
            help=f"One of {listing(_SYNTAXES, 'or')}. By default as OUT's ending says, or turtle.",
        ),
    ] = None,
    output: Output = None,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> None:
    """Convert records to RDF. A table's columns are understood by the profile."""
    from vocab.derivation import flatten
    from vocab.rdf.writing import write_rdf
    from vocab.records.inputs import UNREADABLE, RecordReader, expand
    from vocab.records.merging import MergedRecords
    from vocab.reports.grouping import record_name

    if to is None:
        syntax: Syntax | None = Syntax.for_name(str(output or "")) or Syntax.TURTLE
    else:
        syntax = Syntax.__members__.get(to.upper()) or Syntax.for_name(f"_.{to}")
    if syntax is None:
        raise ScartError(f'"{to}" is not an RDF syntax. Choose {listing(_SYNTAXES, "or")}.')
    protect([*locations, *(profiles or ()), *options.files], output)
    document = flatten(load(profiles)) if profiles else None
    reader = RecordReader(document, options=options)
    merged, status, notes = MergedRecords(), Status.FINE, list[str]()
    for location in expand(locations, notes):
        for unit in reader.open(location):
            merged.add(unit)
            notes += unit.notes
            for finding in unit.findings:
                is_unread = finding.rule == UNREADABLE
                complain(finding.message if is_unread else f"{record_name(finding)}: {finding.message}")
                if finding.severity is Severity.ERROR:
                    status = max(status, Status.UNREADABLE if is_unread else Status.ERRORS)
    for warning in merged.warnings:
        complain(warning)
    tell(dict.fromkeys(notes))
    if merged.graph or status is Status.FINE:
        emit(write_rdf(merged.graph, syntax), output)
    raise typer.Exit(status)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
