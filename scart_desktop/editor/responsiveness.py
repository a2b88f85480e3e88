"""Tunes thread switching and garbage collection so that the UI thread stays responsive.

Python collects on whichever thread allocates, but a widget must be destroyed on its own. And a full
collection walks every item of every open document, so what a large read leaves behind is set aside. It is
looked at again once a window has closed, while the user is in another program.
"""

from __future__ import annotations

import gc
import sys

from PySide6.QtCore import Qt, QTimer, SignalInstance
from PySide6.QtGui import QGuiApplication

_FEW_OBJECTS, _MANY_OBJECTS = 2_000, 15_000
_YOUNG_ROUNDS = 4


def keep_responsive(qt: QGuiApplication, window_closed: SignalInstance) -> None:
    def collect_all_if_away() -> None:
        if qt.applicationState() != Qt.ApplicationState.ApplicationActive:
            full.stop()
            gc.unfreeze()
            gc.collect()

    sys.setswitchinterval(0.0001)
    gc.disable()
    young, full = QTimer(qt, interval=500), QTimer(qt, interval=10_000)
    young.timeout.connect(_collect_young)
    full.timeout.connect(collect_all_if_away)
    window_closed.connect(full.start)
    young.start()


def _collect_young() -> None:
    objects, rounds, _ = gc.get_count()
    if objects > _MANY_OBJECTS:
        gc.freeze()
    elif objects > _FEW_OBJECTS:
        gc.collect(0 if rounds < _YOUNG_ROUNDS else 1)
