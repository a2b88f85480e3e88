"""Copies of unsaved work. One that no running editor holds the lock of was left by a crash."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile

from scart_desktop.editor.session.session import Session
from vocab.errors import ScartError
from vocab.files import write_atomically
from vocab.home import data_folder
from vocab.rdf.syntaxes import Syntax


class Origin(NamedTuple):
    """Where recovered work belongs."""

    name: str
    path: Path | None
    syntax: Syntax | None
    stamp: list[int] | None


class Recovery:
    """The files for one document: its copy, a note of its origin, and a lock."""

    def __init__(self, key: str) -> None:
        folder = data_folder() / "recovery"
        self.key = key
        self.copy, self._note = folder / f"{key}.ttl", folder / f"{key}.json"
        self._lock = QLockFile(str(folder / f"{key}.lock"))
        self._lock.setStaleLockTime(0)

    def claim(self) -> bool:
        with suppress(OSError):
            self.copy.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def note_origin(self, session: Session) -> None:
        """Once the copy is written, this makes it count."""
        path, syntax = session.path and str(session.path), session.syntax and session.syntax.name
        note = json.dumps([session.name, path, syntax, session.stamp]).encode()
        with suppress(ScartError, OSError):
            if not self._note.exists() or self._note.read_bytes() != note:
                write_atomically(self._note, note)

    def origin(self) -> Origin | None:
        try:
            name, path, syntax, stamp = json.loads(self._note.read_bytes())
            return Origin(str(name), Path(path) if path else None, Syntax[syntax] if syntax else None, stamp)
        except (OSError, ValueError, TypeError, KeyError):
            return None

    def discard(self) -> None:
        for path in (self._note, self.copy):
            with suppress(OSError):
                path.unlink()


def abandoned_work() -> list[tuple[Recovery, Origin]]:
    """What crashes have left. The caller holds the lock of each."""
    found = []
    for copy in sorted((data_folder() / "recovery").glob("*.ttl")):
        if (recovery := Recovery(copy.stem)).claim():
            if origin := recovery.origin():
                found.append((recovery, origin))
            else:
                recovery.discard()
                recovery.release()
    return found
