"""The status bar: the state of the check, the agency, and the language of labels."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from itertools import islice

from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QStatusBar, QToolButton

from scart_desktop.editor.problems.panel import summary
from scart_desktop.editor.problems.watcher import ProblemWatcher
from scart_desktop.editor.session.session import Session, system_language
from scart_desktop.editor.widgets.dialogs import ask_text
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import menu_text
from vocab.editing.field_input import read_language
from vocab.editing.fields import EditError

_ITEMS_SAMPLED = 3000


def language_name(tag: str) -> str:
    language = QLocale.codeToLanguage(tag.partition("-")[0])
    return (
        tag if language == QLocale.Language.AnyLanguage else f"{QLocale.languageToString(language)} ({tag})"
    )


class StatusBar(QStatusBar):
    def __init__(self, session: Session, watcher: ProblemWatcher, actions: Mapping[str, QAction]) -> None:
        super().__init__(sizeGripEnabled=False)
        self._session, self._watcher = session, watcher
        self.check = self._button("good", "Show the problems")
        self.agency = self._button("agency", "The agency that is responsible for this document")
        self.language = self._button("language", "The language in which labels are shown and typed")
        self.check.clicked.connect(actions["problems"].trigger)
        self.agency.clicked.connect(actions["agency"].trigger)
        self.language.clicked.connect(actions["language"].trigger)
        for signal in (watcher.changed, session.changed, session.language_changed):
            signal.connect(self._refresh)
        self._refresh()

    def offer_languages(self) -> None:
        session, menu = self._session, QMenu(self)
        used = {tag for item in islice(session.document, _ITEMS_SAMPLED) for tag in item.label.languages}
        for tag in sorted({*used, session.language, system_language()} - {""}, key=language_name):
            action = menu.addAction(language_name(tag), partial(session.set_language, tag))
            action.setCheckable(True)
            action.setChecked(tag == session.language)
        menu.addSeparator()
        menu.addAction("Another Language…", self._ask_language)
        menu.aboutToHide.connect(menu.deleteLater)
        corner = self.language.mapToGlobal(self.language.rect().topLeft())
        corner.setY(corner.y() - menu.sizeHint().height())
        menu.popup(corner)

    def _ask_language(self) -> None:
        try:
            if tag := read_language(ask_text(self, "Language of Labels", "Its code:", "Use", "de")):
                self._session.set_language(tag)
        except EditError as error:
            self._session.tell(str(error), "warning")

    def _button(self, picture: str, purpose: str) -> QToolButton:
        button = QToolButton(autoRaise=True)
        button.setToolTip(purpose)
        button.setAccessibleDescription(purpose)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setIcon(icon(picture))
        self.addPermanentWidget(button)
        return button

    def _refresh(self) -> None:
        words, picture = summary(self._watcher)
        self.check.setText(words)
        self.check.setIcon(icon(picture))
        self.agency.setText(
            menu_text(self._session.label(self._session.document.agency or "")[:50] or "No agency")
        )
        self.language.setText(language_name(self._session.language))
