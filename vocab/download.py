"""Downloading over HTTP, within a size limit."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from vocab.errors import InputError
from vocab.limits import DEFAULT_LIMITS, Limits

CHUNK_BYTES = 1 << 16


@dataclass(frozen=True, slots=True)
class Reply:
    """A server's answer, whatever its status."""

    status: int
    data: bytes
    #: With names in lower case.
    headers: Mapping[str, str] = field(default_factory=dict)
    #: Where it came from, after redirects.
    url: str = ""
    reason: str = ""


def download(
    url: str, name: str, seconds: float, accept: str = "*/*", limits: Limits = DEFAULT_LIMITS
) -> Reply:
    """Get an address that the user typed on their own machine, through their proxy if they have one.

    It reaches any host, so a server must not call it on a user's word. Messages call the address `name`.
    """
    import requests

    try:
        with requests.get(url, headers={"Accept": accept}, timeout=seconds, stream=True) as response:
            data = read_body(response.iter_content(CHUNK_BYTES), name, limits)
    except requests.Timeout:
        raise InputError(name, f"the server did not answer within {seconds:g} seconds") from None
    except requests.exceptions.SSLError:
        raise InputError(name, "the server's certificate could not be verified") from None
    except ValueError:
        raise InputError(name, "this is not a valid address") from None
    except requests.RequestException:
        raise InputError(name, "the server could not be reached") from None
    return Reply(
        response.status_code, data, dict(response.headers.lower_items()), response.url, response.reason
    )


def read_body(chunks: Iterable[bytes], name: str, limits: Limits) -> bytes:
    """Join an answer's chunks, refusing it as soon as it is too large."""
    data = bytearray()
    for chunk in chunks:
        data += chunk
        limits.check_size(len(data), name)
    return bytes(data)
