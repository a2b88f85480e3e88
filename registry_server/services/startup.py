"""Opens a registry's store, making or upgrading its database."""

from __future__ import annotations

from sqlalchemy import delete, insert, select

from registry_server.catalogue.profiles import CatalogueProfiles
from registry_server.database.migrate import migrate
from registry_server.database.tables.store import properties
from registry_server.settings import Settings
from registry_server.store.accounts.builtin import ensure_builtins
from registry_server.store.editing import revalidate
from registry_server.store.transaction import Store

_BASE_URL = "base_url"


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


def last_base_url(store: Store) -> str | None:
    """The one that the registry was last served under; None if it never was."""
    with store.read() as tx:
        url: str | None = tx.connection.scalar(select(properties.c.value).filter_by(name=_BASE_URL))
    return url


def record_base_url(store: Store) -> None:
    """For commands to use. If it is new, the verdicts that may depend on it are made again."""
    if last_base_url(store) != store.addresses.site:
        with store.write() as tx:
            tx.connection.execute(delete(properties).filter_by(name=_BASE_URL))
            tx.connection.execute(insert(properties).values(name=_BASE_URL, value=store.addresses.site))
            revalidate.start_for_new_site(tx)
