"""Works out what a query may mean, as the probes that find it.

The plan does not depend on filters or pages, so that the counts by kind add up and pages follow one order.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select, union

from registry_server.catalogue import keywords, search_ranking, typos
from registry_server.catalogue.json_columns import best
from registry_server.catalogue.keywords import ANYWHERE, FORM, GIVEN_FORM, IN_NAMES, KIND, STEM
from registry_server.catalogue.search_ranking import SEARCHABLE, Condition, Probe, beginning
from registry_server.database.prepared import PreparedStatement
from registry_server.database.tables.catalogue import links, terms
from vocab.matching import reasons, synonyms
from vocab.matching.word_forms import content_words, form_of, stem, weight, words
from vocab.rdf.namespaces import compact
from vocab.registry import Match

# The tiers. A match with a part of the query lies between `_PART` and the next, by its likeness.
_NAME, _OTHER_FORM, _OTHER_NAME, _EQUIVALENT, _RELATED, _WORDS, _PART = range(7)
_MOST_WORDS = 32
#: Each choice among this many words is looked up as a name.
_MOST_COMBINED = 5
_MOST_ALIKE = 6
_MOST_COUNTERPARTS = 12
_ADDRESS = re.compile(r"\S+:\S+")

_other = terms.alias("other")
_is_counterpart = (links.c.field == "equivalents") | (links.c.field == "related")
_is_named = terms.c.id == bindparam("id"), terms.c.kind == "element", _is_counterpart
_COUNTERPARTS = PreparedStatement(
    union(
        select(links.c.field, links.c.target.label("counterpart"), terms.c.iri, terms.c.label)
        .join_from(terms, links, links.c.term_id == terms.c.id)
        .where(*_is_named),
        select(links.c.field, _other.c.iri, terms.c.iri, terms.c.label)
        .join_from(terms, links, links.c.target == terms.c.iri)
        .join(_other, _other.c.id == links.c.term_id)
        .where(*_is_named),
    )
    .order_by("field", "counterpart")
    .limit(_MOST_COUNTERPARTS)
)


class Plan(NamedTuple):
    probes: tuple[Probe, ...]
    #: The query without its typos, if it had any.
    corrected: str = ""


def of_kinds(kinds: Sequence[str]) -> Condition:
    # The bare letter is a token that no term has.
    return (tuple(KIND + kind for kind in SEARCHABLE if kind in kinds) or (KIND,),)


def plan(connection: Connection, text: str, languages: Sequence[str]) -> Plan:
    if not text:
        return Plan((Probe(_WORDS, of_kinds(SEARCHABLE), Match.NONE),))
    typed = tuple(words(text))[:_MOST_WORDS]
    if not typed or _ADDRESS.fullmatch(text):
        # Whoever gives an IRI wants that term and no other.
        return Plan((_own_name(text, typed), *(_with_words(typed, _WORDS) if typed else ())))
    names, corrected = _names(text, typed), ""
    named = search_ranking.find(connection, names, (), 1)
    if not named and (meant := tuple(typos.corrected(connection, typed))) != typed:
        typed, corrected = meant, " ".join(meant)
        names = _names(corrected, typed)
        named = search_ranking.find(connection, names, (), 1)
    if named:
        counterparts = _counterparts(connection, next(iter(named)), languages)
        return Plan((*names, *counterparts, *_with_words(typed, _WORDS)), corrected)
    # A name that is most of the query is a better answer than its words strewn over a definition.
    strewn = _PART + 0.6 if len(form_of(typed)) > 1 else _WORDS
    return Plan((*_with_words(typed, strewn), *_parts(typed)), corrected)


def _own_name(text: str, typed: tuple[str, ...]) -> Probe:
    return Probe(_NAME, ((keywords.name_token(text),),), Match.NAME, words=typed)


def _term(iri: str, kind: str) -> Condition:
    return (keywords.name_token(iri),), (KIND + kind,)


def _names(text: str, typed: tuple[str, ...]) -> list[Probe]:
    """The terms that the whole query names."""
    form, spelling = form_of(typed), "".join(typed)
    usual = [
        Probe(
            _OTHER_NAME if each.is_near else _NAME if each.spelling == spelling else _OTHER_FORM,
            _term(each.iri, each.kind),
            Match.SYNONYM,
            reasons.by_synonym(each),
        )
        for each in synonyms.named(typed)
    ]
    return [
        *usual,
        _own_name(text, typed),
        Probe(_OTHER_FORM, ((keywords.form_token(FORM, form),),), Match.NAME, words=typed),
        Probe(_OTHER_NAME, ((keywords.form_token(GIVEN_FORM, form),),), Match.PROFILE_LABEL, words=typed),
    ]


def _counterparts(connection: Connection, term_id: int, languages: Sequence[str]) -> Iterator[Probe]:
    """The equivalent and related elements of one, whichever of the two says so."""
    for field, counterpart, iri, label in _COUNTERPARTS.run(connection, id=term_id).fetchall():
        tier, match = (_RELATED, Match.RELATED) if field == "related" else (_EQUIVALENT, Match.EQUIVALENT)
        name = best(label, languages) + (f" ({short})" if (short := compact(iri)) != iri else "")
        yield Probe(tier, _term(counterpart, "element"), match, f"It is {match} to {name}.")


def _with_words(typed: tuple[str, ...], anywhere: float) -> Iterator[Probe]:
    """The terms that have every word in their names; and, in the tier `anywhere`, in any of their texts."""
    content = tuple(dict.fromkeys(content_words(typed)))
    for tier, sorts in ((_WORDS, IN_NAMES), (anywhere, ANYWHERE)):
        if not set(typed) <= set(content):
            # What looks like a joining word may be the start of another, still being typed.
            yield Probe(tier, tuple(beginning(word, sorts) for word in typed), Match.WORDS, words=typed)
        condition = tuple((*beginning(word, sorts), STEM + stem(word)) for word in content)
        yield Probe(tier, condition, Match.WORDS, words=typed)


def _parts(typed: tuple[str, ...]) -> Iterator[Probe]:
    """The terms with a synonym that is like the query, or with a name that is a part of it."""
    for likeness, each in synonyms.alike(typed)[:_MOST_ALIKE]:
        yield Probe(_PART + 1 - likeness, _term(each.iri, each.kind), Match.PART, reasons.by_synonym(each))
    by_stem = {stem(word): word for word in content_words(typed)}
    telling = sorted(by_stem, key=lambda each: -weight([each]))[:_MOST_COMBINED]
    for part in chain(*(combinations(telling, size) for size in range(1, len(by_stem)))):
        share, matched = weight(part) / weight(by_stem), tuple(by_stem[each] for each in part)
        if share >= synonyms.LEAST_LIKENESS:
            if len(matched) == 1:
                # So that "Location" comes before "At location", whose form is the same.
                yield Probe(_PART + 1 - share, ((keywords.name_token(*matched),),), Match.PART, words=matched)
            tokens = tuple(keywords.form_token(sort, part) for sort in (FORM, GIVEN_FORM))
            yield Probe(_PART + 1 - share, (tokens,), Match.PART, words=matched)
