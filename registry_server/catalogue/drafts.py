"""Schemas that only their agency's members can see, until one of them publishes it."""

from __future__ import annotations

from dataclasses import dataclass

from sqlalchemy import ColumnElement, delete, insert, select, update

from registry_server.catalogue import agencies, ownership, publishing
from registry_server.catalogue.json_columns import decode_text, encode_text
from registry_server.catalogue.service import Catalogue
from registry_server.database.tables.catalogue import drafts
from registry_server.errors import BadRequestError, NotFoundError, StaleError
from registry_server.store.access import Principal
from registry_server.store.transaction import Transaction
from vocab.files import Source
from vocab.formats.schemas import read_schema, write_schema
from vocab.model import Agency, Document, Text
from vocab.registry import Publication


@dataclass(frozen=True, slots=True)
class Draft:
    id: int
    iri: str
    agency: str
    title: Text
    #: The name of the user who saved it last.
    author: str
    saved: int
    digest: str

    @property
    def path(self) -> str:
        return f"/drafts/{self.id}"


def save(catalogue: Catalogue, document: Document, principal: Principal) -> Draft:
    """It replaces the agency's earlier draft of the same schema, and need not be fit to publish yet."""
    agency = document.get(Agency, document.agency)
    if problems := ownership.unfit_iris(document):
        raise publishing.UnpublishableError(problems)
    if agency is None or not agency.label:
        raise BadRequestError("A draft is kept for the members of its agency, and this names none.")
    content = {"document": write_schema(document), "digest": publishing.digest_of(document)}
    with catalogue.write(principal) as tx:
        publishing.authorise(tx, document)
        if agencies.registered(tx, agency.iri) is None:
            agencies.create(tx, agency)
        row = content | {
            "title": encode_text(publishing.title_of(document)),
            "author": principal.name,
            "saved": tx.now,
        }
        same = drafts.c.agency == agency.iri, drafts.c.iri == document.iri
        if not tx.connection.execute(update(drafts).where(*same).values(row)).rowcount:
            tx.connection.execute(insert(drafts).values(**row, agency=agency.iri, iri=document.iri))
        return listed(tx, *same)[0]


def listed(tx: Transaction, *conditions: ColumnElement[bool]) -> list[Draft]:
    """Those that the principal may see, the latest first."""
    query = select(*drafts.c["id", "iri", "agency", "title", "author", "saved", "digest"]).where(*conditions)
    if not tx.principal.is_admin:
        query = query.where(drafts.c.agency.in_([agency.iri for agency in agencies.own(tx)]))
    return [
        Draft(row.id, row.iri, row.agency, decode_text(row.title), row.author, row.saved, row.digest)
        for row in tx.connection.execute(query.order_by(drafts.c.saved.desc()))
    ]


def read(catalogue: Catalogue, id: int, principal: Principal) -> tuple[Draft, Document]:
    with catalogue.read(principal) as tx:
        draft = _get(tx, id)
        data = tx.connection.execute(select(drafts.c.document).filter_by(id=id)).scalar_one()
    return draft, read_schema(Source(draft.path, data)).document


def publish(catalogue: Catalogue, id: int, principal: Principal, digest: str = "") -> Publication:
    """With `digest`, only if the draft is still the one that was looked at."""
    draft, document = read(catalogue, id, principal)
    if digest not in ("", draft.digest):
        raise StaleError(f"{draft.author} has changed this draft meanwhile. Look it over again.")
    publication = catalogue.publish(document, principal)
    with catalogue.write(principal) as tx:
        tx.connection.execute(delete(drafts).filter_by(id=id, digest=draft.digest))
    return publication


def discard(tx: Transaction, id: int) -> None:
    tx.connection.execute(delete(drafts).filter_by(id=_get(tx, id).id))


def _get(tx: Transaction, id: int) -> Draft:
    found = listed(tx, drafts.c.id == id) if 0 < id < 1 << 63 else []
    if not found:
        raise NotFoundError("There is no such draft among those of your agencies.")
    return found[0]
