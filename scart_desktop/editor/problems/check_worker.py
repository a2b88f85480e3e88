"""A second process that holds a copy of each open document, and checks it or writes it out on request.

pySHACL is pure Python. On a thread it would hold the interpreter's lock against every repaint.
"""

from __future__ import annotations

import threading
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from vocab.errors import ScartError
from vocab.findings import Finding
from vocab.model import Change, Document
from vocab.workers import Worker, WorkerEndedError

_PIECE = 1000


class Request(NamedTuple):
    key: str
    #: The whole document, the first time.
    document: Document | None = None
    changes: Sequence[Change] = ()
    agency: str | None = None
    write_to: Path | None = None
    #: The IRIs of the items to check.
    check: Collection[str] = ()


class CheckWorker:
    def __init__(self) -> None:
        self._worker: Worker | None = None
        self._lock = threading.Lock()
        self._forgotten: list[str] = []

    def ask(self, request: Request) -> list[Finding]:
        """Blocks. After a failure, the next request must bring the whole document again."""
        with self._lock:
            if not (self._worker and self._worker.is_alive):
                self._worker = Worker()
            call, document = self._worker.call, request.document
            forgotten, self._forgotten = self._forgotten, []
            try:
                bare = document and Document(document.iri, extra=document.extra)
                call(_begin, request.key, bare, request.agency, forgotten)
                for piece in _pieces([Change(put=tuple(document or ())), *request.changes]):
                    call(_apply, request.key, piece)
                return call(_save_and_check, request.key, request.write_to, request.check)
            except WorkerEndedError:
                raise ScartError("the checking process ended") from None
            except RuntimeError as error:
                raise ScartError(str(error)) from None

    def forget(self, key: str) -> None:
        self._forgotten.append(key)

    def stop(self) -> None:
        if self._worker:
            self._worker.close()


def _pieces(changes: Iterable[Change]) -> Iterator[Change]:
    """Pickling a large change whole would hold the interpreter, and so the UI thread, for too long."""
    for change in changes:
        for start in range(0, len(change.remove), _PIECE):
            yield Change(remove=change.remove[start : start + _PIECE])
        for start in range(0, len(change.put), _PIECE):
            yield Change(put=change.put[start : start + _PIECE])
        yield replace(change, put=(), remove=())


#: In the worker, its copy of each document.
_documents: dict[str, Document] = {}


def _begin(key: str, document: Document | None, agency: str | None, forgotten: Iterable[str]) -> None:
    for each in forgotten:
        _documents.pop(each, None)
    if document is not None:
        _documents[key] = document
    if key not in _documents:
        raise ScartError("the checking process ended")
    _documents[key].agency = agency


def _apply(key: str, change: Change) -> None:
    _documents[key].apply(change)


def _save_and_check(key: str, path: Path | None, iris: Collection[str]) -> list[Finding]:
    if path:
        from vocab.formats.schemas import save_schema

        save_schema(_documents[key], path)
    if not iris:
        return []
    from vocab.checking import check_document

    return check_document(_documents[key], only=iris)
