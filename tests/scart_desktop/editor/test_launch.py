"""The editor as a process of its own."""

import itertools
import json
import os
import select
import shutil
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these are about X11")

_START = """
from scart_desktop.editor.launch import run
from vocab.errors import ScartError
try:
    run([])
except ScartError as error:
    print(error)
"""
_DRAG = """
import json, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from scart_desktop.editor.launch import start
from scart_desktop.editor.search.catalogues import file_source
from tests.helpers.editor_driver import index_of, labels_under, point_at, search, until

_, editor = start([])
editor.sources.set_in_use(editor.sources.all[0], False)
editor.sources.add(file_source(Path(sys.argv[1])))
window = editor.open_example()
tree, hits = window.workspace.tree, window.search.hits
hit = search(window, "hull", "https://boats.example/terms/hull")
row = index_of(tree, "Learning resources", "Resource", "Title")
ends = (hits, point_at(hits, hit)), (tree, point_at(tree, row, "after"))
print(json.dumps([view.viewport().mapToGlobal(point).toTuple() for view, point in ends]), flush=True)
# Qt's drag loop runs timers, but does not return until the button is let go.
watch = QTimer(interval=20, timeout=lambda: tree.hint and (watch.stop(), print(tree.hint.text, flush=True)))
watch.start()
until(lambda: window.session.is_modified)
print(json.dumps(labels_under(tree, "Learning resources", "Resource")), flush=True)
"""


_COPY_AND_QUIT = """
import sys
from PySide6.QtCore import QTimer
from scart_desktop.editor import launch

start = launch.start

def start_and_use(files):
    qt, editor = start(files)
    for name in ("copy", "quit"):
        QTimer.singleShot(0, editor.windows[0].menus.actions[name].trigger)
    return qt, editor

launch.start = start_and_use
sys.exit(launch.run(sys.argv[1:]))
"""


def environment(**settings):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return {name: value for name, value in os.environ.items() if name not in unset} | settings


def said(code=_START, **settings):
    run = subprocess.run(
        [sys.executable, "-c", code], env=environment(**settings), capture_output=True, text=True, timeout=60
    )
    assert run.returncode == 0, run.stderr
    return run.stdout


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({}, "needs a display"),
        ({"DISPLAY": "not a display"}, "The editor cannot start"),
        ({"QT_QPA_PLATFORM": "nonesuch"}, "Unset QT_QPA_PLATFORM"),
    ],
)
def test_without_a_display_it_says_what_to_do(settings, advice):
    message = said(**settings)
    assert advice in message
    assert "scart --help" in message


@pytest.mark.parametrize("library", ["libEGL.so.1", "libxcb-cursor.so.0"])
def test_with_a_broken_library_it_says_what_to_install(tmp_path, library):
    (tmp_path / library).write_bytes(b"")
    message = said(DISPLAY="not a display", LD_LIBRARY_PATH=str(tmp_path))
    assert library in message
    assert "sudo apt install" in message


def test_it_ends_cleanly_with_something_on_the_clipboard(boats):
    run = subprocess.run(
        [sys.executable, "-c", _COPY_AND_QUIT, boats], capture_output=True, text=True, timeout=60
    )
    assert (run.returncode, "Traceback" in run.stderr) == (0, False), run.stderr


@pytest.fixture
def display():
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("Xvfb and xdotool are not installed")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1500x950x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


def test_a_drag_with_a_real_pointer(display, boats, pytestconfig):
    settings = environment(DISPLAY=display)

    def pointer(*words):
        subprocess.run(["xdotool", *map(str, words)], env=settings, check=True)

    command = [sys.executable, "-c", _DRAG, str(boats)]
    with subprocess.Popen(
        command, env=settings, stdout=subprocess.PIPE, text=True, cwd=pytestconfig.rootpath
    ) as editor:
        try:
            (x, y), (end_x, end_y) = json.loads(editor.stdout.readline())
            pointer("mousemove", x, y, "mousedown", 1)
            for wiggle in itertools.cycle((0, 1)):
                pointer("mousemove", end_x + wiggle, end_y)
                if select.select([editor.stdout], [], [], 0.1)[0]:
                    break
            assert editor.stdout.readline() == 'Add "Hull" after "Title"\n'
            pointer("mouseup", 1)
            assert json.loads(editor.stdout.readline())[:3] == ["Title", "Hull", "Summary"]
        finally:
            editor.kill()
