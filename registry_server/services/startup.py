"""Opens a registry's store, making or upgrading its database."""

from __future__ import annotations

from registry_server.catalogue.profiles import CatalogueProfiles
from registry_server.database.migrate import migrate
from registry_server.settings import Settings
from registry_server.store.accounts.builtin import ensure_builtins
from registry_server.store.transaction import Store


def open_store(settings: Settings) -> Store:
    """Close it, or use it in a `with` block."""
    store = Store(settings, CatalogueProfiles)
    try:
        migrate(store.database)
        ensure_builtins(store)
    except BaseException:
        store.close()
        raise
    return store
