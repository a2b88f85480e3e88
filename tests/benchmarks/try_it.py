"""How long the Try It pane holds up the UI thread, with a scheme of 50,000 values and with 1,500 fields.

Run `python -m tests.benchmarks.try_it`. A timer is set to fire every millisecond; each figure is the longest
gap between two firings, from an action until its background work is done.
"""

import gc
import os
import sys
import time
from dataclasses import replace
from itertools import pairwise

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from scart_desktop.editor.records.fields import ShapeView
from scart_desktop.editor.records.pane import TryItPane
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.theme import apply_theme
from tests.helpers.library import EX, library
from vocab.model import Text, Usage


def measure(name, pane, *actions):
    loop, ticks, waiting = QEventLoop(), [time.perf_counter()], list(actions)

    def tick():
        ticks.append(time.perf_counter())
        working = pane.session.busy or any(each.busy for each in pane.findChildren(BackgroundRunner))
        if working or any(view.building for view in pane.findChildren(ShapeView)):
            return
        waiting.pop(0)() if waiting else loop.quit()

    timer = QTimer(interval=1)
    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    gap = max(later - earlier for earlier, later in pairwise(ticks))
    print(f"{name:52} {gap * 1000:5.0f} ms longest pause, done in {ticks[-1] - ticks[0]:.2f} s")


def main():
    apply_theme(QApplication([]))
    pane = TryItPane()
    pane.resize(420, 800)
    pane.show()
    large, wide = library(50_000), library()
    wide.put(*(Usage(iri=EX[f"u{n}"], shape=EX.book, element=EX[f"e{n}"]) for n in range(1500)))
    renamed = large.copy()
    renamed.put(replace(large.get(Usage, EX["use-pages"]), label=Text.of("Extent")))
    # As in scart_desktop/editor/launch.py.
    gc.freeze()
    sys.setswitchinterval(0.001)

    def keys(label, text):
        editor = next(each for field, each in pane.form_page.view.editors.items() if field.label == label)
        return [lambda key=key: QTest.keyClicks(editor.rows[0].input.editor, key) for key in text]

    measure("50,000 values: first form and check", pane, lambda: pane.set_document(large, EX.profile))
    measure("50,000 values: an edit of the profile", pane, lambda: pane.set_document(renamed, EX.profile))
    measure("50,000 values: typing a title", pane, *keys("Title", "Typee"))
    measure("50,000 values: typing into the scheme's picker", pane, *keys("Subject", "topic 4999"))
    measure("1,500 fields: first form and check", pane, lambda: pane.set_document(wide, EX.profile))
    measure("1,500 fields: typing a title", pane, *keys("Title", "Typee"))


if __name__ == "__main__":
    main()
