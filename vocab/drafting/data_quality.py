"""Reports untidy values, such as variant spellings, that no rule of the draft refuses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from vocab.drafting.survey import ElementStatistics
from vocab.records.tables.cells import looks_like_list
from vocab.repair.spellings import is_stand_in
from vocab.wording import count, listing, quoted

_LEAST_LISTS = 0.2


def texts_of(use: ElementStatistics) -> Counter[str]:
    """The values that are text, whatever their language."""
    texts: Counter[str] = Counter()
    for literal, times in use.literals.items():
        if not literal.datatype:
            texts[literal.text] += times
    return texts


def remarks_on(use: ElementStatistics) -> Iterator[str]:
    texts = texts_of(use)
    if empty := Counter({text: times for text, times in texts.items() if is_stand_in(text)}):
        verb = "says" if empty.total() == 1 else "say"
        names = listing((quoted(text) for text, _ in empty.most_common()), most=3)
        yield f"{count(empty.total(), 'value')} only {verb} that there is none: {names}."
    lists = [text for text in texts if looks_like_list(text)]
    if lists and (times := sum(texts[text] for text in lists)) >= texts.total() * _LEAST_LISTS:
        yield (
            f"{times:,} of {count(texts.total(), 'value')} may be several in one, such as "
            f'{quoted(lists[0], 60)}. Give each by itself; in a cell, put "|" between them.'
        )
