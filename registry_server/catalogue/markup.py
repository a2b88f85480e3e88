"""Strips the Markdown that some vocabularies, such as schema.org, write their definitions in."""

from __future__ import annotations

import re

_LINK = re.compile(r"\[\[([^\[\]]+)\]\]|\[([^\[\]]+)\]\([^()\s]+\)|```([^`]+)```")
_LINE_BREAK = re.compile(r"\\n\\n|(?<=[.:])\\n|\\n(?=[* ])")


def without_markdown(text: str) -> str:
    r"""
    >>> without_markdown(r"A [[Thing]], see [here](/x).\n\nIt is ```Yes``` in docs\names.")
    'A Thing, see here.\n\nIt is Yes in docs\\names.'
    """
    return _LINE_BREAK.sub("\n\n", _LINK.sub(lambda found: found[found.lastindex or 0], text))
