"""Applies one POST to an entry form: reads what was typed, checks the record, and lays it out again."""

from __future__ import annotations

from functools import cached_property

from registry_server.errors import BadRequestError, TooLargeError
from registry_server.routes.portfolios.form.layout import FieldBox, Group, Slot, boxes_in, lay_out
from registry_server.routes.portfolios.form.state import DAMAGED, FormState, ViewState, is_storable
from registry_server.routes.portfolios.form.submission import submit
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.profiles import FollowedProfiles, FormCache
from registry_server.routes.web.page_request import PageRequest
from registry_server.store.conformance import profiles as checking
from registry_server.store.transaction import Transaction
from vocab.findings import Finding, Report
from vocab.forms.attachments import Attachment, attach, upload_field
from vocab.forms.draft import RecordDraft
from vocab.forms.field_findings import (
    FieldFindings,
    doubtful_addresses,
    place,
    summarise,
    unknown_link,
    unwritable,
)
from vocab.forms.fields import Choice, Control, Field, Form, ShapeForm
from vocab.forms.presentation import DisplayValue, Presentation, present
from vocab.forms.values import language_names
from vocab.model import Severity
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import is_iri
from vocab.reports.grouping import gap_summary

_MOST_PROFILES = 8
_MOST_CLASSES = 10


class FormController:
    """`base` is the record as it was stored, and `cached` what was harvested, which is judged along with it.

    The cached properties are for the template, and are read only once the changes have been made.
    """

    def __init__(
        self,
        request: PageRequest,
        tx: Transaction,
        state: FormState,
        context: str | None = None,
        base: Graph | None = None,
        cached: Graph | None = None,
    ) -> None:
        if len(state.draft.graph) > (limit := request.store.settings.max_entry_triples):
            raise TooLargeError(f"This record has more than the limit of {limit:,} statements.")
        self.state, self.base = state, base or Graph()
        self._request, self._tx, self._context, self._cached = request, tx, context, cached or Graph()
        self._forms = FormCache.of(request.store)
        #: The id of the element that should have the focus.
        self.focus = ""
        #: Whether it has only just been opened on a new record, which is no time for general findings.
        self.is_blank = False
        self._follow(FollowedProfiles(tuple(state.view.profiles), state.draft.shape or None))

    @staticmethod
    def begin(
        request: PageRequest, following: FollowedProfiles, graph: Graph, resource: str, revision: int = 0
    ) -> FormState:
        view = ViewState(list(following.versions), list(request.languages), revision=revision)
        return FormState(RecordDraft(graph.copy(), resource, following.shape or ""), view)

    @property
    def following(self) -> FollowedProfiles:
        view, shape = self.state.view, self.state.draft.shape
        is_published = view.profiles and shape in self._forms.document(view.profiles[0])
        return FollowedProfiles(tuple(view.profiles), shape if is_published else None)

    def _adopt(self) -> None:
        """Give the record the classes that its profiles apply to and, if it is new, their defaults."""
        draft, described = self.state.draft, self.described()
        for shape in self._shapes:
            if not (self.base or self._cached):
                draft.begin(draft.resource, shape)
            elif shape.target_classes and set(shape.target_classes).isdisjoint(
                described.objects(draft.resource, RDF.type)
            ):
                draft.graph.add(draft.resource, RDF.type, shape.target_classes[0])

    def open_up(self) -> None:
        """Begin a form, showing any optional field that has a finding, as for "a title or a subject"."""
        self._adopt()
        laid_out = lay_out(self.state, self.form, self.names.label)
        self.state.view.unfolded += [
            box.key for box in boxes_in(laid_out) if box.is_folded and self.beside(box)
        ]
        self.is_blank = not (self.base or self._cached)

    def take_in(self, uploaded: Attachment | None = None) -> str:
        """Apply what was posted, and return the button's verb."""
        request, view = self._request, self.state.view
        posted = {name: value for name, value in request.form.items() if isinstance(value, str)}
        laid_out = lay_out(self.state, self.form, self.names.label)
        self.focus = submit(self.state, laid_out, posted, self._resolve)
        # What the store holds already may be odd, and stays so.
        known = {term for triple in (*self.base, *self._cached) for term in triple}
        if not all(
            term in known or is_storable(term) for triple in self.state.draft.graph for term in triple
        ):
            raise BadRequestError(DAMAGED)
        if not all(is_iri(predicate) for _, predicate, _ in self.state.draft.graph):
            raise BadRequestError(DAMAGED)
        verb, _, target = request.field("action").partition(":")
        view.insisted |= verb in ("save", "check")
        if verb in ("switch", "reshape", "combine", "part"):
            self._change_profiles(verb, target)
        elif verb == "check":
            self._reveal_findings()
        elif uploaded:
            self._attach(laid_out, target, uploaded)
        return verb

    def _attach(self, laid_out: tuple[Group, ...], key: str, file: Attachment) -> None:
        for box in boxes_in(laid_out):
            if box.key == key and box.upload_for:
                attach(self.state.draft, box.node, box.upload_for, file, self._resolve)
                self.state.view.spare = {}
                self.focus = key

    def described(self) -> Graph:
        graph = self.state.draft.graph.copy()
        graph.merge(self._cached)
        return graph

    def _reveal_findings(self) -> None:
        """Open each description that has findings, and go to the first of the gravest."""
        view, placed = self.state.view, self.placed
        view.opened = sorted({*view.opened, *map(str, placed.within)})
        wrong = [box for box in boxes_in(self.groups) if self.beside(box)]
        errors = [box for box in wrong if any(each.severity is Severity.ERROR for each in self.beside(box))]
        self.focus = next((box.key for box in errors + wrong), "general-findings" if placed.elsewhere else "")

    def _follow(self, following: FollowedProfiles) -> None:
        if len(following.versions) > _MOST_PROFILES:
            raise BadRequestError(f"A form combines at most {_MOST_PROFILES} profiles.")
        draft, view = self.state.draft, self.state.view
        view.profiles = list(dict.fromkeys(map(self._forms.pin, following.versions)))
        following = FollowedProfiles(tuple(view.profiles), following.shape)
        self.form: Form
        self._shapes: list[ShapeForm]
        self.form, self._shapes = self._forms.combined(
            following, self.described(), draft.resource, view.languages
        )
        draft.shape = self._shapes[0].iri
        self.names = Labels(self._request, self._tx, self._context, view.profiles)

    def _change_profiles(self, verb: str, target: str) -> None:
        draft, versions, shape = self.state.draft, list(self.state.view.profiles), self.following.shape
        reference = self._request.field("profile")
        if verb == "part":
            versions[1:] = [each for at, each in enumerate(versions) if at and str(at) != target]
        elif verb == "reshape":
            shape = self._request.field("shape")
        elif reference and verb == "combine":
            versions.append(reference)
        elif reference:
            versions[:1] = [self._forms.pin(reference)]
            shape = self._forms.start(versions[0], reference)
        if verb == "reshape":
            for each in self._shapes[0].target_classes:
                draft.graph.remove(draft.resource, RDF.type, each)
        # What the old profiles put in by themselves goes with them.
        for old in self._shapes:
            for triple in RecordDraft.new(old, draft.resource).graph:
                if triple not in self.base and (triple[1] == RDF.type or not (self.base or self._cached)):
                    draft.graph.remove(*triple)
        self._follow(FollowedProfiles(tuple(versions), shape))
        self._adopt()
        self.focus = "shape" if verb == "reshape" else "profiles"

    def _version_of(self, field: Field) -> str:
        return next(each for each in self.state.view.profiles if field.usage in self._forms.document(each))

    def _resolve(self, field: Field, text: str) -> Choice | None:
        return self._forms.index(self._version_of(field), field).named(text, field, self.state.view.languages)

    @cached_property
    def flaws(self) -> list[Finding]:
        return unwritable(self.state.draft, self.base)

    @cached_property
    def report(self) -> Report:
        if self.flaws:
            return Report(findings=self.flaws)
        versions, resource = self.state.view.profiles, self.state.draft.resource
        report = checking.check(
            self._tx, versions, self.described(), resource, self.following.shape, self._context
        )
        report.findings += doubtful_addresses(self.state.draft, self.form)
        return report

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        return lay_out(self.state, self.form, self.names.label)

    @cached_property
    def placed(self) -> FieldFindings:
        return place(self.report.findings, self.state.draft, self.form)

    @cached_property
    def outside(self) -> Presentation:
        draft = self.state.draft
        implied = {
            (draft.resource, RDF.type, each) for shape in self._shapes for each in shape.target_classes
        }
        rest = [triple for triple in draft.outside(self.form) if triple not in implied]
        return present(draft, None, label=self.names.label, only=rest)

    @cached_property
    def _harvested(self) -> dict[str, tuple[DisplayValue, ...]]:
        shown = present(
            RecordDraft(self._cached, self.state.draft.resource, self.state.draft.shape),
            self.form,
            label=self.names.label,
        )
        return {row.property: row.values for block in shown.own for row in block.rows}

    @property
    def kind(self) -> str:
        """What the profile calls the thing described, if it gives that a class."""
        return self._shapes[0].label if self._shapes[0].target_classes else ""

    @property
    def takes_uploads(self) -> bool:
        return bool(self._context) and any(map(upload_field, self.form.shapes))

    @property
    def languages(self) -> dict[str, str]:
        return language_names()

    @property
    def profile_names(self) -> list[str]:
        return [self._forms.name(each, self._request.languages) for each in self.state.view.profiles]

    @property
    def starting_shapes(self) -> list[ShapeForm]:
        """The kinds of thing that the main profile describes, less those that are only ever nested."""
        forms = (self._forms.all_in(each, self.state.view.languages) for each in self.state.view.profiles)
        found: dict[str, ShapeForm] = {}
        for form in next(forms, ()):
            nested = {iri for shape in form.shapes for field in shape.fields for iri in field.shapes}
            nested -= {form.shapes[0].iri, self.state.draft.shape}
            found |= {
                s.iri: s for s in form.shapes if s.sections and (s.target_classes or s.iri not in nested)
            }
        return list(found.values())

    @property
    def trouble(self) -> str:
        """Why the record could not be checked."""
        return "" if self.report.checked else " ".join(self.report.notes)

    @property
    def verdict(self) -> tuple[str, str]:
        """A tone, and a few words."""
        report = self.report
        if not report.findings:
            words = ". ".join(filter(None, ("No problems", gap_summary(report))))
            return ("success", words) if report.checked else ("", "Not checked")
        tone = "error" if report.count(Severity.ERROR) else "warning"
        return tone if self.base or self.state.view.insisted else "", summarise(report.findings)

    def beside(self, box: FieldBox) -> list[Finding]:
        return self.placed.beside.get((box.node, box.field.usage), [])

    def within(self, slot: Slot) -> str:
        return summarise(self.placed.within.get(slot.nested.node, ())) if slot.nested else ""

    def harvested(self, box: FieldBox) -> tuple[DisplayValue, ...]:
        return (
            self._harvested.get(box.field.properties[0], ()) if box.node == self.state.draft.resource else ()
        )

    def is_shown(self, box: FieldBox) -> bool:
        return not box.is_folded or bool(self.beside(box) or self.harvested(box))

    def folded(self, group: Group) -> list[FieldBox]:
        return [box for box in group.boxes if not (self.is_shown(box) or box.field.read_only)]

    def has_focus(self, box: FieldBox, slot: Slot | None = None) -> bool:
        """A field passes the focus on to its first control, or its first wrong one."""
        if self.focus != box.key:
            return slot is not None and self.focus == slot.name
        controls = [each for each in box.slots if each.control and not box.field.read_only]
        return slot is next(
            (each for each in controls if self.is_wrong(box, each)), next(iter(controls), None)
        )

    def remedy(self, box: FieldBox, finding: Finding) -> str:
        """For a link to something of unknown class, the caption of the button that mends it."""
        link = unknown_link(finding, self.state.draft, box.field)
        if not link or ((entry := self.names.entry(link)) and entry.context == self._context):
            return ""
        if box.shapes:
            return "Describe it here"
        return next((f"State its class: {self.names.class_name(each)}" for each in box.field.classes), "")

    def is_quiet(self, box: FieldBox) -> bool:
        """A new form does not begin by scolding: an empty field's findings wait until it has been left."""
        is_fresh = not self.base or box.node != self.state.draft.resource
        return box.is_empty and is_fresh and not self.state.view.insisted

    def is_wrong(self, box: FieldBox, slot: Slot) -> bool:
        term = slot.value.term if slot.value else None
        errors = (each for each in self.beside(box) if each.severity is Severity.ERROR)
        return not self.is_quiet(box) and any(each.value in (term, None) for each in errors)

    def suggestions(self, field: Field, slot: Slot) -> str:
        """Where a control's type-ahead asks. Empty if it has none."""
        if slot.control is Control.SEARCH:
            return self._request.url("/try/choices", profile=self._version_of(field), usage=field.usage)
        if slot.control is Control.LINK and self._context:
            nested = (
                each for iri in field.shapes if (s := self.form.shape(iri)) for each in s.target_classes
            )
            return self._request.url(
                f"/portfolios/{self._context}/suggestions",
                besides=self.state.draft.resource,
                of=list(dict.fromkeys([*field.classes, *nested]))[:_MOST_CLASSES],
            )
        return ""
