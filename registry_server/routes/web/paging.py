"""Long lists, a page at a time."""

from __future__ import annotations

from dataclasses import dataclass, replace

from fastapi import Request


@dataclass(frozen=True, slots=True)
class Paging:
    number: int
    size: int
    total: int = 0

    @classmethod
    def asked(cls, request: Request, size: int) -> Paging:
        """By the parameter `page`. Anything but a page number stands for the first."""
        given = request.query_params.get("page", "")
        return cls(max(int(given), 1) if given.isdecimal() and len(given) < 7 else 1, size)

    def of(self, total: int) -> Paging:
        return replace(self, total=total)

    @property
    def offset(self) -> int:
        return (self.number - 1) * self.size

    @property
    def last(self) -> int:
        return max(-(-self.total // self.size), 1)
