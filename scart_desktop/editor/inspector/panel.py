"""The inspector's dock: a heading, and the sections for the selected item's kind."""

from __future__ import annotations

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from scart_desktop.editor.inspector.fields import RECORDS, SECTIONS, SHACL, Section
from scart_desktop.editor.inspector.form import FieldBox, SectionBox
from scart_desktop.editor.outline.usage_cells import kept_rules
from scart_desktop.editor.problems.watcher import ProblemWatcher
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.icons import icon, small_button
from scart_desktop.editor.widgets.theme import GAP, MARGIN, TIGHT, heading, plain_label, plain_tip
from vocab.editing.drop_plan import NOUNS
from vocab.model import Item, Profile, Shape, Usage


class Inspector(QScrollArea):
    def __init__(self, session: Session, sources: Sources, watcher: ProblemWatcher) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("Inspector")
        self.item: Item | None = None
        self._session, self._sources, self._watcher = session, sources, watcher
        self._sections: dict[tuple[type[Item], Section], SectionBox] = {}
        self._shown: list[SectionBox] = []
        self._picture, self._title, self._kind = QLabel(), heading(), plain_label(tone="muted")
        self._title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.notice = plain_label()
        self.notice.setProperty("notice", "info")
        self.notice.setMargin(GAP)
        self._copy = small_button("copy", "Copy its identifier")
        self._copy.clicked.connect(self._copy_iri)
        head, body = QHBoxLayout(), QWidget()
        head.setSpacing(GAP)
        head.addWidget(self._picture)
        head.addWidget(self._title, 1)
        head.addWidget(self._copy)
        self._column = QVBoxLayout(body)
        self._column.setContentsMargins(MARGIN, TIGHT, MARGIN, MARGIN)
        self._column.setSpacing(TIGHT)
        self._column.addLayout(head)
        self._column.addWidget(self._kind)
        self._column.addWidget(self.notice)
        self._column.addStretch()
        self.setWidget(body)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(280)
        self._problems_shown: object = None
        watcher.changed.connect(self._follow_problems)

    def sizeHint(self) -> QSize:
        return QSize(330, 600)

    def inspect(self, item: Item) -> None:
        self.item, self._problems_shown = item, self._watcher.problems
        self._picture.setPixmap(icon(item.kind).pixmap(20))
        self._title.setText(self._session.label(item)[:200])
        self._kind.setText(NOUNS[item.kind].capitalize())
        self._copy.setToolTip(plain_tip(f"Copy its identifier\n{item.iri}"))
        self.notice.setText(notice := "\n".join(self._notices(item)))
        self.notice.setVisible(bool(notice))
        parts = [(item, section) for section in SECTIONS[type(item)]]
        if shape := self._only_shape(item):
            parts.insert(1, (shape, RECORDS))
        if isinstance(subject := shape or item, Shape | Usage):
            parts.append((subject, SHACL))
        boxes = [self._section(type(item), section) for _, section in parts]
        for box in self._shown:
            if box not in boxes:
                box.hide()
        for place, (box, (shown, _)) in enumerate(zip(boxes, parts, strict=True), 3):
            box.load(shown, self._watcher.problems.get(shown.iri, ()))
            if boxes != self._shown:
                self._column.insertWidget(place, box)
                box.show()
        self._shown = boxes

    def field(self, name: str) -> FieldBox | None:
        """One of the fields that are shown, with its section opened."""
        return next((box for section in self._shown if (box := section.open_at(name))), None)

    def go_to(self, name: str) -> None:
        if box := self.field(name):
            box.show()
            box.editor.setFocus()
            QTimer.singleShot(30, box, lambda: self.ensureWidgetVisible(box))

    def _section(self, kind: type[Item], section: Section) -> SectionBox:
        if (kind, section) not in self._sections:
            self._sections[kind, section] = SectionBox(self._session, self._sources, section)
        return self._sections[kind, section]

    def _only_shape(self, item: Item) -> Shape | None:
        shapes = self._session.document.shapes_of(item.iri) if isinstance(item, Profile) else []
        return shapes[0] if len(shapes) == 1 and not shapes[0].label else None

    def _notices(self, item: Item) -> list[str]:
        document, notices = self._session.document, []
        if item.borrowed:
            notices.append(
                "A copy from another document, kept so that this one works offline. It is read-only."
            )
        if isinstance(item, Usage) and item.tightens and (profile := document.profile_of(item)):
            how = "Tightens a rule of" if item.iri in document else "Inherited from"
            notices.append(
                f"{how} {self._session.label(profile.parent or '')}. It can be made stricter, not looser."
            )
        subject = self._only_shape(item) or item
        if isinstance(subject, Shape | Usage) and (rules := kept_rules(document, subject)):
            notices += [
                "Also enforced, and edited under SHACL below:",
                *(f"• {rule[:400]}" for rule in rules[:12]),
            ]
        return notices

    def _follow_problems(self) -> None:
        if self.item and self._problems_shown != self._watcher.problems:
            self.inspect(self.item)

    def _copy_iri(self) -> None:
        if self.item:
            QApplication.clipboard().setText(self.item.iri)
            self._session.tell(f"Copied {self.item.iri}")
