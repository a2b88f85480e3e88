"""Deprecating, withdrawing and reinstating a published schema, and moving it to another agency.

None of these changes a published version or its address, so the entries that follow one go on as before.
"""

from __future__ import annotations

from sqlalchemy import and_, select, update

from registry_server.catalogue import agencies, index, publishing, versions
from registry_server.catalogue.service import Catalogue
from registry_server.catalogue.versions import Status, Version
from registry_server.database.tables.catalogue import definitions, schemas
from registry_server.errors import BadRequestError, ConflictError, NotFoundError
from registry_server.store.access import Principal
from registry_server.store.transaction import Transaction
from vocab.editing.links import hand_over
from vocab.model import Agency
from vocab.wording import printable, quoted

LONGEST_REASON = 1000


def set_status(
    catalogue: Catalogue,
    principal: Principal,
    reference: str,
    status: Status,
    *,
    successor: str = "",
    reason: str = "",
) -> Version:
    """Returns the latest version, as it then is. `successor` is any address of the schema to use instead."""
    latest, reason = _published(catalogue, reference), " ".join(reason.split())
    with catalogue.read(principal) as tx:
        agencies.require_member(tx, latest.agency, "change a schema's status")
    if len(reason) > LONGEST_REASON or printable(reason) != reason:
        raise BadRequestError(f"A reason is plain text of at most {LONGEST_REASON:,} characters.")
    if status is Status.PUBLISHED and (successor or reason):
        raise BadRequestError("Only a deprecated or withdrawn schema has a successor or a reason.")
    following = _successor(catalogue, latest, successor).schema_id if successor else None
    document = catalogue.flattened(latest)
    with catalogue.write(principal) as tx:
        was_withdrawn = _unchanged(tx, latest).status is Status.WITHDRAWN
        changes = {"status": status.value, "successor": following, "reason": reason}
        tx.connection.execute(update(schemas).filter_by(id=latest.schema_id).values(changes))
        if status is Status.WITHDRAWN:
            index.index_withdrawal(tx.connection, latest.schema_id, latest.number, document)
        elif was_withdrawn:
            index.index_version(tx.connection, latest.schema_id, latest.number, latest.entry_key, document)
        return _unchanged(tx, latest)


def move(catalogue: Catalogue, principal: Principal, reference: str, agency_iri: str) -> list[Version]:
    """Publish a schema again under another agency, and return the new versions.

    A term has one agency, so the schemas that share terms with it, such as translations, move with it.
    """
    named = _published(catalogue, reference)
    with catalogue.read(principal) as tx:
        former, agency = agencies.registered(tx, named.agency), agencies.at_home_page(tx, agency_iri)
        agencies.require_member(tx, named.agency, "move its schemas")
        if agency is None or former is None:
            raise NotFoundError(f"No agency is registered as {quoted(agency_iri, 200)}. Create it first.")
        agencies.require_member(tx, agency.iri, "move a schema to it")
        moving = _sharing_terms(tx, named)
    if agency.iri == former.iri:
        raise BadRequestError(f"{agency.label.best()} has this schema already.")
    checked = {each: _handed_over(catalogue, each, agency) for each in moving}
    with catalogue.write(principal) as tx:
        agencies.keep_registered(tx, former)
        context = agencies.open_context(tx, agency)
        for each in moving:
            _unchanged(tx, each)
            changes = {"agency": agency.iri, "entry": publishing.add_list(tx, context).key}
            tx.connection.execute(update(schemas).filter_by(id=each.schema_id).values(changes))
        moved = {publishing.add_version(tx, each, checked[each]): checked[each] for each in moving}
        # Only now does the index show whose the terms are. A refusal undoes it all.
        for version, document in moved.items():
            publishing.refuse_trespasses(tx, document)
            if version.status is Status.WITHDRAWN:
                index.index_withdrawal(tx.connection, version.schema_id, version.number, document.indexed)
    return list(moved)


def _published(catalogue: Catalogue, reference: str) -> Version:
    latest = _latest(catalogue, reference)
    if latest.is_starter:
        raise BadRequestError("A starter profile comes with SCART, and cannot be changed. Derive your own.")
    return latest


def _latest(catalogue: Catalogue, reference: str) -> Version:
    return catalogue.require(catalogue.require(reference).latest_path)


def _unchanged(tx: Transaction, latest: Version) -> Version:
    """As it is now, provided that nobody has published or moved it meanwhile."""
    now = versions.of_document(tx.connection, latest.document_iri)
    if now is None or now != latest:
        raise ConflictError("A new version has just been published. Look at it, and try again.")
    return now


def _successor(catalogue: Catalogue, latest: Version, reference: str) -> Version:
    successor = step = _latest(catalogue, reference)
    if successor.status is Status.WITHDRAWN:
        raise BadRequestError(f"{quoted(successor.title.best())} has been withdrawn itself.")
    passed = {latest.schema_id}
    while step.schema_id not in passed:
        if not step.successor:
            return successor
        passed.add(step.schema_id)
        step = catalogue.require(step.successor)
    raise BadRequestError("A schema cannot be its own successor, or succeed the one that succeeds it.")


def _sharing_terms(tx: Transaction, latest: Version) -> list[Version]:
    """The latest versions of this schema and of its agency's others that define any of the same terms."""
    other, found = definitions.alias(), [latest.schema_id]
    same_term = and_(other.c.iri == definitions.c.iri, other.c.kind == definitions.c.kind)
    sharing = (
        select(other.c.schema_id)
        .join_from(definitions, other, same_term)
        .join(schemas, schemas.c.id == other.c.schema_id)
        .where(definitions.c.kind != Agency.kind, schemas.c.agency == latest.agency, schemas.c.latest > 0)
        .distinct()
    )
    for schema_id in found:
        found += set(tx.connection.scalars(sharing.where(definitions.c.schema_id == schema_id))) - set(found)
    return versions.where(tx.connection, schemas.c.id.in_(found), versions.numbered(None))[::-1]


def _handed_over(catalogue: Catalogue, version: Version, agency: Agency) -> publishing.CheckedDocument:
    document = catalogue.document(version).copy()
    document.apply(hand_over(document, agency))
    document.agency = agency.iri
    return publishing.check(document, publishing.digest_of(document))
