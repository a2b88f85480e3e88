"""A thing is not a document, so its URI leads to one (https://www.w3.org/TR/cooluris/#r303uri)."""

from __future__ import annotations

from registry_server.http.negotiation import preferences
from registry_server.services.linked_data.descriptions import data_url
from registry_server.store.entries.model import Entry
from vocab.rdf.syntaxes import Syntax


def document_about(entry: Entry, accept: str) -> str | None:
    """A page for a browser, and the data for a client that asks for RDF. None for one that does neither."""
    for media_type in map(str.lower, preferences(accept)):
        if media_type in ("text/html", "application/xhtml+xml"):
            return f"{entry.addresses.site}portfolios/{entry.context}/entries/{entry.id}"
        if Syntax.for_media_type(media_type):
            return data_url(entry.addresses, entry.resource)
        if media_type == "application/json":
            break
    return None
