"""Gets a standard's files from their publisher, a mirror or a folder, and verifies their checksums."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from vocab.download import Reply, download
from vocab.errors import InputError
from vocab.files import Source, is_url
from vocab.standards.definitions import PinnedFile

PUBLISHERS = "https://raw.githubusercontent.com/"
#: Names a folder or a mirror to use in their place.
VARIABLE = "SCART_STANDARDS_FROM"
_SECONDS = 60


def _download(url: str) -> Reply:
    return download(url, url, _SECONDS)


class Origin:
    """`location` is a folder, or a site that is laid out as `PUBLISHERS` is."""

    def __init__(self, location: str = "", get: Callable[[str], Reply] = _download) -> None:
        self.location, self._get = location or os.environ.get(VARIABLE) or PUBLISHERS, get

    def read(self, file: PinnedFile) -> Source:
        data = self._fetch(file) if is_url(self.location) else self._find(file)
        # The same base wherever the copy came from, so that it gives the same schema.
        return Source(file.name, data, file.url(PUBLISHERS))

    def _fetch(self, file: PinnedFile) -> bytes:
        url = file.url(self.location)
        reply = self._get(url)
        if reply.status != 200:
            raise InputError(url, f"the server answered {reply.status} {reply.reason}".strip())
        if not _is_pinned(reply.data, file):
            raise InputError(url, "this is not the publisher's file, since its checksum differs")
        return reply.data

    def _find(self, file: PinnedFile) -> bytes:
        """A copy may lie anywhere in the folder, under any name."""
        if not Path(self.location).is_dir():
            raise InputError(self.location, "there is no such folder")
        namesake = None
        for path in _candidates(Path(self.location), file):
            with suppress(OSError):
                data = path.read_bytes()
                # Git on Windows checks text out with other line ends.
                for each in (data, data.replace(b"\r\n", b"\n")):
                    if _is_pinned(each, file):
                        return each
                namesake = path if path.name == file.name else namesake
        other = f" ({namesake} has other content)" if namesake else ""
        cause = f"it holds no copy of {file.name}{other}. Get that from {file.url(PUBLISHERS)}"
        raise InputError(self.location, cause)


def _candidates(folder: Path, file: PinnedFile) -> Iterator[Path]:
    for parent, _, names in os.walk(folder):
        for path in (Path(parent, name) for name in names):
            with suppress(OSError):
                size = path.stat().st_size if path.is_file() else 0
                if size == file.size or (path.name == file.name and 0 < size <= 2 * file.size):
                    yield path


def _is_pinned(data: bytes, file: PinnedFile) -> bool:
    return hashlib.sha256(data).hexdigest() == file.sha256
