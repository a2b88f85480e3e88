"""A second process that holds a copy of each open document, and checks it or writes it out on request.

pySHACL is pure Python. On a thread it would hold the interpreter's lock against every repaint.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from vocab.errors import ScartError
from vocab.findings import Finding
from vocab.model import Change, Document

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
        self._process: subprocess.Popen[bytes] | None = None
        self._lock = threading.Lock()
        self._forgotten: list[str] = []

    def ask(self, request: Request) -> list[Finding]:
        """Blocks. After a failure, the next request must bring the whole document again."""
        with self._lock:
            process = self._process if self._process and self._process.poll() is None else self._start()
            assert process.stdin
            assert process.stdout
            forgotten, self._forgotten = self._forgotten, []
            try:
                document = request.document
                bare = document and Document(document.iri, extra=document.extra)
                pickle.dump((request._replace(document=bare, changes=()), forgotten), process.stdin)
                for piece in _pieces([Change(put=tuple(document or ())), *request.changes]):
                    pickle.dump(piece, process.stdin)
                pickle.dump(None, process.stdin)
                process.stdin.flush()
                answer: list[Finding] | str = pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                raise ScartError("the checking process ended") from None
        if isinstance(answer, str):
            raise ScartError(answer)
        return answer

    def forget(self, key: str) -> None:
        self._forgotten.append(key)

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()

    def _start(self) -> subprocess.Popen[bytes]:
        # -P keeps the folder that the editor was started in off the import path.
        command = [sys.executable, "-P", "-m", __name__]
        flags = getattr(subprocess, "CREATE_NO_WINDOW", 0)
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, creationflags=flags
        )
        return self._process


def _pieces(changes: Iterable[Change]) -> Iterator[Change]:
    """Pickling a large change whole would hold the interpreter, and so the UI thread, for too long."""
    for change in changes:
        for start in range(0, len(change.remove), _PIECE):
            yield Change(remove=change.remove[start : start + _PIECE])
        for start in range(0, len(change.put), _PIECE):
            yield Change(put=change.put[start : start + _PIECE])
        yield replace(change, put=(), remove=())


def _answer(documents: dict[str, Document], request: Request) -> list[Finding]:
    if request.document is not None:
        documents[request.key] = request.document
    document = documents[request.key]
    document.agency = request.agency
    for change in request.changes:
        document.apply(change)
    if request.write_to:
        from vocab.formats.schemas import save_schema

        save_schema(document, request.write_to)
    if not request.check:
        return []
    from vocab.checking import check_document

    return check_document(document, only=request.check)


def _serve() -> None:
    """Until the editor's end of the pipe closes, as it does even if the editor is killed."""
    requests, answers, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    documents: dict[str, Document] = {}
    try:
        while True:
            request, forgotten = pickle.load(requests)
            request = request._replace(changes=list(iter(partial(pickle.load, requests), None)))
            for key in forgotten:
                documents.pop(key, None)
            answer: list[Finding] | str
            try:
                answer = _answer(documents, request)
            except Exception as error:
                answer = str(error) if isinstance(error, ScartError) else repr(error)
            pickle.dump(answer, answers)
            answers.flush()
    except (EOFError, OSError, pickle.UnpicklingError, KeyboardInterrupt):
        os._exit(0)


if __name__ == "__main__":
    _serve()
