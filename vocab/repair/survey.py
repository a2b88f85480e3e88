"""Each field's distinct values with their counts, and the records that may be the same."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from vocab.repair.fields import FieldRepairer
from vocab.repair.plans import Plan
from vocab.repair.recipes import Action, Step
from vocab.repair.spellings import is_stand_in, words_of

# Past this, a value that so many different records share tells nothing.
_MOST_NAMESAKES = 50


class RecordValues(NamedTuple):
    #: Whatever the caller finds the record by: a row, a node or an entry.
    key: Hashable
    #: The texts by usage, those of nested things included.
    values: Mapping[str, Sequence[str]]
    #: A usage for each place that could hold a value and has none.
    missing: Sequence[str] = ()
    #: Only records of one file are taken for duplicates.
    file: str = ""


class Survey:
    def __init__(self, records: Iterable[RecordValues] = ()) -> None:
        #: By usage.
        self.values: dict[str, Counter[str]] = defaultdict(Counter)
        self.missing: Counter[str] = Counter()
        self.records: list[RecordValues] = []
        self.add(records)

    def add(self, records: Iterable[RecordValues]) -> None:
        for record in records:
            self.records.append(record)
            for usage in record.missing:
                self.missing[usage] += 1
            for usage, texts in record.values.items():
                counts = self.values[usage]
                for text in texts:
                    counts[text] += 1


def duplicates(
    plan: Plan, records: Iterable[RecordValues], usage: str
) -> Iterator[tuple[str, list[RecordValues]]]:
    """Each value of a field that likely duplicates share, with those records, the fullest first.

    They agree in every field that both have, apart from spelling and from their identifiers. If what they
    share is an identifier, it is enough that their titles agree.
    """
    field, fields = plan.repairer.fields[usage], plan.repairer.fields
    compared = [
        u for u, each in fields.items() if (each.is_title if field.is_identifier else not each.is_identifier)
    ]
    sharing: dict[tuple[str, str], list[RecordValues]] = defaultdict(list)
    spelled: dict[str, str] = {}
    for record in records:
        for key, text in {_key(field, each): each for each in _repaired(plan, record, usage)}.items():
            sharing[record.file, key].append(record)
            spelled.setdefault(key, text)
    for (_, key), holders in sharing.items():
        if len(holders) < 2 or is_stand_in(spelled[key]):
            continue
        groups: list[tuple[dict[str, set[str]], list[RecordValues]]] = []
        for record in sorted(holders, key=lambda each: -sum(map(len, each.values.values()))):
            said = {u: held for u in compared if (held := set(map(words_of, _repaired(plan, record, u))))}
            alike = (group for other, group in groups if all(other.get(u, v) == v for u, v in said.items()))
            if (group := next(alike, None)) is not None:
                group.append(record)
            elif len(groups) < _MOST_NAMESAKES:
                groups.append((said, [record]))
        yield from ((spelled[key], group) for _, group in groups if len(group) > 1)


def removed_records(plan: Plan, records: Iterable[RecordValues]) -> dict[Hashable, tuple[Step, str]]:
    """The keys of the records that the recipe removes, each with the step and the value that it shared."""
    wanted: dict[str, dict[str, Step]] = defaultdict(dict)
    for step in (each for each in plan.recipe if each.action is Action.REMOVE_DUPLICATES):
        for usage in plan.usages_of(step):
            wanted[usage][_key(plan.repairer.fields[usage], step.old)] = step
    removed: dict[Hashable, tuple[Step, str]] = {}
    listed = list(records) if wanted else []
    for usage, steps in wanted.items():
        for text, group in duplicates(plan, [each for each in listed if each.key not in removed], usage):
            if found := steps.get(_key(plan.repairer.fields[usage], text)) or steps.get(""):
                left = [each.key for each in group if each.key not in removed]
                removed |= dict.fromkeys(left[1:], (found, text))
    return removed


def _key(field: FieldRepairer, text: str) -> str:
    return text.casefold() if field.is_identifier else words_of(text)


def _repaired(plan: Plan, record: RecordValues, usage: str) -> list[str]:
    outcome = plan.for_field(usage).outcome
    return [value for text in record.values.get(usage, ()) for value in outcome(text).values]
