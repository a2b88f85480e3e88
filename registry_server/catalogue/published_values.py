"""What the registry's schemes say of the links in a record, for checks that ask a link for its class."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

from sqlalchemy import Connection, select

from registry_server.catalogue.json_columns import decode_item
from registry_server.catalogue.service import Catalogue
from registry_server.catalogue.terms import Term
from registry_server.database.tables.catalogue import is_storable, terms
from vocab.model import Scheme, Value
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, RDF, SKOS
from vocab.rdf.terms import split_iri
from vocab.schemes.builtin import BUILT_IN
from vocab.schemes.lookup import PublishedValues

_FORMATS = (DCTERMS.MediaTypeOrExtent, DCTERMS.MediaType, DCTERMS.FileFormat)
#: The classes of well-known schemes' values, which their files do not state.
_CLASSES: Mapping[str, tuple[str, ...]] = {
    "http://publications.europa.eu/resource/authority/file-type": _FORMATS,
    BUILT_IN["media-types"].iri: _FORMATS,
    BUILT_IN["iso3166"].iri: (DCTERMS.Location,),
    BUILT_IN["rights-statements"].iri: (DCTERMS.RightsStatement,),
    **{
        BUILT_IN[name].iri: (DCTERMS.LicenseDocument, DCTERMS.RightsStatement)
        for name in ("licences", "spdx")
    },
    **{BUILT_IN[f"iso639-{part}"].iri: (DCTERMS.LinguisticSystem,) for part in "123"},
}
_MOST_NAMESPACES = 50
_MOST_NEIGHBOURS = 500


def published_values(catalogue: Catalogue, links: Collection[str]) -> PublishedValues:
    """The values that `links` name. For a link that is none, also its neighbours, of which one was meant."""
    found = [t for t in catalogue.find(*links) if isinstance(t.item, Value) and not t.withdrawn_in]
    strays = sorted({split_iri(each)[0] for each in set(links) - {term.item.iri for term in found}})
    with catalogue.read() as tx:
        near = {each: list(_values_in(tx.connection, each)) for each in strays[:_MOST_NAMESPACES]}
    graph = Graph()
    for value in (*(term.item for term in found), *(each for values in near.values() for each in values)):
        assert isinstance(value, Value)
        graph.add(value.iri, RDF.type, SKOS.Concept)
        for scheme in value.schemes:
            graph.add(value.iri, SKOS.inScheme, scheme)
            graph.update((value.iri, RDF.type, each) for each in _CLASSES.get(scheme, ()))
    graph.update(_stated_classes(catalogue, found))
    schemes = {namespace: values[0].schemes[0] for namespace, values in near.items() if values}
    names = {
        t.item.iri: t.item.label.best()
        for t in catalogue.find(*schemes.values())
        if t.item.kind == Scheme.kind
    }
    return PublishedValues(graph, {namespace: names.get(iri, iri) for namespace, iri in schemes.items()})


def _values_in(connection: Connection, namespace: str) -> Iterator[Value]:
    """Those directly in it, in the order of their IRIs."""
    if not is_storable(namespace):
        return
    within = (terms.c.iri > namespace, terms.c.iri < namespace + "\U0010ffff")
    chosen = select(terms.c.statements).where(
        *within, terms.c.kind == Value.kind, terms.c.withdrawn_in.is_(None)
    )
    for statements in connection.scalars(chosen.order_by(terms.c.iri).limit(_MOST_NEIGHBOURS)):
        value = decode_item(Value.kind, statements)
        if isinstance(value, Value) and value.schemes and split_iri(value.iri)[0] == namespace:
            yield value


def _stated_classes(catalogue: Catalogue, values: list[Term]) -> Graph:
    """The index does not keep these, so they are read from the published documents."""
    one_of_each = {term.schema_id: term for term in values if not term.is_starter}
    versions = filter(None, map(catalogue.source_of, one_of_each.values()))
    return Graph(
        (term.item.iri, RDF.type, each)
        for extra in [catalogue.document(version).extra for version in versions]
        for term in values
        for each in extra.objects(term.item.iri, RDF.type)
    )
