"""The built-in schemes as starter documents: one for the checks, and one for each list."""

from __future__ import annotations

from collections.abc import Iterator

from registry_server.catalogue.starter.vocabularies import STARTER
from vocab.model import Document
from vocab.rdf.namespaces import DCTERMS
from vocab.schemes.builtin import BUILT_IN, SCART_AGENCY, BuiltIn

#: The lists whose values are left out of the index, by what their IRIs begin with. Their 9,000 values would
#: triple the time that a new registry takes, and put each language and licence in the results several times.
UNINDEXED = {
    "http://id.loc.gov/vocabulary/iso639-2/": BUILT_IN["iso639-2"],
    "http://lexvo.org/id/iso639-3/": BUILT_IN["iso639-3"],
    "https://spdx.org/licenses/": BUILT_IN["spdx"],
}


def document_iri(listed: BuiltIn) -> str:
    return STARTER + listed.name


def scheme_documents() -> Iterator[Document]:
    checked = [each.scheme for each in BUILT_IN.values() if each.check]
    yield Document(STARTER + "checks", SCART_AGENCY.iri, [SCART_AGENCY, *checked])
    for listed in BUILT_IN.values():
        if listed.rows:
            # DCMI's schemes stand in its vocabulary, and stay when their values are replaced.
            scheme = [] if listed.iri in DCTERMS else [listed.scheme]
            values = () if listed in UNINDEXED.values() else listed.values
            yield Document(document_iri(listed), listed.agency.iri, [listed.agency, *scheme, *values])
