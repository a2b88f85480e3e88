"""Runs work off the UI thread: `BackgroundRunner` beside the user, `wait_for` while they wait."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable
from concurrent import futures
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

from scart_desktop.editor.widgets.theme import plain_label
from vocab.errors import ScartError

Result = TypeVar("Result")

_UNNOTICED_SECONDS = 0.01
_PATIENCE_MS = 400


class CancelledError(ScartError):
    """The user stopped waiting."""


def explain(error: BaseException) -> str:
    """What to tell the user about a failure."""
    if isinstance(error, ScartError):
        return str(error)
    logging.getLogger(__name__).error("Unexpected failure", exc_info=error)
    return f"This failed through a fault in SCART ({type(error).__name__}: {error})."


def cancel_when(stop: threading.Event) -> Callable[[int, int], None]:
    """A progress callback that ends the work once `stop` is set."""

    def progress(done: int, total: int) -> None:
        if stop.is_set():
            raise CancelledError("Cancelled.")

    return progress


class _ResultRelay(QObject):
    """Carries finished work to the UI thread. It outlives every widget, so a worker may always emit."""

    finished = Signal(object)


@cache
def _relay() -> _ResultRelay:
    return _ResultRelay()


def _begin(work: Callable[[], Result]) -> futures.Future[Result]:
    future: futures.Future[Result] = futures.Future()
    relay = _relay()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)
        # The relay goes when the program ends.
        with suppress(RuntimeError):
            relay.finished.emit(future)

    # A daemon, so that a registry that never answers cannot keep the program from ending.
    threading.Thread(target=run, daemon=True).start()
    return future


class BackgroundRunner(QObject):
    """Runs work on a thread and calls back on the UI thread, unless newer work was started meanwhile.

    The work must touch no widget, and no document that may be edited: hand it `document.copy()`.
    """

    busy_changed = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: tuple[futures.Future[Any], Callable[[Any], object], Callable[[str], object]] | None = None
        _relay().finished.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(
        self, work: Callable[[], Result], done: Callable[[Result], object], failed: Callable[[str], object]
    ) -> None:
        """`failed` gets a sentence that is fit to show."""
        self._job = _begin(work), done, failed
        self.busy_changed.emit(True)

    def cancel(self) -> None:
        """Drop the result. Work that can stop early should also watch a `threading.Event`."""
        if self._job:
            self._job = None
            self.busy_changed.emit(False)

    def _deliver(self, future: futures.Future[Any]) -> None:
        if self._job and self._job[0] is future:
            _, done, failed = self._job
            self.cancel()
            if error := future.exception():
                failed(explain(error))
            else:
                done(future.result())


def wait_for(
    parent: QWidget | None, activity: str, work: Callable[[], Result], *, can_cancel: bool = True
) -> Result:
    """The result of `work`, or its exception. Meanwhile windows are drawn but take no input.

    If it lasts, a progress dialog names the activity; cancelling that raises `CancelledError`.
    """
    loop = QEventLoop()
    _relay().finished.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    future = _begin(work)
    futures.wait([future], _UNNOTICED_SECONDS)
    patience = QTimer(loop, singleShot=True)
    patience.timeout.connect(loop.quit)
    patience.start(_PATIENCE_MS)
    while not future.done() and patience.isActive():
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not future.done():
        dialog = _progress_dialog(parent, activity, can_cancel)
        dialog.canceled.connect(loop.quit)
        while not future.done() and not (can_cancel and dialog.wasCanceled()):
            dialog.show()
            loop.exec()
        dialog.hide()
        dialog.deleteLater()
        if not future.done():
            raise CancelledError("Cancelled.")
    return future.result()


def _progress_dialog(parent: QWidget | None, activity: str, can_cancel: bool) -> QProgressDialog:
    dialog = QProgressDialog("", "Cancel", 0, 0, parent)
    dialog.setLabel(plain_label(activity))
    dialog.setWindowTitle("SCART")
    dialog.setMinimumWidth(360)
    dialog.setWindowModality(Qt.WindowModality.ApplicationModal)
    if not can_cancel:
        dialog.setCancelButton(None)
    return dialog
