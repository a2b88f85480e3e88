"""What a schema document can be written as. The editor, the web site and the commands share this."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from vocab.errors import ScartError
from vocab.model import Document, Profile
from vocab.rdf.syntaxes import Syntax

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Writer = Callable[[Document, list[Profile], list[str]], bytes]


@dataclass(frozen=True, slots=True)
class Export:
    title: str
    suffix: str
    media_type: str
    _writer: Writer
    #: Whether it is of a profile, so that a document without one has nothing to give.
    needs_profile: bool = True
    #: Whether it is the document itself, which can be opened again with nothing lost.
    is_native: bool = False
    #: Whether its writer is given a derived profile as it stands, to tell its own rules from the inherited.
    shows_derivation: bool = False

    def write(self, document: Document, notes: list[str], profile: str | None = None) -> bytes:
        """Write one profile, or all the document's own. What the format cannot carry is said in `notes`."""
        if self.is_native:
            return self._writer(document, [], notes)
        from vocab.derivation import flatten

        # The profiles are taken before flattening, which forgets what each builds on.
        profiles = document.own(Profile)
        if profile is not None:
            profiles = [each for each in document.all(Profile).values() if each.iri == profile]
            if not profiles:
                raise ScartError(f"The document has no profile {profile}.")
        if self.needs_profile and not profiles:
            raise ScartError(f'"{document.title()}" has no application profile to write as {self.title}.')
        as_it_stands = self.shows_derivation or any(each.borrowed for each in profiles)
        return self._writer(document if as_it_stands else flatten(document), profiles, notes)


def _native(syntax: Syntax) -> Export:
    def write(document: Document, profiles: list[Profile], notes: list[str]) -> bytes:
        from vocab.formats.schemas import write_schema

        return write_schema(document, syntax)

    return Export(
        syntax.title, syntax.suffixes[0], syntax.media_type, write, needs_profile=False, is_native=True
    )


def _shacl(document: Document, profiles: list[Profile], notes: list[str]) -> bytes:
    from vocab.rdf.writing import write_rdf
    from vocab.shacl.standalone import compile_shacl

    compiled = compile_shacl(document, [profile.iri for profile in profiles])
    notes += compiled.notes
    return write_rdf(compiled.graph, Syntax.TURTLE, document.prefixes())


def _dctap(document: Document, profiles: list[Profile], notes: list[str]) -> bytes:
    from vocab.formats.dctap.writer import write_csv

    return write_csv(document, profiles, notes)


def _workbook(document: Document, profiles: list[Profile], notes: list[str]) -> bytes:
    from vocab.formats.dctap.writer import write_workbook

    return write_workbook(document, profiles, notes)


def _html(document: Document, profiles: list[Profile], notes: list[str]) -> bytes:
    from vocab.formats.specification.page import write_specification

    return write_specification(document, profiles, notes)


def _prof(document: Document, profiles: list[Profile], notes: list[str]) -> bytes:
    from vocab.formats.prof import write_prof

    return write_prof(document, profiles, EXPORTS, notes)


def _template(document: Document, profiles: list[Profile], notes: list[str]) -> bytes:
    from vocab.formats.entry_template import write_template

    return write_template(document, profiles, notes)


def export_for(file_name: str) -> Export | None:
    """The format that a file's ending names.

    >>> [export_for(name).title for name in ("a.TTL", "a.shacl.ttl", "a.owl")]
    ['Turtle', 'SHACL shapes', 'RDF/XML']
    """
    fitting = [each for each in EXPORTS.values() if file_name.lower().endswith(each.suffix)]
    syntax = Syntax.for_name(file_name)
    by_syntax = EXPORTS.get(syntax.name.lower()) if syntax else None
    return max(fitting, key=lambda each: len(each.suffix), default=by_syntax)


EXPORTS: Mapping[str, Export] = {
    "turtle": _native(Syntax.TURTLE),
    "rdfxml": _native(Syntax.RDFXML),
    "jsonld": _native(Syntax.JSONLD),
    "shacl": Export("SHACL shapes", ".shacl.ttl", Syntax.TURTLE.media_type, _shacl),
    "dctap": Export("DCTAP table (CSV)", ".csv", "text/csv", _dctap),
    "xlsx": Export("DCTAP workbook", ".xlsx", XLSX, _workbook),
    "html": Export(
        "HTML specification", ".html", "text/html", _html, needs_profile=False, shows_derivation=True
    ),
    "prof": Export("PROF description", ".prof.ttl", Syntax.TURTLE.media_type, _prof),
    "template": Export("Entry template", ".template.xlsx", XLSX, _template),
}
