"""Which profile an entry follows by default, and what its context does about findings."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from fnmatch import fnmatchcase
from typing import Any

from registry_server.errors import BadRequestError
from registry_server.store.conformance import profiles
from registry_server.store.entries import context_settings
from registry_server.store.entries.model import GraphType
from registry_server.store.transaction import Transaction
from vocab.wording import listing, quoted

_SETTING = "profiles"
_STRUCTURAL = (GraphType.LIST, GraphType.CONTEXT, GraphType.SYSTEM_CONTEXT, GraphType.USER, GraphType.GROUP)


class Policy(StrEnum):
    ENFORCE = "enforce"
    WARN = "warn"
    OFF = "off"


class Criterion(StrEnum):
    """What a rule goes by, in order of precedence (table 2 of the early ReM3 paper)."""

    GRAPH_TYPE = "graphType"
    URL = "url"
    RDF_TYPE = "rdfType"
    MEDIA_TYPE = "mediaType"
    FALLBACK = "fallback"


@dataclass(frozen=True, slots=True, kw_only=True)
class EntryTraits:
    """What rules can see of an entry."""

    graph_type: GraphType = GraphType.NONE
    resource: str = ""
    types: Collection[str] = ()
    media_type: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Rule:
    aspect: Criterion = Criterion.FALLBACK
    #: A graph type; a URL in which * stands for anything; a class; or "image/png" or just "image".
    match: str = ""
    #: Any address of a published profile. It is stored as that of the version which it names then.
    profile: str
    shape: str | None = None

    def applies_to(self, entry: EntryTraits) -> bool:
        match self.aspect:
            case Criterion.GRAPH_TYPE:
                return entry.graph_type == self.match
            case Criterion.URL:
                pattern = self.match.replace("[", "[[]").replace("?", "[?]")
                return fnmatchcase(entry.resource, pattern if "*" in pattern else pattern + "*")
            case Criterion.RDF_TYPE:
                return self.match in entry.types
            case Criterion.MEDIA_TYPE:
                bare = (entry.media_type or "").partition(";")[0].strip().lower()
                return self.match.lower().removesuffix("/*") in (bare, bare.partition("/")[0])
        # A profile for books must not stop anyone from making a folder.
        return entry.graph_type not in _STRUCTURAL


@dataclass(frozen=True, slots=True)
class Rules:
    policy: Policy = Policy.WARN
    rules: tuple[Rule, ...] = ()

    def rule_for(self, entry: EntryTraits) -> Rule | None:
        """By aspect, then a whole media type before a part of one, then in the order given."""
        order = list(Criterion)
        return min(
            (rule for rule in self.rules if rule.applies_to(entry)),
            key=lambda rule: (
                order.index(rule.aspect),
                rule.aspect is Criterion.MEDIA_TYPE and "/" not in rule.match.removesuffix("/*"),
            ),
            default=None,
        )

    def as_json(self) -> dict[str, Any]:
        return {"policy": self.policy, "rules": [asdict(rule) for rule in self.rules]}

    @classmethod
    def from_json(cls, data: Any) -> Rules:
        try:
            if set(data) - {"policy", "rules"}:
                raise TypeError
            rules = [
                Rule(**rule | {"aspect": Criterion(rule.get("aspect", "fallback"))})
                for rule in data.get("rules", [])
            ]
            if not all(isinstance(text, str) for r in rules for text in (r.match, r.profile, r.shape or "")):
                raise TypeError
            return cls(Policy(data.get("policy", Policy.WARN)), tuple(rules))
        except (TypeError, ValueError, AttributeError):
            raise BadRequestError(
                'Send {"policy": …, "rules": [{"aspect": …, "match": …, "profile": …}]}, where the policy is '
                f"{listing(Policy, 'or')} and an aspect is {listing(Criterion, 'or')}."
            ) from None


_NONE = Rules()


def rules_of(tx: Transaction, context: str) -> Rules:
    stored = context_settings.setting(tx, context, _SETTING)
    return _NONE if stored is None else Rules.from_json(stored)


def put_rules(tx: Transaction, context: str, rules: Rules) -> Rules:
    """Set the rules for later writes. `rechecking.start` applies them to the entries that are there."""
    pinned = []
    for rule in rules.rules:
        if rule.aspect is not Criterion.FALLBACK and not rule.match.strip():
            raise BadRequestError(f"A rule by {rule.aspect} needs something to match.")
        if rule.aspect is Criterion.GRAPH_TYPE and rule.match not in set(GraphType) - {GraphType.NONE}:
            raise BadRequestError(f"{quoted(rule.match)} is not a graph type, such as List or String.")
        version = profiles.resolve(tx, rule.profile, rule.shape)
        pinned.append(replace(rule, match=rule.match.strip(), profile=version))
    rules = replace(rules, rules=tuple(pinned))
    context_settings.put_setting(tx, context, _SETTING, rules.as_json())
    return rules
