"""A search of several catalogues at once, as a list that fills as each one answers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractListModel, QModelIndex, QObject, Qt, QTimer, Signal

from scart_desktop.editor.outline.model import Index
from scart_desktop.editor.search.catalogues import SearchSource
from scart_desktop.editor.session.mime_data import DragPayload
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import BackgroundRunner
from vocab.editing.drop_plan import NOUNS, DraggedItem
from vocab.model import Document
from vocab.registry import Hit, Match, Page
from vocab.text import fold
from vocab.wording import count, listing

_PAGE = 40
_MOST = 200
_PAUSE_MS = 120
_SHORTEST_WORD, _MOST_WORDS = 3, 4
_ROOT = QModelIndex()


class SourcedHit(NamedTuple):
    hit: Hit
    source: SearchSource


class SearchModel(QAbstractListModel):
    status_changed = Signal()

    def __init__(
        self, session: Session, sources: Callable[[], Sequence[SearchSource]], parent: QObject
    ) -> None:
        super().__init__(parent)
        #: Whether what has only one of the words is listed too, the most alike first.
        self.is_loose = False
        self.found: list[SourcedHit] = []
        self.query = ""
        self._session, self._sources = session, sources
        self._kinds: Sequence[str] = ()
        self._limit = _PAGE
        self._runners: dict[SearchSource, BackgroundRunner] = {}
        self._pages: dict[SearchSource, Page] = {}
        self._failures: dict[SearchSource, str] = {}
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._ask)

    @property
    def busy(self) -> bool:
        return self._pause.isActive() or any(runner.busy for runner in self._runners.values())

    @property
    def failures(self) -> str:
        return "\n".join(self._failures.values())

    @property
    def status(self) -> str:
        if waiting := [source.name for source, runner in self._runners.items() if runner.busy]:
            return f"Searching {listing(waiting)}…"
        if self.busy or not self._pages:
            return ""
        total = len(self.found) + sum(page.total - len(page.hits) for page in self._heeded().values())
        return count(total, "match", "matches") if total else "Nothing found"

    @property
    def advice(self) -> str:
        """On a corrected query, or on what to try when nothing was found."""
        pages = [] if self.busy or not self.query else list(self._heeded().values())
        pages.sort(key=lambda page: (not page.total, not page.unfiltered, not page.suggestions))
        return pages[0].advice if pages else ""

    def search(self, query: str, kinds: Sequence[str]) -> None:
        self.query, self._kinds, self._limit = query.strip(), kinds, _PAGE
        for runner in self._runners.values():
            runner.cancel()
        self._pause.start()

    def payload(self, rows: Sequence[int]) -> DragPayload:
        chosen = [self.found[row] for row in rows]
        return DragPayload(
            tuple(DraggedItem(hit.kind, hit.iri, hit.label) for hit, _ in chosen), partial(_fetch, chosen)
        )

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.found)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsDragEnabled

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if not index.isValid():
            return None
        hit = self.found[index.row()].hit
        if role == Qt.ItemDataRole.AccessibleTextRole:
            return f"{hit.label}, {NOUNS[hit.kind]}, {hit.agency_name}. {hit.definition} {hit.why}".strip()
        return hit.label if role == Qt.ItemDataRole.DisplayRole else None

    def show_more(self) -> None:
        has_more = any(page.total > len(page.hits) for page in self._pages.values())
        if has_more and not self.busy and self._limit < _MOST:
            self._limit += _PAGE
            self._ask(keep=True)

    def _ask(self, *, keep: bool = False) -> None:
        self._failures = {}
        self._pages = self._pages if keep else {}
        # With nothing typed, a registry has nothing to say, but one's own document is short enough to list.
        sources = [
            each for each in self._sources() if self.query or each.address == self._session.document.iri
        ]
        for source in sources:
            if source not in self._runners:
                self._runners[source] = BackgroundRunner(self)
            search = _search_loosely if self.is_loose else _search
            work = partial(search, source, self.query, self._kinds, self._session.language, self._limit)
            self._runners[source].start(work, partial(self._answered, source), partial(self._failed, source))
        if not sources:
            self._show([])
        self.status_changed.emit()

    def _answered(self, source: SearchSource, page: Page) -> None:
        self._pages[source] = page
        self._merge()

    def _failed(self, source: SearchSource, reason: str) -> None:
        self._failures[source] = reason
        self._merge()

    def _heeded(self) -> dict[SearchSource, Page]:
        """What one catalogue takes for a typo is none if another finds it as it stands."""
        if any(page.total and not page.corrected for page in self._pages.values()):
            return {source: page for source, page in self._pages.items() if not page.corrected}
        return self._pages

    def _merge(self) -> None:
        """Named hits first, then each catalogue's in turn. Of copies, the most used is shown."""
        query, pages = fold(self.query), self._heeded()
        best: dict[tuple[str, str], SourcedHit] = {}
        ranked = [
            ((not hit.is_named and fold(hit.label) != query, rank, place), SourcedHit(hit, source))
            for place, source in enumerate(self._sources())
            for rank, hit in enumerate(pages[source].hits if source in pages else ())
        ]
        for _, found in sorted(ranked, key=lambda each: each[0]):
            key = found.hit.kind, found.hit.iri
            best[key] = max(
                best.get(key, found), found, key=lambda each: (not each.hit.starter, each.hit.used_by)
            )
        self._show(list(best.values()))
        self.status_changed.emit()

    def _show(self, found: list[SourcedHit]) -> None:
        held = len(self.found)
        if held and found[:held] == self.found:
            if found[held:]:
                self.beginInsertRows(_ROOT, held, len(found) - 1)
                self.found = found
                self.endInsertRows()
        else:
            self.beginResetModel()
            self.found = found
            self.endResetModel()


def _search(source: SearchSource, query: str, kinds: Sequence[str], language: str, limit: int) -> Page:
    return source.catalogue().search(query, kinds=kinds, languages=[language], limit=limit)


def _search_loosely(
    source: SearchSource, query: str, kinds: Sequence[str], language: str, limit: int
) -> Page:
    whole = _search(source, query, kinds, language, limit)
    words = [word for word in query.split() if len(word) >= _SHORTEST_WORD][:_MOST_WORDS]
    if whole.total >= limit or words == [query]:
        return whole
    partly = [hit for word in words for hit in _search(source, word, kinds, language, limit).hits]

    def likeness(hit: Hit) -> tuple[float, bool, int]:
        if hit in whole.hits and hit.match not in (Match.NONE, Match.WORDS):
            # The registry knew more than the words, and its order stands.
            return 1 if hit.match != Match.PART else 0.5, True, _MOST - whole.hits.index(hit)
        label = fold(hit.label).split()
        shared = sum(any(each.startswith(fold(word)) for word in words) for each in label)
        return shared / max(len(label), len(words), 1), hit in whole.hits, hit.used_by

    hits = sorted(dict.fromkeys([*whole.hits, *partly]), key=likeness, reverse=True)[:limit]
    return replace(whole, total=len(hits), hits=tuple(hits))


def _fetch(chosen: Sequence[SourcedHit]) -> Document:
    sources = dict.fromkeys(found.source for found in chosen)
    whole, *others = (
        source.catalogue().excerpt([each.hit.iri for each in chosen if each.source is source])
        for source in sources
    )
    for other in others:
        whole.put(*(item for item in other if item.label or not whole.get(type(item), item.iri)))
        whole.extra.merge(other.extra)
    return whole
