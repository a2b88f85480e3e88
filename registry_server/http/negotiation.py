"""Content negotiation by `Accept` and `Accept-Language` (https://www.rfc-editor.org/rfc/rfc9110#section-12)."""

from __future__ import annotations

import re
from functools import lru_cache

from registry_server.errors import NotAcceptableError
from vocab.rdf.syntaxes import Syntax
from vocab.wording import listing

_WEIGHT = re.compile(r";\s*q\s*=\s*([0-9]+(?:\.[0-9]*)?|\.[0-9]+)", re.IGNORECASE)
_MOST_RANGES = 100
#: None stands for a page.
_OFFERED: dict[str, Syntax | None] = {
    Syntax.RDFXML.media_type: Syntax.RDFXML,
    **{syntax.media_type: syntax for syntax in Syntax},
    "text/html": None,
}
#: Offered only to a client that names them, so that a wildcard brings back nothing that it has refused.
_ALIASES: dict[str, Syntax | None] = {
    "application/xhtml+xml": None,
    "application/json": Syntax.JSONLD,
    "application/xml": Syntax.RDFXML,
    "application/x-turtle": Syntax.TURTLE,
    "text/n3": Syntax.TURTLE,
}


def _weights(header: str) -> dict[str, float]:
    """Each range that a header names, with its quality. 0 means "not acceptable"."""
    return {
        name: min(float(weight[1]), 1.0) if (weight := _WEIGHT.search(part)) else 1.0
        for part in header.split(",")[:_MOST_RANGES]
        if (name := part.partition(";")[0].strip())
    }


def preferences(header: str) -> list[str]:
    """What a header accepts, the best first.

    >>> preferences("fr;q=0.5, de-CH, en;q=0, *;q=0.1")
    ['de-CH', 'fr', '*']
    """
    weights = _weights(header)
    return sorted(filter(weights.get, weights), key=lambda name: (-weights[name], "*" in name))


@lru_cache(maxsize=512)
def best_match(accept: str, offers: tuple[str, ...]) -> str | None:
    """Among equals, a type that is named wins over a wildcard, and then the one offered first.

    >>> best_match("text/*;q=0.5, application/json;q=0", ("application/json", "text/turtle"))
    'text/turtle'
    """
    qualities = _weights(accept.lower()) or {"*/*": 1.0}

    def rank(offer: str) -> tuple[float, int]:
        patterns = (offer, offer.partition("/")[0] + "/*", "*/*")
        return next(
            ((qualities[p], -vagueness) for vagueness, p in enumerate(patterns) if p in qualities), (0, 0)
        )

    best = max(offers, key=rank)
    return best if rank(best)[0] > 0 else None


def wanted_syntax(accept: str, default: Syntax | None) -> Syntax | None:
    """The RDF syntax to answer in, or None for a page. `default` is for a client that takes anything."""
    known = _OFFERED | _ALIASES
    named = [name for name in preferences(accept.lower()) if name in known]
    if best := best_match(accept, (*named, default.media_type if default else "text/html", *_OFFERED)):
        return known[best]
    raise NotAcceptableError(f"This is available as HTML, {listing((each.title for each in Syntax), 'or')}.")
