"""The certain repairs and a recipe together, as a function from a field's values to their replacements."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from vocab.records.tables.cells import split_values
from vocab.repair.fields import FieldRepairer, Reason
from vocab.repair.recipes import EVERY_FIELD, Action, Step
from vocab.repair.repairer import Repairer
from vocab.repair.spellings import caseless, without_stray_spaces
from vocab.tables.lexical_forms import date_in_order
from vocab.tables.sheets import trimmed
from vocab.wording import did_you_mean, quoted

_REMEMBERED = 1 << 17
_LONGEST_CHAIN = 100


@dataclass(frozen=True, slots=True)
class Correction:
    """One changed value. With no `old` it was added, and with no `new` it was removed."""

    #: The field's name in a recipe.
    field: str
    old: str
    new: tuple[str, ...]
    reason: Reason
    step: Step | None = None
    file: str = ""
    #: The record's identifier, and its title.
    record: str = ""
    record_label: str = ""
    #: Its row; or, if a crosswalk read it, its position in the file.
    row: int | None = None
    #: The column or source field.
    place: str = ""

    @property
    def removes_record(self) -> bool:
        return self.step is not None and self.step.action is Action.REMOVE_DUPLICATES

    @property
    def why(self) -> str:
        if self.step is None or self.step.action is Action.REPLACE:
            return self.reason.value
        return f"{self.reason}: {self.step.action}"

    def as_json(self) -> dict[str, Any]:
        return {
            "file": self.file,
            "record": self.record,
            "record_label": self.record_label,
            "row": self.row,
            "place": self.place,
            "field": self.field,
            "from": self.old,
            "to": list(self.new),
            "reason": self.why,
            "certain": self.step is None,
        }


class Outcome(NamedTuple):
    """What takes the place of one value. With no reason, that is the value itself."""

    values: tuple[str, ...]
    reason: Reason | None = None
    step: Step | None = None


class FieldPlan:
    """The steps for one field. Its outcomes are final: repairing one again changes nothing."""

    def __init__(self, field: FieldRepairer, steps: Iterable[Step], *, certain: bool) -> None:
        self.field, self.is_certain_too = field, certain
        self._replacements: dict[str, Step] = {}
        #: The replacements that have met their value.
        self.matched: set[Step] = set()
        self._splits: list[Step] = []
        self._order: Step | None = None
        # A row for one field wins over a row for all.
        for step in sorted(steps, key=lambda each: each.field == EVERY_FIELD):
            self._add(step)
        for step in self._replacements.values():
            self._refuse_ring(step)
        self.outcome = lru_cache(_REMEMBERED)(self._outcome)

    @cached_property
    def default(self) -> Outcome | None:
        """What a record with no value gets."""
        if (step := self._replacements.get("")) is None:
            return None
        values = (value for part in self._parts(step) for value in self.outcome(part).values)
        return Outcome(tuple(dict.fromkeys(values)), Reason.RECIPE, step)

    def outcomes(self, texts: Sequence[str], seen: set[str] | None = None) -> list[Outcome]:
        """One for each of a record's values. What repeats an earlier one, or one in `seen`, is dropped."""
        seen = set() if seen is None else seen
        outcomes = []
        for text in texts:
            outcome = self.outcome(text)
            if (self.is_certain_too or outcome.reason) and not seen.isdisjoint(outcome.values):
                fresh = tuple(each for each in outcome.values if each not in seen)
                outcome = outcome._replace(values=fresh) if outcome.step else Outcome(fresh, Reason.REPEATED)
            seen.update(outcome.values)
            outcomes.append(outcome)
        # A step may add a value that the record has already.
        if len(texts) > 1 and [value for each in outcomes for value in each.values] == list(texts):
            return [Outcome((text,)) for text in texts]
        return outcomes

    def _add(self, step: Step) -> None:
        held = step
        if step.action is Action.REPLACE:
            held = self._replacements.setdefault(without_stray_spaces(step.old), step)
        elif step.action is Action.SPLIT:
            self._splits.append(step)
        elif step.action is not Action.REMOVE_DUPLICATES:
            held = self._order = self._order or step
        is_overruled = step.field == EVERY_FIELD != held.field
        if (held.new, held.action) != (step.new, step.action) and not is_overruled:
            raise step.error(f"it contradicts {held.place or 'an earlier step'}. Keep one of the two")

    def _refuse_ring(self, first: Step) -> None:
        step = first
        for _ in range(_LONGEST_CHAIN):
            following = self._replacements.get(without_stray_spaces(step.new)) if step.new else None
            if following is None or following is step:
                return
            if (step := following) is first:
                raise first.error(
                    f"other rows turn {quoted(first.new)} back into {quoted(first.old)}, "
                    "so every run would change it again"
                )
        raise first.error(f"it begins a chain of more than {_LONGEST_CHAIN} replacements")

    def _parts(self, step: Step) -> list[str]:
        if "|" not in step.new:
            return [step.new] if step.new else []
        return self.field.reader.parts(step.new)

    def _outcome(self, text: str, used: frozenset[Step] = frozenset()) -> Outcome:
        sure, reason = self.field.certain(text) if self.is_certain_too else (text, None)
        step, parts = self._step_for(text, sure)
        if step is None:
            return Outcome((sure,), reason)
        if step in used and step.action is Action.REPLACE:
            # The recipe's own spelling stands, even where a certain repair would undo it.
            return Outcome((text,))
        values = tuple(dict.fromkeys(v for part in parts for v in self._outcome(part, used | {step}).values))
        return Outcome(values) if values == (text,) else Outcome(values, Reason.RECIPE, step)

    def _step_for(self, text: str, sure: str) -> tuple[Step | None, list[str]]:
        if not (self._replacements or self._splits or self._order) or not trimmed(text):
            return None, []
        tidy = without_stray_spaces(text)
        if step := self._replacements.get(tidy) or self._replacements.get(sure):
            self.matched.add(step)
            return step, self._parts(step)
        for step in self._splits:
            parts = split_values(tidy, step.old) if step.old in tidy and f"\\{step.old}" not in tidy else []
            if parts and not (self.field.is_listed and self.field.accepts(sure)):
                return step, parts
        if self._order and (day := date_in_order(tidy, is_day_first=self._order.action is Action.DAY_FIRST)):
            is_wanted_as_it_is = self.field.date_as_wanted(day) is None and self.field.accepts(tidy)
            if not is_wanted_as_it_is and (written := self.field.date_as_wanted(day) or day) != tidy:
                return self._order, [written]
        return None, []


class Plan:
    """Raises `InputError` for a step that names no field, or contradicts another.

    `headings` are a table's. A step that names one that is no field's label holds for that column alone.
    """

    def __init__(
        self,
        repairer: Repairer,
        recipe: Iterable[Step] = (),
        *,
        certain: bool = True,
        headings: Collection[str] = (),
    ) -> None:
        self.repairer, self.recipe, self.is_certain_too = repairer, tuple(recipe), certain
        self._headings = headings
        self._named: dict[str, dict[str, str]] = {}
        self._plans: dict[tuple[str, str, str], FieldPlan] = {}
        self._shared: dict[tuple[str, tuple[Step, ...]], FieldPlan] = {}
        for step in self.recipe:
            if step.field not in self._named:
                self._named[step.field] = self._resolve(step)
        for usage in {usage for named in self._named.values() for usage in named}:
            self.for_field(usage)

    @cached_property
    def recipe_alone(self) -> Plan:
        return Plan(self.repairer, self.recipe, certain=False, headings=self._headings)

    @property
    def field_steps(self) -> list[Step]:
        """The steps that are not confined to one column."""
        return [each for each in self.recipe if self._named[each.field]]

    @property
    def removes_records(self) -> bool:
        return any(each.action is Action.REMOVE_DUPLICATES for each in self.recipe)

    def for_field(self, usage: str, language: str = "", heading: str = "") -> FieldPlan:
        if (key := (usage, language.lower(), caseless(heading))) not in self._plans:
            steps = tuple(each for each in self.recipe if self._holds_for(each, *key))
            if (usage, steps) not in self._shared:
                field = self.repairer.fields[usage]
                self._shared[usage, steps] = FieldPlan(field, steps, certain=self.is_certain_too)
            self._plans[key] = self._shared[usage, steps]
        return self._plans[key]

    def unmatched(self) -> list[Step]:
        """The replacements whose `old` value has not been met so far."""
        matched = {step for each in self._shared.values() for step in each.matched}
        return [e for e in self.recipe if e.action is Action.REPLACE and e.old and e not in matched]

    def usages_of(self, step: Step) -> Collection[str]:
        return self._named[step.field] or self.repairer.named(step.field)

    def _holds_for(self, step: Step, usage: str, language: str, heading: str) -> bool:
        wanted = self._named[step.field].get(usage)
        return caseless(step.field) == heading if wanted is None else wanted.lower() in ("", language)

    def _resolve(self, step: Step) -> dict[str, str]:
        fields, name = self.repairer.fields, caseless(step.field)
        if step.field == EVERY_FIELD:
            return dict.fromkeys(fields, "")
        is_label = any(name == caseless(each.name) for each in fields.values())
        if not is_label and name in map(caseless, self._headings):
            return {}
        if named := self.repairer.named(step.field):
            return named
        near = self.repairer.nearest_name(step.field, self._headings)
        hint = f".{did_you_mean(near)}" if near else ""
        raise step.error(f"{quoted(step.field)} is not a field of the profile{hint}")
