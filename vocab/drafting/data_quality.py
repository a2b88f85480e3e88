"""Reports untidy values, such as variant spellings, that no rule of the draft refuses."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator

from vocab.drafting.survey import ElementStatistics
from vocab.records.tables.cells import looks_like_list
from vocab.wording import count, listing, quoted

_STAND_INS = frozenset(
    {
        "-",
        "--",
        "–",
        "?",
        "n/a",
        "n.a.",
        "n.d.",
        "s.d.",
        "s.l.",
        "s.n.",
        "null",
        "tbd",
        "unknown",
        "not known",
    }
)
_LEAST_LISTS = 0.2


def fold(text: str) -> str:
    return " ".join(text.casefold().split())


def texts_of(use: ElementStatistics) -> Counter[str]:
    """The values that are text, whatever their language."""
    texts: Counter[str] = Counter()
    for literal, times in use.literals.items():
        if not literal.datatype:
            texts[literal.text] += times
    return texts


def by_spelling(texts: Counter[str]) -> list[list[str]]:
    """Texts that differ only in case or spacing, together. The commonest comes first, at both levels."""
    groups = defaultdict(list)
    for text, _ in texts.most_common():
        groups[fold(text)].append(text)
    return sorted(groups.values(), key=lambda group: -sum(texts[text] for text in group))


def remarks_on(use: ElementStatistics) -> Iterator[str]:
    texts = texts_of(use)
    if empty := Counter({text: times for text, times in texts.items() if fold(text) in _STAND_INS}):
        verb = "says" if empty.total() == 1 else "say"
        names = listing((quoted(text) for text, _ in empty.most_common()), most=3)
        yield f"{count(empty.total(), 'value')} only {verb} that there is none: {names}."
    lists = [text for text in texts if looks_like_list(text)]
    if lists and (times := sum(texts[text] for text in lists)) >= texts.total() * _LEAST_LISTS:
        yield (
            f"{times:,} of {count(texts.total(), 'value')} may be several in one, such as "
            f'{quoted(lists[0], 60)}. Give each by itself; in a cell, put "|" between them.'
        )
