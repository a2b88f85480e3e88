"""Searches the registered terms by keyword, and ranks the hits."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from sqlalchemy import Connection, and_, bindparam, func, select

from registry_server.catalogue import keywords, search_ranking
from registry_server.catalogue.json_columns import best, best_recurring
from registry_server.catalogue.search_ranking import SEARCHABLE, Query
from registry_server.catalogue.value_index import ValueList
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.catalogue import terms, versions
from vocab.model import Value
from vocab.registry import Hit, Page

#: The most hits in one page.
LONGEST_PAGE = 1000
_LONGEST_QUERY = 500
_MOST_WORDS = 32
_FURTHEST = 1 << 31
#: Counting this many matches begins to show in the time of a search.
_MANY = 1000
_TOTALS_KEPT = 4096
_LAST_PUBLICATION = PreparedStatement(select(func.max(versions.c.entry)))


def query_for(typed: str, kinds: Sequence[str], agency: str | None, within: str | None) -> Query:
    typed = typed[:_LONGEST_QUERY].strip()
    filters: list[tuple[str, ...]] = [
        (keywords.digest_token(sort, iri),)
        for sort, iri in ((keywords.AGENCY, agency), (keywords.WHOLE, within))
        if iri
    ]
    if kinds or not (typed or filters):
        # The bare letter is a token that no term has.
        wanted = [kind for kind in SEARCHABLE if not kinds or kind in kinds] or [""]
        filters.append(tuple(keywords.KIND + kind for kind in wanted))
    words = tuple(dict.fromkeys(keywords.words(typed)))[:_MOST_WORDS]
    return Query(words, keywords.name_token(typed) if typed else None, tuple(filters))


def is_light(typed: str, most: int) -> bool:
    """Whether a search for the best `most` takes a few milliseconds at worst."""
    words = keywords.words(typed[:_LONGEST_QUERY])
    return most <= 50 and len(words) <= 4 and max(map(len, words), default=0) >= 3


class Searcher:
    """Remembers how many terms the broadest queries match, until the next publication on any server."""

    def __init__(self) -> None:
        self._totals: dict[tuple[int | None, Query], int] = {}

    def search(
        self, connection: Connection, query: Query, languages: Sequence[str], limit: int, offset: int
    ) -> Page:
        start = min(max(offset, 0), _FURTHEST)
        most = start + min(max(limit, 0), LONGEST_PAGE)
        ids = search_ranking.find(connection, query, most) if most else []
        total = len(ids) if len(ids) < most else self._total(connection, query)
        return Page(total, _hits(connection, ids[start:], tuple(languages)) if ids[start:] else ())

    def _total(self, connection: Connection, query: Query) -> int:
        key = _LAST_PUBLICATION.run(connection).fetchone()[0], query
        total = self._totals.get(key) or search_ranking.count(connection, query)
        if total >= _MANY:
            if len(self._totals) >= _TOTALS_KEPT:
                self._totals.clear()
            self._totals[key] = total
        return total


def within_large(
    connection: Connection,
    listed: ValueList,
    typed: str,
    kinds: Sequence[str],
    languages: Sequence[str],
    limit: int,
    offset: int,
) -> Page:
    """A large scheme's values, of which the best `LONGEST_PAGE` are found and counted."""
    found = listed.matching(connection, typed, LONGEST_PAGE) if not kinds or Value.kind in kinds else []
    name = connection.scalar(select(terms.c.label).filter_by(iri=listed.agency, kind="agency"))
    hits = (
        Hit(
            iri=value.iri,
            kind=value.kind,
            label=value.label.best(languages),
            definition=value.definition.best(languages),
            agency=listed.agency,
            agency_name=best(name, languages),
            part_of=listed.scheme.label.best(languages),
            version=listed.scheme.version or "",
        )
        for value in found[max(offset, 0) :][: max(limit, 0)]
    )
    return Page(len(found), tuple(hits))


@lru_cache(maxsize=64)
def _selecting(number: int) -> PreparedStatement:
    whole, agency = terms.alias("whole"), terms.alias("agency")
    return PreparedStatement(
        select(
            *terms.c["id", "iri", "kind", "label", "definition", "agency", "used_by", "is_starter"],
            agency.c.label,
            whole.c.label,
            func.coalesce(whole.c.version, terms.c.version),
        )
        .outerjoin(agency, and_(agency.c.iri == terms.c.agency, agency.c.kind == "agency"))
        .outerjoin(whole, and_(whole.c.iri == terms.c.whole, whole.c.kind == terms.c.whole_kind))
        .where(terms.c.id.in_([bindparam(f"id{place}") for place in range(number)]))
    )


def _hits(connection: Connection, ids: Sequence[int], languages: tuple[str, ...]) -> tuple[Hit, ...]:
    rows = _selecting(len(ids)).run(connection, **{f"id{place}": id for place, id in enumerate(ids)})
    hits = {
        id: Hit(
            iri=iri,
            kind=kind,
            label=best(label, languages),
            definition=best(definition, languages),
            agency=agency,
            agency_name=best_recurring(name, languages),
            part_of=best_recurring(whole, languages),
            version=best_recurring(version, ()),
            used_by=used_by,
            starter=bool(is_starter),
        )
        for id, iri, kind, label, definition, agency, used_by, is_starter, name, whole, version in rows
    }
    return tuple(hits[id] for id in ids)
