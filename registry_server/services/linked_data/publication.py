"""A context's choice to be published as open data, under a licence."""

from __future__ import annotations

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError
from registry_server.store.access import GUEST, GUEST_ID
from registry_server.store.editing import sharing
from registry_server.store.entries import context_settings, reading
from registry_server.store.transaction import Transaction
from vocab.files import is_url
from vocab.rdf.terms import is_absolute_iri
from vocab.wording import listing, quoted

_SETTING = "licence"
#: The usual ones, by SPDX identifier. Any other can be given by its address.
LICENCES = {
    "CC0-1.0": "http://creativecommons.org/publicdomain/zero/1.0/",
    "CC-BY-4.0": "http://creativecommons.org/licenses/by/4.0/",
    "CC-BY-SA-4.0": "http://creativecommons.org/licenses/by-sa/4.0/",
    "ODbL-1.0": "http://opendatacommons.org/licenses/odbl/1.0/",
}


def licence_of(tx: Transaction, context: str) -> str:
    """Empty if the context is not published."""
    return str(context_settings.setting(tx, context, _SETTING) or "")


def name_of(licence: str) -> str:
    """
    >>> name_of(LICENCES["CC-BY-4.0"]), name_of("https://example.org/terms")
    ('CC BY 4.0', 'https://example.org/terms')
    """
    return next((name.replace("-", " ") for name, iri in LICENCES.items() if iri == licence), licence)


def published(tx: Transaction) -> dict[str, str]:
    """Each published context's licence, by the context's id."""
    return dict(sorted(context_settings.settings_named(tx, _SETTING).items()))


def reach(tx: Transaction, context: str) -> tuple[int, int]:
    """How many of a context's entries guests may read, and how many the principal may."""
    inside = entries.c.context == reading.get_context(tx, context).id
    return reading.count(tx.acting_as(GUEST), inside), reading.count(tx, inside)


def publish(tx: Transaction, context: str, licence: str, *, open_to_all: bool = False) -> None:
    """Only what guests may read is ever published. `open_to_all` lets them read the context."""
    known = {name.lower(): iri for name, iri in LICENCES.items()}
    licence = known.get(licence.strip().lower(), licence.strip())
    if not (is_url(licence) and is_absolute_iri(licence)):
        raise BadRequestError(
            f"Give the licence's address or {listing(LICENCES, 'or')}, not {quoted(licence)}."
        )
    home = reading.get_context(tx, context)
    if home.id in (CONTEXTS, PRINCIPALS):
        raise BadRequestError(f"{home.id} cannot be published.")
    context_settings.put_setting(tx, home.id, _SETTING, licence)
    if open_to_all:
        sharing.set_acl(tx, home, home.acl.granting("read", GUEST_ID))


def withdraw(tx: Transaction, context: str) -> None:
    """Who may read the context stays as it is."""
    context_settings.put_setting(tx, context, _SETTING, None)
