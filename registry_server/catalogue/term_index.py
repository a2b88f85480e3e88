"""Writes terms' rows, links and text index entries from their definitions.

An agency may define a term in several schemas, as with a translation. Each schema's account is a
*definition*; the *term* is their merger, and is what everything else reads.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence, Set
from dataclasses import fields, replace
from typing import Any

from sqlalchemy import Connection, Row, delete, func, select

from registry_server.catalogue import keywords
from registry_server.catalogue.json_columns import decode_item, encode_item, encode_text
from registry_server.catalogue.search_ranking import SEARCHABLE, rank_of
from registry_server.catalogue.usage_index import Key, count_uses, labels_given
from registry_server.database import fulltext
from registry_server.database.prepared import inserting
from registry_server.database.tables.catalogue import definitions, in_batches, links, schemas, terms
from vocab.matching.word_forms import words
from vocab.model import Element, Item, Maintained, Text, Value
from vocab.model.links import links_of
from vocab.rdf.terms import Literal, label_from_iri

_MANY = 1000
_ADD_TERM, _ADD_LINK = inserting(terms), inserting(links)


def merge(connection: Connection, defined: Set[Key], used: Set[Key], decoded: Mapping[str, Item]) -> None:
    """Rebuild the terms whose definitions or uses changed. `decoded` spares decoding those at hand."""
    keys = defined | used
    accounts: dict[Key, list[Row[Any]]] = defaultdict(list)
    held: dict[Key, Row[Any]] = {}
    described = select(definitions, schemas.c.agency, schemas.c.standing, schemas.c.is_starter).join(schemas)
    for iris in in_batches({iri for iri, _ in keys}):
        for row in connection.execute(described.where(definitions.c.iri.in_(iris))):
            accounts[row.iri, row.kind].append(row)
        for row in connection.execute(select(terms).where(terms.c.iri.in_(iris))):
            held[row.iri, row.kind] = row
    counts = count_uses(connection, {iri for iri, _ in keys})
    given = labels_given(connection, {iri for iri, kind in counts if kind == Element.kind})
    next_id = (connection.scalar(select(func.max(terms.c.id))) or 0) + 1
    stale = [held[key] for key in keys if key in held and key not in accounts]
    rows, link_rows, tokens = [], [], {}
    for key in sorted(accounts.keys() & keys, key=lambda key: (key[0].casefold(), key)):
        main, *others = _by_precedence(accounts[key])
        item = _merged(
            [decoded.get(row.statements) or decode_item(row.kind, row.statements) for row in (main, *others)]
        )
        old = held.get(key)
        wholes = _wholes(item)
        new = _term_row(item, main, wholes, encode_item(item) if others else main.statements)
        new |= {"id": old.id if old else next_id, "used_by": counts.get(key, 0)}
        # The row holds neither a profile's keywords nor the labels that profiles give an element.
        is_row_all = not main.keywords and key not in used
        if old and is_row_all and all(getattr(old, column) == value for column, value in new.items()):
            continue
        stale += [old] if old else []
        next_id += old is None
        rows.append(new)
        named = links_of(item, references=True) if item.kind in SEARCHABLE else ()
        targets = {(link.field, iri) for link, iri in named}
        link_rows += [{"term_id": new["id"], "field": field, "target": iri} for field, iri in targets]
        if item.kind in SEARCHABLE and main.withdrawn_in is None:
            rank = rank_of(new["id"], item.kind, new["used_by"])
            tokens[rank] = _tokens(item, main, wholes, given.get(key, ()))
    for ids in in_batches([row.id for row in stale]):
        connection.execute(delete(links).where(links.c.term_id.in_(ids)))
        connection.execute(delete(terms).where(terms.c.id.in_(ids)))
    fulltext.CATALOGUE.remove(connection, [_rank(row) for row in stale if row.kind in SEARCHABLE])
    _ADD_TERM.run_many(connection, rows)
    _ADD_LINK.run_many(connection, link_rows)
    fulltext.CATALOGUE.add(connection, tokens)
    # Only as the index grows by a share of itself, or the cost of all publications would be quadratic.
    if len(tokens) >= max(_MANY, next_id // 5):
        fulltext.CATALOGUE.merge_segments(connection)


def _by_precedence(accounts: Sequence[Row[Any]]) -> list[Row[Any]]:
    """The definition that the term is built on, then those that may add languages to it."""
    ordered = sorted(accounts, key=lambda row: (row.withdrawn_in is not None, -row.standing))
    main, *others = ordered
    return [main, *(row for row in others if row.withdrawn_in is None and not row.is_starter)]


def _merged(items: Sequence[Item]) -> Item:
    main, *others = items
    for other in others:
        added: dict[str, Any] = {}
        for field in fields(main):
            if isinstance(text := getattr(main, field.name), Text):
                have = {language.lower() for language in text.languages}
                more = [each for each in getattr(other, field.name) if each.language.lower() not in have]
                added[field.name] = Text([*text, *more])
        if isinstance(main, Value) and isinstance(other, Value):
            added["schemes"] = tuple(sorted({*main.schemes, *other.schemes}))
        main = replace(main, **added)
    return main


def _wholes(item: Item) -> list[Key]:
    return sorted((iri, link.target.kind) for link, iri in links_of(item) if link.is_membership)


def _term_row(item: Item, main: Row[Any], wholes: Sequence[Key], statements: str) -> dict[str, Any]:
    whole, whole_kind = next(iter(wholes), (None, None))
    codes = item.codes if isinstance(item, Value) else ()
    label = item.label or Text(codes[:1]) or Text.of(label_from_iri(item.iri))
    place = f"{item.order:030.14f} " if isinstance(item, Value) and item.order is not None else ""
    return {
        "iri": item.iri,
        "kind": item.kind,
        "agency": main.agency,
        "schema_id": main.schema_id,
        "withdrawn_in": main.withdrawn_in,
        "is_starter": main.is_starter,
        "short_name": main.short_name,
        "whole": whole,
        "whole_kind": whole_kind,
        "label": encode_text(label),
        "definition": encode_text(item.definition),
        "version": encode_text(
            [Literal(item.version)] if isinstance(item, Maintained) and item.version else []
        ),
        "sort_key": place + " ".join(words(label.best()))[:100],
        "statements": statements,
    }


def _tokens(item: Item, main: Row[Any], wholes: Sequence[Key], given: Sequence[str]) -> set[str]:
    return keywords.tokens_of(item, main.short_name, main.keywords, given) | {
        keywords.KIND + item.kind,
        keywords.digest_token(keywords.AGENCY, main.agency),
        *(keywords.digest_token(keywords.WHOLE, iri) for iri, _ in wholes),
    }


def _rank(row: Row[Any]) -> int:
    return rank_of(row.id, row.kind, row.used_by)
