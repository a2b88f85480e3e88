"""The SHACL of a shape or usage that no field holds, as Turtle to edit. `<>` stands for the item itself."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from vocab.derivation.statements import only_about, renamed
from vocab.editing.fields import EditError, set_fields
from vocab.errors import InputError
from vocab.files import Source
from vocab.formats.import_defaults import borrow_mentioned
from vocab.formats.shacl.idioms import IdiomReader
from vocab.formats.shacl.usages import IriMinter
from vocab.model import Change, Document, Shape, Usage
from vocab.model.mapping import FIELDS, TRUE
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SCART, SH, compact
from vocab.rdf.reading import read_rdf
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import is_blank, is_iri
from vocab.rdf.turtle import write_turtle
from vocab.shacl.ill_formed import set_flaws_aside
from vocab.shacl.lint import lint
from vocab.shacl.parameters import PARAMETERS, parameters_in, statements_with
from vocab.shacl.structure import shapes_within

_SELF = "https://this.invalid/item"
_FOR_READERS = {SH.name, SH.description}


@dataclass(frozen=True, slots=True)
class CheckedShacl:
    graph: Graph
    #: What is well formed, but may not do what its author meant.
    warnings: list[str]


def shacl_text(document: Document, item: Shape | Usage) -> str:
    """With the named shapes that it leads to, and without declarations of the document's prefixes."""
    extra, graph = document.extra, _own_statements(document, item)
    graph.update(extra.describe(*(value for _, _, value in graph if is_blank(value))))
    graph.update(extra.describe(*_named_shapes(document, graph)))
    turtle = write_turtle(Graph(renamed(graph, {item.iri: _SELF})), document.prefixes())
    blocks = [each.strip() for each in turtle.replace(f"<{_SELF}>", "<>").split("\n\n")]
    shown = (each for each in blocks if not each.startswith("@prefix"))
    return "\n\n".join(sorted(shown, key=lambda each: not each.startswith("<>")))


def check_shacl(document: Document, item: Shape | Usage, text: str) -> CheckedShacl:
    """Raises `EditError` for text that is no Turtle, or for a rule that could not run as written."""
    header = "".join(f"@prefix {prefix}: <{iri}> . " for prefix, iri in document.prefixes().items())
    try:
        parsed = read_rdf(Source("SHACL", f"{header}\n{text}".encode(), _SELF), Syntax.TURTLE)
    except InputError as error:
        line = min((error.line or 2) - 1, text.count("\n") + 1)
        raise EditError(f"Line {line}: {error.cause.rstrip('.')}.") from error
    graph = Graph(renamed(parsed.graph, {_SELF: item.iri}))
    _refuse_strangers(document, item, graph)
    probe = graph.copy()
    probe.add(item.iri, RDF.type, SH.PropertyShape if isinstance(item, Usage) else SH.NodeShape)
    if isinstance(item, Usage):
        probe.add(item.iri, SH.path, item.element or RDF.value)
    elif item.closed:
        probe.add(item.iri, SH.closed, TRUE)
    for node in shapes_within(probe, [item.iri]):
        if not probe.properties(node) and (node in document or document.extra.properties(node)):
            probe.add(node, RDF.type, SH.NodeShape)
    if flaws := set_flaws_aside(probe):
        raise EditError(" ".join(each.message.replace(f" at {compact(item.iri)}", "") for each in flaws))
    return CheckedShacl(graph, [each.message for each in lint(probe)])


def set_shacl(document: Document, item: Shape | Usage, text: str) -> Change:
    """Replace what `shacl_text` gives. What the fields of a usage can state moves into them."""
    set_fields(item)
    typed, after = check_shacl(document, item, text).graph, document.copy()
    own = tuple(_own_statements(document, item))
    redefined = [each for each in typed.subjects() if is_iri(each) and each != item.iri]
    after.apply(Change(put=(item,), remove_statements=own))
    replaced = [*redefined, *(value for _, _, value in own if is_blank(value))]
    after.apply(Change(remove_statements=tuple(only_about(after.extra, replaced))))
    fresh = after.extra.merge(typed).values()
    if isinstance(item, Usage):
        after.put(*IdiomReader(after, IriMinter(after)).absorb(item))
        borrow_mentioned(after)
    in_use = Graph(after.extra.describe(*(set(after.extra.subjects()) - set(fresh))))
    return Change(
        put=tuple(each for each in after if each == item or each != document.get(type(each), each.iri)),
        add_statements=tuple(each for each in in_use if each not in document.extra),
        remove_statements=tuple(each for each in document.extra if each not in in_use),
    )


def _is_shacl(predicate: str, parameters: Collection[str]) -> bool:
    return predicate in parameters or predicate in SH


def _own_statements(document: Document, item: Shape | Usage) -> Graph:
    extra, parameters = document.extra, parameters_in(document.extra)
    predicates = {each for each in extra.properties(item.iri) if _is_shacl(each, parameters)} - _FOR_READERS
    return Graph((item.iri, *statement) for statement in statements_with(extra, item.iri, predicates))


def _named_shapes(document: Document, graph: Graph) -> list[str]:
    """The shapes with an IRI that `graph` leads to, and that are neither items nor a parent profile's."""
    extra, found = document.extra, list[str]()
    waiting = [value for _, _, value in graph]
    for node in waiting:
        is_loose = is_iri(node) and node not in document and not extra.objects(node, SCART.inheritedFrom)
        if is_loose and node not in found and any(each in SH for each in extra.properties(node)):
            found.append(str(node))
            waiting += (value for _, _, value in extra.describe(node))
    return found


def _refuse_strangers(document: Document, item: Shape | Usage, graph: Graph) -> None:
    """Saving would read these as fields, or they would change what the text does not show."""
    fields = {each.predicate for each in FIELDS[type(item)]}
    taken = (fields - PARAMETERS if isinstance(item, Usage) else fields) | {SH.path}
    parameters = parameters_in(document.extra)
    for predicate in graph.properties(item.iri):
        if predicate in taken:
            raise EditError(f"Set {compact(predicate)} in its own field, not here.")
        if not _is_shacl(predicate, parameters):
            raise EditError(f"{compact(predicate)} is no part of SHACL.")
    reached = [item.iri]
    for node in reached:
        values = (value for _, _, value in graph.describe(node) if isinstance(value, str))
        reached += [each for each in dict.fromkeys(values) if each not in reached]
    for node in (each for each in graph.subjects() if each != item.iri):
        name = compact(node) if is_iri(node) else "A shape in brackets"
        if node in document or document.extra.objects(node, SCART.inheritedFrom):
            raise EditError(f"{name} is defined elsewhere in the document, and cannot be changed here.")
        if node not in reached:
            raise EditError(f"{name} is not used. Begin with <>, which stands for this {item.kind}.")
