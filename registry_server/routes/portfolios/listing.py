"""Which entries a listing holds, and what it shows of each (Ebner and Palmér's table 1, situation S1)."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, exists
from starlette.datastructures import QueryParams

from registry_server.database.tables.store import entries, members, reports
from registry_server.routes.portfolios import comments
from registry_server.routes.portfolios.labels import EntryKind, Labels
from registry_server.routes.web.page_request import PageRequest
from registry_server.store.access import Right, permitted
from registry_server.store.editing import lists
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.search import index_rows, query
from registry_server.store.search.field_types import having
from registry_server.store.transaction import Transaction
from vocab.model import Text
from vocab.rdf.terms import Literal

#: The parameters that search the whole portfolio, rather than open a folder.
FILTERS = ("q", "conformance", "finding", "shape", "without", "about", "field", "value")
ORDERS: Mapping[str, tuple[ColumnElement[Any], ...]] = {
    "title": (entries.c.graph_type != GraphType.LIST.value, entries.c.sort_title),
    "changed": (entries.c.modified.desc(),),
}
_MOST_FOLDERS = 200


@dataclass(frozen=True, slots=True)
class ListRow:
    entry: Entry
    title: str
    description: str
    kind: EntryKind
    comments: int


def rows_of(request: PageRequest, tx: Transaction, names: Labels, readable: list[Entry]) -> list[ListRow]:
    counts, rows = comments.counts(tx, readable), []
    for entry in readable:
        graph = reading.merged(tx, entry)
        texts = (term for each in index_rows.DESCRIPTIONS for term in graph.objects(entry.resource, each))
        description = Text(term for term in texts if isinstance(term, Literal)).best(request.languages)
        rows.append(
            ListRow(
                entry, names.title(entry), description, names.kind(entry, graph), counts.get(entry.key, 0)
            )
        )
    return rows


def inside(tx: Transaction, folder: Entry | None) -> ColumnElement[bool]:
    """A folder's entries. At the top, those that are in no folder which the reader may open."""
    if folder:
        tx.require(Right.READ_RESOURCE, folder)
        return lists.in_list(folder)
    parent = entries.alias()
    return ~exists().where(
        members.c.child == entries.c.key,
        members.c.parent == parent.c.key,
        permitted(tx.principal, Right.READ_RESOURCE, parent),
        permitted(tx.principal, Right.READ_METADATA, parent),
    )


def filters_in(query: QueryParams) -> dict[str, str]:
    """A value keeps its stray spaces, since they are what tells it from another."""
    given = {name: query.get(name, "").replace("\0", "") for name in FILTERS}
    return {name: text if name == "value" else text.strip() for name, text in given.items()}


def matching(tx: Transaction, filters: Mapping[str, str]) -> list[ColumnElement[bool]]:
    conditions = []
    if words := filters.get("q"):
        conditions.append(query.text_condition(tx, words))
    if outcome := filters.get("conformance"):
        conditions.append(entries.c.conformance == outcome)
        conditions.append(entries.c.graph_type != GraphType.LIST.value)
    if breach := filters.get("finding"):
        conditions.append(having(tx, index_rows.exact(breach), "finding"))
    if value := filters.get("value"):
        hashed = index_rows.predicate_hash(filters.get("field", ""))
        conditions.append(
            having(tx, index_rows.exact(value), index_rows.Kind.LITERAL + hashed)
            | having(tx, index_rows.exact(tx.addresses.relative(value)), index_rows.Kind.IRI + hashed)
        )
    if usage := filters.get("without"):
        # A stored report counts each shape that applied and each usage that was filled, under its IRI.
        applied, filled = (
            reports.c.report.contains(tx.addresses.pack_json(iri) + ":", autoescape=True)
            for iri in (filters.get("shape", ""), usage)
        )
        conditions.append(exists().where(reports.c.entry == entries.c.key, applied, ~filled))
    return conditions


def path_to(tx: Transaction, folder: Entry | None) -> list[Entry]:
    """A folder and those around it, outermost first, as far as the reader may open them."""
    path: list[Entry] = []
    while folder:
        path.insert(0, folder)
        folder = next(iter(folders_of(tx, folder)), None)
    return path


def folders_of(tx: Transaction, entry: Entry) -> list[Entry]:
    return [each for each in lists.parents(tx, entry) if tx.may(Right.READ_METADATA, each)]


def folder_choices(tx: Transaction, names: Labels, context: str) -> list[tuple[str, str]]:
    """The id and the path of each folder that the reader may add to."""
    wanted = (entries.c.context == context, entries.c.graph_type == GraphType.LIST.value)
    found = reading.where(tx, *wanted, permitted(tx.principal, Right.WRITE_RESOURCE), limit=_MOST_FOLDERS)
    paths = ((each.id, " / ".join(map(names.title, path_to(tx, each)))) for each in found)
    return sorted(paths, key=lambda each: each[1].casefold())
