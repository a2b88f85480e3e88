"""The repairs that a user has to confirm, worked out from each field's distinct values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property

from vocab.forms.fields import Control
from vocab.model import Obligation
from vocab.rdf.terms import text_of
from vocab.records.tables.cells import choices_of, looks_like_list, split_values
from vocab.repair.plans import FieldPlan, Plan
from vocab.repair.recipes import Action, Proposal, Step, several
from vocab.repair.spellings import by_spelling, fingerprint, is_stand_in, words_of
from vocab.repair.survey import Survey, duplicates, removed_records
from vocab.tables.lexical_forms import date_in_order
from vocab.validation.code_lists import nearest
from vocab.wording import count, quoted

_ORDERS = {Action.DAY_FIRST: True, Action.MONTH_FIRST: False}
#: How many per cent alike a near miss has to be, to be ticked.
_NEAR = 80


def propose(plan: Plan, survey: Survey) -> list[Proposal]:
    """What else might be done once `plan` is carried out. Each proposal allows for those before it."""
    proposals = [
        proposal
        for usage in plan.repairer.fields
        if usage in survey.values or survey.missing[usage]
        for proposal in _FieldProposals(plan.for_field(usage), survey).all()
    ]
    mended = Plan(plan.repairer, [*plan.field_steps, *(each.step for each in proposals if each.is_likely)])
    return [*proposals, *_duplicates(mended, survey)]


class _FieldProposals:
    def __init__(self, plan: FieldPlan, survey: Survey) -> None:
        self._plan, self._repairer, self._field = plan, plan.field, plan.field.field
        self._given = survey.values.get(self._field.usage, Counter())
        self._missing = survey.missing[self._field.usage]
        #: The values that no proposal has dealt with yet.
        self._left: Counter[str] = Counter()
        for text, times in self._given.items():
            self._add([text], times)

    def all(self) -> Iterator[Proposal]:
        yield from self._splits()
        yield from self._stand_ins()
        yield from self._date_order()
        yield from self._near_misses()
        yield from self._clusters()
        yield from self._default()

    def _add(self, texts: Iterable[str], times: int) -> None:
        for text in texts:
            for value in self._plan.outcome(text).values:
                self._left[value] += times

    def _replace(self, old: str, new: Iterable[str], reason: str, *, is_likely: bool = True) -> Proposal:
        times = self._left.pop(old) if old else self._missing
        return Proposal(Step(self._repairer.name, old, several(new)), reason, times, is_likely)

    def _splits(self) -> Iterator[Proposal]:
        repairer = self._repairer
        if self._field.most == 1 or repairer.is_title or self._field.control is Control.PARAGRAPH:
            return
        is_closed = repairer.is_listed or repairer.is_date or not self._field.takes_literals

        def is_several(text: str, mark: str) -> bool:
            if not is_closed:
                return mark != "," and looks_like_list(text, mark)
            parts = [repairer.certain(each)[0] for each in split_values(text, mark)]
            return len(parts) > 1 and (all if mark == "," else any)(map(repairer.accepts, parts))

        for mark in ";|,":
            holding = [
                t for t in self._left if mark in t and not (repairer.is_listed and repairer.accepts(t))
            ]
            lists = [text for text in holding if is_several(text, mark)]
            if len(lists) < len(holding):
                for text in lists:
                    parts, times = split_values(text, mark), self._left[text]
                    yield self._replace(text, parts, "It seems to be several values in one.")
                    self._add(parts, times)
            elif lists:
                reason = f"Values such as {quoted(lists[0], 60)} seem to be several in one."
                total = sum(self._left[text] for text in lists)
                yield Proposal(Step(repairer.name, mark, "", Action.SPLIT), reason, total)
                for text in lists:
                    self._add(split_values(text, mark), self._left.pop(text))

    def _stand_ins(self) -> Iterator[Proposal]:
        for text in [each for each in self._left if is_stand_in(each)]:
            is_accepted = self._repairer.accepts(text)
            if is_accepted and self._repairer.is_listed:
                continue
            is_needed = bool(is_accepted and self._field.least and not self._field.defaults)
            reason = "It only says that there is no value." + " The field is mandatory, though." * is_needed
            self._missing += self._left[text]
            yield self._replace(text, (), reason, is_likely=not is_needed)

    def _date_order(self) -> Iterator[Proposal]:
        def readings(text: str) -> dict[Action, str]:
            found = {order: date_in_order(text.strip(), is_day_first=each) for order, each in _ORDERS.items()}
            return {order: day for order, day in found.items() if day}

        doubtful = [
            text
            for text in self._left
            if len(days := set(readings(text).values())) > 1
            and not self._repairer.accepts(text)
            and all(map(self._repairer.date_as_wanted, days))
        ]
        if not doubtful:
            return
        proofs = {order: text for text in self._given if len(found := readings(text)) == 1 for order in found}
        total = sum(self._left.pop(text) for text in doubtful)
        for order in [*proofs] if len(proofs) == 1 else _ORDERS:
            reason = f"{quoted(doubtful[0])} would be {readings(doubtful[0])[order]}. "
            if len(proofs) == 1:
                reason += f"{quoted(proofs[order])} can only be {order}."
            else:
                reason += (
                    "The field has dates in both orders." if proofs else "No date in the field settles it."
                )
            yield Proposal(Step(self._repairer.name, action=order), reason, total, len(proofs) == 1)

    def _near_misses(self) -> Iterator[Proposal]:
        repairer = self._repairer
        if not repairer.is_listed and self._field.takes_literals:
            return
        for text, _ in self._left.most_common():
            if not repairer.is_listed and ":" in text:
                continue
            meant = (e.suggestion for e in repairer.faults(repairer.term(text)) if e.suggestion)
            if (near := repairer.certain(next(meant, ""))[0]) and repairer.accepts(near):
                # A registry answers only with values that have just that name.
                is_sure = repairer.is_looked_up or not repairer.is_listed
                is_near = nearest(text, self._names.get(near, [near]), at_least=_NEAR) is not None
                reason = "It is not allowed, and this is the nearest value that is."
                yield self._replace(text, [near], reason, is_likely=is_sure or is_near)

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        """All the names of a listed value, under each of them."""
        listed = choices_of(self._repairer.document, self._field)
        return {name: names for choice, names in listed for name in (text_of(choice.term), *names) if names}

    def _clusters(self) -> Iterator[Proposal]:
        if not self._repairer.is_heading:
            return
        for group in by_spelling(self._left, fingerprint):
            if len(group) > 1 and (allowed := list(filter(self._repairer.accepts, group))):
                best = max(allowed, key=lambda text: (self._left[text], _care(text)))
                reason = (
                    f"It may be another spelling of this, which occurs {count(self._left[best], 'time')}."
                )
                for text in (each for each in group if each != best):
                    yield self._replace(text, [best], reason, is_likely=words_of(text) == words_of(best))

    def _default(self) -> Iterator[Proposal]:
        field = self._field
        if self._missing and field.defaults and not field.hidden and self._plan.default is None:
            reason = "Records have no value, and this is the profile's default."
            is_asked_for = bool(field.least) or field.obligation is Obligation.RECOMMENDED
            yield self._replace("", map(text_of, field.defaults), reason, is_likely=is_asked_for)


def _care(text: str) -> tuple[bool, int]:
    """Of equally common spellings, the one with capitals, accents and punctuation is best."""
    return not (text.islower() or text.isupper()), sum(
        not (each.isascii() and each.isalnum()) for each in text
    )


def _duplicates(plan: Plan, survey: Survey) -> Iterator[Proposal]:
    gone: set[Hashable] = set(removed_records(plan, survey.records))
    fields = plan.repairer.fields
    keys = [u for u in fields if fields[u].is_identifier] + [u for u in fields if fields[u].is_title]
    for usage in (each for each in keys if each in survey.values):
        field, found = fields[usage], Counter[str]()
        for text, group in duplicates(plan, [each for each in survey.records if each.key not in gone], usage):
            found[text] += len(group) - 1
            gone.update(each.key for each in group[1:])
        agreed = "their titles" if field.is_identifier else "every field but their identifiers"
        reason = f"Records with this value agree in {agreed}. Only the fullest would stay."
        for text, times in found.items():
            yield Proposal(
                Step(field.name, text, "", Action.REMOVE_DUPLICATES), reason, times, is_likely=False
            )
