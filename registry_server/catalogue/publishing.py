"""Making a document the latest version of its schema.

A schema is a sealed list in its agency's context, and each version a sealed Graph entry in that list.
"""

from __future__ import annotations

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import func, insert, select, update

from registry_server.catalogue import agencies, excerpts, index, ownership, versions
from registry_server.catalogue.json_columns import encode_text
from registry_server.catalogue.starter.vocabularies import STARTER
from registry_server.catalogue.versions import Status, Version
from registry_server.database.tables.catalogue import schemas
from registry_server.database.tables.catalogue import versions as versions_table
from registry_server.errors import AccessError, ConflictError, NonconformingError
from registry_server.store.access import GUEST_ID, Acl
from registry_server.store.editing import creating, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.transaction import Transaction
from vocab.checking import check_document
from vocab.findings import Finding, Report
from vocab.formats import native
from vocab.formats.schemas import write_schema
from vocab.model import Agency, Document, ElementSet, Maintained, Profile, Scheme, Severity, Text
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, OWL
from vocab.rdf.terms import Literal
from vocab.wording import count as counted
from vocab.wording import quoted

_PUBLIC = Acl(read=[GUEST_ID])
_COPIES = (STARTER, excerpts.IRI)


class UnpublishableError(NonconformingError):
    """A document breaks the model's rules, or would speak for another agency."""

    def __init__(self, problems: Sequence[Finding], status: int = 422) -> None:
        more = f" There {'is' if len(problems) == 2 else 'are'} {counted(len(problems) - 1, 'more problem')}."
        message = f"Nothing was published. {problems[0].message}{more if problems[1:] else ''}"
        super().__init__(message, Report(findings=list(problems)))
        self.status = status


@dataclass(frozen=True, slots=True)
class CheckedDocument:
    """A document that meets the model's rules, with all that can be worked out while others still write."""

    document: Document
    agency: Agency
    graph: Graph
    digest: str
    indexed: Document


def digest_of(document: Document) -> str:
    return hashlib.sha256(write_schema(document)).hexdigest()


def check(document: Document, digest: str) -> CheckedDocument:
    problems = ownership.unfit_iris(document) or check_document(document)
    if errors := [problem for problem in problems if problem.severity is Severity.ERROR]:
        raise UnpublishableError(errors)
    agency = document.get(Agency, document.agency)
    if agency is None or not agency.label:
        raise UnpublishableError([_lack(document, "It does not name its agency.")])
    if main_unit(document) is None and len(index.defined_by(document)) == 1:
        raise UnpublishableError([_lack(document, "It defines no profile, element set or scheme.")])
    return CheckedDocument(document, agency, native.to_graph(document), digest, index.indexable(document))


def authorise(tx: Transaction, document: Document) -> Version | None:
    """Raise unless the principal may publish this document, and return its latest version so far."""
    agencies.require_member(tx, document.agency or "", "publish under this agency")
    latest = versions.of_document(tx.connection, document.iri)
    if document.iri.startswith(_COPIES):
        raise AccessError("This is a copy of terms from a registry. Publish their agency's own file instead.")
    if latest and latest.agency != document.agency:
        raise AccessError(
            f"{latest.agency_name.best()} has published {quoted(latest.title.best())} as "
            f"{document.iri}. Derive a profile from it, or copy its parts into a new document."
        )
    if latest and latest.status is Status.WITHDRAWN:
        raise ConflictError(f"{quoted(latest.title.best())} has been withdrawn. Reinstate it first.")
    return latest


def publish(tx: Transaction, checked: CheckedDocument) -> tuple[Version, bool]:
    """Returns the latest version, and whether this call made it."""
    latest = authorise(tx, checked.document)
    if latest and latest.digest == checked.digest:
        return latest, False
    refuse_trespasses(tx, checked)
    return add_version(tx, latest, checked), True


def refuse_trespasses(tx: Transaction, checked: CheckedDocument) -> None:
    if problems := ownership.trespasses(tx.connection, checked.indexed):
        raise UnpublishableError(problems, status=403)


def add_version(tx: Transaction, latest: Version | None, checked: CheckedDocument) -> Version:
    """Store and index the version after `latest`, once the caller has made the checks."""
    document, connection = checked.document, tx.connection
    context = agencies.open_context(tx, checked.agency)
    schema_id = latest.schema_id if latest else _add_schema(tx, context, document)
    number = latest.number + 1 if latest else 1
    entry = _add_entry(tx.elevated(), schema_id, number, checked)
    main = main_unit(document)
    connection.execute(
        insert(versions_table).values(
            schema_id=schema_id,
            number=number,
            entry=entry.key,
            digest=checked.digest,
            title=encode_text(title_of(document)),
            edition=encode_text(Text.of(main.version or "") if main else ()),
        )
    )
    connection.execute(update(schemas).filter_by(id=schema_id).values(latest=number))
    index.index_version(connection, schema_id, number, entry.key, checked.indexed)
    [version] = versions.where(connection, versions_table.c.entry == entry.key)
    return version


def add_list(tx: Transaction, context: Entry) -> Entry:
    """The entry that holds a schema's versions in an agency's context."""
    return creating.create(tx.elevated(), context.id, graph_type=GraphType.LIST, acl=_PUBLIC, sealed=True)


def _lack(document: Document, message: str) -> Finding:
    return Finding(record=document.iri, severity=Severity.ERROR, rule="document", message=message)


def main_unit(document: Document) -> Maintained | None:
    """What gives a schema its title."""
    return next(iter((*document.own(Profile), *document.own(ElementSet), *document.own(Scheme))), None)


def title_of(document: Document) -> Text:
    main = main_unit(document)
    return main.label if main else Text.of(document.title())


def _add_schema(tx: Transaction, context: Entry, document: Document) -> int:
    entry = add_list(tx, context)
    schema_id = (tx.connection.scalar(select(func.max(schemas.c.id))) or 0) + 1
    tx.connection.execute(
        insert(schemas).values(
            id=schema_id,
            iri=document.iri,
            slug=versions.free_slug(tx.connection, document.title()),
            agency=document.agency,
            entry=entry.key,
            latest=0,
            is_starter=False,
            standing=0,
        )
    )
    return schema_id


def _add_entry(tx: Transaction, schema_id: int, number: int, checked: CheckedDocument) -> Entry:
    key, name = tx.connection.execute(select(schemas.c.entry, schemas.c.slug).filter_by(id=schema_id)).one()
    schema = reading.by_key(tx, key)
    assert schema is not None
    page = tx.addresses.absolute(f"/schemas/{name}")
    described = _description(schema.resource, checked.document, number, page)
    schema = writing.put_metadata(tx, schema, described, reason=f"Published version {number}")

    id = creating.next_id(tx, schema.context)
    resource = tx.addresses.of(schema.context, "resource", id)
    described = _description(resource, checked.document, number, f"{page}/{number}")
    described.add(resource, DCTERMS.isVersionOf, schema.resource)
    return creating.create(
        tx,
        schema.context,
        id=id,
        graph_type=GraphType.GRAPH,
        metadata=described,
        content=checked.graph,
        acl=_PUBLIC,
        parent=schema,
        sealed=True,
    )


def _description(resource: str, document: Document, number: int, page: str) -> Graph:
    main = main_unit(document)
    graph = Graph((resource, DCTERMS.title, title) for title in title_of(document))
    graph.update((resource, DCTERMS.description, text) for text in (main.definition if main else ()))
    graph.add(resource, DCTERMS.identifier, Literal(document.iri))
    graph.add(resource, DCTERMS.publisher, document.agency or "")
    graph.add(resource, OWL.versionInfo, Literal(str(number)))
    graph.add(resource, DCTERMS.hasFormat, page)
    return graph
