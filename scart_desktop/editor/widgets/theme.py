"""The look of the editor: named spacing, the light and dark palettes, and labels that keep text as text."""

from __future__ import annotations

import html
import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QPushButton, QSizePolicy

TIGHT, GAP, MARGIN, WIDE = 4, 8, 12, 24
APPEARANCES = ("system", "light", "dark")

#: Each colour by its purpose: light, then dark.
_COLOURS = {
    "window": ("#f3f4f6", "#25282e"),
    "base": ("#ffffff", "#1c1e23"),
    "stripe": ("#f8f9fb", "#212429"),
    "button": ("#fbfbfc", "#2a2d34"),
    "line": ("#d9dce2", "#3b4049"),
    "edge": ("#bcc1ca", "#4d535e"),
    "text": ("#1d2129", "#e6e8ec"),
    "muted": ("#646c7a", "#9ba3b0"),
    "disabled": ("#a3a9b4", "#636a76"),
    "accent": ("#2563c9", "#7fb0ff"),
    "primary": ("#2563c9", "#3570d4"),
    "selection": ("#d9e7fd", "#2b4168"),
    "error": ("#c02b2b", "#ff8b85"),
    "warning": ("#925c00", "#e8b657"),
    "info": ("#2563c9", "#7fb0ff"),
    "good": ("#1b7a43", "#6fd09a"),
    "error_ground": ("#fdeceb", "#452628"),
    "warning_ground": ("#fdf4dd", "#40361f"),
    "info_ground": ("#e9f1fe", "#233247"),
}
_ROLES = {
    "window": ("Window",),
    "base": ("Base", "ToolTipBase"),
    "stripe": ("AlternateBase",),
    "button": ("Button",),
    "line": ("Mid",),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText", "HighlightedText"),
    "muted": ("PlaceholderText",),
    "accent": ("Link", "LinkVisited", "Accent"),
    "selection": ("Highlight",),
}
_SHEET = """
QLabel[tone="muted"] { color: $muted; }
QLabel[tone="error"] { color: $error; }
QLabel[tone="warning"] { color: $warning; }
QLabel[tone="good"] { color: $good; }
QPushButton[primary="true"] {
    background: $primary; color: white; border: 1px solid $primary; border-radius: 4px; padding: 4px 14px;
}
QPushButton[primary="true"]:hover, QPushButton[primary="true"]:focus { border-color: $text; }
QPushButton[primary="true"]:disabled { background: $line; border-color: $line; color: $muted; }
QToolBar { border: none; padding: 4px 6px; spacing: 2px; }
QMainWindow > QToolBar { border-bottom: 1px solid $line; background: $window; }
QMainWindow::separator { background: $line; width: 1px; height: 1px; }
QSplitter::handle { background: $line; }
QStatusBar { border-top: 1px solid $line; }
QStatusBar::item { border: none; }
QTabBar { qproperty-drawBase: 0; }
QTabBar::tab { padding: 7px 12px; color: $muted; border: none; border-bottom: 2px solid transparent; }
QTabBar::tab:hover { color: $text; }
QTabBar::tab:selected { color: $text; border-bottom-color: $accent; }
QTabWidget::pane { border: none; border-top: 1px solid $line; }
QHeaderView::section:first { padding-left: 10px; }
QHeaderView::section {
    background: $base; color: $muted; padding: 5px 4px; border: none;
    border-bottom: 1px solid $line; border-top: 1px solid $line;
}
QTreeView { selection-background-color: transparent; }
QTreeWidget#standards { selection-background-color: $selection; }
QFrame#sheet { background: $base; border-left: 1px solid $line; }
QFrame#chip { background: $base; border: 1px solid $line; border-radius: 3px; }
QPushButton#link { border: 1px solid transparent; border-radius: 3px; color: $accent; padding: 1px 2px; }
QPushButton#link:disabled { color: $disabled; }
QPushButton#link:focus, QPushButton#link:hover { border-color: $accent; }
QToolButton#section { border: none; border-top: 1px solid $line; padding: 7px 0 3px 0; font-weight: bold; }
QToolButton#section:focus { color: $accent; }
QFrame[notice="error"] { background: $error_ground; }
QFrame[notice="warning"] { background: $warning_ground; }
QFrame[notice="info"] { background: $info_ground; }
"""
_WHERE_NOT_NATIVE = """
QLineEdit, QPlainTextEdit { background: $base; border: 1px solid $edge; border-radius: 3px; }
QLineEdit { padding: 3px; }
QDialogButtonBox { dialogbuttonbox-buttons-have-icons: 0; }
QLineEdit:focus, QPlainTextEdit:focus { border-color: $accent; }
QLineEdit:read-only, QPlainTextEdit[readOnly="true"] { background: $stripe; }
QComboBox QLineEdit, QAbstractSpinBox QLineEdit { border: none; padding: 0; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 12px; }
QScrollBar:horizontal { height: 12px; }
QScrollBar::handle { background: $edge; border-radius: 3px; margin: 3px; min-height: 28px; min-width: 6px; }
QScrollBar::handle:hover { background: $muted; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: none; }
"""


def is_dark() -> bool:
    return QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128


def colour(purpose: str) -> QColor:
    """A colour of the present palette: text, muted, accent, line, good, or a severity's name."""
    return QColor(_COLOURS[purpose][is_dark()])


def apply_theme(application: QApplication, appearance: str = "system") -> None:
    """macOS and Windows keep their own style and palette; elsewhere Qt's is given ours."""
    hints = application.styleHints()
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    hints.setColorScheme(schemes.get(appearance, Qt.ColorScheme.Unknown))
    dark = schemes.get(appearance, hints.colorScheme()) == Qt.ColorScheme.Dark
    sheet = _SHEET
    if sys.platform not in ("darwin", "win32"):
        application.setPalette(_palette(dark))
        sheet += _WHERE_NOT_NATIVE
    for name in sorted(_COLOURS, key=len, reverse=True):
        sheet = sheet.replace(f"${name}", _COLOURS[name][dark])
    application.setStyleSheet(sheet)


def _palette(dark: bool) -> QPalette:
    palette = QPalette(QColor(_COLOURS["button"][dark]), QColor(_COLOURS["window"][dark]))
    for name, roles in _ROLES.items():
        for role in roles:
            palette.setColor(QPalette.ColorRole[role], QColor(_COLOURS[name][dark]))
    for role in ("WindowText", "Text", "ButtonText"):
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], _COLOURS["disabled"][dark])
    return palette


def plain_label(text: str = "", tone: str = "", *, wrap: bool = True) -> QLabel:
    """A label that never reads its text as markup. `tone` is muted, error, warning or good."""
    label = QLabel(wordWrap=wrap, textFormat=Qt.TextFormat.PlainText)
    label.setProperty("tone", tone)
    label.setText(text)
    return label


def set_tone(label: QLabel, tone: str) -> None:
    if label.property("tone") != tone:
        label.setProperty("tone", tone)
        label.style().polish(label)


def link_button(text: str = "") -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.setObjectName("link")
    button.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
    return button


def heading(text: str = "", scale: float = 1.15) -> QLabel:
    label = plain_label(text)
    font = label.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(True)
    label.setFont(font)
    return label


def primary_button(text: str) -> QPushButton:
    button = QPushButton(text)
    set_primary(button, True)
    return button


def set_primary(button: QPushButton, is_primary: bool) -> None:
    button.setProperty("primary", is_primary)
    button.style().unpolish(button)
    button.style().polish(button)


def plain_tip(text: str) -> str:
    """Users' text as a tool tip, which Qt would otherwise read as markup."""
    return f"<p style='white-space:pre-wrap'>{html.escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    """Users' text for a menu or button, where an ampersand would otherwise mark a shortcut."""
    return text.replace("&", "&&")
