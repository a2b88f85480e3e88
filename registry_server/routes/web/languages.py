"""The names of languages, for choosing one and for showing translations."""

from __future__ import annotations

from functools import cache


@cache
def language_choices() -> list[tuple[str, str]]:
    """The two-letter codes with their English names, by name."""
    import pycountry

    named = (
        (language.alpha_2, language.name.partition(" (")[0].replace("Modern Greek", "Greek"))
        for language in pycountry.languages
        if hasattr(language, "alpha_2")
    )
    return sorted(named, key=lambda each: each[1])


def language_name(tag: str) -> str:
    """
    >>> language_name("de-CH"), language_name("tlh"), language_name("")
    ('German (de-CH)', 'tlh', 'Not stated')
    """
    primary, _, region = tag.partition("-")
    name = dict(language_choices()).get(primary.lower())
    if name is None:
        return tag or "Not stated"
    return f"{name} ({tag})" if region else name
