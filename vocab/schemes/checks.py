"""The table of checks: the rules, such as a check digit, that a pattern cannot state."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from urllib.parse import quote

from vocab.errors import MalformedError
from vocab.rdf.terms import Term, is_blank, text_of
from vocab.schemes import addresses, edtf, identifiers, language_tags

_LONGEST = 8000


@dataclass(frozen=True, slots=True)
class Check:
    """
    >>> CHECKS["isbn"].fault("978-0-306-40615-1"), CHECKS["isbn"].normal_form("ISBN 0-8044-2957-x")
    ('the check digit should be 7', '080442957X')
    """

    #: What `Scheme.check` holds.
    name: str
    label: str
    #: Completes "… is not".
    noun: str
    #: Gives the bare form of a value, or raises `MalformedError`. It is lenient, but never guesses.
    read: Callable[[str], str]
    #: Every right value matches it in full. It is as near as plain SHACL comes.
    pattern: str
    _: KW_ONLY
    example: str
    definition: str
    #: What `pattern` cannot test.
    beyond_pattern: str = ""
    #: What stands before the bare form in a link.
    stem: str = ""
    #: Whether its keepers ask for the link even in text.
    prefers_link: bool = False
    #: Whether a text that matches `pattern` is right, given what it was read as.
    is_as_written: Callable[[str, str], bool] = lambda text, bare: True
    #: Other names for it, parted by commas.
    also: str = ""

    def passes(self, value: Term) -> bool:
        return not is_blank(value) and self.fault(text_of(value)) is None

    def fault(self, text: str) -> str | None:
        """What is wrong with a value as it stands, if anything."""
        try:
            bare = self._bare(text)
        except MalformedError as error:
            return str(error)
        if text != text.strip():
            return "it begins or ends with a space"
        if re.fullmatch(self.pattern, text) and self.is_as_written(text, bare):
            return None
        return "it is not written in the standard way"

    def resembles(self, text: str) -> bool:
        """Whether a value has the right form, or can be given it."""
        return len(text) <= _LONGEST and bool(re.fullmatch(self.pattern, text) or self.normal_form(text))

    def normal_form(self, text: str, *, as_link: bool = False) -> str | None:
        """The standard way to write a value, or None unless it is certain which value is meant.

        A wrong check digit is never mended, since any of the other digits may be the one at fault.
        """
        try:
            bare = self._bare(text)
        except MalformedError:
            return None
        if self.stem and (as_link or self.prefers_link):
            return self.stem + quote(bare, safe="/:@!$&'()*+,;=")
        return bare

    def _bare(self, text: str) -> str:
        if len(text) > _LONGEST:
            raise MalformedError(f"it is longer than {_LONGEST:,} characters")
        if not text.strip():
            raise MalformedError("it is empty")
        return self.read(text.strip())


_DIGIT = "the check digit"
# fmt: off
CHECKS: Mapping[str, Check] = {each.name: each for each in (
    Check("isbn", "ISBN", "an ISBN", identifiers.read_isbn, identifiers.ISBN, example="978-0-306-40615-7",
        definition="The International Standard Book Number of one edition of a book, in 10 or 13 digits.",
        beyond_pattern=_DIGIT, stem="urn:isbn:"),
    Check("issn", "ISSN", "an ISSN", identifiers.read_issn, identifiers.ISSN, example="0378-5955",
        definition="The International Standard Serial Number of a journal, newspaper or series.",
        beyond_pattern=_DIGIT, stem="urn:issn:", also="eISSN"),
    Check("doi", "DOI", "a DOI", identifiers.read_doi, identifiers.DOI, example="10.1000/182",
        definition="The Digital Object Identifier of an article, dataset or other work, bare or as a link.",
        stem="https://doi.org/"),
    Check("orcid", "ORCID", "an ORCID iD", identifiers.read_orcid, identifiers.ORCID,
        example="https://orcid.org/0000-0002-1825-0097",
        definition="The identifier of a researcher or author, bare or as a link.",
        beyond_pattern=_DIGIT, stem="https://orcid.org/", prefers_link=True, also="ORCID iD"),
    Check("isni", "ISNI", "an ISNI", identifiers.read_isni, identifiers.ISNI, example="0000 0001 2281 955X",
        definition="The International Standard Name Identifier of a person or an organisation.",
        beyond_pattern=_DIGIT, stem="https://isni.org/isni/"),
    Check("ror", "ROR", "a ROR ID", identifiers.read_ror, identifiers.ROR, example="https://ror.org/02mhbdp94",
        definition="The Research Organization Registry's identifier of a university, institute or funder.",
        beyond_pattern="the check digits", stem="https://ror.org/", prefers_link=True, also="ROR ID"),
    Check("handle", "Handle", "a Handle", identifiers.read_handle, identifiers.HANDLE,
        example="20.500.12345/678",
        definition="A persistent identifier in the Handle System, as repositories give to their items.",
        stem="https://hdl.handle.net/", also="hdl"),
    Check("edtf", "EDTF", "an EDTF date", edtf.read, edtf.PATTERN, example="1985-04~",
        definition="The Extended Date/Time Format: dates that may be uncertain, approximate or a period.",
        beyond_pattern="whether the day exists and a period runs forwards", is_as_written=str.__eq__,
        also="EDTF date, ISO 8601-2"),
    Check("email", "E-mail address", "an e-mail address", addresses.read_email, addresses.EMAIL,
        example="desk@example.org", definition="One mailbox, bare or as a mailto: link.",
        beyond_pattern="the parts of the address", stem="mailto:", also="e-mail, mailto"),
    Check("url", "Web address", "a web address", addresses.read_web_address, addresses.WEB,
        example="https://example.org/page", definition="A URL that begins with https:// or http://.",
        beyond_pattern="the parts of the address", also="URL"),
    Check("bcp47", "BCP 47", "a language tag", language_tags.read, language_tags.PATTERN, example="en-GB",
        definition="A language tag, which may add a script or a region to the language's code.",
        beyond_pattern="whether the codes are registered", is_as_written=language_tags.is_as_written,
        also="language tag, RFC 5646"),
)}
# fmt: on


def check_noun(name: str) -> str:
    """Such as "an ISBN". A check that a later release added goes by its name."""
    return CHECKS[name].noun if name in CHECKS else name
