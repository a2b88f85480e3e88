"""Remote JSON-LD contexts, downloaded on the user's word and kept for later."""

from __future__ import annotations

from hashlib import sha256
from typing import Any

from vocab.decoding import decode
from vocab.download import download
from vocab.errors import InputError, ScartError
from vocab.files import is_url, open_source, write_atomically
from vocab.home import data_folder
from vocab.limits import MEBIBYTE, Limits
from vocab.rdf.json_input import parse_json

_LIMITS = Limits(size=8 * MEBIBYTE)
_ACCEPT = "application/ld+json, application/json;q=0.9"
_TIMEOUT_SECONDS = 30


def remote_context(address: str, *, fetch: bool) -> Any:
    """The context downloaded afresh if `fetch` allows it; otherwise the kept copy, or None."""
    path = data_folder() / "contexts" / f"{sha256(address.encode(errors='replace')).hexdigest()}.jsonld"
    if not (fetch and is_url(address)):
        return _parsed(open_source(path).data, str(path)) if path.is_file() else None
    reply = download(address, address, _TIMEOUT_SECONDS, _ACCEPT, _LIMITS)
    if reply.status >= 400:
        raise InputError(address, f"the server answered {reply.status} {reply.reason}")
    content = _parsed(reply.data, address)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, reply.data)
    except (OSError, ScartError):
        raise InputError(address, f"a copy could not be kept in {path.parent}") from None
    return content


def _parsed(data: bytes, name: str) -> Any:
    content = parse_json(decode(data, name, []), name, _LIMITS)
    if not isinstance(content, dict) or "@context" not in content:
        raise InputError(name, "this is JSON, but not a JSON-LD context")
    return content
