"""Looking up registered terms, what points at them, and who uses them."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from sqlalchemy import Connection, Row, Select, and_, func, select

from registry_server.catalogue import built_in_lists, value_index
from registry_server.catalogue.json_columns import best, decode_item
from registry_server.database.tables.catalogue import in_batches, is_storable, links, terms, uses
from vocab.model import KINDS, Item, Value
from vocab.registry import Reference, Use

_KIND_ORDER = ("profile", "set", "element", "scheme", "class", "value", "agency", "shape", "group", "usage")


@dataclass(frozen=True, slots=True, kw_only=True)
class Term:
    """An item as the registry holds it."""

    item: Item
    #: Such as `dcterms:title`, if its set has a prefix.
    short_name: str
    agency: str
    #: The schema that gives its main definition.
    schema_id: int
    #: The number of the version that dropped it, if one has.
    withdrawn_in: int | None
    is_starter: bool
    used_by: int


@dataclass(frozen=True, slots=True, kw_only=True)
class DetailedUse(Use):
    """A use of any kind of term. `iri` is the usage, shape or profile that names the term."""

    kind: str
    definition: str
    #: The label of its shape, in a profile that has several.
    shape: str
    min_occurs: int
    max_occurs: int | None

    def in_brief(self) -> Use:
        return Use(**{field.name: getattr(self, field.name) for field in fields(Use)})


def _term(row: Row[Any]) -> Term:
    return Term(
        item=decode_item(row.kind, row.statements),
        short_name=row.short_name,
        agency=row.agency,
        schema_id=row.schema_id,
        withdrawn_in=row.withdrawn_in,
        is_starter=row.is_starter,
        used_by=row.used_by,
    )


def _listed(value: Value, agency: str, schema_id: int, *, is_starter: bool = True) -> Term:
    return Term(
        item=value,
        short_name="",
        agency=agency,
        schema_id=schema_id,
        withdrawn_in=None,
        is_starter=is_starter,
        used_by=0,
    )


def find(connection: Connection, iris: Iterable[str]) -> list[Term]:
    """The terms of any kind with these IRIs, withdrawn ones last."""
    wanted = set(filter(is_storable, iris))
    found = [
        _term(row)
        for batch in in_batches(wanted)
        for row in connection.execute(select(terms).where(terms.c.iri.in_(batch)))
    ]
    found += [
        _listed(value, listed.agency.iri, schema_id)
        for listed, value in built_in_lists.unindexed(wanted - {term.item.iri for term in found})
        if (schema_id := built_in_lists.schema_of(connection, listed.iri))
    ]
    if lacking := wanted - {term.item.iri for term in found}:
        found += [
            _listed(value, large.agency, large.schema_id, is_starter=False)
            for large in value_index.current(connection)
            for value in large.named(connection, lacking)
            if value.iri in lacking
        ]
    return sorted(
        found, key=lambda term: (bool(term.withdrawn_in), _KIND_ORDER.index(term.item.kind), term.item.iri)
    )


def _pointing(targets: Collection[str], field: str, kinds: Iterable[str]) -> Select[Any]:
    pointing = select(links.c.term_id).where(links.c.target.in_(targets), links.c.field == field)
    return select(terms).where(terms.c.id.in_(pointing), terms.c.kind.in_(list(kinds)))


def pointing_at(connection: Connection, targets: Iterable[str], field: str, kind: type[Item]) -> list[Term]:
    """The current terms of a kind whose `field` names one of `targets`, whoever defines them."""
    return [
        _term(row)
        for batch in in_batches(targets)
        for row in connection.execute(
            _pointing(batch, field, [kind.kind])
            .where(terms.c.withdrawn_in.is_(None))
            .order_by(terms.c.sort_key)
        )
    ]


def members(
    connection: Connection, whole: Term, kind: type[Item], limit: int | None = None, offset: int = 0
) -> tuple[int, list[Term]]:
    """How many members of a kind a set or scheme has, and a page of them, withdrawn ones last.

    Only its own agency can give it members.
    """
    if kind is Value and (schema_id := built_in_lists.schema_of(connection, whole.item.iri)):
        values = built_in_lists.values(whole.item.iri)
        return len(values), [_listed(each, whole.agency, schema_id) for each in values[offset:][:limit]]
    for large in value_index.current(connection, whole.item.iri) if kind is Value else ():
        page = large.page(connection, limit, offset)
        return len(large.ids), [
            _listed(each, large.agency, large.schema_id, is_starter=False) for each in page
        ]
    field = "schemes" if kind.kind == "value" else "element_set"
    chosen = _pointing([whole.item.iri], field, [kind.kind]).where(terms.c.agency == whole.agency)
    total = connection.scalar(select(func.count()).select_from(chosen.subquery())) or 0
    ordered = chosen.order_by(terms.c.withdrawn_in.is_not(None), terms.c.sort_key, terms.c.id)
    return total, [_term(row) for row in connection.execute(ordered.limit(limit).offset(min(offset, total)))]


def totals(connection: Connection) -> dict[str, int]:
    """How many current terms there are of each kind."""
    counted = select(terms.c.kind, func.count()).where(terms.c.withdrawn_in.is_(None)).group_by(terms.c.kind)
    return dict.fromkeys(KINDS, 0) | {row[0]: row[1] for row in connection.execute(counted)}


def uses_of(connection: Connection, iri: str, kind: str, languages: Sequence[str]) -> list[DetailedUse]:
    """Each part of a published profile that names this term, by profile."""
    if not is_storable(iri):
        return []
    profile, agency = terms.alias("profile"), terms.alias("agency")
    rows = connection.execute(
        select(uses.c.part, uses.c.details, profile.c.iri, profile.c.label, agency.c.iri, agency.c.label)
        .join_from(uses, profile, and_(profile.c.iri == uses.c.profile, profile.c.kind == "profile"))
        .join(agency, and_(agency.c.iri == profile.c.agency, agency.c.kind == "agency"))
        .where(uses.c.term == iri, uses.c.kind == kind, uses.c.schema_id == profile.c.schema_id)
    )
    found = [
        _use(
            part,
            json.loads(details),
            Reference(iri=profile_iri, label=best(title, languages)),
            Reference(iri=agency_iri, label=best(name, languages)),
            languages,
        )
        for part, details, profile_iri, title, agency_iri, name in rows
    ]
    return sorted(found, key=lambda use: (use.profile.label.casefold(), use.profile.iri, use.shape, use.iri))


def _use(
    part: str, details: dict[str, Any], profile: Reference, agency: Reference, languages: Sequence[str]
) -> DetailedUse:
    return DetailedUse(
        iri=part,
        kind=details["kind"],
        label=best(details["label"], languages),
        definition=best(details.get("definition"), languages),
        shape=best(details.get("shape"), languages),
        obligation=details.get("obligation", ""),
        min_occurs=details.get("least", 0),
        max_occurs=details.get("most"),
        schemes=tuple(
            Reference(iri=iri, label=best(label, languages)) for iri, label in details.get("schemes", ())
        ),
        profile=profile,
        agency=agency,
    )
