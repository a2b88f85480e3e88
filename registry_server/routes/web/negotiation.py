"""Reading `Accept` and `Accept-Language` (https://www.rfc-editor.org/rfc/rfc9110#section-12.4.2)."""

from __future__ import annotations

import re

from registry_server.errors import NotAcceptableError
from vocab.rdf.syntaxes import Syntax
from vocab.wording import listing

_WEIGHT = re.compile(r";\s*q\s*=\s*([01](?:\.[0-9]*)?)", re.IGNORECASE)
_OFFERED: dict[str, Syntax | None] = {
    "text/html": None,
    "application/xhtml+xml": None,
    **{syntax.media_type: syntax for syntax in Syntax},
    "application/json": Syntax.JSONLD,
    "application/xml": Syntax.RDFXML,
    "application/x-turtle": Syntax.TURTLE,
    "text/n3": Syntax.TURTLE,
}


def preferences(header: str) -> list[str]:
    """What a header accepts, the best first.

    >>> preferences("fr;q=0.5, de-CH, en;q=0, *;q=0.1")
    ['de-CH', 'fr', '*']
    """
    weighted = [
        (float(weight[1]) if (weight := _WEIGHT.search(part)) else 1.0, part.partition(";")[0].strip())
        for part in header.split(",")[:40]
    ]
    ordered = sorted(weighted, key=lambda each: (-each[0], "*" in each[1]))
    return [name for weight, name in ordered if name and weight > 0]


def wanted_syntax(accept: str, default: Syntax | None) -> Syntax | None:
    """The RDF syntax to answer in, or None for a page. `default` is for a client that takes anything."""
    for media_type in map(str.lower, preferences(accept) or ["*/*"]):
        if media_type in _OFFERED:
            return _OFFERED[media_type]
        if media_type in ("*/*", "text/*"):
            return default
        if media_type == "application/*":
            return Syntax.RDFXML
    raise NotAcceptableError(f"This is available as HTML, {listing((each.title for each in Syntax), 'or')}.")
