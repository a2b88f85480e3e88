"""Publishes a scheme of any size: its file is kept whole, its values are indexed, and its schema is small.

The values are written a few thousand to a transaction, so that other writers go on. Nothing reads them
until the last transaction publishes the schema, and what an interrupted run left is removed by the next.
"""

from __future__ import annotations

import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from sqlalchemy import delete, func, insert, select, update

from registry_server.catalogue import publishing, value_index
from registry_server.catalogue.json_columns import encode_value
from registry_server.catalogue.large_scheme_reader import LargeSchemeReader
from registry_server.catalogue.service import Catalogue
from registry_server.catalogue.uploads import as_named
from registry_server.database.fulltext import VALUES
from registry_server.database.prepared import inserting
from registry_server.database.tables.catalogue import scheme_files, value_lists, values
from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError, UnavailableError
from registry_server.sandbox import Sandbox
from registry_server.store import jobs
from registry_server.store.access import GUEST_ID, Acl, Principal
from registry_server.store.conformance import profiles
from registry_server.store.editing import creating, files, writing
from registry_server.store.transaction import Store, Transaction
from vocab.files import Source
from vocab.formats.large_schemes import MOST_COPIED, SMALLEST, compressed, is_large_scheme
from vocab.formats.schemas import LoadedSchema
from vocab.model import Scheme
from vocab.model.minting import slug
from vocab.registry import Publication, UploadMetadata

_READING_SECONDS = 3600
_ROWS_A_TURN = 5000
_ADD = inserting(values)


@dataclass(frozen=True, slots=True)
class LargeScheme:
    """A file that has been read."""

    loaded: LoadedSchema
    file: Path
    #: A SQLite file with a row for each value of each scheme.
    rows: Path

    @property
    def schemes(self) -> list[Scheme]:
        return self.loaded.document.own(Scheme)

    @property
    def digest(self) -> str:
        return self.schemes[0].index_digest or ""


@contextmanager
def read(
    store: Store, file: Path, name: str, naming: UploadMetadata, sender: Principal
) -> Iterator[LargeScheme]:
    """Read it in another process, whose crash or greed leaves the server standing."""
    with tempfile.TemporaryDirectory(prefix="scart-") as folder:
        rows = Path(folder, "values.sqlite")
        loaded = store.shared(Sandbox).run(_READING_SECONDS, _write_rows, file.absolute(), name, rows)
        yield LargeScheme(as_named(Catalogue.of(store), loaded, naming, sender), file, rows)


@contextmanager
def read_if_large(
    store: Store, sources: Sequence[Source], naming: UploadMetadata, sender: Principal
) -> Iterator[LargeScheme | None]:
    """The same for the uploaded files of a schema. None if they hold no large scheme."""
    for source in (each for each in sources if len(each.data) >= SMALLEST):
        with place_for(source.name) as file:
            file.write_bytes(source.data)
            if store.shared(Sandbox).run(_READING_SECONDS, is_large_scheme, file):
                if sources[1:]:
                    raise BadRequestError(
                        f"{source.name} has over {MOST_COPIED:,} concepts, and so is published by itself."
                    )
                with read(store, file, source.name, naming, sender) as large:
                    yield large
                return
    yield None


@contextmanager
def place_for(name: str) -> Iterator[Path]:
    """A temporary path for an upload. It keeps the endings of the name, which tell the syntax."""
    with tempfile.TemporaryDirectory(prefix="scart-") as folder:
        parts = PureWindowsPath(name).name[-200:].split(".")
        yield Path(folder, ".".join(slug(part) or "file" for part in parts))


def publish(store: Store, large: LargeScheme, principal: Principal) -> Publication:
    """All or nothing, as `Catalogue.publish` is."""
    catalogue, document = Catalogue.of(store), large.loaded.document
    with catalogue.read(principal) as tx:
        publishing.authorise(tx, document)
    checked = publishing.check(document, publishing.digest_of(document))
    with catalogue.read(principal) as tx:
        publishing.refuse_trespasses(tx, checked)
    with store.database.alone("large-schemes"):
        _remove_unused(store)
        with store.read() as tx:
            indexed = {each.scheme.index_digest for each in value_index.current(tx.connection)}
            is_kept = tx.connection.scalar(select(scheme_files.c.entry).filter_by(digest=large.digest))
        starts = [] if large.digest in indexed else [_index(store, large, each) for each in large.schemes]
        upload = None if is_kept else _receive(store, large.file)
        following = _contexts_checked_against(store, large.schemes) if starts else set()
        with catalogue.write(principal) as tx:
            version, created = publishing.publish(tx, checked)
            chosen = value_lists.c.first_id.in_(starts)
            tx.connection.execute(update(value_lists).where(chosen).values(digest=large.digest))
            if upload:
                _keep(tx.elevated(), version.context, upload, large.digest)
            for context in following:
                jobs.submit(tx.elevated(), writing.RECHECK_JOB, {"moved": {}}, context=context)
        _remove_unused(store)
    return catalogue.publication(version, created)


def _write_rows(file: Path, name: str, target: Path) -> LoadedSchema:
    reader = LargeSchemeReader(file, name)

    def rows() -> Iterator[tuple[str, str, str, str]]:
        for value in reader.values():
            (order, tokens), encoded = value_index.tokens_of(value), encode_value(value)
            yield from ((scheme, order, encoded, " ".join(tokens)) for scheme in value.schemes)

    try:
        with closing(sqlite3.connect(target, isolation_level=None)) as database:
            database.executescript(
                "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = -65536;"
                "CREATE TABLE listed (scheme TEXT, place TEXT, value TEXT, tokens TEXT); BEGIN"
            )
            database.executemany("INSERT INTO listed VALUES (?, ?, ?, ?)", rows())
            database.executescript("CREATE INDEX places ON listed (scheme, place)")
    except sqlite3.OperationalError as error:
        folder = tempfile.gettempdir()
        raise UnavailableError(
            f"{name} could not be sorted in {folder}: {error}. Nothing was changed."
        ) from None
    return reader.schema()


def _index(store: Store, large: LargeScheme, scheme: Scheme) -> int:
    """Returns the id of the first value."""
    with store.write() as tx:
        first = next_id = (tx.connection.scalar(select(func.max(value_lists.c.last_id))) or 0) + 1
        last = first + (scheme.indexed_values or 0) - 1
        tx.connection.execute(insert(value_lists).values(first_id=first, last_id=last, scheme=scheme.iri))
    with closing(sqlite3.connect(large.rows)) as database:
        rows = database.execute(
            "SELECT value, tokens FROM listed WHERE scheme = ? ORDER BY place", [scheme.iri]
        )
        while batch := dict(enumerate(rows.fetchmany(_ROWS_A_TURN), next_id)):
            encoded = [{"id": id, "value": value} for id, (value, _) in batch.items()]
            tokens = {id: text.split() for id, (_, text) in batch.items()}
            with store.write() as tx:
                _ADD.run_many(tx.connection, encoded)
                VALUES.add(tx.connection, tokens)
            next_id += len(batch)
    return first


def _remove_unused(store: Store) -> None:
    """The values of earlier versions, and of runs that did not end."""
    with store.read() as tx:
        used = [each.ids.start for each in value_index.current(tx.connection)]
        lists = select(value_lists.c.first_id, value_lists.c.last_id)
        unused = tx.connection.execute(lists.where(value_lists.c.first_id.not_in(used))).all()
    for first, last in unused:
        with store.write() as tx:
            tx.connection.execute(update(value_lists).filter_by(first_id=first).values(digest=None))
        for start in range(first, last + 1, _ROWS_A_TURN):
            chosen = values.c.id.between(start, min(start + _ROWS_A_TURN - 1, last))
            with store.write() as tx:
                VALUES.forget(tx.connection, select(values.c.id).where(chosen))
                tx.connection.execute(delete(values).where(chosen))
        with store.write() as tx:
            tx.connection.execute(delete(value_lists).filter_by(first_id=first))


def _receive(store: Store, file: Path) -> files.Upload:
    with compressed(file) as packed, packed.open("rb") as data:
        return files.receive(store, data, None, packed.name)


def _keep(tx: Transaction, context: str, upload: files.Upload, digest: str) -> None:
    entry = creating.create(tx, context, acl=Acl(read=[GUEST_ID]), sealed=True)
    files.attach(tx, entry, upload)
    tx.connection.execute(insert(scheme_files).values(digest=digest, entry=entry.key))


def _contexts_checked_against(store: Store, schemes: list[Scheme]) -> set[str]:
    """Those with entries whose verdicts may change with these schemes' values."""
    followed = select(*entries.c["context", "profile", "combined"]).where(entries.c.profile.is_not(None))
    with store.read() as tx:
        rows = tx.connection.execute(followed.distinct()).all()
    return {
        context
        for context, profile, combined in rows
        for version in (profile, *combined.split())
        for document in [profiles.load(store, store.addresses.absolute(version)).document]
        if any(scheme.iri in document for scheme in schemes)
    }
