"""Searches the registered terms, and says of each hit why it is one."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain

from sqlalchemy import Connection, and_, bindparam, func, select

from registry_server.catalogue import keywords, search_plan, search_ranking
from registry_server.catalogue.json_columns import best, best_recurring, decode_item
from registry_server.catalogue.search_ranking import Condition, Probe
from registry_server.catalogue.usage_index import labels_given
from registry_server.catalogue.value_index import ValueList
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.catalogue import terms, versions
from vocab.matching import reasons, synonyms
from vocab.matching.word_forms import content_words, words
from vocab.model import Value
from vocab.registry import Hit, Match, Page

#: The most hits in one page.
LONGEST_PAGE = 1000
_LONGEST_QUERY = 500
_FURTHEST = 1 << 31
#: Counting this many matches begins to show in the time of a search.
_MANY = 1000
_TOTALS_KEPT = 4096
_MOST_SUGGESTIONS, _MOST_WORDS_SUGGESTED = 3, 8
_SHORTEST_WORD = 3
#: What is suggested when nothing is like the query.
_EXAMPLES = ("title", "language", "date")
_LAST_PUBLICATION = PreparedStatement(select(func.max(versions.c.entry)))
_STATEMENTS = PreparedStatement(select(terms.c.statements).where(terms.c.id == bindparam("id")))


def filters_for(kinds: Sequence[str], agency: str | None, within: str | None) -> Condition:
    chosen = ((keywords.AGENCY, agency), (keywords.WHOLE, within))
    filters = tuple((keywords.digest_token(sort, iri),) for sort, iri in chosen if iri)
    return filters + search_plan.of_kinds(kinds) if kinds else filters


def is_light(typed: str, most: int) -> bool:
    """Whether a search for the best `most` takes a few milliseconds at worst."""
    found = words(typed[:_LONGEST_QUERY])
    return most <= 50 and len(found) <= 4 and max(map(len, found), default=0) >= _SHORTEST_WORD


class Searcher:
    """Remembers how many terms the broadest queries match, until the next publication on any server."""

    def __init__(self) -> None:
        self._totals: dict[tuple[int | None, tuple[Probe, ...], Condition], int] = {}

    def search(
        self,
        connection: Connection,
        typed: str,
        filters: Condition,
        languages: Sequence[str],
        limit: int,
        offset: int,
    ) -> Page:
        typed, start = typed[:_LONGEST_QUERY].strip(), min(max(offset, 0), _FURTHEST)
        most = start + min(max(limit, 0), LONGEST_PAGE)
        probes, corrected = search_plan.plan(connection, typed, languages)
        found = search_ranking.find(connection, probes, filters, most) if most else {}
        total = len(found) if len(found) < most else self._total(connection, probes, filters)
        if not total:
            suggestions = _suggestions(connection, corrected or typed, filters)
            return Page(0, (), corrected, suggestions, self._total(connection, probes, ()) if filters else 0)
        shown = dict(list(found.items())[start:])
        hits = _hits(connection, shown, tuple(languages)) if shown else ()
        return Page(total, hits, corrected)

    def _total(self, connection: Connection, probes: tuple[Probe, ...], filters: Condition) -> int:
        key = _LAST_PUBLICATION.run(connection).fetchone()[0], probes, filters
        total = self._totals.get(key) or search_ranking.count(connection, probes, filters)
        if total >= _MANY:
            if len(self._totals) >= _TOTALS_KEPT:
                self._totals.clear()
            self._totals[key] = total
        return total


def _suggestions(connection: Connection, typed: str, filters: Condition) -> tuple[str, ...]:
    """Queries that have hits under these filters: the query's words, their starts, and like names."""
    own = [word for word in content_words(words(typed)) if len(word) >= _SHORTEST_WORD]
    own = own[:_MOST_WORDS_SUGGESTED]
    starts = [word[:length] for length in (7, 5) for word in own]
    for candidates in ([*own, *starts, *synonyms.resembling(typed)], _EXAMPLES):
        queries = list(dict.fromkeys(candidates))
        conditions = [(*map(search_ranking.beginning, words(each)), *filters) for each in queries]
        are_met = search_ranking.are_met(connection, conditions)
        met = [query for query, is_met in zip(queries, are_met, strict=True) if is_met]
        if longest := [each for each in met if not any(other.startswith(each) for other in {*met} - {each})]:
            return tuple(longest[:_MOST_SUGGESTIONS])
    return ()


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
            match=Match.WORDS if typed else Match.NONE,
            why=reasons.by_words(words(typed[:_LONGEST_QUERY]), reasons.sources_of(value)),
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


def _hits(connection: Connection, found: Mapping[int, Probe], languages: tuple[str, ...]) -> tuple[Hit, ...]:
    ids = {f"id{place}": id for place, id in enumerate(found)}
    rows = _selecting(len(ids)).run(connection, **ids).fetchall()
    hits = {
        id: Hit(
            iri=iri,
            kind=kind,
            label=label,
            definition=definition,
            agency=agency,
            agency_name=best_recurring(name, languages),
            part_of=best_recurring(whole, languages),
            version=best_recurring(version, ()),
            used_by=used_by,
            starter=bool(is_starter),
            match=found[id].match,
            why=found[id].why or _why(found[id], label, definition, _other_texts(connection, id, iri, kind)),
        )
        for id, iri, kind, labels, definitions, agency, used_by, is_starter, name, whole, version in rows
        for label, definition in [(best(labels, languages), best(definitions, languages))]
    }
    return tuple(hits[id] for id in found)


def _why(probe: Probe, label: str, definition: str, others: Iterator[reasons.Source]) -> str:
    if probe.match is Match.NONE:
        return ""
    if probe.match is Match.WORDS:
        sources = chain([(reasons.LABEL, label), (reasons.DEFINITION, definition)], others)
        return reasons.by_words(probe.words, sources) or "Its prefix or one of its parts has these words."
    why = reasons.by_name(probe.words, chain([(reasons.LABEL, label)], others))
    why = why or "Its IRI or short name matches."
    return f"{why.removesuffix('.')} a part of the query." if probe.match is Match.PART else why


def _other_texts(connection: Connection, id: int, iri: str, kind: str) -> Iterator[reasons.Source]:
    """They are slow to read, and most hits are explained before these are reached."""
    yield from reasons.sources_of(decode_item(kind, _STATEMENTS.run(connection, id=id).fetchone()[0]))
    for label in labels_given(connection, [iri]).get((iri, kind), ()):
        yield reasons.PROFILE_LABEL, label
