"""What an operator can set. Each field is a flag of `serve`, and an environment variable."""

from __future__ import annotations

import ipaddress
import math
import os
from dataclasses import Field, dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import urlsplit

from vocab.errors import ScartError
from vocab.limits import MEBIBYTE, Limits

T = TypeVar("T")


def _setting(default: T, help: str, *, secret: bool = False, **bounds: int) -> T:
    """A number must be above 0, unless `least` and `most` say otherwise."""
    return field(default=default, repr=not secret, metadata={"help": help, **bounds})


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """
    >>> Settings(port=8100).site, Settings(base_url="https://example.org/registry").site
    ('http://127.0.0.1:8100/', 'https://example.org/registry/')
    """

    data: Path = _setting(Path("scart-data"), "The data folder.")  # noqa: RUF009
    host: str = _setting("127.0.0.1", "Where to listen: 0.0.0.0 or :: for other machines too.")
    port: int = _setting(8000, "The port to listen on: 0 for any free one.", least=0, most=65535)
    base_url: str = _setting("", "The address at which people reach the server.")
    database: str = _setting("", "The URL of a PostgreSQL database, in place of SQLite.", secret=True)
    sparql: str = _setting("", "The URL of a SPARQL 1.1 store to hold the public graphs.", secret=True)
    sparql_update: str = _setting("", "That store's URL for updates, if it has another.", secret=True)
    workers: int = _setting(1, "How many processes answer requests.", least=1)
    admin_password: str = _setting("", "The first password of the user admin.", secret=True)

    request_log: str = _setting("text", "How requests are logged: text, json or off.")
    metrics_token: str = _setting("", "A bearer token that /metrics then asks for.", secret=True)
    trusted_proxies: str = _setting("127.0.0.1,::1", "The addresses whose X-Forwarded- headers are believed.")
    shutdown_seconds: int = _setting(10, "How long requests may go on once the server is told to stop.")

    max_body_bytes: int = _setting(32 * MEBIBYTE, "The largest request, but for uploaded files.")
    max_upload_bytes: int = _setting(1024 * MEBIBYTE, "The largest file that an entry can hold.")
    max_nesting: int = _setting(100, "How deeply a schema, record or graph may nest.")
    max_triples: int = _setting(500_000, "The most statements in a schema or a file of records.")
    max_entry_triples: int = _setting(20_000, "The most statements in one entry's metadata.")
    sign_in_attempts: int = _setting(5, "How many wrong passwords lock a name.")
    sign_in_lock_seconds: int = _setting(300, "How long a wrong password counts.")
    session_seconds: int = _setting(7 * 24 * 3600, "How long a sign-in lasts.")
    trash_days: int = _setting(30, "How many days a deleted entry can be restored.", least=1, most=36_500)
    search_seconds: float = _setting(30.0, "How long a search of entries may run.")
    sparql_seconds: float = _setting(10.0, "How long a SPARQL query may run.")
    validation_seconds: float = _setting(5.0, "How long the check of one entry may run.")
    job_lease_seconds: float = _setting(30.0, "How soon the jobs of a server that has died are taken over.")

    name: str = _setting("SCART registry", "What the registry calls itself.")
    admin_email: str = _setting("", "The contact that OAI-PMH gives.")
    fetch_allow: str = _setting("", "Private hosts or networks that may be fetched from, between commas.")
    fetch_seconds: float = _setting(60.0, "How long a request to another server may take.")
    max_fetch_bytes: int = _setting(64 * MEBIBYTE, "The largest answer that is taken from another server.")
    standards_from: str = _setting("", "A folder or a mirror's URL with copies of the standards' files.")
    sqi_sources: str = _setting("", "The URLs of SQI repositories that users can search, between commas.")
    europeana_url: str = _setting("https://api.europeana.eu/record/v2", "Europeana's search API.")
    europeana_key: str = _setting("", "An API key, with which users can search Europeana.", secret=True)

    def __post_init__(self) -> None:
        if self.request_log not in ("text", "json", "off"):
            raise _wrong("request_log", "text, json or off", self.request_log)
        for proxy in filter(None, map(str.strip, self.trusted_proxies.split(","))):
            try:
                ipaddress.ip_network(proxy)
            except ValueError:
                raise _wrong("trusted_proxies", "addresses such as 10.0.0.5,10.1.0.0/16", proxy) from None
        if self.base_url:
            try:
                parts = urlsplit(self.base_url)
                usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
            except ValueError:
                usable = False
            if not usable or not self.base_url.isascii() or set(self.base_url) & set('?#@"\\<> \t\r\n'):
                raise ScartError(f"The base URL must look like https://example.org/, not {self.base_url}")

    @classmethod
    def load(cls, **given: Any) -> Settings:
        """Settings from the environment, overridden by those of `given` that are not None."""
        values = {name: value for name, value in given.items() if value is not None}
        for setting in fields(cls):
            if setting.name not in values and (text := os.environ.get(variable_for(setting.name))):
                values[setting.name] = _parse(setting, text)
            if setting.name in values and isinstance(setting.default, int | float):
                _check_range(setting, values[setting.name])
        return cls(**values)

    def as_environment(self) -> dict[str, str]:
        return {variable_for(setting.name): str(getattr(self, setting.name)) for setting in fields(self)}

    @property
    def site(self) -> str:
        """The public base URL, ending in a slash."""
        if self.base_url:
            return self.base_url.rstrip("/") + "/"
        host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)
        return f"http://{f'[{host}]' if ':' in host else host}:{self.port}/"

    @property
    def limits(self) -> Limits:
        """The bounds on a schema or a file of records that is sent to the server."""
        return Limits(size=self.max_body_bytes, triples=self.max_triples, nesting=self.max_nesting)

    @property
    def entry_limits(self) -> Limits:
        """The bounds on one metadata graph."""
        return Limits(size=self.max_body_bytes, triples=self.max_entry_triples, nesting=self.max_nesting)


def variable_for(name: str) -> str:
    return "SCART_" + name.upper()


def flag_for(name: str) -> str:
    return "--" + name.replace("_", "-")


def _parse(setting: Field[Any], text: str) -> object:
    kind: Any = type(setting.default)
    try:
        return kind(text)
    except ValueError:
        raise _wrong(setting.name, f"a number such as {setting.default}", text) from None


def _check_range(setting: Field[Any], number: float) -> None:
    least, most = setting.metadata.get("least"), setting.metadata.get("most", math.inf)
    if not (number > 0 if least is None else number >= least):
        raise _wrong(setting.name, "above 0" if least is None else f"at least {least}", number)
    if number > most or number == math.inf:
        raise _wrong(setting.name, "finite" if most == math.inf else f"at most {most}", number)


def _wrong(name: str, wanted: str, given: object) -> ScartError:
    return ScartError(f"{flag_for(name)} ({variable_for(name)}) must be {wanted}, not {given}")
