"""The commands on a schema: check, show and convert."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Annotated

import typer

from scart_desktop.commands.console import Status, emit, say, say_json, tell
from scart_desktop.commands.inputs import load, load_for_checking, load_whole, protect, untold
from scart_desktop.commands.options import AsJson, Languages, Output, Schema
from vocab.errors import ScartError
from vocab.formats.exports import EXPORTS, XLSX, export_for
from vocab.model import (
    Class,
    Document,
    Element,
    ElementSet,
    Item,
    Profile,
    Scheme,
    Severity,
    Shape,
    Usage,
    Value,
)
from vocab.model.cross_field import ShapeRules
from vocab.model.embedded_terms import is_deactivated
from vocab.model.field_rules import fields_of
from vocab.rdf.namespaces import compact
from vocab.records.command_options import Encoding
from vocab.wording import count, listing

_FORMATS = listing(EXPORTS, "or", most=20)
#: A table that is in one of these formats can be written in it, though no export can.
_KEPT_TABLES = (".tsv", ".ods", ".md")
_SHOWN: dict[str, type[Item]] = {
    "elements": Element,
    "classes": Class,
    "schemes": Scheme,
    "values": Value,
    "profiles": Profile,
    "usages": Usage,
}


def check(schema: Schema, as_json: AsJson = False, encoding: Encoding = None) -> None:
    """List the faults in a schema document, and any SHACL in it that cannot run."""
    from vocab.checking import CANNOT_RUN, check_document

    document, notes = load_for_checking([schema], encoding)
    problems = [
        replace(each, severity=Severity.ERROR) if each.rule == CANNOT_RUN else each
        for each in check_document(document)
    ]
    tell(untold(notes, [problem.message for problem in problems]))
    errors = sum(problem.severity is Severity.ERROR for problem in problems)
    if as_json:
        say_json({"findings": [problem.as_json() | {"file": schema} for problem in problems]})
    else:
        for problem in problems:
            say(f"{problem.severity:<8} {problem.message} ({problem.record})")
        tally = f"{count(errors, 'error')} and {count(len(problems) - errors, 'warning')}"
        say(f"{schema}: {tally if problems else 'no problems'}.")
    raise typer.Exit(Status.ERRORS if errors else Status.FINE)


def show(
    schema: Schema, as_json: AsJson = False, languages: Languages = None, encoding: Encoding = None
) -> None:
    """List what a schema holds."""
    from vocab.derivation import flatten

    stated = load(schema, encoding)
    document = flatten(stated)
    if not as_json:
        say(*_outline(document, stated, languages or ()))
        return
    say_json(
        {
            name: [
                {"iri": item.iri, "label": document.label(item, languages or ())}
                | ({"element": item.element} if isinstance(item, Usage) else {})
                for item in _in_reading_order(document, kind)
            ]
            for name, kind in _SHOWN.items()
        }
    )


def convert(
    schemas: Annotated[
        list[str], typer.Argument(metavar="SCHEMA...", help="A file or URL; several are read as one.")
    ],
    to: Annotated[
        str | None,
        typer.Option(metavar="FORMAT", help=f"One of {_FORMATS}. By default, as OUT's ending says."),
    ] = None,
    output: Output = None,
    encoding: Encoding = None,
) -> None:
    """Write a schema in another format."""
    export = (EXPORTS.get(to.lower()) or export_for(f"_.{to}")) if to else export_for(str(output or ""))
    ending = output.suffix.lower() if output else ""
    suffix = export.suffix if export and not (to == "dctap" and ending in _KEPT_TABLES) else ending
    fault = f'"{to}" is not a format.' if to else "Name a format with --to."
    if export is None and (to or suffix not in _KEPT_TABLES):
        raise ScartError(f"{fault} Choose {_FORMATS}.")
    if export and export.media_type == XLSX and output is None and sys.stdout.isatty():
        raise ScartError("A workbook cannot be shown in a terminal. Name a file for it with -o.")
    protect(schemas, output)
    notes: list[str] = []
    loaded, data = load_whole(schemas, encoding), None
    if loaded.table and suffix in (".csv", ".xlsx", *_KEPT_TABLES):
        from vocab.formats.dctap.saving import convert_table

        data = convert_table(loaded.table, suffix, notes)
    if data is None:
        if export is None:
            raise ScartError(f"{fault} Choose {_FORMATS}.")
        data = export.write(loaded.document, notes)
    emit(data, output)
    tell(notes)


def _in_reading_order(document: Document, kind: type[Item]) -> Sequence[Item]:
    if kind is not Usage:
        return document.own(kind)
    shapes = [shape for profile in document.own(Profile) for shape in document.shapes_of(profile.iri)]
    return [usage for shape in shapes for usage in document.usages_of(shape.iri)]


def _outline(document: Document, stated: Document, languages: Sequence[str]) -> Iterator[str]:
    """`document` is `stated` with its inherited parts written out."""
    prefixes = document.prefixes()

    def heading(noun: str, item: Item) -> str:
        return f'{noun} "{document.label(item, languages)}" ({item.iri})'

    def term(item: Item) -> list[str]:
        return [document.label(item, languages), compact(item.iri, prefixes)]

    def origin(usage: Usage, shape: Shape) -> str:
        if usage.shape != shape.iri:
            return f"from {document.label(usage.shape or '', languages)}"
        own = stated.get(Usage, usage.iri)
        return "inherited" if own is None else "tightened" if own.tightens else ""

    for profile in document.own(Profile):
        yield heading("Application profile", profile)
        if parent := stated.all(Profile)[profile.iri].parent:
            yield f'  Builds on "{stated.label(parent, languages)}" ({parent})'
        shapes = document.shapes_of(profile.iri)
        for shape in shapes:
            targets = listing((compact(each, prefixes) for each in shape.target_classes), "or")
            if targets or len(shapes) > 1:
                state = " (switched off)" if is_deactivated(document.extra, shape.iri) else ""
                yield (
                    f"  {document.label(shape, languages)}" + (f", for {targets}" if targets else "") + state
                )
            rules = ShapeRules.of(document, shape.iri, languages)
            yield from _columns(
                [
                    [
                        *_usage_row(document, each.summary, languages),
                        " ".join([origin(each.main, shape), *rules.guidance(each.summary)]).strip(),
                    ]
                    for each in fields_of(document, shape.iri)
                ]
            )
    for element_set in document.own(ElementSet):
        yield heading("Element set", element_set)
        for title, members in (("Elements", document.own(Element)), ("Classes", document.own(Class))):
            if rows := [term(each) for each in members if each.element_set == element_set.iri]:
                yield from (f"  {title}", *_columns(rows))
    for scheme in document.own(Scheme):
        yield heading("Encoding scheme", scheme)
        yield from _columns([term(value) for value in document.values_of(scheme.iri)])


def _usage_row(document: Document, usage: Usage, languages: Sequence[str]) -> list[str]:
    values = [document.label(scheme, languages) for scheme in document.schemes_for(usage)]
    values += [document.label(shape, languages) for shape in usage.value_shapes]
    values += map(compact, usage.datatypes + usage.classes)
    return [
        document.label(usage, languages),
        compact(usage.element or "", document.prefixes()),
        usage.obligation.value,
        f"{usage.least}..{'n' if usage.max_occurs is None else usage.max_occurs}",
        listing(values, "or"),
    ]


def _columns(rows: list[list[str]]) -> Iterator[str]:
    widths = [min(max(map(len, column)), 40) for column in zip(*rows, strict=True)]
    for row in rows:
        yield ("    " + "  ".join(map(str.ljust, row, widths))).rstrip()
