"""Makes a schema of a publisher's files, with the names, lists and order that the standard's table gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from vocab.derivation.statements import renamed
from vocab.editing.links import hand_over
from vocab.files import Source
from vocab.formats import native
from vocab.formats.schemas import read_schemas
from vocab.forms.description import implied_datatypes
from vocab.model import Document, ElementSet, Obligation, Profile, Scheme, Severity, Shape, Text, Usage
from vocab.model.embedded_terms import borrow
from vocab.model.field_rules import by_field
from vocab.model.minting import child_iri
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, SH
from vocab.rdf.terms import Literal, label_from_iri
from vocab.standards.definitions import FieldSetting, SchemaFiles, Standard


def arrange(
    standard: Standard, schema: SchemaFiles, sources: Sequence[Source], lists: Mapping[str, Document]
) -> Document:
    """`lists` has an excerpt of one scheme for each of `standard.lists`."""
    document = read_schemas(sources).document
    document.apply(hand_over(document, standard.agency))
    document.iri, document.agency = schema.iri, standard.agency.iri
    if profiles := document.own(Profile):
        names = {profiles[0].iri: standard.profile}
        document = native.from_graph(Graph(renamed(native.to_graph(document), names)), schema.title)
        for shape in document.own(Shape):
            _arrange_shape(document, standard, shape, lists)
    main = (*document.own(Profile), *document.own(ElementSet), *document.own(Scheme))[0]
    main = replace(main, label=main.label.with_text("").with_text(schema.title, "en"))
    if profiles:
        main = replace(main, definition=Text.of(standard.description, "en"), version=standard.version or None)
    document.put(main)
    document.extra.update((main.iri, DCTERMS.source, each.base or "") for each in sources)
    document.extra.add(main.iri, DCTERMS.rights, Literal(standard.licence))
    return document


def _arrange_shape(
    document: Document, standard: Standard, shape: Shape, lists: Mapping[str, Document]
) -> None:
    """Fields that the table does not name follow the others, in the order that they had."""
    settings = next(filter(None, map(standard.fields.get, shape.target_classes)), {})
    if (name := shape.label.best()).isalpha():
        # Such as "PeriodOfTime".
        document.put(
            replace(shape, label=shape.label.with_text("").with_text(label_from_iri(f"x:{name}"), "en"))
        )
    rank = {element: place for place, element in enumerate(settings)}
    arranged: list[tuple[int, Usage]] = []
    for field in by_field(document.usages_of(shape.iri)):
        main, element = field.main, "" if field.main.alternatives else field.main.element or ""
        if main.obligation is Obligation.OPTIONAL and _is_recommended(document, standard, main):
            main = replace(main, obligation=Obligation.RECOMMENDED)
        setting = settings.get(element, FieldSetting())
        if setting.list:
            document.apply(borrow(document, lists[setting.list]))
        rules = (*_with_setting(main, setting, lists), *field.rules[1:], *_revived(document, field.rules))
        arranged += [(rank.get(element, len(rank)), each) for each in rules]
    arranged.sort(key=lambda each: each[0])
    document.put(*(replace(each, order=Decimal(at)) for at, (_, each) in enumerate(arranged, 1)))


def _is_recommended(document: Document, standard: Standard, usage: Usage) -> bool:
    if not standard.recommended_by:
        return False
    predicate, value = standard.recommended_by
    return (usage.iri, predicate, value) in document.extra


def _revived(document: Document, rules: Sequence[Usage]) -> Iterator[Usage]:
    """Replaces datatypes given by the obsolete `sh:shape`, which no validator applies, with a warning."""
    for usage in rules:
        if document.extra.objects(usage.iri, SH.shape) and (datatypes := implied_datatypes(document, usage)):
            document.extra.remove(usage.iri, SH.shape)
            yield replace(
                _further_rule(usage, "datatype", Severity.WARNING), datatypes=tuple(sorted(datatypes))
            )


def _further_rule(usage: Usage, name: str, severity: Severity) -> Usage:
    iri = child_iri(usage.iri, name)
    return Usage(iri=iri, shape=usage.shape, element=usage.element, severity=severity, is_further_rule=True)


def _with_setting(usage: Usage, setting: FieldSetting, lists: Mapping[str, Document]) -> Iterator[Usage]:
    """The list is a rule of its own, so that it makes no error of what the publisher's rules accept."""
    yield replace(
        usage,
        label=Text.of(setting.label, "en") or usage.label,
        definition=Text.of(setting.help, "en") or usage.definition,
    )
    if setting.list:
        schemes = tuple(lists[setting.list].all(Scheme))
        yield replace(_further_rule(usage, "list", setting.outside), schemes=schemes)
