"""The rule that no one defines, redefines or adds to what another agency maintains."""

from __future__ import annotations

from collections.abc import Iterator

from sqlalchemy import Connection, and_, select

from registry_server.catalogue.index import defined_by
from registry_server.catalogue.json_columns import best, decode_item
from registry_server.database.tables.catalogue import LONGEST_IRI, in_batches, is_storable, terms
from vocab.findings import Finding
from vocab.model import Agency, Document, ElementSet, Item, Maintained, Severity, Value
from vocab.model.links import links_of
from vocab.rdf.terms import split_iri
from vocab.schemes.builtin import SCART_AGENCY
from vocab.wording import quoted

_agency = terms.alias("agency")
_OWNED = select(terms.c.iri, terms.c.kind, terms.c.statements, _agency.c.label).join(
    _agency, and_(_agency.c.iri == terms.c.agency, _agency.c.kind == "agency")
)


def unfit_iris(document: Document) -> list[Finding]:
    """The items with an IRI, of their own or in a link, that no database index can hold."""
    return [
        _problem(document, item, "iri", f"has or names an IRI of over {LONGEST_IRI:,} bytes or with a NUL")
        for item in document
        for named in [[iri for _, iri in links_of(item, references=True)]]
        if not all(map(is_storable, (document.iri, item.iri, *named)))
    ]


def trespasses(connection: Connection, document: Document) -> list[Finding]:
    """Each item by which `document` would speak for another agency."""
    # SCART only lists licences, media types and the like, so anyone may list them too.
    is_listed = and_(terms.c.is_starter, terms.c.agency == SCART_AGENCY.iri, terms.c.kind == Value.kind)
    foreign = _OWNED.where(terms.c.agency != document.agency, ~is_listed)
    items = defined_by(document)
    wholes = {iri for item in items for link, iri in links_of(item) if link.is_membership}
    owners = {
        row.iri: best(row.label, ())
        for iris in in_batches({document.iri, *wholes, *(item.iri for item in items)})
        for row in connection.execute(foreign.where(terms.c.iri.in_(iris)))
    }
    namespaces = {
        element_set.namespace: best(row.label, ())
        for row in connection.execute(foreign.where(terms.c.kind == ElementSet.kind))
        if isinstance(element_set := decode_item(row.kind, row.statements), ElementSet)
    }
    namespaces.pop(None, None)
    # What it published before the starter catalogue came to have a namespace is still its own.
    own = select(terms.c.iri).where(terms.c.agency == document.agency)
    held = {
        iri
        for iris in in_batches(item.iri for item in items if split_iri(item.iri)[0] in namespaces)
        for iri in connection.scalars(own.where(terms.c.iri.in_(iris)))
    }
    return [
        _problem(document, item, "ownership", reason)
        for item in items
        if (reason := next(_reasons(item, document, owners, {} if item.iri in held else namespaces), None))
    ]


def _reasons(
    item: Item, document: Document, owners: dict[str, str], namespaces: dict[str | None, str]
) -> Iterator[str]:
    if item.iri in owners:
        yield f"is defined by {owners[item.iri]}. Use it in a profile, or define your own that refines it"
    if isinstance(item, Maintained) and item.agency != document.agency:
        yield f"is said to be maintained by {document.label(item.agency or '')}, not by this schema's agency"
    for link, iri in links_of(item):
        if link.is_membership and iri in owners:
            yield f"would be added to {quoted(document.label(iri))}, which {owners[iri]} maintains"
    namespace = item.namespace if isinstance(item, ElementSet) else split_iri(item.iri)[0]
    if namespace in namespaces and not isinstance(item, Agency):
        yield f"is in the namespace {namespace}, which {namespaces[namespace]} maintains"


def _problem(document: Document, item: Item, rule: str, reason: str) -> Finding:
    label = document.label(item)
    message = f"{quoted(label)} {reason}."
    return Finding(record=item.iri, record_label=label, severity=Severity.ERROR, rule=rule, message=message)
