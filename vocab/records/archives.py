"""The files in folders, zip archives and compressed files."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO, Any
from urllib.parse import quote

from vocab.errors import InputError, LimitError
from vocab.files import Source, open_source
from vocab.limits import MOST_NESTED_ARCHIVES, Limits, check_unpacked, most_unpacked
from vocab.rdf.syntaxes import Syntax, looks_like_rdf
from vocab.records.crosswalks.shipped import is_binary_marc
from vocab.records.web_pages import MEDIA_TYPE, is_web_page
from vocab.tables.reading import SUFFIXES, is_table

_RECORD_SUFFIXES = (
    ".zip",
    ".gz",
    ".mrc",
    ".marc",
    ".marcxml",
    ".mods",
    *SUFFIXES,
    *(suffix for syntax in Syntax for suffix in syntax.suffixes),
)
_ITEM = "dublin_core.xml"
_ITEM_PART = re.compile(r"metadata_[\w-]+\.xml")
_HEAD = 2048
_PAGE_HEAD = 1 << 18
_OPENERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
#: What reading a damaged compressed file raises.
DECOMPRESSION_ERRORS = (OSError, EOFError, zlib.error, lzma.LZMAError)


def files_in(folder: Path, skipped: list[str]) -> Iterator[str]:
    """The record files under a folder, in order. Hidden files are passed over; others go in `skipped`."""
    for parent, folders, names in os.walk(folder, onerror=lambda error: skipped.append(str(error.filename))):
        folders[:] = sorted(filter(_is_visible, folders))
        for name in sorted(filter(_is_visible, names)):
            if _ITEM_PART.fullmatch(name) and _ITEM in names:
                continue
            path = parent.rstrip(os.sep) + os.sep + name
            if _has_record_suffix(name) or _holds_records(_head(Path(path))):
                yield path
            else:
                skipped.append(path)


def open_decompressed(path: Path) -> IO[bytes]:
    """Open a file of any size as a stream, decompressing it if its name ends in .gz, .bz2 or .xz."""
    file: IO[bytes] = _OPENERS.get(path.suffix.lower(), open)(path, "rb")
    return file


def suffix_within(path: Path) -> str:
    """The file ending of what `open_decompressed` gives: `.nt` for both `a.nt` and `a.NT.gz`."""
    return (path.with_suffix("") if path.suffix.lower() in _OPENERS else path).suffix.lower()


def unpacked(source: Source, limits: Limits, skipped: list[str]) -> Iterator[Source | InputError]:
    """`source` itself, or what is packed in it. A member that cannot be read does not stop the others."""
    try:
        yield from _Unpacker(limits, skipped, most_unpacked(len(source.data))).unpack(source, 0)
    except InputError as error:
        yield error


def with_item_parts(
    members: Iterable[Source | InputError], limits: Limits
) -> Iterator[tuple[Source | InputError, list[Source]]]:
    """In a DSpace archive, each `metadata_*.xml` beside a `dublin_core.xml` is a part of its item."""
    item: Source | None = None
    parts: list[Source] = []
    for member in members:
        if isinstance(member, InputError):
            yield member, []
            continue
        folder, _, name = member.name.replace(os.sep, "/").rpartition("/")
        if item and _ITEM_PART.fullmatch(name) and item.name == f"{folder}/{_ITEM}":
            parts.append(member)
        elif name == _ITEM:
            yield from [(item, parts)] if item else ()
            beside = sorted(member.path.parent.glob("metadata_*.xml")) if member.path else []
            item, parts = member, [open_source(each, limits) for each in beside]
        else:
            yield member, []
    yield from [(item, parts)] if item else ()


class _Unpacker:
    def __init__(self, limits: Limits, skipped: list[str], budget: int) -> None:
        self._limits, self._skipped, self._budget = limits, skipped, budget

    def unpack(self, source: Source, depth: int) -> Iterator[Source | InputError]:
        is_gzip = source.data.startswith(b"\x1f\x8b")
        if not is_gzip and (not source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")) or is_table(source)):
            yield source
        elif depth >= MOST_NESTED_ARCHIVES:
            raise LimitError(
                source.name, f"archives are packed in each other past the limit of {MOST_NESTED_ARCHIVES}"
            )
        else:
            for member in self._gzip(source) if is_gzip else self._zip(source):
                yield from [member] if isinstance(member, InputError) else self.unpack(member, depth + 1)

    def _gzip(self, source: Source) -> Iterator[Source | InputError]:
        try:
            with gzip.open(io.BytesIO(source.data)) as file:
                data = file.read(min(self._limits.size, self._budget) + 1)
        except DECOMPRESSION_ERRORS:
            raise InputError(source.name, "this gzip file is damaged or cut short") from None
        self._spend(len(data), source.name)
        if data[257:262] == b"ustar":
            raise InputError(source.name, "this is a tar archive. Unpack it, or use zip")
        yield Source(source.name, data, source.base)

    def _zip(self, source: Source) -> Iterator[Source | InputError]:
        try:
            archive = zipfile.ZipFile(io.BytesIO(source.data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise InputError(source.name, "this zip archive is damaged or cut short") from None
        members = [
            member
            for member in sorted(archive.infolist(), key=lambda member: member.filename)
            if not member.is_dir() and all(map(_is_visible, PurePosixPath(member.filename).parts))
        ]
        # zipfile never yields more than a member declares.
        self._limits.check_size(max((member.file_size for member in members), default=0), source.name)
        self._spend(sum(member.file_size for member in members), source.name, is_one_file=False)
        for member in members:
            name = f"{source.name}/{member.filename}"
            try:
                data = archive.read(member)
            except (zipfile.BadZipFile, RuntimeError, zlib.error, EOFError, OSError, ValueError):
                yield InputError(name, "it is damaged, or locked with a password")
                continue
            if _has_record_suffix(name) or _holds_records(data):
                yield Source(name, data, source.base and f"{source.base}/{quote(member.filename)}")
            else:
                self._skipped.append(name)

    def _spend(self, size: int, name: str, *, is_one_file: bool = True) -> None:
        self._limits.check_size(size if is_one_file else 0, name)
        check_unpacked(size, self._budget, name)
        self._budget -= size


def _is_visible(name: str) -> bool:
    """Not hidden, and not what macOS or an open spreadsheet leaves lying about."""
    return name in (".", "..") or not name.startswith((".", "~$", "__MACOSX"))


def _has_record_suffix(name: str) -> bool:
    return name.lower().endswith(_RECORD_SUFFIXES)


def _head(path: Path) -> bytes:
    try:
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(_HEAD)
                return head + file.read(_PAGE_HEAD) if is_web_page(head) else head
    except OSError:
        pass
    return b""


def _holds_records(head: bytes) -> bool:
    if is_web_page(head):
        return MEDIA_TYPE.encode() in head
    text = head[:_HEAD].decode("utf-8-sig", "ignore")
    is_other_xml = text.lstrip().startswith(("<?", "<!", "<html", "<svg")) and "rdf-syntax-ns#" not in text
    return is_binary_marc(head) or (looks_like_rdf(text) and not is_other_xml)
