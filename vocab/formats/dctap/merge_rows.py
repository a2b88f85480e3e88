"""Merges the rows for one property of one shape into one usage.

Rows that add bounds or languages to each other hold together. Rows that describe different values are
alternatives: as separate usages, each would refuse what the other allows.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from vocab.formats.dctap.columns import BOUNDS
from vocab.formats.dctap.occurrence import Warn
from vocab.formats.dctap.terms import TermResolver
from vocab.formats.dctap.values import BLANK, IRI, LITERAL, SIMPLE_KINDS, fit_kinds, kinds_of
from vocab.formats.import_defaults import unique
from vocab.model import NodeKind, Obligation, Severity, Text, Usage
from vocab.model.constraints import (
    BY_FIELD,
    ValueType,
    of_type,
)
from vocab.rdf.namespaces import RDF, RDFS, XSD
from vocab.rdf.terms import Literal, sort_key
from vocab.wording import listing

_BOUNDS = [each.field for each in BOUNDS.values()]
_LIMITS = (*_BOUNDS, "languages")
_CHOICES = ("allowed_values", "schemes", "pattern")
_OF_RESOURCES = ("value_shapes", "classes")
_RULES = ("node_kind", "datatypes", *_OF_RESOURCES, *_CHOICES, *_LIMITS)
_MOST_COMPARED = 10
_STRICTEST_FIRST = (Obligation.MANDATORY, Obligation.CONDITIONAL, Obligation.RECOMMENDED, Obligation.OPTIONAL)


def combine(rows: Sequence[Usage], terms: TermResolver, warn: Warn) -> Usage:
    bare = [row for row in rows if not _stated(row)]
    options: list[Usage] = []
    for row in (row for row in rows if _stated(row)):
        earlier = enumerate(options[:_MOST_COMPARED])
        index = next((index for index, other in earlier if _hold_together(other, row)), None)
        if index is None:
            options.append(row)
        else:
            limit = min((each.max_occurs for each in (row, options[index]) if each.max_occurs), default=None)
            options[index] = replace(options[index], **_stated(row), max_occurs=limit)
    usage = options[0] if options else rows[0]
    if len(options) > 1:
        warn("rows for the same property were read as alternatives: a value must fit one of them.")
        if sum(option.least > 0 for option in options) > 1:
            warn(
                "each of these alternatives is mandatory, but a value of either kind will be taken as enough."
            )
        usage = _either(options, terms, warn)
    else:
        warn("rows for the same property were read as one, with all their rules.")
    maxima = [option.max_occurs for option in options]
    in_all = [sum(filter(None, maxima))] if maxima and None not in maxima else []
    strictest = min(rows, key=lambda row: _STRICTEST_FIRST.index(row.obligation))
    first_given: dict[str, Any] = {
        each.field: next(filter(None, map(each.stated, rows)), None) for each in of_type(ValueType.TERM)
    }
    return replace(
        usage,
        iri=rows[0].iri,
        label=_joined([row.label for row in rows], " / "),
        definition=_joined([row.definition for row in rows], "\n"),
        comment=_joined([row.comment for row in rows], "\n"),
        obligation=strictest.obligation,
        condition=strictest.condition,
        min_occurs=max(row.min_occurs or 0 for row in rows) or None,
        max_occurs=min([row.max_occurs for row in bare if row.max_occurs is not None] + in_all, default=None),
        severity=min((row.severity for row in rows), key=list(Severity).index),
        required_values=tuple(sorted({value for row in rows for value in row.required_values}, key=sort_key)),
        group=next((row.group for row in rows if row.group), None),
        is_unique=any(row.is_unique for row in rows),
        order=rows[0].order,
        **first_given,
    )


def _stated(usage: Usage) -> dict[str, Any]:
    return {name: held for name in _RULES if (held := getattr(usage, name)) not in (None, ())}


def _kinds(usage: Usage) -> frozenset[NodeKind]:
    if usage.node_kind:
        return kinds_of(usage.node_kind)
    literal = {LITERAL} if usage.datatypes or usage.languages else set()
    resource = {IRI, BLANK} if usage.value_shapes or usage.classes else set()
    return frozenset(literal | resource) or SIMPLE_KINDS


def _hold_together(one: Usage, other: Usage) -> bool:
    first, second = _stated(one), _stated(other)
    if any(first[name] != second[name] for name in first.keys() & second.keys()):
        return False
    differences = first.keys() ^ second.keys()
    choices = {name for name in _CHOICES if name in first or name in second}
    adds_limit = not differences.isdisjoint(_LIMITS) and (len(choices) < 2 or choices.isdisjoint(differences))
    return not differences or (adds_limit and bool(_kinds(one) & _kinds(other)))


def _either(options: Sequence[Usage], terms: TermResolver, warn: Warn) -> Usage:
    """The narrowest usage that admits whatever one of `options` does."""
    literals = [option for option in options if LITERAL in _kinds(option) and not option.schemes]
    resources = [option for option in options if _kinds(option) != {LITERAL}]
    if any(option.schemes for option in options):
        options = [option if option.schemes else _as_scheme(option, terms) for option in options]
    fields: dict[str, Any] = {}
    dropped = []
    for name in _RULES[1:]:
        bearing = literals if name == "datatypes" else resources if name in _OF_RESOURCES else options
        held = [_stated(option).get(name) for option in bearing]
        fields[name] = getattr(Usage(iri=""), name)
        if held and None not in held and (widest := _widest(name, held)) is not None:
            fields[name] = widest
        elif name != "datatypes" and any(name in _stated(option) for option in options):
            dropped.append(BY_FIELD[name].column)
    if dropped:
        warn(f"{listing(dropped)} applies to only some of these alternatives, and is not enforced.")
    if fields["schemes"]:
        fields["datatypes"] = ()
    kinds = frozenset(chain.from_iterable(map(_kinds, options)))
    return fit_kinds(replace(options[0], **fields), kinds, warn)


def _as_scheme(option: Usage, terms: TermResolver) -> Usage:
    """Schemes are the model's way to say "under this stem, or else text"."""
    if _kinds(option) != {LITERAL}:
        return option
    is_any = not option.datatypes or RDFS.Literal in option.datatypes
    datatypes = (XSD.string, RDF.langString) if is_any else option.datatypes
    return replace(option, schemes=unique(map(terms.datatype_scheme, datatypes)))


def _widest(name: str, held: list[Any]) -> Any:
    if len(set(held)) == 1:
        return held[0]
    if name == "pattern":
        return "|".join(f"({pattern})" for pattern in dict.fromkeys(held))
    if name == "allowed_values":
        return tuple(dict.fromkeys(chain.from_iterable(held)))
    return None if name in _BOUNDS else unique(chain.from_iterable(held))


def _joined(texts: Sequence[Text], joint: str) -> Text:
    by_language: dict[str, dict[str, None]] = {}
    for literal in chain.from_iterable(texts):
        by_language.setdefault(literal.language, {})[literal.text] = None
    return Text(Literal(joint.join(parts), language) for language, parts in by_language.items())
