"""Yes and no, as people and spreadsheet programs write them."""

from __future__ import annotations

_YES = "true 1 yes y x t ✓ ✔ ☑ ☒ wahr vrai verdadero verdadeiro vero waar sant prawda ja oui sí si sim"
_NO = "false 0 no n f ☐ ✗ ✘ falsch faux falso onwaar falskt fałsz nein nee nej non não"
_ANSWERS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)


def yes_or_no(text: str) -> bool | None:
    """
    >>> yes_or_no("X"), yes_or_no("FALSCH"), yes_or_no(""), yes_or_no("maybe")
    (True, False, None, None)
    """
    return _ANSWERS.get(text.strip().lower())
