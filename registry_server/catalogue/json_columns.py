"""Items and texts as JSON in the catalogue's tables.

An item is kept as its statements, so that the tables need no migration when the model gains a field.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from functools import lru_cache

from vocab.formats import native
from vocab.model import KINDS, Item, Text, Value
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal
from vocab.schemes.lookup import value_as_json, value_from_json

_decode = json.JSONDecoder().raw_decode
_encode = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode
_HOLDER = "urn:scart:catalogue"


def encode_item(item: Item) -> str:
    graph = Graph()
    native.add_items(graph, [item])
    return _encode(list(graph))


def decode_item(kind: str, encoded: str) -> Item:
    graph = Graph((s, p, o if isinstance(o, str) else Literal(*o)) for s, p, o in json.loads(encoded))
    native.add_header(graph, _HOLDER, None)
    [item] = native.from_graph(graph, _HOLDER).all(KINDS[kind]).values()
    return item


def encode_value(value: Value) -> str:
    """For a large scheme, whose values are too many to go by way of statements."""
    return _encode(value_as_json(value))


def decode_value(encoded: str, scheme: str) -> Value:
    return value_from_json(_decode(encoded)[0], scheme)


def encode_text(text: Iterable[Literal]) -> str:
    return _encode([(each.text, each.language) for each in text])


def decode_text(encoded: str) -> Text:
    return Text(Literal(*each) for each in json.loads(encoded))


def best(encoded: str | None, languages: Sequence[str]) -> str:
    """`Text.best`, without the cost of building a `Text` where there is nothing to choose from."""
    texts = _decode(encoded)[0] if encoded else []
    if not texts:
        return ""
    if len(texts) == 1:
        return " ".join(texts[0][0].split())
    return Text(Literal(*each) for each in texts).best(languages)


#: For the few names that recur in every page of hits: those of agencies, sets and schemes.
best_recurring = lru_cache(maxsize=1024)(best)
