"""Facts about well-known vocabularies, from the files beside this one.

In a vocabulary's file, a name with no prefix is its own, and:

- `terms` and `labels` give a term's definition and label;
- `refinements` and `subclasses` give what lies directly under a term;
- `ranges` gives the elements whose values are of a class;
- `equivalents` and `related` give an element's counterparts.
"""

from __future__ import annotations

import tomllib
from collections import defaultdict
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

from vocab.rdf.namespaces import PREFIXES
from vocab.schemes.builtin import RELATORS

#: Where nothing else tells two hits of a search apart, the earlier vocabulary's comes first.
VOCABULARIES = ("dcterms", "dc", "dcmitype", "foaf", "dcat", "skos", "prov", "schema", "vcard")
_NAMESPACES = {**PREFIXES, "relators": RELATORS}


def known_range(element: str) -> tuple[str, ...]:
    """The classes and datatypes that its vocabulary expects an element's values to have."""
    return _keys_over(element, "ranges")


def known_parents(iri: str) -> tuple[str, ...]:
    """The classes directly above a class."""
    return _keys_over(iri, "subclasses")


def known_superclasses(iri: str) -> set[str]:
    return {above for parent in known_parents(iri) for above in (parent, *known_superclasses(parent))}


def known_subclasses(iri: str) -> tuple[str, ...]:
    """The classes directly below a class, in its own vocabulary."""
    prefix = _prefix_of(iri)
    return links(prefix, "subclasses").get(iri, ()) if prefix else ()


def expand(name: str, prefix: str = "") -> str:
    """`prefix` is for a name that has none."""
    stated, _, local = name.rpartition(":")
    return _NAMESPACES[stated or prefix] + local


@cache
def facts(prefix: str) -> Mapping[str, Any]:
    return tomllib.loads((files(__name__) / f"{prefix}.toml").read_text("utf-8"))


@cache
def links(prefix: str, table: str, *, inverse: bool = False) -> Mapping[str, tuple[str, ...]]:
    """The IRIs on each key's line; or, if `inverse`, the keys on whose lines each IRI stands."""
    found = defaultdict(list)
    for key, names in facts(prefix).get(table, {}).items():
        for name in names.split():
            source, target = (name, key) if inverse else (key, name)
            found[expand(source, prefix)].append(expand(target, prefix))
    return {iri: tuple(sorted(targets)) for iri, targets in found.items()}


def _keys_over(iri: str, table: str) -> tuple[str, ...]:
    prefix = _prefix_of(iri)
    return links(prefix, table, inverse=True).get(iri, ()) if prefix else ()


def _prefix_of(iri: str) -> str | None:
    return next((each for each in VOCABULARIES if iri.startswith(PREFIXES[each])), None)
