"""`scart fix`: repairs records by a profile and a recipe."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from scart_desktop.commands.console import complain, emit, say, say_json, status_of, tell
from scart_desktop.commands.inputs import load_for_checking, load_vocabulary, lookup_for, protect, untold
from scart_desktop.commands.options import Address, AsJson, Background, FailOn, Profiles, RecordFiles, Strict
from vocab.errors import ScartError
from vocab.files import is_url, open_source
from vocab.findings import Report
from vocab.model import Profile, Severity
from vocab.records.command_options import with_read_options
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.wording import NotRead, count, listing, printable

if TYPE_CHECKING:
    from vocab.repair.files import FileRepair
    from vocab.repair.recipes import Proposal

_LIST_ENDINGS = (".csv", ".xlsx", ".txt")
_LIST_IN_FOLDER = "corrections.csv"


@with_read_options
def fix(
    locations: RecordFiles,
    profiles: Profiles,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="OUT", help="Write to this file; for several, to this folder."
        ),
    ] = None,
    recipes: Annotated[
        list[str] | None,
        typer.Option(
            "--recipe", metavar="FILE", help="A table of repairs, with the columns field, from and to."
        ),
    ] = None,
    suggest: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the uncertain repairs as a recipe to review.")
    ] = None,
    in_full: Annotated[bool, typer.Option("--all", help="List every repair and finding one by one.")] = False,
    as_json: AsJson = False,
    background: Background = None,
    address: Address = None,
    fail_on: FailOn = Severity.ERROR,
    strict: Strict = False,
    options: ReadOptions = DEFAULT_OPTIONS,
) -> None:
    """Repair records: all that is certain, and what a recipe says. With no -o, only show the repairs."""
    from vocab.records.inputs import UNREADABLE, expand
    from vocab.repair.files import open_record_file
    from vocab.repair.plans import Plan
    from vocab.repair.proposals import propose
    from vocab.repair.recipes import read_recipe, write_recipe
    from vocab.repair.repairer import Repairer
    from vocab.repair.survey import Survey
    from vocab.validation.validator import Validator

    if as_json and str(output) == "-":
        raise ScartError("Standard output cannot hold both the records and JSON. Name a file after -o.")
    notes: list[str] = []
    names = expand(locations, notes)
    is_folder = names != locations[:1] or bool(output and output.is_dir())
    targets = _targets(names, locations, output) if output and is_folder else dict.fromkeys(names, output)
    listed = output / _LIST_IN_FOLDER if output and is_folder else output
    inputs = [*names, *profiles, *(recipes or ()), *(background or ()), *options.files]
    _check_outputs(inputs, [*targets.values(), listed], suggest)
    document, profile_notes = load_for_checking(profiles)
    if not document.all(Profile):
        tell(profile_notes)
        raise ScartError(f"{listing(profiles)} holds no application profile.")
    steps = [step for each in recipes or () for step in read_recipe(open_source(each), notes)]

    validator = Validator(
        document,
        background=[load_vocabulary(each) for each in background or ()],
        background_names=background or (),
        lookup=lookup_for(document, address),
    )
    repairer = Repairer(document, validator=validator)
    files = {name: open_record_file(name, repairer, options) for name in names}
    plan = Plan(repairer, steps, headings={heading for each in files.values() for heading in each.headings})
    proposals = propose(plan, Survey(record for each in files.values() for record in each.records()))
    repairs = {name: file.repair(plan, _name_of(targets[name])) for name, file in files.items()}
    report = Report(
        notes=[note for note in notes if isinstance(note, NotRead)], threshold=fail_on, strict=strict
    )
    for each in repairs.values():
        report.extend(each.report)
        notes += each.notes
    if idle := [f"{each.file}, {each.place}" for each in plan.unmatched()]:
        notes.append(f'No value matched "from" in {count(len(idle), "row")}: {listing(idle, most=3)}.')

    if suggest:
        emit(write_recipe(proposals, suggest.name), suggest)
    written, refusal = _write(repairs, targets, listed, is_folder=is_folder) if listed else ([], "")
    tell([*untold(profile_notes, report.notes), *dict.fromkeys(n for n in notes if n not in report.not_read)])
    if as_json:
        say_json(_as_json(list(repairs.values()), proposals, report, written))
    else:
        lines = _describe(list(repairs.values()), proposals, report, written, suggest, in_full=in_full)
        if str(output) == "-":
            print(*map(printable, lines), sep="\n", file=sys.stderr)
        else:
            say(*lines)
    for finding in (each for each in report.findings if each.rule == UNREADABLE):
        complain(finding.message)
    if refusal:
        raise ScartError(refusal)
    raise typer.Exit(status_of(report))


def _name_of(target: Path | None) -> str:
    return "" if target is None or str(target) == "-" else str(target)


def _targets(names: Sequence[str], locations: Sequence[str], folder: Path) -> dict[str, Path | None]:
    """Each file goes where it lies below the folder that holds them all."""
    if any(is_url(each) or each == "-" for each in locations) or folder.is_file() or str(folder) == "-":
        raise ScartError("To repair several files at once, name files or folders, and a folder after -o.")
    holders = [
        path if path.is_dir() else path.parent
        for path in (Path(os.path.normpath(Path.cwd() / e)) for e in locations)
    ]
    return {name: folder / os.path.relpath(name, os.path.commonpath(holders)) for name in names}


def _check_outputs(inputs: Sequence[str], outputs: Sequence[Path | None], suggest: Path | None) -> None:
    if suggest and suggest.resolve() in (each.resolve() for each in outputs if each):
        raise ScartError(f"{suggest} cannot hold both the records and the suggestions. Name two files.")
    if suggest and suggest.suffix.lower() not in ("", *_LIST_ENDINGS):
        raise ScartError(f"A recipe cannot be written as {suggest.suffix}. End the name in .csv or .xlsx.")
    protect(inputs, *outputs, suggest)


def _write(
    repairs: Mapping[str, FileRepair], targets: Mapping[str, Path | None], listed: Path, *, is_folder: bool
) -> tuple[list[Path], str]:
    """The files that were written; and why none was, if OUT's name does not suit what there is to write."""
    from vocab.repair.reports import write_corrections

    files = {target: each.data for name, each in repairs.items() if (target := targets[name]) and each.data}
    unwritten = [each for each in repairs.values() if each.data is None and each.report.checked]
    if not is_folder and (files or unwritten):
        [only], ending = repairs.values(), listed.suffix.lower()
        if unwritten and ending not in ("", *_LIST_ENDINGS):
            advice = "For a list of the corrections, end the name after -o in .csv or .xlsx."
            return [], f"{listed} was not written, since {only.why_unwritten}. {advice}"
        if files and ending not in ("", *only.endings):
            return (
                [],
                f"{only.name} comes back in its own format. End the name after -o in {only.endings[0]}.",
            )
    if unwritten:
        if listed in files:
            return [], f"{listed} is needed for the list of corrections. Rename the record file of that name."
        files[listed] = write_corrections([c for each in unwritten for c in each.corrections], listed.name)
    for target, data in files.items():
        if is_folder:
            try:
                target.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise ScartError(
                    f"{target.parent} could not be made: {(error.strerror or '').lower()}"
                ) from None
        emit(data, target)
    return list(files), ""


def _as_json(
    repairs: Sequence[FileRepair], proposals: Sequence[Proposal], report: Report, written: Sequence[Path]
) -> dict[str, object]:
    return {
        "repairs": [correction.as_json() for each in repairs for correction in each.corrections],
        "suggestions": [
            each.step.as_json() | {"apply": each.is_likely, "count": each.count, "reason": each.reason}
            for each in proposals
        ],
        "written": list(map(str, written)),
        "only_listed": [each.name for each in repairs if each.data is None],
        "report": report.as_json(),
    }


def _describe(
    repairs: Sequence[FileRepair],
    proposals: Sequence[Proposal],
    report: Report,
    written: Sequence[Path],
    suggest: Path | None,
    *,
    in_full: bool,
) -> Iterator[str]:
    from vocab.repair.reports import by_field, by_record
    from vocab.reports.text import write_text

    made = [correction for each in repairs if each.data is not None for correction in each.corrections]
    to_make = [each for each in repairs if each.data is None and each.corrections]
    yield from by_record(made, are_rows=True) if in_full else by_field(made)
    for each in to_make:
        yield f"Corrections to make in {each.name}, since {each.why_unwritten}:"
        yield from by_record(each.corrections, are_rows=False)
    total = len(made) + sum(len(each.corrections) for each in to_make)
    yield from (
        ["", "What remains once these are made:", ""] if total and report.findings else [""] * bool(total)
    )
    *remaining, verdict = write_text(report, in_full=in_full).split("\n")[:-1]
    yield from remaining
    saved = f"Wrote {listing(map(str, written), most=3)}." if written else "Nothing was written."
    yield f"{count(total, 'repair') if total else 'No repairs'}. {saved}"
    if suggest:
        yield f"{count(len(proposals), 'suggestion')} in {suggest}." + (
            f' Check the column "apply", then add --recipe {suggest}.' if proposals else ""
        )
    elif proposals:
        yield f"For {count(len(proposals), 'suggestion')} to confirm, add --suggest FILE."
    is_done = written and not to_make
    yield verdict if is_done or not total else f"With the repairs made, it would be: {verdict}"
