"""How long the records window holds up the UI thread, with a DSpace export of 100,000 rows.

Run `python -m tests.benchmarks.records_window [ROWS]`. A timer is set to fire every few milliseconds. Each
line has the longest gap between two firings, by the clock and in the UI thread's own CPU time.
"""

import gc
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from scart_desktop.editor.records.grid_state import Reading
from scart_desktop.editor.records.records_window import RecordsWindow
from scart_desktop.editor.responsiveness import keep_responsive
from scart_desktop.editor.widgets.theme import apply_theme
from tests.helpers.dspace_export import dspace_export, dspace_profile
from tests.helpers.editor_driver import answering, pause, press, type_over, until
from tests.helpers.records_window import choose_rule, click_cell, settled, verdict
from vocab.model import Profile

PATIENCE = 900


def measure(name, action):
    start = last = time.perf_counter(), time.thread_time()
    longest = [0.0, 0.0]

    def tick():
        nonlocal last
        now = time.perf_counter(), time.thread_time()
        longest[:] = [max(most, new - old) for most, new, old in zip(longest, now, last, strict=True)]
        last = now

    timer = QTimer(interval=5, timeout=tick)
    timer.start()
    action()
    pause(20)
    timer.stop()
    wall, cpu = (round(each * 1000) for each in longest)
    print(
        f"{name:32} {wall:5} ms by the clock, {cpu:4} ms of CPU; done in {last[0] - start[0]:.1f} s",
        flush=True,
    )


def main(rows, folder):
    apply_theme(qt := QApplication([]))
    (path := folder / "items.csv").write_bytes(dspace_export(rows).csv())
    document, window = dspace_profile(), RecordsWindow(folder)
    keep_responsive(qt, window.closed)
    gc.freeze()
    window.set_profile(Reading(document, document.own(Profile)[0].iri, ["en"]))
    window.show()
    pause(200)

    def open_():
        window.open([path])
        until(lambda: window.grid.rows.row(0), PATIENCE)

    def scroll():
        for row in range(0, rows, rows // 20):
            window.grid.verticalScrollBar().setValue(row)
            until(lambda row=row: window.grid.rows.row(row))

    def select_all():
        window.grid.selectAll()
        pause(100)

    def apply(dialog):
        until(lambda: dialog.preview, PATIENCE)
        dialog.accept()

    def edit():
        press("F2")
        type_over(QApplication.focusWidget(), "Peat")
        press("Return")
        until(window.isWindowModified, PATIENCE)

    measure("open", open_)
    measure("scroll during the check", scroll)
    measure("finish the check", lambda: settled(window, PATIENCE))
    measure("select all", select_all)
    measure("filter by a finding", lambda: choose_rule(window, "Type"))
    measure("list the titles", lambda: click_cell(window, 0, "dc.title[en_US]"))
    measure("edit a cell", edit)
    measure("undo", window.commands["undo"].trigger)
    measure("preview and make all repairs", lambda: answering(window.commands["repair"].trigger, apply))
    measure("save", window.commands["save"].trigger)
    measure("check again", lambda: settled(window, PATIENCE))
    print(verdict(window))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if sys.argv[1:] else 100_000, Path(scratch))
