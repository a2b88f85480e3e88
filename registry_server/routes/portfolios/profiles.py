"""Caches the forms of published profiles, and picks the one that fits an entry."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from registry_server.catalogue import Catalogue
from registry_server.catalogue.named_lists import Editions, NamedLists
from registry_server.database.tables.store import entries
from registry_server.store.conformance.rules import EntryTraits, rules_of
from registry_server.store.entries import reading
from registry_server.store.transaction import Store, Transaction
from vocab.forms.choices import ChoiceIndex
from vocab.forms.description import entry_form
from vocab.forms.draft import main_shape
from vocab.forms.fields import Control, Field, Form, Section, ShapeForm
from vocab.model import Document, Profile
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, RDF, SCART

_MOST_LOOKED_BACK = 20
_BASIC_FIELDS = tuple(
    Field(
        usage=element,
        properties=(element,),
        label=label,
        control=control,
        takes_iris=False,
        takes_language=True,
    )
    for element, label, control in (
        (DCTERMS["title"], "Title", Control.TEXT),
        (DCTERMS.description, "Description", Control.PARAGRAPH),
    )
)
#: For what follows no profile, such as a folder.
BASIC = Form(
    SCART.basic,
    "Title and description",
    (ShapeForm(SCART.basic, "Entry", (), (Section((), _BASIC_FIELDS),)),),
)


@dataclass(frozen=True, slots=True)
class FollowedProfiles:
    """The profile versions that a description follows, the main one first, and its shape in that one."""

    versions: tuple[str, ...] = ()
    shape: str | None = None


class FormCache:
    def __init__(self, store: Store) -> None:
        self._catalogue = Catalogue.of(store)
        self._lists = store.shared(NamedLists)
        self._version = lru_cache(256)(self._catalogue.require)
        self._described = lru_cache(128)(self._describe)
        self._index = lru_cache(16)(
            lambda version, _, schemes: ChoiceIndex(self.document(version), schemes, self._catalogue.lookup)
        )

    @classmethod
    def of(cls, store: Store) -> FormCache:
        return store.shared(cls)

    def pin(self, reference: str) -> str:
        """The URL of the one version that any address of a profile names now. The others take this."""
        return self._catalogue.url(self._catalogue.require(reference).path)

    def document(self, version: str) -> Document:
        return self._lists.document(self._version(version))

    def all_in(self, version: str, languages: Sequence[str]) -> tuple[Form, ...]:
        """One form for each profile in a schema, except those with no shape."""
        return self._described(version, self._editions(version), tuple(languages))

    def start(self, version: str, profile: str) -> str | None:
        """The shape that picks out a profile, where its schema has several."""
        forms = self.all_in(version, ())
        return (
            next((form.shapes[0].iri for form in forms if form.profile == profile), None)
            if forms[1:]
            else None
        )

    def index(self, version: str, field: Field) -> ChoiceIndex:
        return self._index(version, self._editions(version), field.schemes)

    def name(self, version: str, languages: Sequence[str]) -> str:
        found = self._version(version)
        return f"{found.title.best(languages)}, version {found.number}"

    def fitting(
        self, version: str, shape: str | None, graph: Graph, resource: str, languages: Sequence[str]
    ) -> tuple[Form, ShapeForm]:
        """The form that has `shape`; or else the shape for the resource's class; or else the first."""
        forms = self.all_in(version, languages) or (BASIC,)
        for form in forms:
            if found := form.shape(shape):
                return form, found
        mains = [(form, main_shape(graph, resource, form) or form.shapes[0]) for form in forms]
        classes = set(graph.objects(resource, RDF.type))
        return min(mains, key=lambda pair: classes.isdisjoint(pair[1].target_classes))

    def open_kinds(
        self, following: FollowedProfiles, graph: Graph, resource: str, languages: Sequence[str] = ()
    ) -> list[ShapeForm]:
        """The kinds of thing to ask between, the fullest first. Empty if the record or its profile tells.

        A profile tells if its first shape leads to all the others. One like DCAT-AP has no main shape.
        """
        if following.shape or not following.versions:
            return []
        form, first = self.fitting(following.versions[0], None, graph, resource, languages)
        if not set(graph.objects(resource, RDF.type)).isdisjoint(first.target_classes):
            return []
        reached = [first]
        for shape in reached:
            nested = {iri for field in shape.fields for iri in field.shapes} - {each.iri for each in reached}
            reached += filter(None, map(form.shape, nested))
        kinds = [shape for shape in form.shapes if shape.sections and shape.target_classes]
        if not first.target_classes or {each.iri for each in kinds} <= {each.iri for each in reached}:
            return []
        return sorted(kinds, key=lambda shape: -len(shape.fields))

    def combined(
        self, following: FollowedProfiles, graph: Graph, resource: str, languages: Sequence[str]
    ) -> tuple[Form, list[ShapeForm]]:
        """One form for all of them, and the shape that each gives the resource, the main one first."""
        if not following.versions:
            return BASIC, [BASIC.shapes[0]]
        first, *rest = following.versions
        form, shape = self.fitting(first, following.shape, graph, resource, languages)
        others = [self.fitting(version, None, graph, resource, languages) for version in rest]
        return form.combined(shape.iri, others), [shape, *(each for _, each in others)]

    def _editions(self, version: str) -> Editions:
        return self._lists.editions(self._version(version))

    def _describe(self, version: str, _: Editions, languages: tuple[str, ...]) -> tuple[Form, ...]:
        document = self.document(version)
        forms = (entry_form(document, profile, languages) for profile in document.own(Profile))
        return tuple(form for form in forms if form.shapes)


def by_default(tx: Transaction, context: str, signature: EntryTraits) -> FollowedProfiles:
    rule = rules_of(tx, context).rule_for(signature)
    return FollowedProfiles((rule.profile,), rule.shape) if rule else FollowedProfiles()


def for_new_entry(tx: Transaction, context: str, signature: EntryTraits) -> FollowedProfiles:
    """The default profile. Where that has several kinds of thing, the kind that was described last."""
    following = by_default(tx, context, signature)
    if following.shape or not following.versions:
        return following
    alike = (entries.c.context == context, entries.c.profile == tx.addresses.relative(following.versions[0]))
    for last in reading.where(tx, *alike, order_by=[entries.c.modified.desc()], limit=_MOST_LOOKED_BACK):
        graph = reading.merged(tx, last)
        _, shape = FormCache.of(tx.store).fitting(following.versions[0], last.shape, graph, last.resource, ())
        if any((last.resource, RDF.type, each) in graph for each in shape.target_classes):
            return FollowedProfiles(following.versions, shape.iri)
    return following


def kinds_to_add(tx: Transaction, context: str, languages: Sequence[str]) -> list[ShapeForm]:
    """The kinds of thing that the default profile describes in their own right, its main one first."""
    following = by_default(tx, context, EntryTraits())
    if not following.versions:
        return []
    forms = FormCache.of(tx.store)
    form, main = forms.fitting(following.versions[0], following.shape, Graph(), "", languages)
    others = {each.iri for each in forms.open_kinds(following, Graph(), "", languages)} - {main.iri}
    kinds = [main, *(each for each in form.shapes if each.iri in others)]
    return kinds if main.target_classes else []


def chosen_in(tx: Transaction, context: str) -> list[str]:
    """The profile versions that a portfolio's rules name."""
    return list(dict.fromkeys(rule.profile for rule in rules_of(tx, context).rules))


def published(store: Store, languages: Sequence[str]) -> list[tuple[str, str]]:
    """The IRI and a caption of each published profile, to choose from."""
    hits = Catalogue.of(store).search("", kinds=["profile"], languages=languages, limit=1000).hits
    return sorted(
        ((hit.iri, f"{hit.label} ({hit.agency_name})") for hit in hits), key=lambda pair: pair[1].casefold()
    )
