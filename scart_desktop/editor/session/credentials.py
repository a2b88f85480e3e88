"""Tokens for registries, in the system's keyring where there is one. A password is never kept."""

from __future__ import annotations

import os
from contextlib import suppress

from scart_desktop.registries import open_registry
from vocab.registry import Registry

_SERVICE = "SCART"


class TokenStore:
    """Without a keyring a token lasts until the editor ends. A keyring may block: use a worker."""

    def __init__(self) -> None:
        self._held: dict[str, str] = {}

    def get(self, url: str) -> str:
        if url not in self._held:
            import keyring

            self._held[url] = (
                os.environ.get("SCART_TOKEN", "") if url == os.environ.get("SCART_REGISTRY") else ""
            )
            # Each backend fails in its own way, and any failure only means signing in again.
            with suppress(Exception):
                self._held[url] = self._held[url] or keyring.get_password(_SERVICE, url) or ""
        return self._held[url]

    def keep(self, url: str, token: str) -> None:
        import keyring

        self._held[url] = token
        with suppress(Exception):
            keyring.set_password(_SERVICE, url, token)

    def open_registry(self, url: str, account: tuple[str, str] | None) -> Registry:
        """The registry at `url` with its token, after signing in if a user and password are given."""
        if account:
            from scart_desktop.registries.remote import RemoteRegistry

            self.keep(url, RemoteRegistry(url).sign_in(*account))
        return open_registry(url or None, token=self.get(url) if url else None)

    def forget(self, url: str) -> None:
        import keyring

        self._held[url] = ""
        with suppress(Exception):
            keyring.delete_password(_SERVICE, url)
