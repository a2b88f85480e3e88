"""The Jinja environment. `portfolios/folder.html` is `routes/portfolios/templates/folder.html`."""

from __future__ import annotations

import hashlib
import re
from datetime import datetime
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, PrefixLoader, StrictUndefined, pass_context
from jinja2.filters import do_truncate
from jinja2.runtime import Context
from markupsafe import Markup

from registry_server.catalogue.markup import without_markdown
from registry_server.routes.web.languages import language_choices, language_name
from registry_server.store.transaction import as_datetime
from vocab.model import Text
from vocab.rdf.namespaces import compact
from vocab.rdf.terms import Literal
from vocab.wording import count

ROOT = Path(__file__).parents[1]
#: The packages of `routes` that have templates, and perhaps static files.
PAGE_PACKAGES = ("harvesting", "linked_data", "evolution", "portfolios", "standards", "web")

_CLICKABLE = re.compile(r"(https?://|ftp://|mailto:)[^\x00-\x20\x7f]+\Z", re.IGNORECASE)
_JOINTS = re.compile(r"(?<=[/#:])(?=\w)|(?<=[a-z])(?=[A-Z])")
_KIND_NAMES = {
    "agency": ("Agency", "Agencies"),
    "profile": ("Profile", "Profiles"),
    "shape": ("Shape", "Shapes"),
    "group": ("Group", "Groups"),
    "usage": ("Element usage", "Element usages"),
    "set": ("Element set", "Element sets"),
    "element": ("Element", "Elements"),
    "class": ("Class", "Classes"),
    "scheme": ("Encoding scheme", "Encoding schemes"),
    "value": ("Value", "Values"),
}


def safe_url(address: str | None) -> str:
    """The address if a browser may follow it, and otherwise nothing.

    >>> safe_url("https://example.org/"), safe_url("javascript:alert(1)"), safe_url("//example.org")
    ('https://example.org/', '', '')
    """
    return address if address and _CLICKABLE.match(address) else ""


def link(address: str, label: str = "") -> Markup:
    """A link to an address that a user gave, or plain text if it is not safe to follow."""
    if not safe_url(address):
        return Markup("<span>{}</span>").format(label or address)
    return Markup('<a href="{}" rel="nofollow noreferrer">{}</a>').format(address, label or address)


def breakable(name: str) -> Markup:
    """An address or a long name, which may wrap between its parts.

    >>> breakable("https://example.org/terms#dateCreated")
    Markup('https://<wbr>example.org/<wbr>terms#<wbr>date<wbr>Created')
    """
    return Markup("<wbr>").join(_JOINTS.split(name))


def gist(definition: str, length: int) -> str:
    """The start of a definition, for a list."""
    return do_truncate(environment, " ".join(without_markdown(definition).split()), length, end="…")


def kind_name(kind: str, plural: bool = False) -> str:
    return _KIND_NAMES[kind][plural]


@cache
def fingerprint(name: str) -> str:
    """Changes with a static file, so that browsers may keep each state of it for good."""
    part, _, rest = name.partition("/")
    return hashlib.sha256((ROOT / part / "static" / rest).read_bytes()).hexdigest()[:10]


@pass_context
def _text(context: Context, text: Text) -> Markup:
    """In the reader's language, on one line, and marked for screen readers and for its direction."""
    chosen = text.choose(context["request"].languages)
    return _marked(chosen, " ".join(chosen.text.split())) if chosen else Markup()


@pass_context
def _paragraphs(context: Context, text: Text) -> Markup:
    """The same with its paragraphs kept apart, for an element of the class `prose`."""
    chosen = text.choose(context["request"].languages)
    if chosen is None:
        return Markup()
    parts = re.split(r"\n\s*\n", without_markdown(chosen.text).strip())
    return _marked(chosen, "\n\n".join(" ".join(part.split()) for part in parts))


def _marked(literal: Literal, shown: str) -> Markup:
    language = Markup(' lang="{}"').format(literal.language) if literal.language else ""
    return Markup('<span{} dir="auto">{}</span>').format(language, shown)


def _time(moment: datetime | int, pattern: str) -> Markup:
    at = as_datetime(moment) if isinstance(moment, int) else moment
    return Markup('<time datetime="{}">{} {}</time>').format(
        at.isoformat(timespec="seconds"), at.day, at.strftime(pattern)
    )


environment = Environment(
    loader=PrefixLoader({part: FileSystemLoader(ROOT / part / "templates") for part in PAGE_PACKAGES}),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
environment.filters.update(
    breakable=breakable,
    compact=compact,
    day=lambda moment: _time(moment, "%b %Y"),
    gist=gist,
    link=link,
    moment=lambda moment: _time(moment, "%b %Y, %H:%M UTC"),
    number="{:,}".format,
    paragraphs=_paragraphs,
    safe_url=safe_url,
    text=_text,
)
environment.globals.update(
    count=count, kind_name=kind_name, language_choices=language_choices, language_name=language_name
)
