"""Prepares JSON for parsing: bounds its nesting, supplies local contexts and reads RDF/JSON."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from typing import Any

from vocab.errors import InputError, LimitError
from vocab.limits import Limits
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal, Triple, is_absolute_iri, is_blank, is_language_tag, typed
from vocab.wording import quoted


def parse_json(text: str, source: str, limits: Limits, repeated: list[str] | None = None) -> Any:
    """Of a key that stands twice in an object, the last value counts. `repeated` is told of such keys."""

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if repeated is not None and len(members) < len(pairs):
            repeated.extend(key for key, value in pairs if members[key] != value)
        return members

    too_deep = LimitError(source, f"it is nested past the limit of {limits.nesting} levels")
    try:
        content = json.loads(text, object_pairs_hook=None if repeated is None else to_object)
    except json.JSONDecodeError as error:
        raise InputError(source, f"this is not valid JSON: {error.msg}", error.lineno, error.colno) from None
    except RecursionError:
        raise too_deep from None
    except ValueError:
        raise InputError(source, "it holds a number with too many digits") from None
    level = [content]
    for _ in range(limits.nesting + 1):
        level = [
            child
            for parent in level
            if isinstance(parent, dict | list)
            for child in (parent.values() if isinstance(parent, dict) else parent)
        ]
        if not level:
            return content
    raise too_deep


def inline_contexts(
    content: Any, contexts: Mapping[str, Any], source: str, within: tuple[str, ...] = ()
) -> Any:
    """Put local copies in the place of remote contexts. The key `*` stands for any address."""
    if isinstance(content, list):
        return [inline_contexts(member, contexts, source, within) for member in content]
    if not isinstance(content, dict):
        return content
    result = {}
    for key, value in content.items():
        if key == "@context":
            result[key] = _resolve(value, contexts, source, within)
        elif key == "@import" and isinstance(value, str):
            for imported in _resolve(value, contexts, source, within):
                result = {**(imported or {}), **result}
        else:
            result[key] = inline_contexts(value, contexts, source, within)
    return result


def _resolve(context: Any, contexts: Mapping[str, Any], source: str, within: tuple[str, ...]) -> list[Any]:
    if isinstance(context, list):
        return [part for member in context for part in _resolve(member, contexts, source, within)]
    if not isinstance(context, str):
        return [inline_contexts(context, contexts, source, within)]
    copy = contexts.get(context, contexts.get("*"))
    if copy is None or context in within:
        raise InputError(
            source,
            f"it needs the JSON-LD context {context}, which is not fetched unasked. "
            "Put the context into the file; or, in a command, name a saved copy with --context",
        )
    inner = copy.get("@context", copy) if isinstance(copy, dict) else copy
    return _resolve(inner, contexts, source, (*within, context))


def drop_undefined(graph: Graph) -> list[str]:
    """Take out the values of keys that no context defines, as JSON-LD says, and return those keys."""
    strays = [(node, key) for node in graph.subjects() for key in graph.properties(node) if ":" not in key]
    if not strays:
        return []
    values = [value for node, key in strays for value in graph.objects(node, key) if is_blank(value)]
    inside = {node for node, _, _ in graph.describe(*values)}
    for node, key in strays:
        graph.remove(node, key)
    needed = {node for node, _, _ in graph.describe(*(set(graph.subjects()) - inside))}
    for node in inside - needed:
        for predicate in list(graph.properties(node)):
            graph.remove(node, predicate)
    return list(dict.fromkeys(key for _, key in strays))


def is_rdf_json(content: Any) -> bool:
    return isinstance(content, dict) and all(
        ":" in subject
        and isinstance(properties, dict)
        and all(isinstance(values, list) and not key.startswith("@") for key, values in properties.items())
        for subject, properties in content.items()
    )


def rdf_json_triples(content: Any, source: str) -> Iterator[Triple]:
    """Read RDF/JSON (https://www.w3.org/TR/rdf-json/) that has been parsed already."""
    if not is_rdf_json(content):
        raise InputError(source, "RDF/JSON has the form {subject: {property: [values]}}, and this does not")
    for subject, properties in content.items():
        for predicate, values in properties.items():
            try:
                node = subject if is_blank(subject) else _iri(subject)
                yield from [(node, _iri(predicate), _term(value)) for value in values]
            except ValueError as error:
                raise InputError(
                    source, str(error), place=f"at {quoted(subject)}, {quoted(predicate)}"
                ) from None


def _iri(text: Any) -> str:
    if not isinstance(text, str) or not is_absolute_iri(text.replace(" ", "%20")):
        raise ValueError(f"{quoted(str(text))} is not a full IRI")
    text.encode()
    return text


def _term(value: Any) -> str | Literal:
    if not isinstance(value, dict) or not isinstance(text := value.get("value"), str):
        raise ValueError('each value needs a "type", and a "value" that is a string')
    text.encode()  # JSON can spell half of a surrogate pair, which is not text.
    match value.get("type"):
        case "uri":
            return _iri(text)
        case "bnode":
            return "_:" + text.removeprefix("_:")
        case "literal" if language := str(value.get("lang") or "").strip():
            if not is_language_tag(language):
                raise ValueError(f"{quoted(language)} is not a language tag")
            return Literal(text, language)
        case "literal":
            return typed(text, _iri(value["datatype"])) if value.get("datatype") else Literal(text)
    raise ValueError('"type" must be "uri", "literal" or "bnode"')
