"""Small questions and messages, with users' text kept as text."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, MARGIN, plain_label, primary_button
from vocab.files import is_url

TABLE_PATTERNS = "*.csv *.tsv *.txt *.xlsx *.ods *.md"
SPREADSHEETS = f"Spreadsheets ({TABLE_PATTERNS})"
_Role = QMessageBox.ButtonRole


class Dialog(QDialog):
    """A column of content above a row of buttons."""

    def __init__(self, parent: QWidget | None, title: str, accept: str, width: int = 440) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(width)
        self.body = QVBoxLayout()
        self.body.setSpacing(GAP)
        self.buttons = QDialogButtonBox(self)
        self.accept_button = primary_button(accept)
        self.cancel_button = QPushButton("Cancel", autoDefault=False)
        self.buttons.addButton(self.accept_button, QDialogButtonBox.ButtonRole.AcceptRole)
        self.buttons.addButton(self.cancel_button, QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.accept_button.setDefault(True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(*[MARGIN + GAP] * 4)
        layout.setSpacing(MARGIN + GAP)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.buttons)

    def run(self) -> bool:
        """Whether it was accepted. Its widgets last until the caller returns to the event loop."""
        accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return accepted


def ask_text(
    parent: QWidget | None, title: str, question: str, accept: str = "Add", example: str = ""
) -> str:
    """The answer, or "" if the user cancels."""
    dialog, answer = Dialog(parent, title, accept), QLineEdit(placeholderText=example)
    answer.setAccessibleName(question)
    answer.textChanged.connect(lambda text: dialog.accept_button.setEnabled(bool(text.strip())))
    dialog.accept_button.setEnabled(False)
    dialog.body.addWidget(plain_label(question))
    dialog.body.addWidget(answer)
    answer.setFocus()
    return answer.text().strip() if dialog.run() else ""


def ask_url(parent: QWidget | None, title: str, question: str, accept: str) -> str:
    """As `ask_text`, with https:// put before an answer that is not yet a URL."""
    answer = ask_text(parent, title, question, accept, "https://")
    return answer if not answer or is_url(answer) else f"https://{answer}"


def choose(parent: QWidget | None, question: str, detail: str, accept: str, destructive: str = "") -> str:
    """The text of the button that was pressed, or "" for Cancel."""
    box = _box(parent, "warning", question, detail)
    box.setDefaultButton(box.addButton(accept, _Role.AcceptRole))
    if destructive:
        box.addButton(destructive, _Role.DestructiveRole)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.exec()
    box.deleteLater()
    return {_Role.AcceptRole: accept, _Role.DestructiveRole: destructive}.get(
        box.buttonRole(box.clickedButton()), ""
    )


def inform(parent: QWidget | None, message: str, detail: str = "", *, is_failure: bool = False) -> None:
    box = _box(parent, "error" if is_failure else "info", message, detail)
    box.exec()
    box.deleteLater()


def show_notes(parent: QWidget, notes: str) -> None:
    dialog, text = (Dialog(parent, "Notes", "Close", 640), QPlainTextEdit(readOnly=True))
    text.setAccessibleName("Notes")
    text.setPlainText(notes.replace("\n", "\n\n"))
    dialog.body.addWidget(text)
    dialog.cancel_button.hide()
    dialog.run()


def _box(parent: QWidget | None, picture: str, message: str, detail: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("SCART")
    box.setIconPixmap(icon(picture).pixmap(32))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText("\n\n".join(filter(None, (message, detail))))
    return box


def ask_files(parent: QWidget | None, title: str, folder: Path, filters: Sequence[str]) -> list[Path]:
    names, _ = QFileDialog.getOpenFileNames(
        parent, title, str(folder), ";;".join([*filters, "All files (*)"])
    )
    return [Path(name) for name in names]


def ask_destination(parent: QWidget, title: str, proposal: Path, endings: dict[str, str]) -> Path | None:
    """`endings` maps each format's name to its ending, which is added before overwriting is confirmed."""
    filters = {f"{name} (*{ending})": ending for name, ending in endings.items()}
    dialog = QFileDialog(parent, title, str(proposal))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(filters))
    dialog.selectNameFilter(
        next((name for name in filters if filters[name] == proposal.suffix), next(iter(filters)))
    )
    dialog.setDefaultSuffix(filters[dialog.selectedNameFilter()])
    dialog.filterSelected.connect(lambda name: dialog.setDefaultSuffix(filters[name]))
    accepted = dialog.exec()
    dialog.deleteLater()
    return Path(dialog.selectedFiles()[0]) if accepted else None
