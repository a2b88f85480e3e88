"""Loads published profiles and checks records against them, in a sandbox where that may run long."""

from __future__ import annotations

import hashlib
import pickle
import threading
from collections import OrderedDict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from registry_server.errors import BadRequestError, NotFoundError
from registry_server.sandbox import EndedError, Sandbox
from registry_server.store.conformance import linked_entries
from registry_server.store.conformance.unique_values import OtherEntries
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Postponed, Store, Transaction
from vocab.errors import ScartError
from vocab.findings import Report
from vocab.model import Document, Shape, Usage
from vocab.rdf.graph import Graph
from vocab.rdf.terms import is_iri
from vocab.schemes.lookup import PublishedValues, SchemeLookup
from vocab.wording import printable, quoted

if TYPE_CHECKING:
    from vocab.validation.validator import Validator

T = TypeVar("T")
#: The rules that a link can break only because nothing describes it.
_ABOUT_LINKS = ("class", "nested", "either")


@dataclass
class _Unprepared(Postponed):
    """A starter profile may be meant, and the catalogue has not been used yet."""

    store: Store

    def prepare(self) -> None:
        self.store.profiles.prepare()


def resolve(tx: Transaction, reference: str, shape: str | None = None) -> str:
    """The URL of the version that any address of a published profile names now."""
    try:
        version = tx.store.profiles.address(printable(reference))
    except NotFoundError as error:
        if tx.repeatable and not tx.store.profiles.is_prepared:
            raise _Unprepared(tx.store) from None
        raise BadRequestError(str(error)) from None
    if shape and load(tx.store, version).document.get(Shape, shape) is None:
        raise BadRequestError(f"That profile has no shape {quoted(shape)}.")
    return version


@dataclass
class LoadedProfile:
    document: Document
    profiles: list[str]
    lookup: SchemeLookup

    @cached_property
    def validator(self) -> Validator:
        from vocab.validation.validator import Validator

        return Validator(self.document, self.profiles, lookup=self.lookup)

    def knowing(self, published: PublishedValues | None) -> Validator:
        return self.validator.knowing(published) if published else self.validator

    @cached_property
    def fault(self) -> ScartError | None:
        """Why there can be no `validator`. Finding out builds it, which can take a while."""
        try:
            _ = self.validator
        except ScartError as error:
            return error
        return None

    @cached_property
    def has_unique(self) -> bool:
        return any(usage.is_unique for usage in self.document.all(Usage).values())

    @cached_property
    def pickled(self) -> bytes:
        return pickle.dumps((self.document, self.profiles, self.lookup))


def load(store: Store, version: str) -> LoadedProfile:
    """`version` must be the address of one version, since what it names is remembered."""
    key = f"{version} {store.profiles.edition(version)}"
    return store.shared(_Caches).loaded.get(
        key, lambda: LoadedProfile(*store.profiles.load(version), store.profiles.schemes)
    )


def check(
    tx: Transaction,
    versions: Sequence[str],
    graph: Graph,
    resource: str | None,
    shape: str | None = None,
    context: str | None = None,
    entry: Entry | None = None,
) -> Report:
    """Judge a description by these profile versions, storing nothing. `shape` belongs to the first.

    A link to an entry of `context` has that entry's classes, and a unique value must be in none of them but
    `entry`, which is the one described if it exists.
    """
    report = Report()
    for version in versions:
        own = with_published_values(
            tx.store, partial(_check, tx, version, graph, resource, shape, bool(context))
        )
        if context and own.findings and (loaded := load(tx.store, version)).has_unique:
            own = replace(own, notes=list(own.notes), not_run=list(own.not_run))
            is_alike = partial(_is_version_of, tx.store, loaded.profiles)
            OtherEntries(tx, context, entry, loaded.validator, is_alike).settle(own, resource)
        report.extend(own)
        if context and report.findings:
            document = load(tx.store, version).document
            report.findings = linked_entries.unanswered(tx, context, document, report.findings)
        shape = None
    return report


def _is_version_of(store: Store, profiles: Sequence[str], version: str) -> bool:
    return not set(profiles).isdisjoint(load(store, version).profiles)


def unique_validators(store: Store, entry: Entry) -> list[Validator]:
    """Those of an entry's profiles that want some value to be unique."""
    loaded = (load(store, version) for version in entry.profiles)
    return [each.validator for each in loaded if each.has_unique and not each.fault]


def with_published_values(store: Store, judge: Callable[[PublishedValues | None], Report]) -> Report:
    """Where a link was found wanting and a published scheme knows of it, judge again with that knowledge."""
    report = judge(None)
    links = {each.value for each in report.findings if each.rule in _ABOUT_LINKS and is_iri(each.value)}
    published = store.profiles.published_values(links) if links else None
    return judge(published) if published and published.graph else report


def _check(
    tx: Transaction,
    version: str,
    graph: Graph,
    resource: str | None,
    shape: str | None,
    among_others: bool,
    published: PublishedValues | None,
) -> Report:
    loaded, store = load(tx.store, version), tx.store
    if tx.repeatable and "fault" not in vars(loaded):
        raise _PostponedCheck(lambda: loaded.fault)
    if loaded.fault:
        return _unchecked(loaded.fault)
    profile = version, store.profiles.edition(version)
    if not loaded.validator.may_run_long:
        check = partial(_report, loaded, graph, resource, shape, among_others, published)
        if published or loaded.validator.looks_values_up:
            return check()
        return tx.once(graph, (profile, resource, shape, among_others), check)

    def confined() -> Report:
        seconds = store.settings.validation_seconds
        try:
            return store.shared(Sandbox).run(
                seconds, _validate, loaded.pickled, graph, resource, shape, among_others, published
            )
        except EndedError as error:
            return _unchecked(error)

    reports = store.shared(_Caches).reports
    key = hashlib.sha256(
        repr((profile, resource, shape, among_others, graph, published)).encode()
    ).hexdigest()
    if tx.repeatable and key not in reports:
        raise _PostponedCheck(lambda: reports.get(key, confined))
    report = reports.get(key, confined)
    if not report.checked or loaded.validator.looks_values_up:
        # It may have run out of time only because the machine was busy, and a scheme may get new values.
        reports.forget(key)
    return report


def _report(
    loaded: LoadedProfile,
    graph: Graph,
    resource: str | None,
    shape: str | None,
    among_others: bool,
    published: PublishedValues | None,
) -> Report:
    try:
        return loaded.knowing(published).validate(
            graph, resource=resource, shape=shape, among_others=among_others
        )
    except ScartError as error:
        return _unchecked(error)


def _unchecked(cause: ScartError) -> Report:
    """The fault is the profile's, so the context's policy decides what becomes of the entry."""
    return Report(notes=[f"The profile could not be checked. {cause}"])


class _PostponedCheck(Postponed):
    def __init__(self, work: Callable[[], object]) -> None:
        self._work = work

    def prepare(self) -> None:
        self._work()


class _LruCache(Generic[T]):
    def __init__(self, size: int) -> None:
        self._size = size
        self._values: OrderedDict[str, T] = OrderedDict()
        self._lock = threading.Lock()

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def get(self, key: str, make: Callable[[], T]) -> T:
        value = self._values.get(key)
        value = make() if value is None else value
        with self._lock:
            self._values[key] = value
            self._values.move_to_end(key)
            if len(self._values) > self._size:
                self._values.popitem(last=False)
        return value

    def forget(self, key: str) -> None:
        with self._lock:
            self._values.pop(key, None)


class _Caches:
    def __init__(self, _: Any) -> None:
        self.loaded: _LruCache[LoadedProfile] = _LruCache(32)
        self.reports: _LruCache[Report] = _LruCache(256)


@lru_cache(maxsize=8)
def unpickled(pickled: bytes) -> LoadedProfile:
    return LoadedProfile(*pickle.loads(pickled))


def _validate(
    pickled: bytes,
    graph: Graph,
    resource: str | None,
    shape: str | None,
    among_others: bool,
    published: PublishedValues | None,
) -> Report:
    return _report(unpickled(pickled), graph, resource, shape, among_others, published)
