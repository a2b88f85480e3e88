"""What a drag or the clipboard carries: the names of some items, and a way to get them in full."""

from __future__ import annotations

import secrets
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

from PySide6.QtCore import QMimeData, QPoint, QRect, Qt
from PySide6.QtGui import QDrag, QGuiApplication, QPainter, QPixmap
from PySide6.QtWidgets import QWidget

from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import GAP, colour
from scart_desktop.registries import open_registry
from vocab.editing.drop_plan import DraggedItem
from vocab.model import Document, Item
from vocab.model.embedded_terms import excerpt
from vocab.rdf.terms import label_from_iri

_MEDIA_TYPE = "application/x-scart-items"
#: The kind of a term of which only a link is known.
UNKNOWN = ""


class DragPayload(NamedTuple):
    items: tuple[DraggedItem, ...]
    #: Gives an excerpt that holds the items. It may ask a registry, so it runs off the UI thread.
    fetch: Callable[[], Document]
    #: The key of the session that they come from, if any.
    origin: str = ""
    #: Whether to copy what would otherwise move.
    is_copy: bool = False


# Mime data holds only a ticket. The latest few are honoured, so that a drag does not displace the clipboard.
_dragged: deque[tuple[bytes, DragPayload]] = deque(maxlen=2)
_copied: deque[tuple[bytes, DragPayload]] = deque(maxlen=1)


def payload_of(session: Session, items: Sequence[Item], *, is_copy: bool = False) -> DragPayload:
    """The items as they are now, whatever becomes of their document."""
    snapshot = session.document.copy()
    # What a derived profile inherits is shown as its own, without being in the document.
    snapshot.put(*items)
    dragged = tuple(DraggedItem(item.kind, item.iri, session.label(item)) for item in items)
    return DragPayload(
        dragged, partial(excerpt, snapshot, [item.iri for item in items]), session.key, is_copy
    )


def mime_data(payload: DragPayload, *, for_clipboard: bool = False) -> QMimeData:
    """Other programs get a line for each item: its label, a tab and its IRI."""
    ticket, data = secrets.token_hex(8).encode(), QMimeData()
    (_copied if for_clipboard else _dragged).append((ticket, payload))
    data.setData(_MEDIA_TYPE, ticket)
    data.setText("\n".join(f"{each.label}\t{each.iri}" for each in payload.items))
    return data


def leave_plain_text() -> None:
    """Call before the program ends. Qt would destroy our data after Python had gone, and crash."""
    clipboard = QGuiApplication.clipboard()
    if _copied and payload_in(clipboard.mimeData()) is _copied[0][1]:
        clipboard.setText(clipboard.text())


def payload_in(data: QMimeData | None) -> DragPayload | None:
    """What SCART put there, or the terms whose links were taken from a registry's pages."""
    if data is None:
        return None
    if data.hasFormat(_MEDIA_TYPE):
        ticket = bytes(data.data(_MEDIA_TYPE).data())
        return next((payload for each, payload in (*_dragged, *_copied) if each == ticket), None)
    addresses = [bytes(url.toEncoded().data()).decode() for url in data.urls()] or data.text()[:8000].split()
    links = [link for address in addresses if (link := _term_link(address))]
    if not links or len(links) < len(addresses):
        return None
    registry = links[0][0]
    iris = list(dict.fromkeys(iri for site, iri in links if site == registry))
    return DragPayload(
        tuple(DraggedItem(UNKNOWN, iri, label_from_iri(iri)) for iri in iris),
        lambda: open_registry(registry).excerpt(iris),
    )


def _term_link(address: str) -> tuple[str, str] | None:
    """
    >>> _term_link("https://example.org/registry/term?iri=urn%3Ax%23a")
    ('https://example.org/registry', 'urn:x#a')
    """
    try:
        parts = urlsplit(address)
    except ValueError:
        return None
    iris = parse_qs(parts.query).get("iri")
    if parts.scheme in ("http", "https") and parts.path.endswith("/term") and iris:
        return f"{parts.scheme}://{parts.netloc}{parts.path.removesuffix('/term')}", iris[0]
    return None


def start_drag(source: QWidget, payload: DragPayload) -> None:
    drag = QDrag(source)
    drag.setMimeData(mime_data(payload))
    drag.setPixmap(_badge(source, payload))
    drag.setHotSpot(QPoint(-14, -14))
    drag.exec(Qt.DropAction.CopyAction | Qt.DropAction.MoveAction, Qt.DropAction.CopyAction)


def _badge(source: QWidget, payload: DragPayload) -> QPixmap:
    first, metrics, ratio = payload.items[0], source.fontMetrics(), source.devicePixelRatioF()
    text = metrics.elidedText(first.label, Qt.TextElideMode.ElideRight, 220)
    text += f"  +{len(payload.items) - 1}" if payload.items[1:] else ""
    area = QRect(0, 0, metrics.horizontalAdvance(text) + 16 + 3 * GAP, metrics.height() + GAP + 2)
    pixmap = QPixmap(area.size() * ratio)
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(colour("base"))
    with QPainter(pixmap) as painter:
        painter.setPen(colour("accent"))
        painter.drawRect(area.adjusted(0, 0, -1, -1))
        icon(first.kind).paint(painter, QRect(GAP, 0, 16, area.height()))
        painter.setPen(colour("text"))
        painter.drawText(area.adjusted(2 * GAP + 14, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)
    return pixmap


def locations_in(data: QMimeData) -> list[str | Path]:
    """The files and web addresses in a drag from another program."""
    urls = [] if payload_in(data) else data.urls()
    return [
        Path(url.toLocalFile()) if url.isLocalFile() else url.toString()
        for url in urls
        if url.isLocalFile() or url.scheme() in ("http", "https")
    ]
