"""The published contexts as N-Quads, and their description in VoID (https://www.w3.org/TR/void/)."""

from __future__ import annotations

import gzip
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from urllib.parse import quote

from registry_server.database.tables.store import entries
from registry_server.services.linked_data import publication
from registry_server.store.editing import provenance
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.entries.titles import titles_in
from registry_server.store.transaction import Store, Transaction, as_iso
from vocab.errors import ScartError
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, FOAF, PREFIXES, RDF, SCART, XSD, Namespace
from vocab.rdf.terms import Literal, Term, Triple
from vocab.rdf.turtle import ntriples_term

ES = Namespace(PREFIXES["es"])
VOID = Namespace(PREFIXES["void"])
_BATCH = 200
_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]|%(?![0-9A-Fa-f]{2})')


def dump(store: Store) -> Iterator[bytes]:
    """A batch of entries at a time, each as guests may read it at that moment; and the VoID last."""
    with store.read() as tx:
        contexts = publication.published(tx)
    triples: Counter[str] = Counter()
    for context in contexts:
        last = 0
        while True:
            with store.read() as tx:
                batch = reading.where(tx, entries.c.context == context, entries.c.key > last, limit=_BATCH)
                lines = [
                    line
                    for entry in batch
                    for number, (name, graph) in enumerate(_graphs(tx, entry))
                    for line in _quads(name, graph, f"e{entry.key}g{number}b")
                ]
            if not batch:
                break
            last = batch[-1].key
            triples[context] += len(lines)
            yield "".join(lines).encode(errors="replace")
    with store.read() as tx:
        described = "".join(_quads(void_url(tx), void(tx, triples), "v"))
    yield described.encode(errors="replace")


def save(store: Store, path: Path) -> None:
    """An earlier dump at `path` is replaced only by a whole one."""
    is_plain_file = path.is_file() or not path.exists()
    draft = path.with_name(f".{path.name}.part") if is_plain_file else path
    try:
        with gzip.open(draft, "wb", compresslevel=6) if path.suffix == ".gz" else draft.open("wb") as file:
            file.writelines(dump(store))
        if is_plain_file:
            draft.replace(path)
    except OSError as error:
        raise ScartError(f"{path} could not be saved: {(error.strerror or str(error)).lower()}") from None
    finally:
        if is_plain_file and draft.exists():
            draft.unlink()


def void_url(tx: Transaction) -> str:
    return f"{tx.addresses.site}.well-known/void"


def void(tx: Transaction, triples: Mapping[str, int] | None = None) -> Graph:
    document, site = void_url(tx), tx.addresses.site
    whole = f"{document}#registry"
    graph = Graph(
        [
            (document, RDF.type, VOID.DatasetDescription),
            (document, FOAF.primaryTopic, whole),
            (document, DCTERMS.created, _moment(tx.now)),
            (whole, RDF.type, VOID.Dataset),
            (whole, DCTERMS.title, Literal(tx.store.settings.name)),
            (whole, FOAF.homepage, site),
            (whole, VOID.dataDump, f"{site}dump.nq"),
            (whole, VOID.sparqlEndpoint, f"{tx.addresses.store}sparql"),
            (whole, VOID.uriLookupEndpoint, f"{site}data?iri="),
        ]
    )
    for context, licence in publication.published(tx).items():
        home = reading.get_context(tx, context)
        titles = titles_in(reading.metadata(tx, home), home.resource) if home.public else []
        graph.add(whole, VOID.subset, home.resource)
        graph.add(home.resource, RDF.type, VOID.Dataset)
        graph.update(
            (home.resource, DCTERMS.title, title) for title in titles or [Literal(home.name or context)]
        )
        graph.add(home.resource, DCTERMS.license, licence)
        graph.add(home.resource, VOID.entities, _number(reading.count(tx, entries.c.context == context)))
        if triples is not None:
            graph.add(home.resource, VOID.triples, _number(triples.get(context, 0)))
    if triples is not None:
        graph.add(whole, VOID.triples, _number(sum(triples.values())))
    return graph


def _graphs(tx: Transaction, entry: Entry) -> Iterator[tuple[str, Iterable[Triple]]]:
    """First a graph that names the others, which is how `loading` puts the entry together again."""
    sets = provenance.sets_of(tx, entry)
    about: list[tuple[str, Term]] = [
        (RDF.type, ES[entry.entry_type]),
        (ES.resource, entry.resource),
        (DCTERMS.created, _moment(entry.created)),
        (DCTERMS.modified, _moment(entry.modified)),
        (VOID.inDataset, tx.addresses.context(entry.context)),
        *([(ES.metadata, entry.metadata_uri)] if entry.has_metadata else []),
        *(
            [(ES.externalMetadata, entry.external), (ES.cachedExternalMetadata, entry.cached_uri)]
            if entry.external
            else []
        ),
        *((SCART.descriptionSet, each.uri) for each in sets),
    ]
    annotating = [(each.uri, SCART.annotates, each.about) for each in sets if each.about]
    yield entry.uri, [*((entry.uri, predicate, value) for predicate, value in about), *annotating]
    yield entry.metadata_uri, tx.addresses.triples(entry.packed_metadata)
    yield entry.cached_uri, tx.addresses.triples(reading.packed_cached(tx, entry))
    yield from ((each.uri, each.graph) for each in sets)


def strict_iri(iri: str) -> str:
    """Other parsers refuse the IRIs that we forgive, such as those with a space."""
    return _NOT_IN_IRI.sub(lambda match: quote(match[0]), iri)


def _quads(name: str, triples: Iterable[Triple], blank_prefix: str) -> Iterator[str]:
    spelled: dict[str, str] = {}

    def spell(term: Term) -> str:
        if not isinstance(term, str):
            return ntriples_term(term)
        if term not in spelled:
            # Blank node labels hold for the whole file.
            spelled[term] = (
                f"_:{blank_prefix}{len(spelled)}" if term.startswith("_:") else f"<{strict_iri(term)}>"
            )
        return spelled[term]

    graph = spell(name)
    return (f"{spell(s)} {spell(p)} {spell(o)} {graph} .\n" for s, p, o in triples)


def _moment(moment: int) -> Literal:
    return Literal(as_iso(moment), "", XSD.dateTime)


def _number(number: int) -> Literal:
    return Literal(str(number), "", XSD.integer)
