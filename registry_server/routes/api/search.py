"""`GET /api/search`. An editor asks at every keystroke, so it reads its own parameters.

FastAPI's dependencies and a thread would together cost three times as much as the search.
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any
from urllib.parse import parse_qs

from anyio import to_thread
from fastapi import Request, Response
from pydantic_core import to_json

from registry_server.catalogue import Catalogue
from registry_server.catalogue.search import LONGEST_PAGE
from registry_server.catalogue.search_ranking import SEARCHABLE
from registry_server.errors import BadRequestError
from registry_server.http.authentication import store_of
from vocab.model import KINDS
from vocab.wording import listing, quoted

_TEXT = {"type": "string"}
_NUMBER = {"type": "integer", "minimum": 0}
_PARAMETERS: dict[str, tuple[dict[str, Any], str]] = {
    "q": (_TEXT, "Any text: a name, the start of one, or a question."),
    "kind": (
        {"type": "array", "items": {"enum": list(SEARCHABLE)}},
        f"Any of {listing(SEARCHABLE, most=9)}.",
    ),
    "agency": (_TEXT, "An agency's IRI."),
    "within": (_TEXT, "The IRI of an element set or a scheme."),
    "lang": ({"type": "array", "items": _TEXT}, "The languages to show, best first."),
    "limit": (_NUMBER | {"default": 20}, f"At most {LONGEST_PAGE:,} are given."),
    "offset": (_NUMBER | {"default": 0}, "How many hits to pass over."),
}
#: For `openapi_extra`.
DESCRIPTION = {
    "parameters": [
        {"name": name, "in": "query", "required": False, "schema": schema, "description": description}
        for name, (schema, description) in _PARAMETERS.items()
    ]
}


async def search(request: Request) -> Response:
    """Terms by what people call them, the usual choice first. Each hit says why it matched."""
    given = parse_qs(request.scope["query_string"].decode(errors="replace"))
    kinds = [kind for each in given.get("kind", ()) for kind in each.split(",") if kind]
    if unknown := [kind for kind in kinds if kind not in KINDS]:
        raise BadRequestError(
            f"There is no kind {quoted(unknown[0])}. There are {listing(SEARCHABLE, most=9)}."
        )
    typed, limit, offset = _text(given, "q"), _number(given, "limit", 20), _number(given, "offset", 0)
    catalogue = Catalogue.of(store_of(request))
    ask = partial(
        catalogue.search,
        typed,
        kinds=kinds,
        agency=_text(given, "agency"),
        within=_text(given, "within"),
        languages=given.get("lang", ()),
        limit=limit,
        offset=offset,
    )
    page = ask() if catalogue.is_quick(typed, offset + limit) else await to_thread.run_sync(ask)
    return Response(to_json(page), media_type="application/json")


def _text(given: Mapping[str, list[str]], name: str) -> str:
    return given.get(name, [""])[-1]


def _number(given: Mapping[str, list[str]], name: str, default: int) -> int:
    text = _text(given, name) or str(default)
    if not (text.isascii() and text.isdecimal() and len(text) < 100):
        raise BadRequestError(f"The {name} must be a whole number such as 20, not {quoted(text)}.")
    return int(text)
