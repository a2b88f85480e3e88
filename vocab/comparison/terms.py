"""How the element sets and encoding schemes that two documents define differ."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from vocab.comparison.descriptions import reworded
from vocab.comparison.differences import Difference, Risk
from vocab.comparison.fields import FieldChange
from vocab.derivation.strictness import SCHEMES, ResolvedUsage, SchemaIndex
from vocab.model import Class, Element, ElementSet, Item, Scheme, Usage, Value
from vocab.rdf.terms import Literal
from vocab.rdf.xsd import describe_datatype
from vocab.registry import Reference
from vocab.schemes.checks import check_noun
from vocab.wording import count, listing, printable, quoted

UsedBy = Callable[[str], Iterable[Reference]]
AnyItem = TypeVar("AnyItem", bound=Item)

_OUTSIDE_SCHEME = f"records that {SCHEMES.refuses}"


@dataclass(frozen=True, slots=True)
class TermComparer:
    old: SchemaIndex
    new: SchemaIndex
    used_by: UsedBy
    #: For unrelated documents, where a term that one lacks has not been added or withdrawn.
    only_shared: bool

    def differences(self) -> Iterator[Difference]:
        for old_set, new_set in self._pairs(ElementSet):
            if old_set and new_set:
                name = self.new.label(new_set)
                yield from self._report(new_set, name, "The element set", self._reworded(old_set, new_set))
        for old_term, new_term in (*self._pairs(Element), *self._pairs(Class)):
            term, schema = (new_term, self.new) if new_term else (old_term, self.old)
            assert term is not None
            section = schema.label(term.element_set) if term.element_set else "Terms"
            yield from self._report(term, section, schema.label(term), self._term(old_term, new_term))
        for old_scheme, new_scheme in self._pairs(Scheme):
            yield from self._scheme(old_scheme, new_scheme)

    def _pairs(self, kind: type[AnyItem]) -> list[tuple[AnyItem | None, AnyItem | None]]:
        old, new = self.old.document, self.new.document
        iris = sorted({item.iri for item in (*old.own(kind), *new.own(kind))})
        pairs = [(old.get(kind, iri), new.get(kind, iri)) for iri in iris]
        if kind in (Scheme, ElementSet):
            gone, come = [a for a, b in pairs if a and not b], [b for a, b in pairs if b and not a]
            for a, b in ((a, b) for a in gone for b in come):
                is_alike = len(pairs) == 2 or self.old.label(a) == self.new.label(b)
                if is_alike and not self.only_shared and (a, None) in pairs and (None, b) in pairs:
                    pairs = [*(each for each in pairs if each not in ((a, None), (None, b))), (a, b)]
        return [(a, b) for a, b in pairs if (a and b) or not self.only_shared]

    def _report(
        self, item: Item, section: str, label: str, lines: Iterable[FieldChange], used: str | None = None
    ) -> Iterator[Difference]:
        for line in lines:
            yield Difference(
                element=item.iri,
                kind=item.kind,
                section=section,
                label=label,
                change=line.change,
                risk=line.risk,
                affects=line.affects,
                profiles=tuple(self.used_by(used or item.iri)) if line.risk else (),
            )

    def _reworded(self, old: Item, new: Item) -> Iterator[FieldChange]:
        return (
            (FieldChange(words) for words in reworded(old, new, self.new.languages))
            if old != new
            else iter(())
        )

    def _term(self, old: Element | Class | None, new: Element | Class | None) -> Iterator[FieldChange]:
        if new is None:
            yield FieldChange("removed", Risk.MAY_BREAK, "records that use it, once their profile drops it")
            return
        verb, affects = (
            ("refines", "records whose profile accepts refinements")
            if isinstance(new, Element)
            else ("is a kind of", "records of this class")
        )
        before, after = set(_broader(old)), set(_broader(new))
        if old is None:
            above = f", which {verb} {listing(sorted(map(self.new.label, after)))}" if after else ""
            yield FieldChange(
                f"new {new.kind}{above}",
                Risk.MAY_BREAK if after else Risk.SAFE,
                f"only {affects} that already use it",
            )
            return
        gains, loses = (
            ("now refines", "no longer refines")
            if isinstance(new, Element)
            else ("is now a kind of", "is no longer a kind of")
        )
        for words, iris, schema in (
            (gains, after - before, self.new),
            (loses, before - after, self.old),
        ):
            if iris:
                yield FieldChange(
                    f"{words} {listing(sorted(map(schema.label, iris)))}", Risk.MAY_BREAK, affects
                )
        if isinstance(old, Element) and isinstance(new, Element):
            yield from self._element(old, new)
        yield from self._reworded(old, new)

    def _element(self, old: Element, new: Element) -> Iterator[FieldChange]:
        if set(old.schemes) != set(new.schemes):
            was, now = _taking(old.schemes, self.old), _taking(new.schemes, self.new)
            words = f"{SCHEMES.describe(was)}, now {SCHEMES.describe(now)}"
            yield FieldChange(words, Risk.unless(SCHEMES.follows(was, now)), _OUTSIDE_SCHEME)
        for relation, before, after in (
            ("the same as", set(old.equivalents), set(new.equivalents)),
            ("related to", set(old.related), set(new.related)),
        ):
            for when, iris, schema in (
                ("now", after - before, self.new),
                ("no longer", before - after, self.old),
            ):
                if iris:
                    yield FieldChange(f"is {when} {relation} {listing(sorted(map(schema.label, iris)))}")

    def _scheme(self, old: Scheme | None, new: Scheme | None) -> Iterator[Difference]:
        if old and new:
            name = self.new.label(new)
            yield from self._report(new, name, "The scheme", self._rule(old, new), old.iri)
            yield from self._values(old, new, name)
        elif new:
            size = new.indexed_values or len(self.new.values(new.iri))
            words = f"new, with {count(size, 'value')}" if size else f"new ({_rule_words(new, self.new)})"
            yield from self._report(new, self.new.label(new), "The scheme", [FieldChange(words)])
        elif old:
            line = FieldChange("removed", Risk.MAY_BREAK, "records that use it, once their profile drops it")
            yield from self._report(old, self.old.label(old), "The scheme", [line])

    def _rule(self, old: Scheme, new: Scheme) -> Iterator[FieldChange]:
        before, after = _rule_words(old, self.old), _rule_words(new, self.new)
        if before != after or (old.datatype, old.pattern, old.stem) != (new.datatype, new.pattern, new.stem):
            follows = SCHEMES.follows(_taking([old.iri], self.old), _taking([new.iri], self.new))
            yield FieldChange(f"{before}, now {after}", Risk.unless(follows), _OUTSIDE_SCHEME)
        elif old.index_digest != new.index_digest:
            sizes = f"{old.indexed_values or 0:,} before and {new.indexed_values or 0:,} now"
            words = f"its values, {sizes}, come from another file and were not compared"
            yield FieldChange(words, Risk.MAY_BREAK, _OUTSIDE_SCHEME)
        yield from self._reworded(old, new)

    def _values(self, old: Scheme, new: Scheme, section: str) -> Iterator[Difference]:
        after = {value.iri: value for value in self.new.values(new.iri)}
        known = {value.iri for value in self.old.values(old.iri)}
        spelled = {text: each for each in after.values() if each.iri not in known for text in each.spellings}
        accepted = self.new.terms(new.iri)
        risk = Risk.unless(
            not self.new.is_checked(new) or (None if new.has_rule or new.index_digest else False)
        )
        unmatched = dict(after)
        for was in sorted(self.old.values(old.iri), key=lambda value: value.iri):
            now = after.get(was.iri) or next(
                (spelled[each] for each in was.spellings if each in spelled), None
            )
            if now is None:
                yield from self._report(
                    was,
                    section,
                    _name(was, self.old),
                    [FieldChange("removed", risk, "records that use it")],
                    old.iri,
                )
                continue
            unmatched.pop(now.iri, None)
            if was != now:
                lost = [text for text in was.spellings if Literal(text) not in accepted]
                lines = [*_respelled(was, now, lost, risk), *self._reworded(was, now)]
                yield from self._report(was, section, _name(now, self.new), lines, old.iri)
        for value in sorted(unmatched.values(), key=lambda value: value.iri):
            yield from self._report(value, section, _name(value, self.new), [FieldChange("new value")])


def _broader(term: Element | Class | None) -> Sequence[str]:
    return term.refines if isinstance(term, Element) else term.parents if term else ()


def _taking(schemes: Sequence[str], schema: SchemaIndex) -> ResolvedUsage:
    return ResolvedUsage(Usage(iri="", schemes=tuple(schemes)), schema)


def _name(value: Value, schema: SchemaIndex) -> str:
    label, codes = schema.label(value), [printable(code.text) for code in value.codes]
    return f"{label} ({codes[0]})" if codes and label not in codes else label


def _respelled(old: Value, new: Value, lost: Sequence[str], risk: Risk) -> Iterator[FieldChange]:
    if old.iri != new.iri:
        yield FieldChange(f"its IRI is now {printable(new.iri)}", risk, "records that give it by its old IRI")
    if lost:
        yield FieldChange(
            f"can no longer be written {listing(map(quoted, lost), 'or')}", risk, "records that write it so"
        )
    if new.codes and (gained := [text for text in new.spellings if text not in old.spellings]):
        yield FieldChange(f"can now be written {listing(map(quoted, gained), 'or')}")


def _rule_words(scheme: Scheme, schema: SchemaIndex) -> str:
    parts = [
        "a list of values" if schema.values(scheme.iri) else "",
        "a list in a registry's index" if scheme.index_digest else "",
        printable(describe_datatype(scheme.datatype)) if scheme.datatype else "",
        f"matching {quoted(scheme.pattern)}" if scheme.pattern else "",
        f"IRIs under {printable(scheme.stem)}" if scheme.stem else "",
        f"checked as {printable(check_noun(scheme.check))}" if scheme.check else "",
    ]
    return " and ".join(filter(None, parts)) or "not checked"
