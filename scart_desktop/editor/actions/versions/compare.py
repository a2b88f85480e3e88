"""The window that says what changed, and which records would break."""

from __future__ import annotations

import threading
from collections.abc import Iterable
from functools import partial

from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.actions.versions.changes import ChangeList
from scart_desktop.editor.actions.versions.choose import SchemaPicker, record_buttons, registries_in
from scart_desktop.editor.session.credentials import TokenStore
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import BackgroundRunner, CancelledError, cancel_when, wait_for
from scart_desktop.editor.widgets.dialogs import Dialog, inform
from scart_desktop.editor.widgets.theme import GAP, heading, menu_text, plain_label, set_tone
from scart_desktop.registries import open_registry
from vocab.comparison import Comparison, compare
from vocab.comparison.impact import impact_on_files
from vocab.errors import ScartError
from vocab.findings import Impact
from vocab.model import Document, Profile
from vocab.registry import Reference, Registry, RegistryError, SignInError
from vocab.wording import quoted


class CompareDialog(Dialog):
    """`registry` is the address of the one in which `old` is published, "" being the personal one."""

    def __init__(
        self,
        parent: QWidget,
        services: Services,
        title: str,
        old: Document,
        session: Session,
        registry: str | None = None,
    ) -> None:
        super().__init__(parent, "Compare", "Close", 720)
        new, language = session.document.copy(), session.language
        self._services, self._old, self._new = services, old, new
        self._language, self._registry = language, registry
        self._comparing, self._checking = BackgroundRunner(self), BackgroundRunner(self)
        self._stop = threading.Event()
        self.summary, self.outcome = plain_label("Comparing…"), plain_label(tone="muted")
        self.changes, self.broken = ChangeList("Changes"), ChangeList("Records that would break")
        self.entries_button = QPushButton(autoDefault=False)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.changes, "Changes")
        if old.all(Profile) and new.all(Profile):
            self.tabs.addTab(self._records_page(), "Records That Would Break")
        for part in (heading(title), self.summary, self.tabs):
            self.body.addWidget(part)
        self.cancel_button.hide()
        self.resize(800, 620)
        self.finished.connect(lambda: self._stop.set())
        used_by = partial(_profiles_using, registries_in(services.sources))
        self._comparing.start(
            partial(compare, old, new, [language], used_by), self._show, self.summary.setText
        )

    def check_files(self, locations: list[str]) -> None:
        progress = cancel_when(self._restart())
        work = partial(
            impact_on_files, self._old, self._new, locations, languages=[self._language], progress=progress
        )
        self._checking.start(work, self._show_impact, self._say)

    def check_entries(self, account: tuple[str, str] | None = None) -> None:
        self._restart()
        work = partial(
            _impact, self._registry or "", self._services.tokens, account, self._old.iri, self._new
        )
        self._checking.start(work, self._show_impact, self._say)

    def _records_page(self) -> QWidget:
        page, row = QWidget(), QHBoxLayout()
        row.addWidget(plain_label("Try it on:", wrap=False))
        for button in record_buttons(self, self._services.preferences, self.check_files):
            row.addWidget(button)
        if self._registry is not None:
            name = self._registry.partition("://")[2] or "the Personal Registry"
            self.entries_button.setText(f"&Entries in {menu_text(name)}")
            self.entries_button.clicked.connect(lambda: self.check_entries())
            row.addWidget(self.entries_button)
        row.addStretch()
        progress = QProgressBar(maximum=0, textVisible=False)
        progress.setMaximumHeight(4)
        progress.hide()
        self._checking.busy_changed.connect(progress.setVisible)
        self.outcome.setText(
            "Records that have no error now, and would have one. Nothing is changed by trying."
        )
        column = QVBoxLayout(page)
        column.setContentsMargins(0, GAP, 0, 0)
        column.addLayout(row)
        for part in (self.outcome, progress, self.broken):
            column.addWidget(part)
        return page

    def _restart(self) -> threading.Event:
        self._stop.set()
        self._stop = threading.Event()
        self.broken.clear()
        self._say("Checking the records against both versions…", "muted")
        return self._stop

    def _show(self, comparison: Comparison) -> None:
        self.summary.setText(comparison.summary)
        set_tone(self.summary, "warning" if comparison.breaking else "good")
        self.changes.add_comparison(comparison)

    def _show_impact(self, impact: Impact | SignInError) -> None:
        if isinstance(impact, SignInError):
            self._say(str(impact), "warning")
            if account := _ask_account(self, str(impact), self._services.preferences.text("user")):
                self.check_entries(account)
            return
        self._say(impact.summary, "error" if impact.findings else "good" if impact.checked else "warning")
        self.broken.add_impact(impact)

    def _say(self, words: str, tone: str = "error") -> None:
        self.outcome.setText(words)
        set_tone(self.outcome, tone)


def _profiles_using(registries: list[Registry], iri: str) -> Iterable[Reference]:
    """A registry that does not answer is not asked again, and does not hold up the comparison."""
    for registry in list(registries):
        try:
            yield from registry.profiles_using(iri)
        except RegistryError:
            registries.remove(registry)


def _impact(
    url: str, tokens: TokenStore, account: tuple[str, str] | None, following: str, document: Document
) -> Impact | SignInError:
    try:
        return tokens.open_registry(url, account).impact(document, following)
    except SignInError as refusal:
        return refusal


def _ask_account(parent: QWidget, reason: str, user_name: str) -> tuple[str, str] | None:
    dialog = Dialog(parent, "Sign In", "Sign In")
    user = QLineEdit(user_name, placeholderText="User name")
    password = QLineEdit(placeholderText="Password", echoMode=QLineEdit.EchoMode.Password)
    dialog.body.addWidget(plain_label(reason))
    for field in (user, password):
        field.setAccessibleName(field.placeholderText())
        dialog.body.addWidget(field)
    (password if user_name else user).setFocus()
    return (user.text().strip(), password.text()) if dialog.run() else None


def compare_with_another(parent: QWidget, session: Session, services: Services) -> None:
    if chosen := SchemaPicker(parent, session, services, "Compare With").choose():
        title = f"From {quoted(chosen.document.title([session.language]), 60)} to this document"
        CompareDialog(parent, services, title, chosen.document, session).run()


def compare_with_published(
    parent: QWidget, session: Session, services: Services, address: str | None = None
) -> None:
    """With the latest version in the registry at `address`, or else in the first that has one."""
    known = [services.preferences.text("publish-to"), *(each.address for each in services.sources.registries)]
    addresses = list(dict.fromkeys(known)) if address is None else [address]
    try:
        found, old = wait_for(
            parent, "Asking for the published version…", partial(_published, session.document.iri, addresses)
        )
    except CancelledError:
        return
    except ScartError as error:
        inform(parent, "There is nothing to compare with.", str(error))
        return
    title = f"Since the version published in {found.partition('://')[2] or 'your personal registry'}"
    CompareDialog(parent, services, title, old, session, found).run()


def _published(iri: str, addresses: list[str]) -> tuple[str, Document]:
    failures = []
    for address in addresses:
        try:
            if document := open_registry(address or None).latest(iri):
                return address, document
        except ScartError as error:
            failures.append(str(error))
    raise ScartError(" ".join(failures) or "This document has not been published in your registries.")
