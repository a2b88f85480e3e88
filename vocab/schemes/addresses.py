"""E-mail and web addresses. Only their form is checked: nothing is looked up or fetched."""

from __future__ import annotations

import ipaddress
import re
import unicodedata
from urllib.parse import unquote

from vocab.errors import MalformedError
from vocab.wording import quoted

EMAIL = r"(mailto:)?[^\s@<>:]+@[^\s@<>]+\.[^\s@<>]+"
WEB = r"[Hh][Tt][Tt][Pp][Ss]?://[^\s/?#]+([/?#]\S*)?"

_ATOM = r"[^\s\x00-\x1f\x7f()<>\[\]:;@\\,.\"]+"
_WEB_PARTS = re.compile(r"(?i)(https?)://((?:[^/?#@]*@)?)(\[[^\]/]*\]|[^/?#:]*)((?::[^/?#]*)?)(.*)")


def read_email(text: str) -> str:
    """
    >>> read_email("<mailto:Ann.Lee@Example.ORG>")
    'Ann.Lee@example.org'
    """
    address = _unbracketed(text)
    if address.lower().startswith("mailto:"):
        address = unquote(address.partition(":")[2].lstrip())
    if address.count("@") != 1:
        raise MalformedError("it has more than one @" if "@" in address else "it has no @")
    _refuse(r"[\s<>,;]", address)
    name, _, domain = address.partition("@")
    if len(name) > 64 or not re.fullmatch(rf"{_ATOM}(\.{_ATOM})*", name):
        raise MalformedError("the part before the @ is not a mailbox's name")
    return f"{name}@{_domain(domain)}"


def read_web_address(text: str) -> str:
    """
    >>> read_web_address("HTTP://Example.org/A"), read_web_address("www.example.org")
    ('http://example.org/A', 'https://www.example.org')
    """
    address = _unbracketed(text)
    parts = _WEB_PARTS.match(f"https://{address}" if address.lower().startswith("www.") else address)
    if not parts:
        raise MalformedError("it must begin with https:// or http://")
    _refuse(r'[\s\x00-\x1f\x7f<>"\\]', address)
    scheme, user, host, port, rest = parts.groups()
    if port and not (re.fullmatch(":[0-9]{1,5}", port) and int(port[1:]) < 1 << 16):
        raise MalformedError(f"{quoted(port[1:])} is not a port number")
    if re.search("%(?![0-9A-Fa-f]{2})", rest):
        raise MalformedError("a % must be followed by two hexadecimal digits")
    if host != "localhost" and not _is_ip_address(host):
        host = _domain(host)
    return f"{scheme.lower()}://{user}{host}{port}{rest}"


def _unbracketed(text: str) -> str:
    return text[1:-1] if text[:1] + text[-1:] == "<>" else text


def _refuse(characters: str, text: str) -> None:
    if found := re.search(characters, text):
        raise MalformedError(f"it has {'a space' if found[0].isspace() else quoted(found[0])} in it")


def _is_ip_address(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).version == (6 if host.startswith("[") else 4)
    except ValueError:
        return False


def _domain(name: str) -> str:
    labels = name.split(".")
    is_sound = all(map(_is_domain_label, labels)) and len(name) <= 253
    if not is_sound or len(labels) < 2 or len(labels[-1]) < 2 or labels[-1].isdigit():
        raise MalformedError(f"{quoted(name)} is not a full domain name, such as example.org")
    return name.lower()


def _is_domain_label(label: str) -> bool:
    is_letters = all(each in "-_" or unicodedata.category(each)[0] in "LMN" for each in label)
    return is_letters and 0 < len(label) <= 63 and label == label.strip("-")
