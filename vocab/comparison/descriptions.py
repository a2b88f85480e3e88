"""Compares labels, definitions and other text for people. No such change can break a record."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vocab.model import Item, Text
from vocab.rdf.terms import Literal, text_of
from vocab.wording import listing, printable, quoted

_TEXTS = ("label", "definition", "comment", "message", "synonyms", "classification")
_PLAIN = {
    "version": "version",
    "status": "status",
    "default": "default",
    "parent": "parent profile",
    "parent_version": "version of the parent profile",
    "namespace": "namespace",
    "prefix": "prefix",
    "homepage": "home page",
    "agency": "agency",
}
_LISTS = {"references": "references", "xml_schemas": "XML schemas", "broader": "broader values"}


def reworded(old: Item, new: Item, languages: Sequence[str]) -> Iterator[str]:
    for name in _TEXTS:
        if (before := getattr(old, name, None)) != (after := getattr(new, name, None)) and (
            words := _text_change(name, before or Text(), after or Text(), languages)
        ):
            yield words
    for name, noun in _PLAIN.items():
        if (was := getattr(old, name, None)) != (now := getattr(new, name, None)):
            yield f"{noun} {_shown(was)}, now {_shown(now)}"
    for name, noun in _LISTS.items():
        if set(getattr(old, name, ())) != set(getattr(new, name, ())):
            yield f"{noun} changed"


def _shown(value: str | Literal | None) -> str:
    return quoted(text_of(value)) if value else "not given"


def _text_change(noun: str, old: Text, new: Text, languages: Sequence[str]) -> str:
    before, after = old.best(languages), new.best(languages)
    if not before or not after:
        return f"{noun} added: {quoted(after)}" if after else f"{noun} removed"
    if before != after:
        return (
            f"was called {quoted(before)}, now {quoted(after)}"
            if noun == "label"
            else f"{noun} is now {quoted(after)}"
        )
    said = [{(each.language.lower(), " ".join(each.text.split())) for each in text} for text in (old, new)]
    tags = sorted({language for language, text in said[0] ^ said[1] if text != after})
    return f"{noun} changed in {listing(printable(tag) or 'no language' for tag in tags)}" if tags else ""
