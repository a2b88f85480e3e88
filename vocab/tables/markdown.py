"""The tables of a Markdown page (https://github.github.com/gfm/#tables-extension-), each as a sheet."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

from vocab.errors import LimitError
from vocab.tables.sheets import Row, Sheet, filled_row

if TYPE_CHECKING:
    from markdown_it.token import Token

SUFFIXES = (".md", ".markdown")
_LONGEST_PAGE = 2_000_000
_RULE = re.compile(r"^(?=[^\n]*\|)(?=[^\n]*---|\| ?:?-+:? ?\|)[ \t|:-]++\r?$", re.MULTILINE)
_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)
_TAG = re.compile(r"</?(a|b|i|p|em|strong|code|span|sup|sub|ul|ol|li)\b[^:]|<!--", re.IGNORECASE)


def is_markdown(name: str, head: str) -> bool:
    """Whether it is named so, or has the line of hyphens that stands below a table's headings."""
    rule = _RULE.search(head)
    if rule and not name.lower().endswith((".csv", ".tsv")):
        return "|" in head[: rule.start()].rstrip().rpartition("\n")[2]
    return name.lower().endswith(SUFFIXES)


def read_markdown(text: str, source: str) -> Iterator[Sheet]:
    """A table is named by the heading above it, and a row's number is that of its line.

    >>> [(each.name, list(each.rows)) for each in read_markdown("# Map\\n\\n|a|b|\\n|-|-|\\n|`c`||", "")]
    [('Map', [Row(number=3, cells=['a', 'b']), Row(number=5, cells=['c'])])]
    """
    from markdown_it import MarkdownIt

    if len(text) > _LONGEST_PAGE:
        raise LimitError(source, f"a Markdown page can have at most {_LONGEST_PAGE:,} characters")
    heading, rows = "", list[Row]()
    for before, token in pairwise(MarkdownIt().enable("table").parse(text)):
        if before.type == "heading_open":
            heading = _plain(token)
        elif token.type == "tr_open" and token.map:
            rows.append(Row(token.map[0] + 1, []))
        elif before.type in ("th_open", "td_open"):
            rows[-1].cells.append(_plain(token))
        elif token.type == "table_close":
            yield Sheet(heading, filter(None, [filled_row(*row) for row in rows]))
            rows = []


def _plain(inline: Token) -> str:
    parts = []
    for part in inline.children or ():
        if part.type in ("text", "code_inline"):
            parts.append(part.content)
        elif part.type == "html_inline" and not _TAG.match(part.content):
            parts.append(_BREAK.sub("\n", part.content))
    return "".join(parts)
