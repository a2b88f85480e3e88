"""The JSON-LD in a web page (https://www.w3.org/TR/json-ld11/#embedding-json-ld-in-html-documents)."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from html.parser import HTMLParser
from urllib.parse import urljoin

from vocab.decoding import decode_source
from vocab.errors import InputError
from vocab.files import Source
from vocab.wording import NotRead

MEDIA_TYPE = "application/ld+json"

_START = re.compile(
    rb"[\xef\xbb\xbf\xfe\xff]*+(?:\s|<\?[^>]*+>|<!--.*?-->)*+<(?:!doctype\s+html|html|head|script)[\s>]",
    re.IGNORECASE | re.DOTALL,
)
_CHARSET = re.compile(rb"""<meta[^>]+charset\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_WRAPPING = re.compile(
    r"\A(\s*)(?:<!--|(?://|/\*)? ?<!\[CDATA\[(?: ?\*/)?)|(?:-->|(?://|/\*)? ?\]\]>(?: ?\*/)?)$"
)
_HEAD = 8192


def is_web_page(data: bytes) -> bool:
    return _START.match(data[:_HEAD].replace(b"\0", b"")) is not None


def scripts_in(source: Source, notes: list[str]) -> list[Source]:
    """Each script of JSON-LD, after enough blank lines for an error to give the page's own line."""
    declared = _CHARSET.search(source.data[:_HEAD])
    page = _Page()
    try:
        page.feed(decode_source(source, notes, declared[1].decode() if declared else None))
    # The standard library's parser reports a malformed declaration in this way.
    except AssertionError:
        raise InputError(source.name, "this web page is malformed here", page.getpos()[0]) from None
    scripts = [(line, text.rstrip()) for line, text in page.scripts if text.strip()]
    other = f"{page.other_markup}, which is not read" if page.other_markup else ""
    if page.is_in_script:
        raise InputError(source.name, "this web page is cut short within its JSON-LD", page.scripts[-1][0])
    if not scripts:
        cause = f"this is a web page with no JSON-LD in it{other and ', only '}{other}"
        raise InputError(source.name, f"{cause}. Look on it for a link to an export of its records")
    notes += [NotRead(f"{source.name} also has {other}.")] if other else []
    base = source.base
    with suppress(ValueError):
        base = urljoin(base or "", page.base) or None
    texts = ("\n" * (line - 1) + _WRAPPING.sub(r"\1", text) for line, text in scripts)
    return [replace(source, data=text.encode(), base=base, encoding=None) for text in texts]


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.scripts: list[tuple[int, str]] = []
        self.base = self.other_markup = ""
        self.is_in_script = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag == "script" and attributes.get("type", "").strip().lower().startswith(MEDIA_TYPE):
            self.is_in_script = True
            self.scripts.append((self.getpos()[0], ""))
        elif tag == "base":
            self.base = self.base or attributes.get("href", "")
        elif "itemscope" in attributes or "typeof" in attributes:
            self.other_markup = "Microdata" if "itemscope" in attributes else "RDFa"

    def handle_endtag(self, tag: str) -> None:
        self.is_in_script = False

    def handle_data(self, data: str) -> None:
        if self.is_in_script:
            line, text = self.scripts.pop()
            self.scripts.append((line, text + data))
