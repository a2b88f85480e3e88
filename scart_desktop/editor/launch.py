"""Starting the editor, or saying what this machine lacks for it."""

from __future__ import annotations

import ctypes
import os
import re
import signal
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

from vocab.errors import ScartError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from scart_desktop.editor.application import Application

_INSTALL = """Install what Qt needs, and start scart again:
  Debian, Ubuntu:  sudo apt install libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 \\
                   libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0
  Fedora:          sudo dnf install mesa-libEGL mesa-libGL fontconfig dbus-libs libxkbcommon-x11 \\
                   xcb-util-cursor xcb-util-wm xcb-util-keysyms"""
_ELSEWHERE = "Run it on a desktop, or through ssh -X."
_INSTEAD = "The commands, such as scart validate, work without the editor: see scart --help."
#: Qt aborts if no platform starts. This one always does, so it is named last and means failure.
_LAST_RESORT = "minimal"
#: By then the first window has been drawn.
_SETTLED_MS = 500


def run(files: Sequence[str]) -> int:
    qt, editor = start(files)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.excepthook = lambda _kind, error, _trace: editor.report_fault(error)
    try:
        return qt.exec()
    finally:
        editor.end()


def start(files: Sequence[str]) -> tuple[QApplication, Application]:
    """Everything up to the first window."""
    qt = _start_qt()
    from PySide6.QtCore import QTimer

    from scart_desktop.editor.application import Application
    from scart_desktop.editor.responsiveness import keep_responsive
    from scart_desktop.editor.widgets.icons import icon

    qt.setApplicationName("SCART")
    qt.setWindowIcon(icon("scart"))
    editor = Application()
    keep_responsive(qt, editor.window_closed)
    editor.apply_appearance()
    qt.styleHints().colorSchemeChanged.connect(editor.apply_appearance)
    editor.start(files)
    QTimer.singleShot(_SETTLED_MS, editor, editor.sources.prepare)
    return qt, editor


def _start_qt() -> QApplication:
    try:
        from PySide6.QtCore import qInstallMessageHandler
        from PySide6.QtWidgets import QApplication
    except ImportError as error:
        advice = (
            _INSTALL
            if sys.platform == "linux" and error.name != "PySide6"
            else "Run: pip install PySide6-Essentials"
        )
        raise ScartError(f"The editor cannot start: {_missing(str(error))}.\n{advice}\n{_INSTEAD}") from None
    if isinstance(running := QApplication.instance(), QApplication):
        return running
    if sys.platform in ("darwin", "win32"):
        return QApplication(["scart"])
    displays = (("wayland", "WAYLAND_DISPLAY"), ("xcb", "DISPLAY"))
    platforms = os.environ.get("QT_QPA_PLATFORM") or ";".join(
        name for name, key in displays if os.environ.get(key)
    )
    if not platforms:
        raise ScartError(f"The editor needs a display, and there is none. {_ELSEWHERE}\n{_INSTEAD}")
    qInstallMessageHandler(lambda *_: None)
    qt = QApplication(["scart", "-platform", f"{platforms};{_LAST_RESORT}"])
    qInstallMessageHandler(None)
    if qt.platformName() == _LAST_RESORT:
        raise ScartError(f"The editor cannot start: {_why_no_platform(platforms)}\n{_INSTEAD}")
    return qt


def _why_no_platform(platforms: str) -> str:
    from PySide6.QtCore import QLibraryInfo

    if "xcb" not in platforms and "wayland" not in platforms:
        return f'Qt has no platform "{platforms}". Unset QT_QPA_PLATFORM.'
    try:
        ctypes.CDLL(f"{QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)}/platforms/libqxcb.so")
    except OSError as error:
        return f"{_missing(str(error))}.\n{_INSTALL}"
    display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY") or ""
    return f'the display "{display}" cannot be reached. {_ELSEWHERE}'


def _missing(error: str) -> str:
    library = re.search(r"(\S+): cannot open shared object", error)
    return f"the system library {library[1]} is missing" if library else error
