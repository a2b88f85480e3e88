"""What an import had to leave out. The profile keeps word of it, for every report, until it is mended."""

from __future__ import annotations

from collections.abc import Iterable

from vocab.model import Change, Document, Profile, Severity, Shape, Usage
from vocab.model.constraints import CONSTRAINTS
from vocab.model.mapping import integer
from vocab.rdf.namespaces import RDF, RDFS, SCART, SH
from vocab.rdf.terms import Literal, Term, text_of
from vocab.shacl.ill_formed import Flaw, SetAside

_RECORDS = {Severity.ERROR: SCART.cannotRun, Severity.WARNING: SCART.notRun}
#: Fields that state a parameter, though they are compiled in a way of their own.
_ALSO_STATED_BY = {SH.pattern: "search_pattern", SH.minCount: "least"}


def record_flaws(document: Document, flaws: Iterable[Flaw]) -> None:
    """Where each rule of a flaw belonged to a shape or usage, that is kept too, to tell when it is back."""
    for profile in document.own(Profile)[:1]:
        for flaw in (each for each in flaws if each.severity in _RECORDS):
            document.extra.add(profile.iri, _RECORDS[flaw.severity], Literal(flaw.message))
            holders = [(item, rule.parameter) for rule in flaw.rules if (item := _holder(document, rule))]
            for item, parameter in holders if len(holders) == len(flaw.rules) else ():
                place: dict[str, Term] = {
                    RDFS.comment: Literal(flaw.message),
                    RDF.subject: item.iri,
                    RDF.predicate: parameter,
                    RDF.value: integer(_times_stated(document, item, parameter)),
                }
                document.extra.add(profile.iri, SCART.setAside, document.extra.add_blank(place))


def recorded_flaws(document: Document) -> list[Flaw]:
    """Less those whose every rule has been stated anew."""
    return [
        Flaw(severity, text_of(message))
        for severity, predicate in _RECORDS.items()
        for profile in document.extra.subjects(predicate)
        for message in document.extra.objects(profile, predicate)
        if not (places := _places(document, profile, message))
        or not all(_is_restated(document, each) for each in places)
    ]


def forget_flaw(document: Document, problem: str) -> Change | None:
    """For the recorded flaw that the text of a problem tells of, if it tells of one."""
    extra = document.extra
    for predicate in _RECORDS.values():
        for profile in extra.subjects(predicate):
            for message in extra.objects(profile, predicate):
                if problem.rstrip(".").endswith(text_of(message).rstrip(".")):
                    places = _places(document, profile, message)
                    links = [(profile, SCART.setAside, each) for each in places]
                    gone = ((profile, predicate, message), *links, *extra.describe(*places))
                    return Change(remove_statements=gone)
    return None


def _places(document: Document, profile: str, message: Term) -> list[str]:
    places = map(text_of, document.extra.objects(profile, SCART.setAside))
    return [each for each in places if message in document.extra.objects(each, RDFS.comment)]


def _item(document: Document, iri: str) -> Shape | Usage | None:
    return document.get(Usage, iri) or document.get(Shape, iri)


def _holder(document: Document, rule: SetAside) -> Shape | Usage | None:
    if rule.parameter in ("", SH.property):
        return None
    if rule.path is None:
        return _item(document, rule.shape)
    return next((each for each in document.usages_of(rule.shape) if each.element == rule.path), None)


def _is_restated(document: Document, place: str) -> bool:
    iri, parameter, before = (
        text_of(document.extra.value(place, each) or "") for each in (RDF.subject, RDF.predicate, RDF.value)
    )
    item = _item(document, iri)
    return item is not None and before.isdecimal() and _times_stated(document, item, parameter) > int(before)


def _times_stated(document: Document, item: Shape | Usage, parameter: str) -> int:
    """For a usage, by all the rules of its field."""
    if isinstance(item, Shape):
        return len(document.extra.objects(item.iri, parameter))
    times = 0
    for usage in (each for each in document.usages_of(item.shape or "") if each.element == item.element):
        values = [each.stated(usage) for each in CONSTRAINTS if each.shacl == parameter]
        values += [getattr(usage, _ALSO_STATED_BY[parameter]) or None] if parameter in _ALSO_STATED_BY else []
        times += sum(len(each) if type(each) is tuple else each is not None for each in values)
        times += len(document.extra.objects(usage.iri, parameter))
    return times
