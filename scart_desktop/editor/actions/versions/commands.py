"""What the menus call. Each imports its dialogs when it is first used, so that the editor starts quickly."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from scart_desktop.editor.widgets.background import CancelledError, wait_for
from scart_desktop.editor.widgets.dialogs import inform
from vocab.errors import ScartError
from vocab.model import Document, Profile
from vocab.wording import quoted

if TYPE_CHECKING:
    from scart_desktop.editor.application import Application
    from scart_desktop.editor.window.main_window import DocumentWindow


def new_from_records(parent: QWidget | None, application: Application) -> None:
    from scart_desktop.editor.actions.versions.draft import draft_from_records

    _open(draft_from_records, parent, application)


def new_from_profile(parent: QWidget | None, application: Application) -> None:
    from scart_desktop.editor.actions.versions.derive import new_derived

    _open(new_derived, parent, application)


def _open(
    make: Callable[[QWidget | None, Application], Document | None],
    parent: QWidget | None,
    application: Application,
) -> None:
    try:
        document = make(parent, application)
    except CancelledError:
        return
    except ScartError as error:
        inform(parent, "No profile was made.", str(error), is_failure=True)
        return
    if document:
        # It exists nowhere else, so closing it must ask.
        application.show_document(document).session.history.resetClean()


def build_on_another(window: DocumentWindow) -> None:
    from scart_desktop.editor.actions.versions import derive

    derive.build_on_another(window)


def upgrade_parent(window: DocumentWindow) -> None:
    from scart_desktop.editor.actions.versions import derive

    derive.upgrade_parent(window)


def watch_parents(window: DocumentWindow) -> None:
    if any(profile.parent for profile in window.session.document.own(Profile)):
        from scart_desktop.editor.actions.versions import derive

        derive.watch_parents(window)


def compare_with_another(window: DocumentWindow) -> None:
    from scart_desktop.editor.actions.versions.choose import SchemaPicker
    from scart_desktop.editor.actions.versions.compare import CompareDialog

    application, session = window.application, window.session
    picker = SchemaPicker(
        window, session, application.sources, application.preferences.folder(), "Compare With"
    )
    if chosen := picker.choose():
        title = f"From {quoted(chosen.document.title([session.language]), 60)} to this document"
        CompareDialog(
            window, application, title, chosen.document, session.document.copy(), session.language
        ).run()


def compare_with_published(
    window: DocumentWindow, address: str | None = None, parent: QWidget | None = None
) -> None:
    """With the latest version in the registry at `address`, or else in the first that has one."""
    from scart_desktop.editor.actions.versions.compare import CompareDialog

    application, session, parent = window.application, window.session, parent or window
    known = [
        application.preferences.text("publish-to"),
        *(each.address for each in application.sources.registries),
    ]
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
    CompareDialog(parent, application, title, old, session.document.copy(), session.language, found).run()


def _published(iri: str, addresses: list[str]) -> tuple[str, Document]:
    from scart_desktop.registries import open_registry

    failures = []
    for address in addresses:
        try:
            if document := open_registry(address or None).latest(iri):
                return address, document
        except ScartError as error:
            failures.append(str(error))
    raise ScartError(" ".join(failures) or "This document has not been published in your registries.")
