"""After each edit, writes the recovery copy and checks the document in the background."""

from __future__ import annotations

from functools import partial
from itertools import islice

from PySide6.QtCore import QObject, QTimer, Signal

from scart_desktop.editor.problems.check_worker import CheckWorker, Request
from scart_desktop.editor.problems.recovery import Recovery
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import BackgroundRunner
from vocab.findings import Finding
from vocab.model import KINDS, Change, Item, Severity, Value
from vocab.model.links import links_of

_PAUSE_MS = 300
#: How many items are checked in one go, and so how long a new edit may have to wait its turn.
_BATCH = 400


class ProblemWatcher(QObject):
    #: The problems, or whether they are up to date.
    changed = Signal()

    def __init__(self, session: Session, check_worker: CheckWorker, parent: QObject) -> None:
        super().__init__(parent)
        self.recovery = Recovery(session.key)
        #: The problems of each item that has any, the gravest first.
        self.problems: dict[str, list[Finding]] = {}
        self.failure = ""
        self._session, self._check_worker = session, check_worker
        self._unsent: list[Change] | None = None
        self._urgent: set[str] = set()
        self._backlog: list[Item] = list(session.document)[::-1]
        self._is_copied = False
        self._may_retry = True
        self._runner = BackgroundRunner(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._next)
        self._pause.start()
        session.changed.connect(self._on_changed)
        session.state_changed.connect(self._on_state_changed)

    @property
    def busy(self) -> bool:
        return self._runner.busy or self._pause.isActive()

    def count(self, severity: Severity) -> int:
        return sum(each.severity is severity for found in self.problems.values() for each in found)

    def stop(self) -> None:
        """The document is closing, and what was not saved is not wanted."""
        self._pause.stop()
        self._runner.cancel()
        self._check_worker.forget(self._session.key)
        self.recovery.discard()
        self.recovery.release()

    def _on_changed(self, change: Change, inverse: Change) -> None:
        if self._unsent is not None:
            self._unsent.append(change)
        self._is_copied = False
        self._urgent.update(self._affected(change, inverse))
        self._backlog += change.put[_BATCH:]
        # A steady typist must not put the copy off for ever, so a running pause is not started again.
        if not self._pause.isActive():
            self._pause.start()
        self.changed.emit()

    def _affected(self, change: Change, inverse: Change) -> list[str]:
        """What to check again at once. Of a kind with few items, that is all."""
        document = self._session.document
        kinds = [kind for kind in KINDS.values() if len(document.all(kind)) <= _BATCH]
        iris = [item.iri for kind in kinds for item in document.all(kind).values() if not item.borrowed]
        iris += islice(self.problems, _BATCH)
        touched = [item for item in (*inverse.put[:_BATCH], *change.put[:_BATCH]) if not item.borrowed]
        iris += {iri for item in touched for link, iri in links_of(item) if link.target is not Value}
        return iris + [item.iri for item in touched]

    def _on_state_changed(self) -> None:
        if not self._session.is_modified:
            self.recovery.discard()
            self._is_copied = False
        elif not self.busy:
            self._pause.start()

    def _next(self, *, after_copy: bool = False) -> None:
        if self._runner.busy:
            return
        session, request = self._session, Request(self._session.key, agency=self._session.document.agency)
        # Copies and checks take turns, so that steady editing starves neither.
        if session.is_modified and not self._is_copied and not (after_copy and self._urgent):
            self._is_copied = True
            self.recovery.claim()
            request = request._replace(write_to=self.recovery.copy)
        else:
            request = request._replace(check=self._take_batch())
        if request.write_to or request.check:
            document = session.document.copy() if self._unsent is None else None
            request, self._unsent = request._replace(document=document, changes=self._unsent or ()), []
            work = partial(self._check_worker.ask, request)
            self._runner.start(work, partial(self._answered, request), partial(self._failed, request))
        self.changed.emit()

    def _take_batch(self) -> set[str]:
        batch, self._urgent = self._urgent, set()
        while self._backlog and len(batch) < _BATCH:
            if not (item := self._backlog.pop()).borrowed:
                batch.add(item.iri)
        return batch

    def _answered(self, request: Request, findings: list[Finding]) -> None:
        self.failure, self._may_retry = "", True
        if request.write_to and self._session.is_modified:
            self.recovery.note_origin(self._session)
        elif request.write_to:
            self.recovery.discard()
        fresh: dict[str, list[Finding]] = {}
        for finding in sorted(findings, key=lambda each: list(Severity).index(each.severity)):
            fresh.setdefault(finding.record, []).append(finding)
        checked, document = set(request.check), self._session.document
        kept = {iri: found for iri, found in self.problems.items() if iri not in checked and iri in document}
        self.problems = kept | fresh
        if self._pause.isActive():
            self.changed.emit()
        else:
            self._next(after_copy=request.write_to is not None)

    def _failed(self, request: Request, reason: str) -> None:
        self._unsent = None
        self._urgent.update(request.check)
        if self._may_retry:
            self._may_retry = self._is_copied = False
            self._next()
        elif request.write_to:
            # A full disk must not stop the check as well.
            self._session.tell(
                f"No copy can be kept for recovery, so save your work often: {reason}", "warning"
            )
            self._next()
        else:
            self.failure = f"The document could not be checked: {reason}"
            self.changed.emit()
