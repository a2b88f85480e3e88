"""Comparisons that know which published profiles use what."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from registry_server.catalogue import Catalogue, Version
from registry_server.store.transaction import Store
from vocab.comparison import Comparison, compare
from vocab.model import Document
from vocab.registry import Reference


def profiles_using(store: Store, iri: str, languages: Sequence[str] = ()) -> list[Reference]:
    """The profiles whose latest versions use an element, class or scheme."""
    catalogue = Catalogue.of(store)
    uses = (use for kind in ("element", "class", "scheme") for use in catalogue.usages(iri, languages, kind))
    return list(dict.fromkeys(use.profile for use in uses))


def compare_with(store: Store, old: Version, new: Document, languages: Sequence[str]) -> Comparison:
    used_by = partial(profiles_using, store, languages=languages)
    return compare(Catalogue.of(store).document(old), new, languages, used_by)


def two_versions(catalogue: Catalogue, old: str, new: str) -> tuple[Version, Version]:
    """With no `old`, the version before `new`; with no `new`, the latest of `old`."""
    if old:
        earlier = catalogue.require(old)
        return earlier, catalogue.require(new or earlier.latest_path)
    later = catalogue.require(new)
    return catalogue.require(f"{later.latest_path}/{max(later.number - 1, 1)}"), later
