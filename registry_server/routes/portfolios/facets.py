"""The verdicts, findings and values among the entries that a listing's filters leave, with their counts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sqlalchemy import ColumnElement

from registry_server.database.tables.store import entries
from registry_server.routes.portfolios import listing
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.profiles import FormCache, chosen_in
from registry_server.routes.web.page_request import PageRequest
from registry_server.store.conformance import validate_entry
from registry_server.store.entries import reading
from registry_server.store.entries.model import GraphType
from registry_server.store.search import index_rows, query
from registry_server.store.transaction import Transaction

_MOST_FINDINGS, _MOST_VALUES = 12, 40
#: Past this many entries, counting would slow every listing down, and so waits to be asked for.
_MOST_UNASKED = 20_000


class Facet(NamedTuple):
    #: As its filter has it.
    value: str
    label: str
    entries: int
    example: str = ""


@dataclass(slots=True)
class Facets:
    is_counted: bool = False
    verdicts: dict[str | None, int] = field(default_factory=dict)
    findings: list[Facet] = field(default_factory=list)
    #: The label of each property that can be a facet; which of them is; and its commonest values.
    fields: dict[str, str] = field(default_factory=dict)
    property: str = ""
    values: list[Facet] = field(default_factory=list)
    #: The label of the value that is filtered by.
    chosen: str = ""


def facets_of(
    request: PageRequest,
    tx: Transaction,
    context: str,
    filters: Sequence[ColumnElement[bool]],
    asked: Mapping[str, str],
) -> Facets:
    conditions = [entries.c.context == context, entries.c.graph_type != GraphType.LIST.value, *filters]
    is_large = reading.where(tx, *conditions, limit=1, offset=_MOST_UNASKED)
    if is_large and "facets" not in request.raw.query_params:
        return Facets()
    versions, cache = chosen_in(tx, context), FormCache.of(request.store)
    forms = (form for version in versions for form in cache.all_in(version, request.languages))
    fields = [each for form in forms for shape in form.shapes for each in shape.fields if not each.shapes]
    facets = Facets(True, dict(query.facet(tx, "conformance", *conditions)))
    for each in fields:
        facets.fields.setdefault(each.properties[0], each.label)
    for breach, number in query.facet(tx, "finding", *conditions, limit=_MOST_FINDINGS):
        facets.findings.append(_finding(tx, breach or "", number, conditions))
    listed = (each.properties[0] for each in fields if each.choices or each.schemes)
    facets.property = asked["field"] if asked["field"] in facets.fields else next(listed, "")
    if facets.property:
        names, hashed = Labels(request, tx, context, versions), index_rows.predicate_hash(facets.property)
        facets.values = [
            Facet(value, names.label(value) if kind == "uri" else value, number)
            for kind in ("literal_s", "uri")
            for value, number in query.facet(
                tx, f"metadata.predicate.{kind}.{hashed}", *conditions, limit=_MOST_VALUES
            )
            if value and len(value) <= index_rows.LONGEST_VALUE
        ]
        facets.values = sorted(facets.values, key=lambda each: -each.entries)[:_MOST_VALUES]
        facets.chosen = next((each.label for each in facets.values if each.value == asked["value"]), "")
    return facets


def _finding(tx: Transaction, breach: str, number: int, conditions: Sequence[ColumnElement[bool]]) -> Facet:
    for entry in reading.where(tx, *conditions, *listing.matching(tx, {"finding": breach}), limit=1):
        report = validate_entry.report_of(tx, entry)
        for each in report.findings if report else ():
            if f"{each.rule} {each.usage or each.property or ''}" == breach:
                return Facet(breach, each.label or "The record", number, each.message)
    return Facet(breach, breach.partition(" ")[0], number)
