"""Prepares JSON for parsing: bounds its nesting, supplies local contexts and reads RDF/JSON."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from typing import Any

from vocab.errors import InputError, LimitError
from vocab.limits import Limits
from vocab.rdf.graph import Graph
from vocab.rdf.terms import Literal, Triple, is_absolute_iri, is_blank, is_language_tag, typed
from vocab.wording import printable, quoted

_DEEPEST_CONTEXT = 5
_LONGEST_CHAIN = 20


def parse_json(
    text: str,
    source: str,
    limits: Limits,
    repeated: list[str] | None = None,
    *,
    decimals: Callable[[str], Any] = float,
) -> Any:
    """Of a key that stands twice in an object, the last value counts. `repeated` is told of such keys."""

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        members = dict(pairs)
        if repeated is not None and len(members) < len(pairs):
            repeated.extend(key for key, value in pairs if members[key] != value)
        return members

    too_deep = LimitError(source, f"it is nested past the limit of {limits.nesting} levels")
    try:
        content = json.loads(
            text, parse_float=decimals, object_pairs_hook=None if repeated is None else to_object
        )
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


class JsonLdPreparer:
    """Makes JSON-LD fit for the parser, which fetches nothing and mishandles two things.

    It overflows its stack on a long chain of terms. And it loses a value that has a key of no meaning
    beside `@value`, as Omeka S writes them, where JSON-LD would have it drop the key.
    """

    def __init__(self, source: str, context_at: Callable[[str], Any]) -> None:
        self._source, self._context_at = source, context_at
        self._aliases: dict[str, str] = {}
        self._resolved: dict[str, list[Any]] = {}
        #: The keys that were taken out of values.
        self.dropped: dict[str, None] = {}

    def prepare(self, content: Any) -> Any:
        if isinstance(content, list):
            return [self.prepare(member) for member in content]
        if not isinstance(content, dict):
            return content
        context = {"@context": self._resolve(content["@context"], ())} if "@context" in content else {}
        meanings = {key: self._aliases.get(key) or key for key in content}
        if "@value" in meanings.values():
            strays = [key for key, meaning in meanings.items() if not meaning.startswith("@")]
            self.dropped |= dict.fromkeys(strays)
            return {key: value for key, value in content.items() if key not in strays} | context
        return context | {key: self.prepare(value) for key, value in content.items() if key != "@context"}

    def _resolve(self, context: Any, within: tuple[str, ...]) -> list[Any]:
        """The parts of a context, with local copies in the place of remote ones."""
        if isinstance(context, list):
            return [part for member in context for part in self._resolve(member, within)]
        if isinstance(context, str):
            return self._remote(context, within)
        if not isinstance(context, dict):
            return [context]
        terms: dict[str, Any] = {}
        if isinstance(context.get("@import"), str):
            for imported in self._remote(context["@import"], within):
                terms |= imported if isinstance(imported, dict) else {}
            context = {key: value for key, value in context.items() if key != "@import"}
        for term, definition in context.items():
            target = definition.get("@id") if isinstance(definition, dict) else definition
            if isinstance(target, str) and target.startswith("@"):
                self._aliases[term] = target
            is_scoped = isinstance(definition, dict) and "@context" in definition
            terms[term] = (
                definition | {"@context": self._resolve(definition["@context"], within)}
                if is_scoped
                else definition
            )
        self._check_chains(terms)
        return [terms]

    def _remote(self, address: str, within: tuple[str, ...]) -> list[Any]:
        if address not in self._resolved:
            if len(within) >= _DEEPEST_CONTEXT:
                cause = f"its contexts name each other past the limit of {_DEEPEST_CONTEXT} levels"
                raise LimitError(self._source, cause)
            if address in within or (copy := self._context_at(address)) is None:
                raise InputError(
                    self._source,
                    f"it needs the JSON-LD context {printable(address)}, which is not fetched unasked. "
                    "Put the context into the file; or, in a command, add --fetch or name a saved copy "
                    "with --context",
                )
            inner = copy.get("@context", copy) if isinstance(copy, dict) else copy
            self._resolved[address] = self._resolve(inner, (*within, address))
        return self._resolved[address]

    def _check_chains(self, terms: dict[str, Any]) -> None:
        needs: dict[str, set[str]] = {}
        for term, definition in terms.items():
            given = [term, *(definition.values() if isinstance(definition, dict) else [definition])]
            names = [each for each in given if isinstance(each, str) and each[:1] != "@"]
            prefixes = [
                each.partition(":")[0] for each in names if not each.partition(":")[2].startswith("//")
            ]
            needs[term] = {each for each in (*names, *prefixes) if each in terms and each != term}
        for _ in range(_LONGEST_CHAIN):
            if not (
                needs := {
                    term: left for term, each in needs.items() if (left := {e for e in each if e in needs})
                }
            ):
                return
        cause = f"its context defines terms through each other past the limit of {_LONGEST_CHAIN} levels"
        raise LimitError(self._source, cause, place=f"at {quoted(next(iter(needs)))}")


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
