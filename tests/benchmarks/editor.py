"""How long the editor's UI thread is ever held, and how long the editor takes to start.

    xvfb-run -a -s "-screen 0 1600x1000x24" python -m tests.benchmarks.editor [--values N]

SCART_CORPUS must name the corpus, for schema.org. The exit status is 1 if a target is missed.
"""

import argparse
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from scart_desktop.editor.launch import start
from tests.helpers import editor_driver as user
from vocab.editing import create
from vocab.formats.schemas import load_schema, save_schema
from vocab.model import Change, ElementSet, Scheme, Text, Value
from vocab.model.minting import new_document
from vocab.rdf.terms import Literal

LONGEST_MS, START_RATIO = 100, 4
EXAMPLE = Path(__file__).parents[2] / "scart_desktop/editor/example.ttl"

_EXIT_WHEN_DRAWN = """
import os
from PySide6.QtCore import QTimer
def check():
    if window.windowHandle().isExposed():
        window.repaint()
        os._exit(0)
timer = QTimer(interval=1, timeout=check)
timer.start()
qt.exec()
"""
_EMPTY = """
from PySide6.QtWidgets import QApplication, QMainWindow
qt = QApplication([])
window = QMainWindow()
window.show()
"""
_EDITOR = """
import sys
import scart_desktop.commands
from scart_desktop.editor.launch import start
qt, editor = start(sys.argv[1:])
window = editor.welcome or editor.windows[0]
"""


def measure_start(runs):
    cases = {"empty window": [_EMPTY], "welcome view": [_EDITOR], "worked example": [_EDITOR, str(EXAMPLE)]}
    # An installed copy has its byte code, whatever this environment says of writing it.
    settings = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": os.environ["SCART_HOME"]}
    times = {name: [] for name in cases}
    for _ in range(runs + 1):
        for name, (code, *files) in cases.items():
            began = time.perf_counter()
            subprocess.run([sys.executable, "-c", code + _EXIT_WHEN_DRAWN, *files], check=True, env=settings)
            times[name].append(time.perf_counter() - began)
    medians = {name: statistics.median(seconds[1:]) for name, seconds in times.items()}
    print(f"Warm start to a drawn window, median of {runs}")
    for name, seconds in medians.items():
        print(f"  {name:<44}{seconds * 1000:6.0f} ms {seconds / medians['empty window']:5.1f} x")
    return max(medians.values()) <= START_RATIO * medians["empty window"]


def clocks():
    return time.perf_counter(), time.thread_time(), time.process_time()


class Pulse:
    """A timer that asks to run every millisecond. The longest gap is the longest that the thread was held.

    On a busy machine only CPU time means much. That of the thread is the least that the gap would have been,
    and that of the process, which counts the workers that it may have waited for, about the most.
    """

    def __init__(self):
        self.worst = 0.0
        self._restart()
        self._timer = QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer, timeout=self._beat)
        self._timer.start()

    def _beat(self):
        now = clocks()
        self._longest = [
            max(most, end - began) for most, end, began in zip(self._longest, now, self._last, strict=True)
        ]
        self._last = now

    def _restart(self):
        self._longest, self._last = [0.0, 0.0, 0.0], clocks()

    def measure(self, name, *steps, then=lambda: True):
        self._restart()
        for step in steps:
            step()
            user.pause(40)
        user.until(then)
        user.pause(400)
        self.worst = max(self.worst, self._longest[0])
        gap, thread, process = (seconds * 1000 for seconds in self._longest)
        print(f"  {name:<44}{gap:6.0f} ms   CPU: thread {thread:3.0f}, process {process:3.0f}", flush=True)


def keys(*names):
    return [lambda name=name: user.press(name) for name in names]


def letters(text):
    return [lambda letter=letter: QTest.keyClicks(QApplication.focusWidget(), letter) for letter in text]


def wheel(tree):
    point, turn = QPointF(100, 100), QPoint(0, -360)
    buttons, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
    QApplication.sendEvent(
        tree.viewport(), QWheelEvent(point, point, QPoint(), turn, buttons, user.NO_KEYS, phase, False)
    )


def exercise(pulse, window, page, top):
    """`top` is the large set or scheme. Steps that should edit are checked to have done so."""
    tree, history, actions = page.tree, window.session.history, window.menus.actions

    def edit(name, *steps):
        done = history.index()
        pulse.measure(name, *steps, then=lambda: history.index() != done and not page.is_stale)

    def middle(offset=0):
        parent = tree.rows.index_of(page.outline.row_for(top))
        index = tree.rows.index(tree.rows.rowCount(parent) // 2 + offset, 0, parent)
        tree.scrollTo(index)
        return index

    user.activate(tree)
    bar = tree.verticalScrollBar()
    pulse.measure("scroll by wheel", *[lambda: wheel(tree)] * 15)
    pulse.measure(
        "drag the scroll bar", *[lambda n=n: bar.setValue(bar.maximum() * n // 15) for n in range(16)]
    )
    pulse.measure("move by keys", *keys("Home", "Down", "Down", "PgDown", "PgDown", "End", "Up", "PgUp"))
    pulse.measure("select all", *keys("Ctrl+A"))
    pulse.measure("click a row", lambda: user.click(tree, middle()))
    edit("relabel in place", *keys("F2"), *letters("Zebra"), *keys("Return"))
    edit("undo and redo", *keys("Ctrl+Z", "Ctrl+Shift+Z", "Ctrl+Z"))
    entry = window.inspector.field("definition").editor.rows[0].entry
    edit("type in the inspector", entry.setFocus, *letters("Some words. "), tree.setFocus)
    dragged = []
    edit(
        "drag one row onto another",
        lambda: dragged.append(user.pick_up(tree, middle(2))),
        lambda: user.drop_on(tree, dragged[0], middle(4)),
    )
    pulse.measure("filter", page.filter.setFocus, *letters("ta me"), *keys(*["Backspace"] * 5))
    if isinstance(top, Scheme):
        edit("add a value", lambda: user.answering(actions["value"].trigger, user.typing("Mango")))
        user.activate(tree)
        edit("delete a value", *keys("Del"))
    edit(
        "relabel while saving is due",
        lambda: user.click(tree, middle(9)),
        *keys("F2", "X", "Return", "Ctrl+S"),
    )
    user.activate(tree)
    pulse.measure(
        "copy the whole list",
        *keys("Home"),
        lambda: window.session.reveal(top),
        tree.setFocus,
        *keys("Ctrl+C"),
    )
    if isinstance(top, Scheme):
        user.click(tree, middle())
        pulse.measure(
            "type in Search Registry",
            window.focus_search,
            *letters("title"),
            then=lambda: not window.search.search_model.busy,
        )
        window.session.reveal(top)
    if isinstance(top, Scheme):
        use_in_profile(pulse, window.application, user.pick_up(tree, tree.rows.index(0, 0)))
    edit("delete the whole list", lambda: user.answering(actions["delete"].trigger, "Delete"))
    edit("undo that", actions["undo"].trigger)


def use_in_profile(pulse, editor, scheme):
    window = editor.open_example()
    tree, history = window.workspace.tree, window.session.history
    window.open_dock(window.records_dock)
    user.pause(1500)
    row = user.index_of(tree, "Learning resources", "Resource", "Summary")
    pulse.measure(
        "drop it on a usage, with Try It open",
        lambda: user.drop_on(tree, scheme, row),
        then=lambda: history.index() == 1,
    )
    user.activate(tree)
    pulse.measure(
        "relabel that usage",
        *keys("F2"),
        *letters("Subject"),
        *keys("Return"),
        then=lambda: history.index() == 2,
    )
    history.setClean()
    window.close()


def large_scheme(size):
    """One flat list, which is the hardest case for a tree view."""
    chance, document = random.Random(1), new_document("https://example.org/", Text.of("Example"))
    document.apply(create.new_scheme(document, Text.of("Subjects", "en")))
    scheme, syllables = document.own(Scheme)[0].iri, [a + b for a in "bdklmnrst" for b in "aeiou"]
    for number in range(size):
        label = " ".join("".join(chance.choices(syllables, k=3)) for _ in range(2)).capitalize()
        value = Value(
            iri=f"{scheme}/{number}",
            label=Text.of(label, "en"),
            schemes=(scheme,),
            codes=(Literal(f"s{number}"),),
        )
        document.apply(Change(put=(value,)))
    return document


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--values", type=int, default=50_000)
    parser.add_argument("--starts", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SCART_HOME"] = folder
        starts_soon = not options.starts or measure_start(options.starts)
        schema, scheme = Path(folder, "schema.ttl"), Path(folder, "scheme.ttl")
        save_schema(
            load_schema(Path(os.environ["SCART_CORPUS"], "vocabularies/schemaorg.ttl")).document, schema
        )
        save_schema(large_scheme(options.values), scheme)
        _, editor = start([])
        editor.sources.all[0].probe()
        pulse = Pulse()
        for title, path, kind in (
            ("schema.org", schema, ElementSet),
            (f"{options.values:,} values", scheme, Scheme),
        ):
            window = editor.open(path)
            page = window.workspace.schemes if kind is Scheme else window.workspace.terms
            window.workspace.open_view(page)
            user.pause(1000)
            print(f"Longest hold of the UI thread, with {title} open")
            top = max(
                window.session.document.own(kind),
                key=lambda each: len(page.outline.tree.get(page.outline.row_for(each), ())),
            )
            exercise(pulse, window, page, top)
        user.close_all(editor)
        editor.end()
    print(f"Longest of all: {pulse.worst * 1000:.0f} ms (target {LONGEST_MS})")
    return int(not starts_soon or pulse.worst * 1000 > LONGEST_MS)


if __name__ == "__main__":
    sys.exit(main())
