"""The menu commands on versions. Each imports its dialogs on first use, so that the editor starts quickly."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from scart_desktop.editor.actions.services import Services
from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.session.session import Session
from scart_desktop.editor.widgets.background import CancelledError
from scart_desktop.editor.widgets.banner import Banner
from scart_desktop.editor.widgets.dialogs import inform
from vocab.errors import ScartError
from vocab.model import Document, Profile


def new_from_records(parent: QWidget | None, services: Services) -> None:
    from scart_desktop.editor.actions.versions.draft import draft_from_records

    _open(draft_from_records, parent, services)


def new_from_profile(parent: QWidget | None, services: Services) -> None:
    from scart_desktop.editor.actions.versions.derive import new_derived

    _open(new_derived, parent, services)


def _open(
    make: Callable[[QWidget | None, Services], Document | None],
    parent: QWidget | None,
    services: Services,
) -> None:
    try:
        document = make(parent, services)
    except CancelledError:
        return
    except ScartError as error:
        inform(parent, "No profile was made.", str(error), is_failure=True)
        return
    if document:
        # It exists nowhere else, so closing it must ask.
        services.show_session(session := Session(document))
        session.history.resetClean()


class VersionActions:
    """The commands that relate an open document to its parent profile or to another version."""

    def __init__(self, workspace: Workspace, services: Services) -> None:
        self._workspace, self._session, self._services = workspace, workspace.session, services

    def build_on_another(self) -> None:
        from scart_desktop.editor.actions.versions.derive import build_on_another

        build_on_another(self._workspace, self._services)

    def upgrade_parent(self) -> None:
        from scart_desktop.editor.actions.versions.derive import upgrade_parent

        upgrade_parent(self._workspace, self._services)

    def watch_parents(self, banner: Banner, attempt: Callable[[Callable[[], object]], None]) -> None:
        if any(profile.parent for profile in self._session.document.own(Profile)):
            from scart_desktop.editor.actions.versions.derive import watch_parents

            watch_parents(self._workspace, self._services, banner, attempt)

    def compare_with_another(self) -> None:
        from scart_desktop.editor.actions.versions.compare import compare_with_another

        compare_with_another(self._workspace, self._session, self._services)

    def compare_with_published(self) -> None:
        from scart_desktop.editor.actions.versions.compare import compare_with_published

        compare_with_published(self._workspace, self._session, self._services)
