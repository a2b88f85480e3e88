"""What actions need of the running application."""

from typing import Protocol

from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.credentials import TokenStore
from scart_desktop.editor.session.preferences import Preferences
from scart_desktop.editor.session.session import Session


class Services(Protocol):
    preferences: Preferences
    sources: Sources
    tokens: TokenStore

    def show_session(self, session: Session) -> object: ...
