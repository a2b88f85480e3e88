"""The records window's side of its worker: the latest state, and the calls that lead to the next."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Concatenate

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from scart_desktop.editor.records.grid_data import GridData
from scart_desktop.editor.records.grid_state import Filter, GridRow, GridState, Reading
from scart_desktop.editor.records.grid_worker import Arguments, GridWorker, Result
from scart_desktop.editor.records.record_session import ProfileSnapshot, RecordSession
from scart_desktop.editor.widgets.background import BackgroundRunner, wait_for
from vocab.model import Profile
from vocab.repair.editable import EditsInTheWayError

_PAUSE_MS = 300


class GridSession(QObject):
    #: With the rows that were in sight, if they came with the state.
    changed = Signal(object)
    #: The files could not be read again without losing their edits. With the reason.
    stuck = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.state: GridState | None = None
        self.locations: list[str] = []
        #: Why the records could not be opened or checked.
        self.failure = ""
        #: The rows that the grid needs first after a change.
        self.in_sight = range(0)
        self.wanted = Filter()
        #: What the entry form's controls look values up in.
        self.form = RecordSession(self)
        self.worker = GridWorker()
        self.loader, self._checker, self._viewer = (BackgroundRunner(self) for _ in range(3))
        self._window = window
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._check)

    @property
    def busy(self) -> bool:
        return self.loader.busy or self._checker.busy or self._viewer.busy or self._pause.isActive()

    def open(self, locations: Sequence[str], reading: Reading) -> None:
        """In place of whatever is open."""
        if self.busy or not self.worker.is_alive:
            self.cancel()
        self.locations, self.state = list(locations), None
        self._load(partial(self.worker.call, GridData.open, self.locations, reading), reading)

    def read_again(self, reading: Reading) -> None:
        """The edits are kept."""
        if self.state is None:
            self.open(self.locations, reading)
        else:
            self._load(partial(self.worker.call, GridData.read_again, reading), reading)

    def cancel(self) -> None:
        """Drops the records, and whatever is being done with them."""
        self.close()
        self.worker, self.state, self.failure = GridWorker(), None, ""
        self.changed.emit(None)

    def close(self) -> None:
        for runner in (self.loader, self._checker, self._viewer):
            runner.cancel()
        self._pause.stop()
        self.worker.close()

    def show(self, wanted: Filter) -> None:
        """One filter is worked out at a time, and only the latest waits its turn."""
        self.wanted = wanted
        if self.state and not self._viewer.busy:
            self._viewer.start(partial(self.worker.call, GridData.show, wanted), self._shown, self._fail)

    def wait(
        self,
        activity: str,
        method: Callable[Concatenate[GridData, Arguments], Result],
        *arguments: Arguments.args,
        **named: Arguments.kwargs,
    ) -> Result:
        """The worker's answer. If that is a state, it is shown."""
        worker, rows = self.worker, self.in_sight

        def work() -> tuple[Result, tuple[int, list[GridRow]]]:
            return worker.call(method, *arguments, **named), worker.call(GridData.rows, rows.start, rows.stop)

        result, (view, fetched) = wait_for(self._window, activity, work, can_cancel=False)
        if isinstance(result, GridState):
            self.wanted = self.wanted if self._viewer.busy else result.filter
            self._take(result, dict(zip(rows, fetched, strict=False)) if view == result.view else None)
        return result

    def _load(self, read: Callable[[], GridState], reading: Reading) -> None:
        def work() -> tuple[GridState, ProfileSnapshot] | str:
            profile = reading.document.all(Profile)[reading.profile]
            try:
                return read(), ProfileSnapshot(reading.document, profile, reading.languages, reading.lookup)
            except EditsInTheWayError as error:
                return str(error)

        self.failure = ""
        self.loader.start(work, self._loaded, self._fail)
        self.changed.emit(None)

    def _loaded(self, outcome: tuple[GridState, ProfileSnapshot] | str) -> None:
        if isinstance(outcome, str):
            self.changed.emit(None)
            self.stuck.emit(outcome)
        else:
            state, self.form.snapshot = outcome
            self.wanted = state.filter
            self._take(state)
            self._check()

    def _shown(self, state: GridState) -> None:
        if state.filter != self.wanted:
            self.show(self.wanted)
        self._take(state)

    def _take(self, state: GridState, rows: dict[int, GridRow] | None = None) -> None:
        if self.state is None or state.serial > self.state.serial:
            is_changed = self.state is None or state.version != self.state.version
            self.state, self.failure = state, "" if is_changed else self.failure
            if not (state.verdict or self.failure) and (is_changed or not self._checker.busy):
                self._pause.start()
        self.changed.emit(rows if state is self.state else None)

    def _check(self) -> None:
        self._pause.stop()
        self._checker.start(partial(self.worker.call, GridData.check), self._take, self._fail)

    def _fail(self, reason: str) -> None:
        self.failure = reason
        self.changed.emit(None)
