"""The Help menu's guide and About box."""

from __future__ import annotations

from importlib.metadata import version

from PySide6.QtCore import qVersion
from PySide6.QtWidgets import QTextBrowser, QWidget

from scart_desktop.editor.widgets.dialogs import Dialog, inform

_DROPS = (
    ("An element", "a profile", "uses it there"),
    ("An element", "one of your elements", "makes yours a refinement of it"),
    ("An element set or a profile", "a profile", "adds all its elements"),
    ("An encoding scheme", "a usage or an element", "takes its values from the scheme"),
    ("A usage", "its own profile", "moves it; with Ctrl held, copies it"),
    ("A usage", "another profile", "copies it"),
    ("A shape", "a usage", "describes each value by that shape"),
    ("A class", "a profile, a shape or a usage", "says what the records or values are"),
    ("A value", "another value", "makes it narrower"),
    ("A file", "the window", "opens a schema, or checks records"),
)
_KEYS = (
    "<p><b>Without a mouse.</b> Select the place, search (Ctrl+F) and press Enter on a result. "
    "Between views and windows, copy or cut, select the place, and paste. Alt+Up and Alt+Down reorder. "
    "In a table, the arrow keys go from cell to cell and Enter edits one.</p>"
)


def show_guide(parent: QWidget) -> None:
    dialog, text = (Dialog(parent, "Dragging and Keys", "Close", 700), QTextBrowser())
    text.setAccessibleName("Guide")
    rows = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in _DROPS)
    head = "".join(f"<th align='left'>{word}</th>" for word in ("Drag", "onto", "and SCART"))
    text.setHtml(f"<table cellpadding='4' width='100%'><tr>{head}</tr>{rows}</table>{_KEYS}")
    text.setMinimumHeight(380)
    dialog.body.addWidget(text)
    dialog.cancel_button.hide()
    dialog.run()


def show_about(parent: QWidget) -> None:
    about = "Find metadata elements, build application profiles from them, publish them and check records."
    inform(
        parent, f"SCART {version('scart')}", f"{about}\n\nUnder the MIT licence. Built with Qt {qVersion()}."
    )
