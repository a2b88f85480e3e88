"""Infers a usage's rules, each with its evidence, from how records use the element."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from vocab.drafting.survey import ElementStatistics
from vocab.model import NodeKind, Obligation
from vocab.rdf.namespaces import RDF, XSD
from vocab.rdf.terms import Literal, Term, is_blank, is_iri, is_language_tag, text_of
from vocab.rdf.xsd import describe_datatype, is_well_formed
from vocab.repair.spellings import by_spelling
from vocab.wording import count, listing, printable, quoted

_RECOMMENDED_FROM = 0.75
_MOST_RECURRING = 15
_FEWEST_TO_RECUR = 8
_LONGEST_RECURRING = 80
#: By Good and Turing, the share of values seen only once is the chance that the next value is new.
_MOST_NOVELTY = 0.05
_TEXT = {XSD.string, RDF.langString}


class Inference(NamedTuple):
    #: Fields of a usage.
    rules: dict[str, Any]
    evidence: str = ""


def infer(use: ElementStatistics, things: int, noun: str) -> Iterator[Inference]:
    """`things` counts all of the kind, whether they use the element or not."""
    yield _occurrence(use, things, noun)
    yield _node_kind(use)
    if use.literals:
        yield _datatypes(use)
        yield _languages(use)


def _occurrence(use: ElementStatistics, things: int, noun: str) -> Inference:
    obligation = Obligation.RECOMMENDED if use.present >= things * _RECOMMENDED_FROM else Obligation.OPTIONAL
    most = max(use.sizes)
    repeated = use.present - use.sizes[1]
    how_often = "never repeated" if most == 1 else f"repeated in {repeated:,}, up to {most:,} times"
    return Inference(
        {
            "obligation": Obligation.MANDATORY if use.present == things else obligation,
            "max_occurs": 1 if most == 1 else None,
        },
        f"In {use.present:,} of {count(things, noun)}; {how_often}.",
    )


def _node_kind(use: ElementStatistics) -> Inference:
    texts = use.literals.total()
    if texts == use.values.total():
        return Inference({"node_kind": NodeKind.LITERAL})
    has_blank = any(map(is_blank, use.values))
    if texts:
        evidence = (
            f"{count(use.values.total() - texts, 'value is a link', 'values are links')}, the rest text."
        )
        return Inference({} if has_blank else {"node_kind": NodeKind.IRI_OR_LITERAL}, evidence)
    return Inference({"node_kind": NodeKind.BLANK_OR_IRI if has_blank else NodeKind.IRI})


def _datatypes(use: ElementStatistics) -> Inference:
    literals = use.literals
    seen: Counter[str] = Counter()
    for literal, times in literals.items():
        seen[literal.effective_datatype] += times
    remarks = []
    if len(seen) > 1 and not _TEXT.issuperset(seen):
        rarest = seen.most_common()[-1][0]
        example = next(each for each in literals if each.effective_datatype == rarest)
        shares = [f"{printable(describe_datatype(iri))} ({times:,})" for iri, times in seen.most_common()]
        remarks.append(f"Values are {listing(shares, 'or')}, such as {quoted(example.text, 40)}.")
    if faulty := [each for each in literals if not is_well_formed(each)]:
        remarks.append(f"Ill-formed: {listing((quoted(each.text, 40) for each in faulty), most=3)}.")
    # Plain text is left open to a language tag: its absence is seldom a decision.
    is_stated = seen.keys() != {XSD.string} and seen.keys() != _TEXT and not any(map(is_blank, use.values))
    return Inference({"datatypes": tuple(sorted(seen))} if is_stated else {}, " ".join(remarks))


def _languages(use: ElementStatistics) -> Inference:
    tags: Counter[str] = Counter()
    for literal, times in use.literals.items():
        tags[literal.language.lower()] += times
    if tags.keys() == {""}:
        return Inference({})
    evidence = listing(
        (f"{printable(tag) or 'none'} ({times:,})" for tag, times in tags.most_common()), most=10
    )
    rules: dict[str, Any] = {}
    if tags.total() == use.values.total() and all(map(is_language_tag, tags)):
        rules["languages"] = tuple(sorted({tag.partition("-")[0] for tag in tags}))
        rules["unique_languages"] = max(use.sizes) > 1 and not use.repeats_a_language
    return Inference(rules, f"Languages: {evidence}.")


def recurring(use: ElementStatistics) -> Counter[str]:
    """The few texts or links that make up all of the element's values; none if a new one is likely."""
    is_all_text = all(isinstance(term, Literal) and not term.datatype for term in use.values)
    if use.nested or not (is_all_text or all(map(is_iri, use.values))):
        return Counter()
    texts: Counter[str] = Counter()
    for term, times in use.values.items():
        texts[text_of(term)] += times
    sizes = [sum(texts[text] for text in group) for group in by_spelling(texts)]
    once = sizes.count(1)
    is_few = len(sizes) <= _MOST_RECURRING and use.present >= max(_FEWEST_TO_RECUR, 3 * len(sizes))
    are_codes = all(text == text.strip() and 0 < len(text) <= _LONGEST_RECURRING for text in texts)
    is_closed = once <= texts.total() * _MOST_NOVELTY
    return texts if is_few and is_closed and (are_codes or not is_all_text) else Counter()


def tally(values: Counter[Any], most: int = 5) -> str:
    def shown(term: Term) -> str:
        return quoted(text_of(term), 60)

    return listing((f"{shown(term)} ({times:,})" for term, times in values.most_common()), most=most)
