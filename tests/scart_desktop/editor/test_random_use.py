"""Clicks, right-clicks, drags, types and undoes at random. SCART_SEEDS=100-200 tries other seeds."""

import logging
import os
import random

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QLineEdit, QMenu, QProgressDialog

from tests.helpers.editor_driver import (
    LEFT,
    NO_KEYS,
    activate,
    drag_from,
    drop,
    pause,
    point_at,
    press,
    right_click,
    search,
    show_diagram,
    until,
)
from vocab.derivation import Parent, derive
from vocab.formats.specification.boxes import boxes_of
from vocab.model import Agency, Document, Profile, Text

FIRST, LAST = map(int, os.environ.get("SCART_SEEDS", "1-2").split("-"))
STEPS = 120
CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier
KEYS = [
    "Up",
    "Down",
    "Left",
    "Right",
    "Return",
    "Esc",
    "F2",
    "Del",
    "Space",
    "Ctrl+A",
    "Ctrl+C",
    "Ctrl+X",
    "Ctrl+V",
    "Ctrl+G",
    "Ctrl+K",
    "Alt+Up",
    "Alt+Down",
    "Ctrl+[",
    "Ctrl+]",
    "Ctrl+1",
    "Ctrl+1",
    "Ctrl+1",
    "Ctrl+2",
    "Ctrl+3",
    "Ctrl+T",
    "Ctrl+I",
]
WORDS = ("Author", "a", "0..2", "<b>&", "title", "de", "")
HITS = {"hull": "hull", "vessel": "Boat", "woods": "woods", "oak": "oak"}


def contents(document):
    return document.agency, set(document), set(document.extra)


class RandomUser:
    def __init__(self, window, seed):
        self.window, self.random, self.done = window, random.Random(seed), []
        self.history, self.diagram = window.session.history, show_diagram(window)
        #: What the document held after each step of its history.
        self.states = {None: contents(window.session.document)}
        self.history.indexChanged.connect(self.compare_with_earlier)
        self.answerer = QTimer(interval=2)
        self.answerer.timeout.connect(self.answer)
        self.answerer.start()

    def compare_with_earlier(self, index):
        now = contents(self.window.session.document)
        step = self.history.command(index - 1) if index else None
        assert self.states.setdefault(step, now) == now, f"undo or redo went wrong after {self.done[-5:]}"

    def answer(self):
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QDialog) or isinstance(dialog, QProgressDialog):
            return
        if isinstance(field := dialog.focusWidget(), QLineEdit):
            QTest.keyClicks(field, self.random.choice(WORDS))
        QTest.keyClick(dialog, self.random.choice([Qt.Key.Key_Return] * 4 + [Qt.Key.Key_Escape]))

    def step(self):
        acts = [self.click] * 6 + [self.drag, self.right_click, self.key] * 3 + [self.undo] * 2
        act = self.random.choice([*acts, self.double_click, self.type, self.fetch, self.filter, self.push])
        if QApplication.activePopupWidget():
            act = self.use_menu
        elif QApplication.focusWidget() is None:
            activate(self.window.workspace.tree)
        self.done.append(act.__name__)
        act()
        pause(0)
        until(lambda: not self.diagram.busy)

    def somewhere(self):
        """Mostly on a row of the table, or a box of the diagram."""
        tree, view, pick = self.window.workspace.tree, self.diagram.view, self.random
        if view.isVisible() and pick.random() < 0.35 and (spots := [spot for spot, _ in view.spots()]):
            spot = pick.choice(spots)
            view.scroll_to(spot.usage or spot.shape)
            area = view.area_of(spot).adjusted(-4, -4, 4, 4)
            return view, QPoint(
                pick.randint(area.left(), area.right()), pick.randint(area.top(), area.bottom())
            )
        tree.verticalScrollBar().setValue(tree.verticalScrollBar().value() + pick.choice([0, 0, 0, -6, 6]))
        return tree, QPoint(pick.randrange(tree.viewport().width()), pick.randrange(tree.viewport().height()))

    def click(self):
        view, point = self.somewhere()
        for _ in range(self.random.randint(1, 2)):
            QTest.mouseClick(view.viewport(), LEFT, self.random.choice([NO_KEYS] * 4 + [CTRL, SHIFT]), point)

    def double_click(self):
        view, point = self.somewhere()
        QTest.mouseClick(view.viewport(), LEFT, NO_KEYS, point)
        QTest.mouseDClick(view.viewport(), LEFT, NO_KEYS, point)

    def right_click(self):
        right_click(*self.somewhere())

    def use_menu(self):
        menu = QApplication.activePopupWidget()
        actions = (
            [each for each in menu.actions() if not each.isSeparator()] if isinstance(menu, QMenu) else []
        )
        if actions and self.random.random() < 0.7:
            action = self.random.choice(actions)
            self.done.append(action.text())
            QTest.mouseClick(menu, LEFT, NO_KEYS, menu.actionGeometry(action).center())
        else:
            press("Esc")

    def drag(self):
        self.let_go(drag_from(*self.somewhere()))

    def fetch(self):
        words, name = self.random.choice(list(HITS.items()))
        index, hits = (
            search(self.window, words, f"https://boats.example/terms/{name}"),
            self.window.search.hits,
        )
        self.let_go(drag_from(hits, point_at(hits, index)))

    def let_go(self, data):
        if data and not QApplication.activePopupWidget():
            view, point = self.somewhere()
            drop(view.viewport(), data, point, self.random.choice([NO_KEYS] * 4 + [CTRL]))

    def key(self):
        self.done.append(key := self.random.choice(KEYS))
        press(key)

    def type(self):
        QTest.keyClicks(QApplication.focusWidget(), self.random.choice(WORDS))
        press("Return")

    def filter(self):
        field = self.window.workspace.page.filter
        field.clear()
        QTest.keyClicks(field, self.random.choice(["", "", "e", "name"]))

    def push(self):
        buttons = self.window.inspector.findChildren(QAbstractButton)
        if buttons := [each for each in buttons if each.isVisible()]:
            QTest.mouseClick(self.random.choice(buttons), LEFT)

    def undo(self):
        name = self.random.choice(["undo", "undo", "redo"])
        for _ in range(self.random.randint(1, 3)):
            self.window.menus.actions[name].trigger()

    def finish(self):
        while popup := QApplication.activePopupWidget():
            popup.close()
        self.window.commit_typing()
        self.check_views()
        last = self.history.index()
        for index in (0, last):
            self.history.setIndex(index)
        self.check_views()

    def check_views(self):
        session, workspace = self.window.session, self.window.workspace
        for page in workspace.pages:
            page.catch_up()
            fresh = type(page.outline)(session)
            fresh.rebuild()
            fresh.set_filter(page.filter.text())
            rows = [
                {key: set(held) for key, held in each.tree.items() if held} for each in (fresh, page.outline)
            ]
            assert rows[0] == rows[1]
        workspace.open_view(workspace.profiles)
        until(lambda: not self.diagram.busy)
        profiles = filter(None, [workspace.current_top(Profile)])
        boxes = boxes_of(session.document, list(profiles), [session.language])
        assert list(self.diagram.view.diagram.boxes) == [box.shape for box in boxes]


def derived_from(document):
    agency = Agency(iri="https://heir.example/", label=Text.of("Heir", "en"))
    heir = Document("https://heir.example/document", agency.iri, [agency])
    heir.apply(derive(heir, Parent.within(document), Text.of("Stricter", "en")))
    return heir


@pytest.mark.parametrize("seed", range(FIRST, LAST + 1))
def test_nothing_raises_and_undo_restores_the_document(editor, window, seed, caplog):
    if seed % 2 == 0:
        window = editor.show_document(derived_from(window.session.document))
        window.resize(1400, 900)
        activate(window.workspace.tree)
    user = RandomUser(window, seed)
    try:
        for _ in range(STEPS):
            user.step()
        user.finish()
    finally:
        user.answerer.stop()
        if pane := window.records_dock.pane:
            pane.session.is_edited = False
        print(*user.done, sep=", ")
    # A command that fails tells the user and logs, where a slot would raise.
    assert not [each for each in caplog.records if each.levelno >= logging.ERROR]
    assert len(user.states) > 1
