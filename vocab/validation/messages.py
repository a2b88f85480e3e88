"""An engine's results in a cataloguer's words, with the profile's own labels."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from vocab.findings import missing_message
from vocab.model import NodeKind, Severity, Text, Usage
from vocab.model.constraints import (
    BY_SHACL,
)
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF, SH, XSD, compact
from vocab.rdf.patterns import whole
from vocab.rdf.terms import Literal, Term, is_blank, is_iri, split_iri, text_of
from vocab.rdf.xsd import DATATYPES, describe_datatype, is_well_formed
from vocab.schemes.checks import CHECKS
from vocab.shacl.compiler import CROSS_FIELD, Compiler
from vocab.shacl.constraint_text import NEGATION, ConstraintText, show
from vocab.shacl.structure import looks_at_properties, plain_properties
from vocab.shacl.years import BOUNDS
from vocab.validation.background import Background
from vocab.validation.causes import Causes
from vocab.validation.code_lists import CodeList, CodeLists, nearest
from vocab.validation.nesting import severity_of
from vocab.validation.record_names import RecordNames
from vocab.validation.results import OWN_RULE, Focus, Result
from vocab.wording import count, did_you_mean, listing, printable, quoted

#: Our name for the rule behind each SHACL parameter. docs/validation.md lists them.
RULES = {
    **{split_iri(term)[1]: each.rule for term, each in BY_SHACL.items()},
    "closed": "closed",
    "and": "nested",
    "or": "either",
    "xone": "either",
    "not": "excluded",
    "sparql": "query",
    **dict.fromkeys(("qualifiedMinCount", "qualifiedMaxCount"), "qualified"),
    **dict.fromkeys(("equals", "disjoint", "lessThan", "lessThanOrEquals"), "comparison"),
}
_MOST_CAUSES = 4
#: The advice on a link to something that neither the records nor the profile describe.
UNDESCRIBED = "Describe it with the record, or add its vocabulary to the profile."
_BARE_ADDRESSES = {"mailto:": re.compile(r"[\w.+-]+@[\w-]+\.[\w.-]+"), "https://": re.compile(r"www\.\S+")}


class Wording(NamedTuple):
    label: str
    rule: str
    message: str
    suggestion: str | None = None


@dataclass(frozen=True, slots=True)
class Scene:
    """The data that results are about, and what went wrong inside their nested shapes."""

    data: Graph
    names: RecordNames
    inner: Mapping[Focus, list[Result]]
    #: By scheme, those of a registry's values that the data names.
    looked_up: Mapping[str, CodeList]
    depth: int = 0


def parameter_of(component: str) -> str:
    """
    >>> parameter_of(SH.MinCountConstraintComponent), parameter_of(SH.SPARQLConstraintComponent)
    ('minCount', 'sparql')
    """
    name = component.removeprefix(str(SH)).removesuffix("ConstraintComponent")
    return name.lower() if name.isupper() else name[:1].lower() + name[1:]


class Messages:
    def __init__(
        self,
        rules: Compiler,
        lists: CodeLists,
        causes: Causes,
        background: Background,
        languages: Sequence[str],
    ) -> None:
        self._rules, self._shapes, self._lists = rules, rules.graph, lists
        self._causes, self._background, self._languages = causes, background, languages
        self._words = ConstraintText(rules.graph, self._label)

    def word(self, result: Result, trail: Sequence[str], scene: Scene) -> Wording:
        """`trail` holds the labels of the fields that lead to the result's node."""
        usage, facet = self._rules.facets.get(result.shape, (None, ""))
        name = parameter_of(result.component)
        steps = [*trail, *self._fields(result, usage)]
        label = " > ".join(steps)
        lead = f"{label}: " if label else ""
        if result.component.startswith(OWN_RULE):
            subject = "it" if result.value is None else self._show(result.value, scene)
            message = f"{lead}{subject} {result.message}"
            if facet == CROSS_FIELD and (advice := self._text(result.shape, SH.message)):
                message += f" The profile says: {quoted(advice, 400)}"
            return Wording(
                label, result.component.removeprefix(OWN_RULE), message if label else _capitalised(message)
            )
        if causes := self._from_causes(result, steps, scene):
            wording = causes
        elif name == "minCount":
            wording = self._too_few(result, label, scene)
        elif usage and facet == "scheme":
            wording = self._not_in_scheme(result, usage, label, scene)
        elif SH[facet] in BOUNDS and name == "or":
            bound = self._shapes.members(self._shapes.value(result.shape, SH["or"]))[0]
            sentence = self._must_be(result.value, self._words.shape(bound), (), scene)
            wording = Wording(label, "range", lead + sentence)
        else:
            sentence, suggestion = self._sentence(result, name, usage, facet, scene)
            rule = facet if facet in ("datatype", "class") else RULES.get(name, "other")
            if self._is_undescribed(result.value, scene) and rule == "class":
                suggestion = self._background.nearest(text_of(result.value or ""))
            wording = Wording(label, rule, lead + sentence, suggestion)
        message = wording.message
        if wording is not causes:
            message += did_you_mean(wording.suggestion, lambda name: quoted(name, 300))
        if advice := self._advice(result, usage):
            message += f" The profile says: {quoted(advice, 400)}"
        return wording._replace(message=message if label else _capitalised(message))

    def _label(self, iri: str) -> str:
        return printable(self._rules.document.label(iri, self._languages))

    def label_of(self, usage: Usage) -> str:
        return printable(self._rules.document.label(usage, self._languages))

    def _fields(self, result: Result, usage: Usage | None) -> list[str]:
        """The shape's field; and below it the one that a closed shape or a query objects to."""
        path = self._shapes.value(result.shape, SH.path)
        own = (
            self.label_of(usage)
            if usage
            else path and (printable(self._text(result.shape, SH.name)) or self._words.path(path))
        )
        is_other = result.property != path or result.component == SH.ClosedConstraintComponent
        return [
            str(each) for each in (own, result.property and is_other and self._label(result.property)) if each
        ]

    def _text(self, shape: str, predicate: str) -> str:
        texts = Text(each for each in self._shapes.objects(shape, predicate) if isinstance(each, Literal))
        return texts.best(self._languages)

    def _advice(self, result: Result, usage: Usage | None) -> str:
        if _is_from_query(result) and result.message:
            return result.message
        return self._text(usage.iri if usage else result.shape, SH.message)

    def _values(self, result: Result, scene: Scene) -> list[Term] | None:
        properties = plain_properties(self._shapes, self._shapes.value(result.shape, SH.path))
        values = dict.fromkeys(each for one in properties for each in scene.data.objects(result.focus, one))
        return list(values) if properties else None

    def _show(self, value: Term | None, scene: Scene) -> str:
        if is_blank(value):
            return quoted(title) if (title := scene.names.title(value)) else "a value with no IRI"
        return show(value or "")

    def _is_undescribed(self, value: Term | None, scene: Scene) -> bool:
        return is_iri(value) and not scene.data.properties(value) and not self._background.describes(value)

    def _undescribed(self, link: Term | None, wanted: str) -> str:
        shown = show(link or "")
        if name := self._background.searched_for(text_of(link or "")):
            return f"{shown} must be {wanted}, and is not in {printable(name)}."
        return f"{shown} must be {wanted}, and nothing says that it is. {UNDESCRIBED}"

    def _too_few(self, result: Result, label: str, scene: Scene) -> Wording:
        least = int(text_of(self._shapes.value(result.shape, SH.minCount) or "1"))
        if given := len(self._values(result, scene) or ()):
            return Wording(
                label, "too-few", f"{label} needs at least {count(least, 'value')}, and has {given}."
            )
        if severity_of(result) is Severity.ERROR:
            return Wording(label, "missing", missing_message(label, "mandatory"))
        return Wording(label, "recommended", missing_message(label, "recommended"))

    def _not_in_scheme(self, result: Result, usage: Usage, label: str, scene: Scene) -> Wording:
        value, schemes = result.value or "", self._rules.document.schemes_for(usage)
        listed = self._lists[tuple(scheme.iri for scheme in schemes)]
        names = listing((printable(self._rules.document.label(s, self._languages)) for s in schemes), "or")
        verb = "does not follow" if all(scheme.has_rule for scheme in schemes) else "is not in"
        shown = "a value with no IRI" if is_blank(value) else show(value)
        message = f"{label}: {shown} {verb} {names}."
        if len(schemes) == 1 and schemes[0].stem and not text_of(value).startswith(schemes[0].stem):
            message += f" Its values are links that begin with {printable(schemes[0].stem)}"
        elif len(schemes) == 1 and schemes[0].datatype:
            message += f" Its values are typed as {describe_datatype(schemes[0].datatype)}."
        as_iri = usage.node_kind is NodeKind.IRI or (
            is_iri(value) and usage.node_kind is not NodeKind.LITERAL
        )
        if is_blank(value):
            return Wording(label, "scheme", message)
        text, checks = text_of(value), [check for each in schemes if (check := CHECKS.get(each.check or ""))]
        # Of several schemes, the one that it looks like was the one meant.
        meant = checks if len(schemes) == 1 else [each for each in checks if each.resembles(text)]
        if meant and (fault := meant[0].fault(text)):
            message = f"{label}: {shown} is not {meant[0].noun}: {fault}."
            return Wording(label, "scheme", message, meant[0].normal_form(text, as_link=as_iri))
        if len(checks) == len(schemes) > 1:
            message += f" Write it like {listing((each.example for each in checks), 'or')}."
        lists = [*(scene.looked_up[each.iri] for each in schemes if each.iri in scene.looked_up), listed]
        suggestions = (each.nearest(value, as_iri=as_iri) for each in lists)
        return Wording(label, "scheme", message, next(filter(None, suggestions), None))

    def _from_causes(self, result: Result, steps: list[str], scene: Scene) -> Wording | None:
        """The innermost causes of a failed `sh:node` or `sh:or`."""
        failed = self._causes.failed(result, scene.inner) if scene.depth < 8 else []
        if not failed:
            return None
        rule, label = RULES[parameter_of(result.component)], " > ".join(steps)
        shown, lead = self._show(result.value, scene), f"{label}: " if label else ""
        deeper = replace(scene, depth=scene.depth + 1)
        sentences, inner = [], []
        for members, causes in failed:
            if rule == "either" and not looks_at_properties(self._shapes, members):
                wanted = listing(dict.fromkeys(map(self._words.shape, members)), "or", most=8)
                stated = self._words.stated_in(members)
                sentences.append(lead + self._must_be(result.value, wanted, stated, scene))
                continue
            found = sorted(self.word(cause, steps, deeper) for cause in causes)
            if self._is_undescribed(result.value, scene) and found[0].label != label:
                wanted = listing(dict.fromkeys(map(self._words.shape, members)), "or", most=3)
                sentences.append(lead + self._undescribed(result.value, wanted))
                continue
            if rule == "either":
                which = shown if label else "It"
                sentences.append(f"{lead}{which} fits none of {count(len(members), 'alternative')}. Nearest:")
            elif result.value != result.focus and is_iri(result.value) and found[0].label != label:
                sentences.append(f"{lead}{shown} is not described as it should be.")
            sentences += [each.message for each in found[:_MOST_CAUSES]]
            sentences += [f"And {len(found) - _MOST_CAUSES} more."] if len(found) > _MOST_CAUSES else []
            inner += found
        only = inner[0] if len(inner) == 1 else Wording(label, rule, "")
        return Wording(only.label, rule, " ".join(dict.fromkeys(sentences)), only.suggestion)

    def _sentence(
        self, result: Result, name: str, usage: Usage | None, facet: str, scene: Scene
    ) -> tuple[str, str | None]:
        shapes, shape, value = self._shapes, result.shape, result.value
        shown, parameter = self._show(value, scene), shapes.value(shape, SH[name])
        match name:
            case "in":
                allowed = shapes.members(parameter)
                suggestion = nearest(text_of(value or ""), map(text_of, allowed))
                if suggestion == text_of(value or ""):
                    wanted = next(each for each in allowed if text_of(each) == suggestion)
                    return f"{shown} is {_sort(value)}, and must be {_sort(wanted)}.", None
                choices = self._words.constraint(shape, SH["in"], parameter or "")
                return f"{shown} is not allowed: it must be {choices}.", suggestion
            case "pattern":
                is_modelled = usage and usage.pattern and whole(usage.pattern) == result.message
                pattern = usage.pattern if is_modelled and usage and usage.pattern else result.message
                sentence = f"{shown} does not match the pattern {quoted(pattern, 200)}."
                is_surprising = r"\w" in pattern and "_" not in pattern and "_" in text_of(value or "")
                return sentence + r" In XML Schema and SPARQL, \w does not match _." * is_surprising, None
            case "closed":
                return f"the profile does not allow this field, which has {shown}.", self._nearest_field(
                    result
                )
            case "languageIn":
                has = f"is in {value.language}" if isinstance(value, Literal) and value.language else None
                wanted = listing(map(text_of, shapes.members(parameter)), "or")
                return f"{shown} {has or 'has no language'}, and must be in {wanted}.", None
            case "nodeKind" if isinstance(value, Literal) and parameter in (SH.IRI, SH.BlankNodeOrIRI):
                schemes = [scheme for scheme, form in _BARE_ADDRESSES.items() if form.fullmatch(value.text)]
                kind = self._words.constraint(shape, SH.nodeKind, parameter or "") or "a link"
                sentence = self._must_be(value, kind, [(SH.nodeKind, SH.IRI)], scene)
                return sentence, schemes[0] + value.text if schemes else None
        if _is_from_query(result):
            rule = "a query" if name == "sparql" else f"the rule {quoted(self._label(result.component))}"
            return f"{shown if value else 'it'} is refused by {rule} in the profile.", None
        if value is None:
            return self._about_all_values(result, name, scene), None
        phrases = [self._words.constraint(shape, SH[name], each) for each in shapes.objects(shape, SH[name])]
        if usage and facet == "class":
            phrases = [f"of the class {listing(map(self._label, sorted(usage.classes)), 'or')}"]
            if usage.classless_kind:
                exempt = self._words.constraint(shape, SH.nodeKind, SH[usage.classless_kind])
                phrases = [f"{phrases[0]}, or {exempt}"]
        if not any(phrases):
            return f"{shown} breaks a rule of the profile.", None
        stated = self._words.stated_by(shape, SH[name])
        return self._must_be(value, " and ".join(filter(None, phrases)), stated, scene), None

    def _must_be(
        self, value: Term | None, wanted: str, stated: Iterable[tuple[str, Term]], scene: Scene
    ) -> str:
        """`wanted` is the wording of the constraints in `stated`."""
        shown, stated = self._show(value, scene), list(stated)
        predicates = [predicate for predicate, _ in stated]
        datatypes = {text_of(each) for predicate, each in stated if predicate == SH.datatype}
        if isinstance(value, Literal) and not is_well_formed(value):
            known = DATATYPES[value.datatype]
            example = f" Write it like {known.example}." if known.example else ""
            if known.name in map(describe_datatype, datatypes):
                return f"{shown} is not {known.name}.{example}"
            return f"{shown} is marked as {known.name}, which it is not. It must be {wanted}."
        if predicates[:1] == [SH["not"]]:
            return f"{shown} must not be {wanted.removeprefix(NEGATION)}."
        if SH["class"] in predicates and isinstance(value, str):
            if kinds := [self._label(each) for each in scene.data.objects(value, RDF.type) if is_iri(each)]:
                return f"{shown} is of the class {listing(kinds)}, and must be {wanted}."
            if self._is_undescribed(value, scene):
                return self._undescribed(value, wanted)
            if self._background.describes(value):
                return f"{shown} must be {wanted}, and its vocabulary does not say that it is."
            return f"{shown} has no class, and must be {wanted}."
        names_kind = any(predicate == SH.nodeKind and each != SH.BlankNode for predicate, each in stated)
        is_about_sort = names_kind or not datatypes.isdisjoint(DATATYPES)
        if is_about_sort and not is_blank(value) and SH.pattern not in predicates:
            return _wrong_sort(shown, value, wanted, datatypes)
        return f"{shown} must be {wanted}."

    def _about_all_values(self, result: Result, name: str, scene: Scene) -> str:
        shapes, values = self._shapes, self._values(result, scene)
        shown = [self._show(each, scene) for each in values or ()]
        if len(set(shown)) < len(shown):
            shown = [text + _marking(each) for text, each in zip(shown, values or (), strict=True)]
        given = listing(shown, most=4)
        has = f" It has {given}." if given else ""
        bound = text_of(shapes.value(result.shape, SH[name]) or "")
        if name == "maxCount":
            allowed = {"0": "no value is", "1": "only one value is"}.get(bound, f"at most {bound} values are")
            return f"{allowed} allowed" + (f", and it has {len(values)}: {given}." if values else ".")
        if name == "hasValue":
            lacking = [
                each for each in shapes.objects(result.shape, SH.hasValue) if each not in (values or ())
            ]
            return f"it must have {listing(map(show, lacking))}.{has}"
        if name == "uniqueLang":
            return f"only one value is allowed in each language.{has}"
        if name.startswith("qualified"):
            wanted = self._words.shape(shapes.value(result.shape, SH.qualifiedValueShape) or "")
            return f"at {'least' if 'Min' in name else 'most'} {bound} of its values must be {wanted}.{has}"
        return "it breaks a rule of the profile."

    def _nearest_field(self, result: Result) -> str | None:
        usages = self._rules.usages.get(result.shape, ())
        names = {split_iri(usage.element)[1]: usage.element for usage in usages if usage.element}
        return names.get(nearest(split_iri(result.property or "")[1], names, at_least=80) or "")


def _capitalised(sentence: str) -> str:
    """
    >>> _capitalised("it must have one."), _capitalised("http://example.org/a must be text.")
    ('It must have one.', 'http://example.org/a must be text.')
    """
    return sentence if ":" in sentence.partition(" ")[0] else sentence[:1].upper() + sentence[1:]


def _is_from_query(result: Result) -> bool:
    return result.component == SH.SPARQLConstraintComponent or result.component not in SH


def _wrong_sort(shown: str, value: Term | None, wanted: str, datatypes: Iterable[str]) -> str:
    """Where the text is right and only its datatype is wrong, the datatype is what to change."""
    sentence = f"{shown} is {_sort(value)}, and must be {wanted}."
    if not isinstance(value, Literal) or value.language:
        return sentence
    strict = (each for each in sorted(datatypes) if each in DATATYPES and DATATYPES[each].pattern)
    if not (fitting := [compact(each) for each in strict if is_well_formed(Literal(value.text, "", each))]):
        return sentence
    if value.datatype:
        return (
            f"{shown} is marked as {compact(value.datatype)}, and must be marked as {listing(fitting, 'or')}."
        )
    return f"{sentence} Mark it as {listing(fitting, 'or')}."


def _sort(value: Term | None) -> str:
    if not isinstance(value, Literal):
        return "a link"
    if value.language:
        return f"text in the language {value.language}"
    return "plain text" if value.effective_datatype == XSD.string else describe_datatype(value.datatype)


def _marking(value: Term) -> str:
    """What tells apart two values that read the same."""
    if not isinstance(value, Literal):
        return ""
    return f" ({compact(value.datatype) if value.datatype else value.language or 'no language'})"
