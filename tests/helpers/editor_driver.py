"""Using the editor as a person does: through mouse, key and drag events, and by answering its dialogs."""

import gc
import time
from contextlib import contextmanager
from dataclasses import replace
from unittest import mock

from PySide6.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import (
    QContextMenuEvent,
    QDrag,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QMouseEvent,
)
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QProgressDialog

from vocab.model import Change, Profile, Text

#: The labels that lead to the first shape of the worked example.
RESOURCE = ("Learning resources", "Resource")
LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
_ACTIONS = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction
_DEPTHS = {"before": 0.1, "on": 0.5, "after": 0.9}


@contextmanager
def garbage_collected_here():
    """As in the running editor, a worker thread must not be the one that destroys a widget."""
    gc.disable()
    try:
        yield
    finally:
        gc.collect()
        gc.enable()


def pause(milliseconds=10):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the editor never came to the expected state"
        pause()
    return result


def activate(widget):
    widget.window().activateWindow()
    until(widget.window().isActiveWindow)
    widget.setFocus()


def close_all(application):
    for window in list(application.windows):
        window.session.history.setClean()
        if records := window.records.window:
            records.session.state = None
        window.close()
    if application.welcome:
        application.welcome.close()
        application.welcome.deleteLater()
    QApplication.clipboard().clear()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def index_of(tree, *labels, column=0):
    """The row reached by these labels from the top, which is opened and scrolled to."""
    index = tree.rootIndex()
    for label in labels:
        tree.expand(index)
        rows = (tree.rows.index(number, 0, index) for number in range(tree.rows.rowCount(index)))
        index = next(row for row in rows if row.data() == label)
    tree.scrollTo(index)
    return index.siblingAtColumn(column)


def labels_under(tree, *labels):
    parent = index_of(tree, *labels)
    return [tree.rows.index(number, 0, parent).data() for number in range(tree.rows.rowCount(parent))]


def point_at(view, index, where="on"):
    area = view.visualRect(index)
    return QPoint(area.left() + 30, area.top() + int(area.height() * _DEPTHS[where]))


def click(view, index, keys=NO_KEYS):
    activate(view)
    QTest.mouseClick(view.viewport(), LEFT, keys, point_at(view, index))


def right_click(view, point):
    QTest.mouseClick(view.viewport(), Qt.MouseButton.RightButton, NO_KEYS, point)
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, view.viewport().mapToGlobal(point))
    QApplication.sendEvent(view.viewport(), event)


def press(keys):
    """A key or shortcut such as "Ctrl+Z", wherever the focus is."""
    QTest.keySequence(QApplication.activePopupWidget() or QApplication.focusWidget(), keys)
    pause(1)


def type_over(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)


def type_in_cell(tree, index, text):
    click(tree, index)
    press("F2")
    type_over(QApplication.focusWidget(), text)
    press("Return")


def choose_in_cell(tree, index, text):
    click(tree, index)
    if not tree.menu.isVisible():
        click(tree, index)
    action = next(each for each in tree.menu.actions() if each.text().startswith(text))
    QTest.mouseClick(tree.menu, LEFT, NO_KEYS, tree.menu.actionGeometry(action).center())


def search(window, words, iri):
    """Type into Search Registry, and return the index of the hit with this IRI."""
    search_model = window.search.search_model
    activate(window.search.field)
    type_over(window.search.field, words)
    until(lambda: not search_model.busy)
    index = search_model.index([found.hit.iri for found in search_model.found].index(iri))
    window.search.hits.scrollTo(index)
    return index


def hover(widget, data, point, keys=NO_KEYS):
    """Bring a drag to a point, and return whether a drop there would be taken."""
    enter = QDragEnterEvent(QPointF(point), _ACTIONS, data, LEFT, keys)
    QApplication.sendEvent(widget, enter)
    move = QDragMoveEvent(QPointF(point), _ACTIONS, data, LEFT, keys)
    move.setAccepted(enter.isAccepted())
    QApplication.sendEvent(widget, move)
    return move.isAccepted()


def leave(widget):
    QApplication.sendEvent(widget, QDragLeaveEvent())


def drop(widget, data, point, keys=NO_KEYS):
    """Returns the hint that a tree showed beforehand."""
    is_taken = hover(widget, data, point, keys)
    hint = getattr(widget.parent(), "hint", None)
    event = QDropEvent(QPointF(point), _ACTIONS, data, LEFT, keys) if is_taken else QDragLeaveEvent()
    QApplication.sendEvent(widget, event)
    pause()
    return hint


def pick_up(view, index):
    data = drag_from(view, point_at(view, index))
    assert data is not None
    return data


def drag_from(view, start):
    """Press and move, as far as Qt's own drag loop, which needs a real pointer. Returns its data, if any."""
    taken = []

    class Drag(QDrag):
        def setMimeData(self, data):
            taken.append(data)

        def exec(self, *_):
            return Qt.DropAction.IgnoreAction

    with mock.patch("scart_desktop.editor.session.mime_data.QDrag", Drag):
        QTest.mousePress(view.viewport(), LEFT, NO_KEYS, start)
        for step in (2, 20, 40):
            place = QPointF(start + QPoint(step, 0))
            moved = QMouseEvent(QEvent.Type.MouseMove, place, place, Qt.MouseButton.NoButton, LEFT, NO_KEYS)
            if not taken:
                QApplication.sendEvent(view.viewport(), moved)
        QTest.mouseRelease(view.viewport(), LEFT, NO_KEYS, start)
    return next(iter(taken), None)


def drop_on(tree, data, index=None, where="on", keys=NO_KEYS):
    """With no index, on the space below the rows."""
    point = point_at(tree, index, where) if index else tree.viewport().rect().bottomLeft() + QPoint(40, -20)
    return drop(tree.viewport(), data, point, keys)


def push(dialog, text):
    buttons = dialog.findChildren(QAbstractButton)
    button = next(each for each in buttons if each.text().replace("&", "").startswith(text))
    until(button.isEnabled)
    button.click()


def answering(command, *answers):
    """Run a command that opens modal dialogs. Each answer is a function of one, or the text of its button."""
    waiting, failures, timer = list(answers), [], QTimer(interval=5)

    outer = QApplication.activeModalWidget()

    def answer():
        dialog = QApplication.activeModalWidget()
        if dialog in (None, outer) or isinstance(dialog, QProgressDialog):
            return
        try:
            assert waiting, f"an unexpected dialog: {dialog.windowTitle()} {getattr(dialog, 'text', str)()}"
            reply = waiting.pop(0)
            activate(dialog.focusWidget() or dialog)
            push(dialog, reply) if isinstance(reply, str) else reply(dialog)
        except BaseException as failure:
            failures.append(failure)
            dialog.reject()

    timer.timeout.connect(answer)
    timer.start()
    try:
        result = command()
        until(lambda: failures or not waiting, 20)
    finally:
        timer.stop()
    if failures:
        raise failures[0]
    return result


def typing(text):
    """The answer to a dialog that asks for one thing, a file's name included."""

    def reply(dialog):
        type_over(dialog.focusWidget(), str(text))
        dialog.accept()

    return reply


def select(window, *labels):
    tree = window.workspace.tree
    click(tree, index_of(tree, *labels))
    return tree


def command(window, name):
    return window.menus.actions[name].trigger


def show_diagram(window):
    command(window, "diagram")()
    until(lambda: not window.diagram.busy)
    return window.diagram


def retitle(window, title):
    profile = window.session.document.own(Profile)[0]
    window.session.edit("Retitle", Change(put=(replace(profile, label=Text.of(title, "en")),)))
