"""Reads and checks uploaded files of records by a published profile, in the sandbox."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, TypeVar, cast

from registry_server.sandbox import Sandbox
from registry_server.store.conformance.profiles import load, unpickled, with_published_values
from registry_server.store.transaction import Store
from vocab.files import Source
from vocab.findings import Report
from vocab.records.options import DEFAULT_OPTIONS, ReadOptions
from vocab.schemes.lookup import PublishedValues

if TYPE_CHECKING:
    from vocab.records.crosswalks.assignments import UnmatchedColumn

T = TypeVar("T")
#: A file of records may take this many times as long as one entry.
_FILE_FACTOR = 6


def check_file(store: Store, version: str, source: Source, options: ReadOptions = DEFAULT_OPTIONS) -> Report:
    """Judge an uploaded file of records. Call it outside a transaction: it can take a while."""
    seconds = store.settings.validation_seconds * _FILE_FACTOR
    run, pickled = store.shared(Sandbox).run, load(store, version).pickled
    return with_published_values(store, partial(run, seconds, _validate_file, pickled, source, options))


def unmatched_in_file(
    store: Store, version: str, source: Source, options: ReadOptions
) -> list[UnmatchedColumn]:
    """The columns of an uploaded table that match no field. Call it outside a transaction."""
    seconds = store.settings.validation_seconds * _FILE_FACTOR
    return store.shared(Sandbox).run(seconds, _find_unmatched, load(store, version).pickled, source, options)


def run_confined(
    store: Store, version: str | None, weight: float, function: Callable[..., T], *arguments: object
) -> T:
    """`function(profile, *arguments)` in the sandbox, with `weight` times as long as a file's check has."""
    seconds = store.settings.validation_seconds * _FILE_FACTOR * weight
    pickled = load(store, version).pickled if version else None
    return cast(T, store.shared(Sandbox).run(seconds, _with_profile, pickled, function, *arguments))


def _with_profile(pickled: bytes | None, function: Callable[..., T], *arguments: object) -> T:
    return function(unpickled(pickled) if pickled else None, *arguments)


def _find_unmatched(pickled: bytes, source: Source, options: ReadOptions) -> list[UnmatchedColumn]:
    from vocab.records.crosswalks.assignments import unmatched_columns

    loaded = unpickled(pickled)
    return unmatched_columns(
        source, loaded.document, None if loaded.profiles[1:] else loaded.profiles[0], options
    )


def _validate_file(
    pickled: bytes, source: Source, options: ReadOptions, published: PublishedValues | None
) -> Report:
    from vocab.validation.batch import validate_source

    return validate_source(unpickled(pickled).knowing(published), source, options)
