"""Who may publish under an agency. Each has a context, and its members are that context's owners."""

from __future__ import annotations

import re
from dataclasses import replace

from sqlalchemy import insert, select, update

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.catalogue import index, terms
from registry_server.catalogue.json_columns import decode_item, encode_item
from registry_server.database.tables.catalogue import agencies, is_storable
from registry_server.errors import AccessError, BadRequestError, ConflictError, NotFoundError
from registry_server.store.access import GUEST_ID, USERS_ID, Acl, Right
from registry_server.store.editing import creating, names, sharing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction
from vocab.model import Agency, Text
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS
from vocab.rdf.terms import is_valid_iri
from vocab.wording import printable, quoted

_WEB_ADDRESS = re.compile(r"https?://[^\x00-\x20<>\"{}|\\^`]+\Z")
_LONGEST_NAME = 500


def registered(tx: Transaction, iri: str) -> Agency | None:
    found = (term.item for term in terms.find(tx.connection, [iri]))
    return next((item for item in found if isinstance(item, Agency)), None)


def context_of(tx: Transaction, iri: str) -> Entry | None:
    """None for an agency that is unknown, or that has only starter copies and no members."""
    id = tx.connection.scalar(select(agencies.c.context).filter_by(iri=iri)) if is_storable(iri) else None
    return reading.find(tx, CONTEXTS, id) if id else None


def context_ids(tx: Transaction) -> set[str]:
    return set(tx.connection.scalars(select(agencies.c.context)))


def may_publish(tx: Transaction, iri: str) -> bool:
    """Administrators and members may; and any user may found an agency that the registry does not know."""
    if tx.principal.is_guest or tx.principal.is_admin:
        return tx.principal.is_admin
    if context := context_of(tx, iri):
        return tx.may(Right.ADMINISTER, context)
    return registered(tx, iri) is None


def require_member(tx: Transaction, iri: str, doing: str) -> None:
    if tx.principal.is_guest:
        raise tx.refusal(doing)
    if not may_publish(tx, iri):
        name = (registered(tx, iri) or Agency(iri=iri)).label.best() or iri
        raise AccessError(
            f"Only the members of {name} may {doing}, and {tx.principal.name} is not one. "
            "A member or an administrator can add you."
        )


def own(tx: Transaction) -> list[Agency]:
    """The agencies that the principal is a member of."""
    found = (
        registered(tx, iri)
        for iri, id in tx.connection.execute(select(agencies.c.iri, agencies.c.context)).all()
        if (context := reading.find(tx, CONTEXTS, id)) and tx.principal.identities & set(context.acl.admin)
    )
    return sorted(filter(None, found), key=lambda agency: agency.label.best().casefold())


def open_to(tx: Transaction) -> list[Agency]:
    """The agencies to offer the principal: their own, or to an administrator all that are in use."""
    if not tx.principal.is_admin:
        return own(tx)
    found = terms.find(tx.connection, tx.connection.scalars(select(agencies.c.iri)).all())
    items = [term.item for term in found if isinstance(term.item, Agency)]
    return sorted(items, key=lambda agency: agency.label.best().casefold())


def at_home_page(tx: Transaction, address: str) -> Agency | None:
    """A home page is typed with or without its last slash."""
    other = address.removesuffix("/") if address.endswith("/") else address + "/"
    return registered(tx, address) or registered(tx, other)


def described(home_page: str, name: str) -> Agency:
    """A new agency, from what a user has typed."""
    if not (_WEB_ADDRESS.match(home_page) and is_storable(home_page) and is_valid_iri(home_page)):
        raise BadRequestError("A new agency needs the address of its home page, such as https://example.org/")
    if not 0 < len(name) <= _LONGEST_NAME or printable(name) != name:
        raise BadRequestError(f"An agency needs a name of at most {_LONGEST_NAME} characters.")
    return Agency(iri=home_page, label=Text.of(name), homepage=home_page)


def create(tx: Transaction, agency: Agency) -> None:
    """Found an agency that has published nothing yet."""
    if tx.principal.is_guest:
        raise tx.refusal("create an agency")
    if at_home_page(tx, agency.iri) or terms.find(tx.connection, [agency.iri]):
        raise ConflictError(f"{quoted(agency.iri, 200)} is registered already.")
    keep_registered(tx, agency)


def keep_registered(tx: Transaction, agency: Agency) -> None:
    """Whether or not it has any schema."""
    open_context(tx, agency)
    tx.connection.execute(update(agencies).filter_by(iri=agency.iri).values(statements=encode_item(agency)))
    index.index_agency(tx.connection, agency)


def reindex(tx: Transaction) -> None:
    for statements in tx.connection.scalars(select(agencies.c.statements)).all():
        if statements and isinstance(agency := decode_item(Agency.kind, statements), Agency):
            index.index_agency(tx.connection, agency)


def open_context(tx: Transaction, agency: Agency) -> Entry:
    """The agency's context, made if need be. Its founder is its first member, unless an administrator."""
    if context := context_of(tx, agency.iri):
        return context
    id = creating.next_id(tx, CONTEXTS)
    resource = tx.addresses.context(id)
    metadata = Graph((resource, DCTERMS.title, name) for name in agency.label)
    metadata.add(resource, DCTERMS.publisher, agency.iri)
    acl = Acl(read=[GUEST_ID], admin=[] if tx.principal.is_admin else [tx.principal.id])
    context = creating.create_context(tx.elevated(), id=id, metadata=metadata, acl=acl)
    tx.connection.execute(agencies.delete().filter_by(iri=agency.iri))
    tx.connection.execute(insert(agencies).values(iri=agency.iri, context=id))
    return context


def members(tx: Transaction, iri: str) -> list[str]:
    """The names of the users and groups that are members."""
    _require_managing(tx, iri)
    context = context_of(tx, iri)
    found = (reading.find(tx, PRINCIPALS, id) for id in (context.acl.admin if context else ()))
    return sorted(entry.name for entry in found if entry and entry.name)


def add_member(tx: Transaction, iri: str, name: str) -> None:
    context = open_context(tx, _require_managing(tx, iri))
    sharing.set_acl(tx.elevated(), context, context.acl.granting("admin", _principal_id(tx, name)))


def remove_member(tx: Transaction, iri: str, name: str) -> None:
    context = open_context(tx, _require_managing(tx, iri))
    remaining = set(context.acl.admin) - {_principal_id(tx, name)}
    if not remaining and not tx.principal.is_admin:
        raise BadRequestError("An agency keeps at least one member. Add another one first.")
    sharing.set_acl(tx.elevated(), context, replace(context.acl, admin=remaining))


def hand_over(tx: Transaction, iri: str, name: str) -> None:
    """Make this user or group the agency's only member."""
    tx.require_admin("hand an agency over")
    context = open_context(tx, _require_managing(tx, iri))
    sharing.set_acl(tx, context, Acl(read=[GUEST_ID], admin=[_principal_id(tx, name)]))


def _require_managing(tx: Transaction, iri: str) -> Agency:
    agency = registered(tx, iri)
    if agency is None:
        raise NotFoundError(f"No agency is registered as {quoted(iri)}.")
    require_member(tx, iri, "manage its members")
    return agency


def _principal_id(tx: Transaction, name: str) -> str:
    entry = reading.by_name(tx, PRINCIPALS, names.principal_name(name))
    if entry is None:
        raise NotFoundError(f"There is no user or group called {quoted(name)}.")
    if entry.id in (GUEST_ID, USERS_ID):
        raise BadRequestError(f"{quoted(name)} stands for everyone, and cannot be a member of an agency.")
    return entry.id
