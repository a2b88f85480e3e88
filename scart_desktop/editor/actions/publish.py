"""Publishing: choose a registry, see what will change, sign in, and get the address."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QWidget,
)

from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.actions.versions.changes import ChangeList
from scart_desktop.editor.actions.versions.compare import compare_with_published
from scart_desktop.editor.problems.panel import go_to
from scart_desktop.editor.problems.watcher import ProblemWatcher
from scart_desktop.editor.session.credentials import TokenStore
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import BackgroundRunner
from scart_desktop.editor.widgets.dialogs import Dialog
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, MARGIN, heading, plain_label, set_tone
from scart_desktop.registries import open_registry
from vocab.comparison import Comparison, compare
from vocab.editing.drop_plan import count_of
from vocab.files import is_url
from vocab.findings import Finding
from vocab.formats.large_schemes import MOST_COPIED
from vocab.model import Class, Document, Element, ElementSet, Profile, Scheme, Severity, Usage, Value
from vocab.registry import Publication, RefusedError, SignInError
from vocab.wording import count, quoted


class Preview(NamedTuple):
    summary: str
    #: Each with the name of its icon.
    lines: list[tuple[str, str]]
    is_signed_in: bool
    comparison: Comparison | None = None


class PublishDialog(Dialog):
    def __init__(
        self, parent: QWidget, session: Session, watcher: ProblemWatcher, services: Services
    ) -> None:
        super().__init__(parent, "Publish", "Publish", 620)
        preferences = services.preferences
        self.publication: Publication | None = None
        self._session, self._watcher, self._sources = session, watcher, services.sources
        self._preferences, self._tokens = preferences, services.tokens
        self._document = session.document.copy()
        self._preview: Preview | None = None
        self._listed: object = None
        self._runner = BackgroundRunner(self)
        self.title = heading(f"Publish {quoted(self._document.title([session.language]), 60)}")
        self.registry, self._add = (QComboBox(), QPushButton("Add…", autoDefault=False))
        self.registry.setAccessibleName("Registry")
        self.summary, self.message = plain_label(), plain_label(tone="error")
        self.advice = plain_label(
            f"This has over {MOST_COPIED:,} values. Publishing it from here is slow, and a shared registry "
            "may refuse it as too large. Publish the scheme's own SKOS file instead, on the registry's "
            "Publish page or with the command scart publish.",
            "warning",
        )
        self.lines = ChangeList("What will change")
        self.lines.setMinimumHeight(200)
        self._impact = self.buttons.addButton("Which Records Would Break…", self.buttons.ButtonRole.ResetRole)
        self._impact.clicked.connect(lambda: compare_with_published(self, session, services, self.address))
        self.user, self.password = (
            QLineEdit(preferences.text("user")),
            QLineEdit(echoMode=QLineEdit.EchoMode.Password),
        )
        self._sign_out = QPushButton("Sign Out", autoDefault=False)
        self.url, self.version_url = QLineEdit(readOnly=True), QLineEdit(readOnly=True)
        self._progress = QProgressBar(maximum=0, textVisible=False)
        self._progress.setMaximumHeight(4)
        self._lay_out()
        self._list_registries(preferences.text("publish-to"))
        self.registry.activated.connect(self._load_preview)
        self.lines.clicked.connect(self._go_to_error)
        self.lines.activated.connect(self._go_to_error)
        self._add.clicked.connect(self._add_registry)
        self._sign_out.clicked.connect(self._forget_token)
        for signal in (
            self._runner.busy_changed,
            watcher.changed,
            self.user.textChanged,
            self.password.textChanged,
        ):
            signal.connect(self._refresh)
        self._load_preview()

    @property
    def address(self) -> str:
        return str(self.registry.currentData())

    def accept(self) -> None:
        if self.publication:
            super().accept()
            return
        account = (self.user.text().strip(), self.password.text()) if self._needs_password else None
        self.message.setText("")
        self._runner.start(
            partial(_publish, self.address, self._document, self._tokens, account), self._finish, self._fail
        )

    def reject(self) -> None:
        if self._runner.busy and self._preview:
            self._session.tell(
                "Publishing had begun, so the registry may still take this version.\n"
                "Choose Publish again to see what it has.",
                "warning",
            )
        super().reject()

    @property
    def _needs_password(self) -> bool:
        return self._preview is not None and not self._preview.is_signed_in

    def _lay_out(self) -> None:
        where = QHBoxLayout()
        where.setSpacing(GAP)
        where.addWidget(self.registry, 1)
        where.addWidget(self._sign_out)
        where.addWidget(self._add)
        self._where, self._account, self._result = (_form() for _ in range(3))
        self._where[1].addRow("Registry:", where)
        self._account[1].addRow("&User name:", self.user)
        self._account[1].addRow("Pass&word:", self.password)
        for label, field in (("Latest version:", self.url), ("This version:", self.version_url)):
            row, copy = QHBoxLayout(), QPushButton(icon("copy"), "Copy", autoDefault=False)
            copy.clicked.connect(lambda _=False, field=field: QApplication.clipboard().setText(field.text()))
            field.setAccessibleName(label)
            row.setSpacing(GAP)
            row.addWidget(field, 1)
            row.addWidget(copy)
            self._result[1].addRow(label, row)
        self.body.addWidget(self.title)
        self.body.addWidget(self.advice)
        self.advice.setVisible(len(self._document.own(Value)) > MOST_COPIED)
        for part in (self._where[0], self.summary, self.lines, self._account[0], self._result[0]):
            self.body.addWidget(part)
        self.body.addWidget(self.message)
        self.body.addWidget(self._progress)
        self._result[0].hide()

    def _list_registries(self, chosen: str) -> None:
        self.registry.clear()
        for source in self._sources.registries:
            self.registry.addItem(
                source.name + ("" if source.address else " (on this computer)"), source.address
            )
        self.registry.setCurrentIndex(max(self.registry.findData(chosen), 0))

    def _add_registry(self) -> None:
        if source := self._sources.ask_registry(self):
            self._list_registries(source.address)
            self._load_preview()

    def _forget_token(self) -> None:
        self._preview = None
        self._runner.start(
            partial(self._tokens.forget, self.address), lambda _: self._load_preview(), self._fail
        )

    def _load_preview(self) -> None:
        self._preview = None
        self.message.setText("")
        work = partial(_preview, self.address, self._document, self._tokens, self._session.language)
        self._runner.start(work, self._show_preview, self._fail)

    def _show_preview(self, preview: Preview) -> None:
        self._preview = preview
        self._refresh()
        if self._needs_password:
            (self.password if self.user.text() else self.user).setFocus()

    def _errors(self) -> list[Finding]:
        problems = (each for found in self._watcher.problems.values() for each in found)
        return [each for each in problems if each.severity is Severity.ERROR]

    def _go_to_error(self, index: QModelIndex) -> None:
        for error in self._errors()[index.row() :][:1]:
            self.reject()
            go_to(self._session, error)

    def _refresh(self) -> None:
        if self.publication:
            return
        busy, preview, errors = self._runner.busy, self._preview, self._errors()
        if errors:
            which = "one" if errors[1:] else "it"
            summary = f"{count(len(errors), 'error')} must be mended first. Click {which} to go to its field."
            self._list(summary, _lines(errors))
        elif preview:
            self._list(preview.summary, preview.lines, preview.comparison)
        else:
            self._list("Asking the registry what it has…" if busy else "", [])
        is_filled = not self._needs_password or bool(self.user.text().strip() and self.password.text())
        self.accept_button.setEnabled(preview is not None and is_filled and not errors and not busy)
        self.accept_button.setText("Sign In and Publish" if self._needs_password else "Publish")
        self._account[0].setVisible(self._needs_password and not errors)
        self._sign_out.setVisible(bool(self.address and preview and preview.is_signed_in))
        self._where[0].setEnabled(not (busy and preview))
        self._progress.setVisible(busy)
        self.message.setVisible(bool(self.message.text()))

    def _list(self, summary: str, lines: list[tuple[str, str]], comparison: Comparison | None = None) -> None:
        self.summary.setText(summary)
        if (lines, comparison) != self._listed:
            self._listed = lines, comparison
            self.lines.clear()
            for picture, text in lines:
                self.lines.add(text, picture)
            if comparison:
                self.lines.add_comparison(comparison)
        self._impact.setVisible(bool(comparison and comparison.changes))

    def _fail(self, reason: str) -> None:
        self.message.setText(reason)
        self._refresh()

    def _finish(self, outcome: Publication | SignInError | RefusedError) -> None:
        if isinstance(outcome, Publication):
            self._show_address(outcome)
            return
        assert self._preview
        if isinstance(outcome, SignInError):
            self._show_preview(self._preview._replace(is_signed_in=False))
            self.password.selectAll()
        elif outcome.problems:
            self._preview = Preview(
                "The registry found these problems.", _lines(list(outcome.problems)), True
            )
        else:
            self._preview = self._preview._replace(is_signed_in=True)
        self._fail(str(outcome))

    def _show_address(self, publication: Publication) -> None:
        self.publication = publication
        self._preferences.keep("publish-to", self.address)
        self._preferences.keep("user", self.user.text().strip())
        self.password.clear()
        version = f"version {publication.version}"
        self.title.setText(f"Published as {version}" if publication.created else f"This is {version} already")
        where = (
            "Colleagues can find it in the registry, and"
            if self.address
            else "It is on this computer only. Your searches find it, and scart validate can"
        )
        self.summary.setText(f"{where} check records against it by either address.")
        set_tone(self.summary, "muted")
        for field, url in ((self.url, publication.url), (self.version_url, publication.version_url)):
            field.setText(url)
            field.setCursorPosition(0)
        for part in (
            self._where[0],
            self._account[0],
            self.advice,
            self.lines,
            self.message,
            self._progress,
            self.cancel_button,
            self._impact,
        ):
            part.hide()
        self._result[0].show()
        if self.address and is_url(publication.url):
            visit = self.buttons.addButton("Open in Browser", self.buttons.ButtonRole.ActionRole)
            visit.clicked.connect(lambda: QDesktopServices.openUrl(QUrl(publication.url)))
        self.accept_button.setText("Done")
        self.accept_button.setEnabled(True)
        self.adjustSize()


def _form() -> tuple[QWidget, QFormLayout]:
    holder = QWidget()
    form = QFormLayout(holder, horizontalSpacing=MARGIN, verticalSpacing=GAP)
    form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    form.setContentsMargins(0, GAP // 2, 0, GAP // 2)
    return holder, form


def _lines(problems: list[Finding]) -> list[tuple[str, str]]:
    return [(each.severity.value, each.message) for each in problems]


def _preview(url: str, document: Document, tokens: TokenStore, language: str) -> Preview:
    published = open_registry(url or None).latest(document.iri)
    is_signed_in = not url or bool(tokens.get(url))
    if published is None:
        named = [unit for kind in (Profile, ElementSet, Scheme) for unit in document.own(kind)]
        lines = [(unit.kind, document.label(unit, [language])) for unit in named]
        numbers = [(kind.kind, len(document.own(kind))) for kind in (Usage, Element, Class, Value)]
        lines += [(kind, count_of(number, kind)) for kind, number in numbers if number]
        agency = document.label(document.agency or "", [language])
        return Preview(
            f"This will be its first version here, under the agency {agency}.", lines, is_signed_in
        )
    comparison = compare(published, document, [language])
    return Preview(f"Since the latest published version: {comparison.summary}", [], is_signed_in, comparison)


def _publish(
    url: str, document: Document, tokens: TokenStore, account: tuple[str, str] | None
) -> Publication | SignInError | RefusedError:
    """The two refusals are returned, since the dialog answers each in its own way."""
    try:
        return tokens.open_registry(url, account).publish(document)
    except SignInError as refusal:
        tokens.forget(url)
        return refusal
    except RefusedError as refusal:
        return refusal
