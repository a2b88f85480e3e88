"""Says why a search found a term."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from vocab.matching.synonyms import Synonym
from vocab.matching.word_forms import content_words, form_of, stem, words
from vocab.model import Element, Item, Maintained, Value
from vocab.rdf.terms import label_from_iri
from vocab.wording import listing, quoted

#: The subject of a sentence, which may have {} for the text; and a text by which a term is found.
Source = tuple[str, str]
LABEL, DEFINITION, PROFILE_LABEL = "Its label", "Its definition", "A profile's label for it, {},"


def sources_of(item: Item) -> Iterator[Source]:
    """Its names come first."""
    yield from (("Its label {}", each.text) for each in item.label)
    if isinstance(item, Value):
        yield from (("Its code {}", each.text) for each in item.codes)
        yield from (("Its synonym {}", each.text) for each in item.synonyms)
    if isinstance(item, Maintained):
        yield from (("Its classification", each.text) for each in item.classification)
    yield "Its name {}", label_from_iri(item.iri)
    yield from ((DEFINITION, each.text) for each in item.definition)
    if isinstance(item, Element):
        yield from (("Its comment", each.text) for each in item.comment)


def by_synonym(synonym: Synonym) -> str:
    return f"It is {'often used' if synonym.is_near else 'a usual choice'} for {quoted(synonym.name)}."


def by_name(typed: Sequence[str], sources: Iterable[Source]) -> str:
    """Names the source that is these words, in some form; "" if none is.

    >>> by_name(["shelves"], [(LABEL, "Rack"), ("Its synonym {}", "Shelving")])
    'Its synonym "Shelving" matches.'
    """
    spelling, form = "".join(typed), form_of(typed)
    for subject, text in sources:
        held = words(text)
        if "".join(held) == spelling or form_of(held) == form:
            return f"{subject.format(quoted(text))} matches."
    return ""


def by_words(typed: Sequence[str], sources: Iterable[Source]) -> str:
    """Says where each word is first found; "" if none is.

    >>> by_words(["the", "ais", "marks"], [(LABEL, "Aisle"), (DEFINITION, "Where shelves are marked.")])
    'Its label has "aisle". Its definition has "marked".'
    """
    wanted, sentences = content_words(typed), []
    for subject, text in sources:
        held = words(text)
        if found := {word: match for word in wanted if (match := _among(word, held))}:
            shown = listing(map(quoted, dict.fromkeys(found.values())))
            sentences.append(f"{subject.format(quoted(text))} has {shown}.")
            if not (wanted := [word for word in wanted if word not in found]):
                break
    return " ".join(sentences)


def _among(word: str, held: Sequence[str]) -> str | None:
    begun = next((each for each in held if each.startswith(word)), None)
    return begun or next((each for each in held if stem(each) == stem(word)), None)
