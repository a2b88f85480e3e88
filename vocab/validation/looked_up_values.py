"""What a registry says of the records' values, for the schemes that a profile refers to and does not hold."""

from __future__ import annotations

import time
from collections.abc import Iterable

from vocab.errors import ScartError
from vocab.model import Value
from vocab.rdf.terms import Literal, Term, is_blank, text_of
from vocab.schemes.lookup import SchemeLookup
from vocab.validation.code_lists import CodeList

#: A registry that has failed is left alone for so long, or each record of a table would wait for it.
_RETRY_SECONDS = 10


class PatientLookup:
    """A look-up whose failure is remembered for a while."""

    def __init__(self, lookup: SchemeLookup) -> None:
        self._lookup, self._failure, self._retry = lookup, "", 0.0

    def ask(self, scheme: str, names: list[str]) -> list[Value] | str:
        """The values, or else why there are none to be had."""
        if time.monotonic() < self._retry:
            return self._failure
        try:
            found = self._lookup.values_named(scheme, names)
        except ScartError as error:
            self._failure, self._retry = str(error), time.monotonic() + _RETRY_SECONDS
            return self._failure
        return f"It is not published in {self._lookup.name}." if found is None else found


class LookedUpValues:
    """One scheme's answers, for one validation. Once it has a `failure`, no value counts as outside it."""

    def __init__(self, lookup: PatientLookup, scheme: str, expected: Iterable[Term]) -> None:
        self._lookup, self._scheme = lookup, scheme
        self._asked: set[str] = set()
        self.found: list[Value] = []
        #: The scheme's values that the records name in any way.
        self.listed = CodeList([])
        self.failure = ""
        self._fetch(expected)

    def __contains__(self, term: object) -> bool:
        assert isinstance(term, str | Literal)
        self._fetch([term])
        return bool(self.failure) or term in self.listed

    def _fetch(self, terms: Iterable[Term]) -> None:
        names = {text_of(term) for term in terms if not is_blank(term)} - self._asked
        if not names or self.failure:
            return
        self._asked |= names
        found = self._lookup.ask(self._scheme, sorted(names))
        if isinstance(found, str):
            self.failure = found
        elif found:
            self.found += found
            self.listed = CodeList(self.found, is_whole=False)
