"""The server's log, on standard error: its own warnings, and a line for each request. It holds no secrets."""

from __future__ import annotations

import contextlib
import json
import logging
import os
import re
import threading
from collections import deque
from dataclasses import fields
from urllib.parse import quote_plus, unquote

from registry_server.settings import Settings
from registry_server.store.transaction import Store, as_iso

#: When it ended, the client's address, the method, the path as it was sent, the status, and its seconds.
Request = tuple[float, str, str, bytes, int, float]

_FLUSH_SECONDS = 0.1
_MOST_WAITING = 50_000
#: A pipe keeps a write of this many bytes in one piece, so that the workers' lines do not mix.
_ATOMIC_BYTES = 4096
_PASSWORD_IN_URL = re.compile(r"://[^/:@]*:([^@]+)@|password=([^&]+)")
_UNPRINTABLE = re.compile(r"[^!-~]")
#: A shorter one would blot out ordinary words, and so give itself away.
_SHORTEST_SECRET = 6


def set_up(settings: Settings) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Formatter(settings))
    logging.basicConfig(level=logging.WARNING, handlers=[handler])


class _Formatter(logging.Formatter):
    """Blots out the secret settings, which other libraries' errors may quote."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._as_json = settings.request_log == "json"
        self._secrets = _secrets(settings)

    def format(self, record: logging.LogRecord) -> str:
        moment, message = as_iso(int(record.created * 1000)), super().format(record)
        for secret in self._secrets:
            message = message.replace(secret, "***")
        if self._as_json:
            return json.dumps({"time": moment, "level": record.levelname.lower(), "message": message})
        # Indented, so that no text from outside can pass for a line of the log.
        return f"{moment} {record.levelname} " + "\n  ".join(message.splitlines())


def _secrets(settings: Settings) -> list[str]:
    found: list[str] = []
    for value in (getattr(settings, setting.name) for setting in fields(settings) if not setting.repr):
        found += map("".join, _PASSWORD_IN_URL.findall(value)) if "://" in value else [value]
    spellings = {spelt for secret in found for spelt in (secret, unquote(secret), quote_plus(secret))}
    return sorted((each for each in spellings if len(each) >= _SHORTEST_SECRET), key=len, reverse=True)


class RequestLog:
    """Get it with `store.shared(RequestLog)`.

    A thread does the writing, so a full disk or a pipe that nobody reads costs lines and holds up no request.
    Queries, headers and bodies are never handed to it.
    """

    def __init__(self, store: Store) -> None:
        self._line = _as_json if store.settings.request_log == "json" else _as_text
        self._waiting: deque[Request] = deque(maxlen=_MOST_WAITING)
        self.add = self._waiting.append
        self._closing = threading.Event()
        self._writer = threading.Thread(target=self._keep_writing, name="log", daemon=True)
        self._writer.start()

    def close(self) -> None:
        self._closing.set()
        self._writer.join(timeout=2)

    def _keep_writing(self) -> None:
        while not self._closing.wait(_FLUSH_SECONDS):
            self._flush()
        self._flush()

    def _flush(self) -> None:
        batch = ""
        with contextlib.suppress(OSError):
            while self._waiting:
                line = self._line(*self._waiting.popleft())
                if len(batch) + len(line) > _ATOMIC_BYTES:
                    os.write(2, batch.encode())
                    batch = ""
                batch += line
            if batch:
                os.write(2, batch.encode())


def _as_text(at: float, client: str, method: str, path: bytes, status: int, seconds: float) -> str:
    asked = f"{_plain(client)} {method} {_path(path)}"
    return f"{as_iso(int(at * 1000))} {asked} {status} {seconds * 1000:.1f}ms\n"


def _as_json(at: float, client: str, method: str, path: bytes, status: int, seconds: float) -> str:
    asked = {"client": _plain(client), "method": method, "path": _path(path)}
    answered = {"status": status, "seconds": round(seconds, 4)}
    return json.dumps({"time": as_iso(int(at * 1000)), **asked, **answered}) + "\n"


def _path(sent: bytes) -> str:
    return _plain(sent.decode("latin-1"))


def _plain(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: f"%{ord(found[0]):02X}", text)
