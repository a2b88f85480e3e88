"""The published versions of schemas, and their addresses."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from functools import cache
from itertools import count
from urllib.parse import parse_qs, urlsplit

from sqlalchemy import ColumnElement, Connection, and_, select

from registry_server.addresses import PRINCIPALS
from registry_server.catalogue.json_columns import decode_text
from registry_server.catalogue.starter import profiles as starter_profiles
from registry_server.database.tables.catalogue import is_storable, schemas, terms, versions
from registry_server.database.tables.store import entries
from registry_server.store.transaction import Transaction, as_datetime
from vocab.model import Profile, Text
from vocab.model.minting import slug
from vocab.schemes.builtin import SCART_AGENCY

_PATH = re.compile(r"/schemas/(?P<slug>[a-z0-9-]+)(?:/(?P<number>[0-9]{1,9}))?/?\Z")
_NUMBER = re.compile(r"[0-9]{1,9}\Z")

_user, _agency, _successor = entries.alias("publisher"), terms.alias("agency"), schemas.alias("successor")
_VERSIONS = (
    select(versions, *schemas.c["iri", "slug", "agency", "latest"], *entries.c["created", "context"])
    .add_columns(entries.c.id.label("entry_id"), _user.c.name, _agency.c.label)
    .add_columns(schemas.c.status, schemas.c.reason, _successor.c.slug.label("successor"))
    .select_from(versions.join(schemas).join(entries, entries.c.key == versions.c.entry))
    .outerjoin(_user, and_(_user.c.context == PRINCIPALS, _user.c.id == entries.c.creator))
    .outerjoin(_agency, and_(_agency.c.iri == schemas.c.agency, _agency.c.kind == "agency"))
    .outerjoin(_successor, _successor.c.id == schemas.c.successor)
)


class Status(StrEnum):
    """Of a schema as a whole. Its addresses answer, and entries can follow it, whichever it has."""

    PUBLISHED = "published"
    #: Still listed and found, with the advice not to take it up.
    DEPRECATED = "deprecated"
    #: No longer listed or found.
    WITHDRAWN = "withdrawn"


@dataclass(frozen=True, slots=True, kw_only=True)
class Version:
    """One publication of a schema. Two are equal if they are the same publication."""

    schema_id: int
    number: int
    slug: str
    document_iri: str
    agency: str
    title: Text
    #: What its agency calls it, such as "2.1"; or empty.
    edition: str
    published: datetime
    digest: str
    #: The context, id and key of the sealed entry whose resource is the document.
    context: str
    entry_id: str
    entry_key: int
    agency_name: Text = field(compare=False)
    publisher: str = field(compare=False)
    #: The number of the schema's latest version, when this was read.
    latest: int = field(compare=False)
    status: Status = field(compare=False)
    reason: str = field(compare=False)
    #: The `latest_path` of the schema to use instead, or empty.
    successor: str = field(compare=False)
    #: A starter profile comes with SCART, and has no entry.
    is_starter: bool = False

    @property
    def path(self) -> str:
        """Its address below the base URL, which makes this the form to store."""
        return f"{self.latest_path}/{self.number}"

    @property
    def latest_path(self) -> str:
        return f"/schemas/{self.slug}"

    @property
    def entry_path(self) -> str:
        return "" if self.is_starter else f"/store/{self.context}/entry/{self.entry_id}"

    @property
    def is_latest(self) -> bool:
        return self.number == self.latest


def where(
    connection: Connection, *conditions: ColumnElement[bool], limit: int | None = None, offset: int = 0
) -> list[Version]:
    """Newest first."""
    chosen = (
        _VERSIONS.where(*conditions).order_by(versions.c.entry.desc()).limit(limit).offset(offset or None)
    )
    return [
        Version(
            schema_id=row.schema_id,
            number=row.number,
            slug=row.slug,
            document_iri=row.iri,
            agency=row.agency,
            title=decode_text(row.title),
            edition=decode_text(row.edition).best(),
            published=as_datetime(row.created),
            digest=row.digest,
            context=row.context,
            entry_id=row.entry_id,
            entry_key=row.entry,
            agency_name=decode_text(row.label or "[]"),
            publisher=row.name or "",
            latest=row.latest,
            status=Status(row.status),
            reason=row.reason,
            successor=f"/schemas/{row.successor}" if row.successor else "",
        )
        for row in connection.execute(chosen)
    ]


def starters(connection: Connection, *conditions: ColumnElement[bool]) -> list[Version]:
    """The one version of each starter profile."""
    chosen = select(schemas).where(
        schemas.c.is_starter, schemas.c.iri.in_(starter_profiles.PROFILES), *conditions
    )
    return [_starter(row.id, row.iri, row.slug) for row in connection.execute(chosen.order_by(schemas.c.id))]


@cache
def _starter(schema_id: int, iri: str, name: str) -> Version:
    [profile] = starter_profiles.outline(iri).own(Profile)
    return Version(
        schema_id=schema_id,
        number=1,
        slug=name,
        document_iri=iri,
        agency=SCART_AGENCY.iri,
        title=profile.label,
        edition=profile.version or "",
        published=starter_profiles.PUBLISHED,
        digest=iri,
        context="",
        entry_id="",
        entry_key=0,
        agency_name=SCART_AGENCY.label,
        publisher="",
        latest=1,
        status=Status.PUBLISHED,
        reason="",
        successor="",
        is_starter=True,
    )


def free_slug(connection: Connection, title: str) -> str:
    stem = "-".join(re.findall(r"[a-z0-9]+", slug(title))) or "schema"
    taken = set(connection.scalars(select(schemas.c.slug).where(schemas.c.slug.startswith(stem))))
    return next(name for n in count(1) if (name := stem if n == 1 else f"{stem}-{n}") not in taken)


def numbered(number: int | None) -> ColumnElement[bool]:
    """The condition for a version's number, where None stands for the latest."""
    return versions.c.number == (schemas.c.latest if number is None else number)


def of_document(connection: Connection, iri: str, number: int | None = None) -> Version | None:
    return _one(connection, schemas.c.iri == iri, number) if is_storable(iri) else None


def of_term(connection: Connection, iri: str, number: int | None = None) -> Version | None:
    """Of the schema that defines a term: by default the last version that has it."""
    chosen = (
        select(terms.c.schema_id, terms.c.withdrawn_in)
        .join(schemas, schemas.c.id == terms.c.schema_id)
        .where(terms.c.iri == iri, schemas.c.latest > 0)
    )
    ordered = chosen.order_by(terms.c.kind != "profile", terms.c.withdrawn_in.is_not(None), terms.c.id)
    term = connection.execute(ordered).first() if is_storable(iri) else None
    if term is None:
        return None
    return of_schema(connection, term.schema_id, term.withdrawn_in, number)


def of_schema(
    connection: Connection, schema_id: int, before: int | None, number: int | None
) -> Version | None:
    """The version with this number; or else the one just `before` another, or the latest."""
    last = before - 1 if before else None
    return _one(connection, schemas.c.id == schema_id, last if number is None else number)


def resolve(tx: Transaction, reference: str) -> Version | None:
    """See `Catalogue.resolve`."""
    reference, connection = reference.strip(), tx.connection
    relative = tx.addresses.relative(reference)
    found = _at(connection, relative) if relative.startswith("/") else None
    return found or of_document(connection, reference) or of_term(connection, reference)


def _at(connection: Connection, address: str) -> Version | None:
    try:
        parts = urlsplit(address)
    except ValueError:
        return None
    if match := _PATH.match(parts.path):
        number = int(match["number"]) if match["number"] else None
        return _one(connection, schemas.c.slug == match["slug"], number)
    query = parse_qs(parts.query)
    [iri, *_], [version, *_] = query.get("iri", [""]), query.get("version", [""])
    if parts.path != "/term" or (version and not _NUMBER.match(version)):
        return None
    return of_term(connection, iri, int(version) if version else None)


def _one(connection: Connection, schema: ColumnElement[bool], number: int | None) -> Version | None:
    if number is not None and not 0 < number < 1 << 31:
        return None
    found = where(connection, schema, numbered(number))
    return next(iter(found or (starters(connection, schema) if number in (None, 1) else ())), None)
