"""BCP 47 language tags, with each subtag looked up in IANA's registry (RFC 5646, section 2.2.9)."""

from __future__ import annotations

import re

from vocab.errors import MalformedError
from vocab.wording import quoted

PATTERN = "[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*"

_PRIVATE = "x(?:-[a-z0-9]{1,8})+"
_TAG = re.compile(
    "(?P<language>[a-z]{2,8})(?:-(?P<extlang>[a-z]{3}))?(?:-(?P<script>[a-z]{4}))?"
    "(?:-(?P<region>[a-z]{2}|[0-9]{3}))?(?P<variant>(?:-(?:[a-z0-9]{5,8}|[0-9][a-z0-9]{3}))*)"
    f"(?P<extensions>(?:-[0-9a-wyz](?:-[a-z0-9]{{2,8}})+)*)(?:-{_PRIVATE})?"
)
#: Each kind of subtag: what to call it, and the range that is kept for private use.
_SUBTAGS = {
    "language": ("language", "q[a-t][a-z]"),
    "extlang": ("extended language", ""),
    "script": ("script", "qa(a[a-z]|b[a-x])"),
    "region": ("region", "q[m-z]|x[a-z]"),
    "variant": ("variant", ""),
}


def read(text: str) -> str:
    """
    >>> read("EN_gb"), read("ger"), read("zh-hant-tw")
    ('en-GB', 'de', 'zh-Hant-TW')
    """
    from language_tags import tags

    tag = text.lower().replace("_", "-")
    if re.fullmatch(_PRIVATE, tag) or tags.tag(tag).type == "grandfathered":
        return _cased(tag)
    match = _TAG.fullmatch(tag)
    if not match:
        raise MalformedError("write a tag like en, en-GB or zh-Hant")
    if not tags.language(match["language"]) and (short := _two_letter_code(match["language"])):
        return read(short + tag[3:])
    for kind, (name, private) in _SUBTAGS.items():
        for subtag in filter(None, (match[kind] or "").split("-")):
            if not tags.type(subtag, kind) and not re.fullmatch(private, subtag):
                raise MalformedError(f"{quoted(subtag)} is not a registered {name} code")
    singletons = [each for each in match["extensions"].split("-") if len(each) == 1]
    once = [*match["variant"].split("-"), *singletons]
    if len(set(once)) < len(once):
        raise MalformedError("it repeats a variant or an extension")
    return _cased(tag)


def is_as_written(text: str, tag: str) -> bool:
    return text.lower() == tag.lower()


def _two_letter_code(code: str) -> str | None:
    import pycountry

    language = pycountry.languages.get(alpha_3=code) or pycountry.languages.get(bibliographic=code)
    return getattr(language, "alpha_2", None)


def _cased(tag: str) -> str:
    """Regions in capitals and scripts with one, up to the first extension."""
    subtags = tag.split("-")
    for place, subtag in enumerate(subtags):
        if len(subtag) == 1:
            break
        if place and subtag.isalpha():
            subtags[place] = {2: subtag.upper(), 4: subtag.title()}.get(len(subtag), subtag)
    return "-".join(subtags)
