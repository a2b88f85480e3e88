"""Hashes and checks passwords with argon2. That takes a while, so it is done outside transactions."""

from __future__ import annotations

import secrets
import threading
from functools import cache
from typing import NewType

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from registry_server.errors import BadRequestError

PasswordHash = NewType("PasswordHash", str)
SHORTEST, LONGEST = 10, 1000

# The least that OWASP's Password Storage Cheat Sheet recommends for argon2id.
_hasher = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)
_at_once = threading.BoundedSemaphore(4)


def hash_password(password: str, *, check: bool = True) -> PasswordHash:
    if check and not SHORTEST <= len(password) <= LONGEST:
        raise BadRequestError(f"A password needs at least {SHORTEST} characters, and at most {LONGEST:,}.")
    with _at_once:
        return PasswordHash(_hasher.hash(_encoded(password)))


def matches(hashed: str | None, password: str) -> bool:
    """Takes as long without a hash, so that the time does not tell which names exist."""
    against = hashed or _decoy()
    try:
        with _at_once:
            return _hasher.verify(against, _encoded(password)) and hashed is not None
    except VerificationError:
        return False


def random_password() -> str:
    return secrets.token_urlsafe(15)


def _encoded(password: str) -> bytes:
    return password.encode(errors="surrogatepass")


@cache
def _decoy() -> str:
    return hash_password(random_password())
