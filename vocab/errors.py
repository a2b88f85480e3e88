"""The errors that a user can act on. Anything else that is raised is a fault in SCART."""

from __future__ import annotations

import errno
import os
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress


class ScartError(Exception):
    """A failure whose text is fit to show to a user as it is."""


class InputError(ScartError):
    """Input that cannot be read, with the file, the place and the cause.

    >>> str(InputError("books.ttl", "a dot is expected", line=3, column=7))
    'books.ttl, line 3, column 7: a dot is expected'
    """

    def __init__(
        self, source: str, cause: str, line: int | None = None, column: int | None = None, place: str = ""
    ) -> None:
        super().__init__(source, cause, line, column, place)
        self.source = source
        self.cause = cause
        self.line = line
        self.column = column
        self.place = place

    def __str__(self) -> str:
        where = [self.source, self.place]
        if self.line is not None:
            where.append(f"line {self.line}")
        if self.column is not None:
            where.append(f"column {self.column}")
        return f"{', '.join(filter(None, where))}: {self.cause}"


class LimitError(InputError):
    """Input that is past a stated limit."""


class EngineError(ScartError):
    """An engine cannot run a profile's SHACL."""


class MalformedError(ScartError):
    """A value does not follow a scheme. The text completes "… is not an ISBN:"."""


def exhausted_resource(error: BaseException) -> str | None:
    """What has run out, if that is the cause of `error`: "memory" or "disk space".

    >>> exhausted_resource(MemoryError()), exhausted_resource(OSError(errno.ENOSPC, ""))
    ('memory', 'disk space')
    """
    for each in (error, error.__cause__):
        number = each.errno if isinstance(each, OSError) else None
        if isinstance(each, MemoryError) or number == errno.ENOMEM:
            return "memory"
        if number in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return "disk space"
    return None


@contextmanager
def explaining_exhaustion() -> Iterator[None]:
    """Around a whole command: running out of memory or disk space becomes a `ScartError`."""
    try:
        try:
            yield
        finally:
            # Left to the interpreter's exit, a failure to write the last of the output would go unexplained.
            if sys.stdout:
                sys.stdout.flush()
    except Exception as error:
        if isinstance(error, ScartError) or (resource := exhausted_resource(error)) is None:
            raise
        # The frames hold whatever has filled the memory.
        traceback.clear_frames(error.__traceback__)
        with suppress(AttributeError, OSError):
            _drop_unwritable_output()
        raise ScartError(
            f"There is not enough {resource} to finish. What was saved before is intact. "
            "Make more room, and run the command again."
        ) from None


def _drop_unwritable_output() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
