"""The errors that a user can act on. Anything else that is raised is a fault in SCART."""

from __future__ import annotations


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
