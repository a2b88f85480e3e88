"""Edits to labels and definitions that leave the text in other languages as its readers see it.

A document's home language is the one that it is written in. Untagged text is taken to be in it.
"""

from __future__ import annotations

from dataclasses import replace

from vocab.editing.fields import set_fields
from vocab.model import Change, Document, ElementSet, Item, Profile, Scheme, Shape, Text, Usage


def home_language(document: Document, default: str) -> str:
    """That of its title."""
    mains = (*document.own(Profile), *document.own(ElementSet), *document.own(Scheme))
    title = mains[0].label.choose() if mains else None
    return title.language if title and title.language else default


def reworded(text: Text, wording: str, language: str, home: str) -> Text:
    """`text` after typing over what a reader of `language` sees.

    >>> [each.text for each in reworded(Text.of("Title"), "Titel", "de", "en")]
    ['Title', 'Titel']
    """
    shown = text.choose([language])
    if shown and _is_alike(shown.language or home, language):
        return Text([*(each for each in text if each != shown), *Text.of(wording, shown.language)])
    return text.with_text(wording, language)


def set_text(document: Document, item: Item, field: str, text: Text, home: str) -> Change:
    """A usage that has no wording shows its element's. A translation would hide that, so it is copied in."""
    if text and not any(_is_alike(each or home, home) for each in text.languages):
        text = Text([*text, *Text.of(_stand_in(document, item, field, home), home)])
    return set_fields(item, **{field: text})


def _stand_in(document: Document, item: Item, field: str, language: str) -> str:
    if isinstance(item, Usage) and field == "label":
        return document.label(replace(item, label=Text()), [language])
    if isinstance(item, Usage) and field == "definition":
        return document.definition(replace(item, definition=Text()), [language])
    if isinstance(item, Shape) and field == "label" and item.target_classes:
        return document.label(item.target_classes[0], [language])
    return ""


def _is_alike(tag: str, other: str) -> bool:
    return tag.lower().partition("-")[0] == other.lower().partition("-")[0]
