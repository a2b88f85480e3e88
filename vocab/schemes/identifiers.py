"""ISBN, ISSN, DOI, ORCID, ISNI, ROR and Handle.

Each `read_` function takes an identifier however it was pasted, and gives its bare form or raises
`MalformedError`. The patterns say which ways of writing it are right as they stand.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from urllib.parse import unquote

from vocab.errors import MalformedError
from vocab.wording import count

_ISNI_STEM = r"https?://(www\.)?isni\.org/(isni/)?"
_DOI_STEM, _HANDLE_STEM = r"https?://(dx\.)?doi\.org/", r"https?://hdl\.handle\.net/"
_DOI, _HANDLE = r"10\.[0-9]{4,9}(\.[0-9]+)*/\S+", r"[0-9]+(\.[0-9A-Za-z]+)*/\S+"
_ROR = "0[0-9a-hjkmnp-tv-z]{6}[0-9]{2}"

ISBN = "((urn|URN):(isbn|ISBN):)?(97[89][- ]?([0-9][- ]?){9}[0-9]|([0-9][- ]?){9}[0-9Xx])"
ISSN = r"((urn|URN):(issn|ISSN):|https://portal\.issn\.org/resource/ISSN/)?[0-9]{4}-?[0-9]{3}[0-9Xx]"
DOI = f"({_DOI_STEM}|doi:|info:doi/)?{_DOI.replace('/', '(/|%2[Ff])')}"
ORCID = r"(https?://orcid\.org/)?([0-9]{4}-){3}[0-9]{3}[0-9X]"
ISNI = f"({_ISNI_STEM}|ISNI )?([0-9]{{4}} ?){{3}}[0-9]{{3}}[0-9X]"
ROR = rf"(https://ror\.org/)?{_ROR}"
HANDLE = f"({_HANDLE_STEM}|hdl:|info:hdl/)?{_HANDLE}"

_CROCKFORD = "0123456789abcdefghjkmnpqrstvwxyz"


def read_isbn(text: str) -> str:
    from stdnum import isbn

    number = _digits(_after(r"(urn:)?e?-?isbn(-1[03]|1[03](?=[: ]))?:?", text), 10, 13)
    if len(number) == 13 and not number.startswith(("978", "979")):
        raise MalformedError("one of 13 digits begins with 978 or 979")
    if len(number) == 13 and number.startswith("9790"):
        raise MalformedError("979-0 begins an ISMN, the number of printed music")
    return _with_check_digit(number, isbn.is_valid)


def read_issn(text: str) -> str:
    from stdnum import issn

    label = r"(urn:)?[ep]?-?issn(-l)?:?|(https?://)?portal\.issn\.org/resource/issn/"
    number = _with_check_digit(_digits(_after(label, text), 8), issn.is_valid)
    return f"{number[:4]}-{number[4:]}"


def read_isni(text: str) -> str:
    return _sixteen_digits(_after(f"{_ISNI_STEM}|isni:?", text).removesuffix("/"))


def read_orcid(text: str) -> str:
    number = _sixteen_digits(_after(r"(https?://)?(www\.)?orcid\.org/|orcid( id)?:?", text).removesuffix("/"))
    return "-".join(number[start : start + 4] for start in range(0, 16, 4))


def read_ror(text: str) -> str:
    """https://ror.readme.io/docs/identifier"""
    from stdnum.iso7064 import mod_97_10

    name = _after(r"(https?://)?(www\.)?ror\.org/|ror:?", text).removesuffix("/").lower()
    if not re.fullmatch(_ROR, name):
        raise MalformedError("it must be a 0, six letters or digits, and two check digits")
    number = sum(_CROCKFORD.index(each) << 5 * place for place, each in enumerate(reversed(name[:7])))
    if (due := mod_97_10.calc_check_digits(str(number))) != name[7:]:
        raise MalformedError(f"the check digits should be {due}")
    return name


def read_doi(text: str) -> str:
    name = _handle(r"(https?://)?(dx\.|www\.)?doi\.org/|info:doi/|doi:?", text)
    if not re.fullmatch(_DOI, name):
        raise MalformedError("it must be 10., a number of four digits or more, a slash and a suffix")
    return name


def read_handle(text: str) -> str:
    name = _handle(r"(https?://)?hdl\.handle\.net/|info:hdl/|(hdl|handle):?", text)
    if not re.fullmatch(_HANDLE, name):
        raise MalformedError("it must be a prefix that begins with a digit, a slash and a suffix")
    return name


def _after(label: str, text: str) -> str:
    """The text without the names and addresses that stand before the identifier itself."""
    return re.sub(rf"(?i)\A(?:(?:{label})\s*){{1,3}}", "", text)


def _handle(label: str, text: str) -> str:
    name = _after(label, text)
    if any(each.isspace() for each in name):
        raise MalformedError("it has a space in it")
    return unquote(name) if "." in text.removesuffix(name) else name


def _digits(text: str, *lengths: int) -> str:
    number = re.sub(r"[\s\-‐-―−]", "", text).upper()
    if not re.fullmatch("[0-9]*X?", number):
        raise MalformedError("it may hold only digits, and an X as the last")
    if len(number) not in lengths:
        raise MalformedError(
            f"it has {count(len(number), 'digit')}, and needs {' or '.join(map(str, lengths))}"
        )
    return number


def _sixteen_digits(text: str) -> str:
    from stdnum import isni

    return _with_check_digit(_digits(text, 16), isni.is_valid)


def _with_check_digit(number: str, is_valid: Callable[[str], bool]) -> str:
    if not is_valid(number):
        due = next(each for each in "0123456789X" if is_valid(number[:-1] + each))
        raise MalformedError(f"the check digit should be {due}")
    return number
