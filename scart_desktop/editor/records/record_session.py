"""The state of the record in the entry form, and its validation. It uses no widget."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from scart_desktop.editor.widgets.background import BackgroundRunner
from vocab.findings import Finding, Report
from vocab.forms.choices import ChoiceIndex, term_label
from vocab.forms.description import entry_form
from vocab.forms.draft import FieldValue, RecordDraft, main_shape
from vocab.forms.field_findings import FieldFindings, doubtful_addresses, own_findings, place, unwritable
from vocab.forms.fields import Choice, Field, Form
from vocab.forms.values import language_of, term_for
from vocab.model import Document, Profile
from vocab.rdf.graph import Graph
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.terms import Term, Triple, text_of
from vocab.schemes.lookup import SchemeLookup

if TYPE_CHECKING:
    from vocab.validation.validator import Validator

_PAUSE_MS = 250
_Outcome = tuple[Report, int, FieldFindings, list[Triple]]


class ProfileSnapshot:
    """A profile as it stood at one moment. Making one, and each method but `label`, is work for a thread."""

    def __init__(
        self, document: Document, profile: Profile, languages: Sequence[str], lookup: SchemeLookup | None
    ) -> None:
        self.document, self.languages, self.lookup = document, languages, lookup
        self.form = entry_form(document, profile, languages)
        self._validator: Validator | None = None
        self._indexes: dict[tuple[str, ...], ChoiceIndex] = {}

    def label(self, term: Term) -> str:
        return term_label(self.document, term, self.languages)

    def search(self, query: str, field: Field) -> tuple[list[Choice], Choice | None]:
        """The choices that match, and the one that the query names in full."""
        if field.schemes not in self._indexes:
            self._indexes[field.schemes] = ChoiceIndex(self.document, field.schemes, self.lookup)
        index = self._indexes[field.schemes]
        return index.search(query, field, self.languages), index.named(query, field, self.languages)

    def check(self, draft: RecordDraft) -> Report:
        from vocab.validation.validator import Validator

        self._validator = self._validator or Validator(
            self.document, [self.form.profile], languages=self.languages, lookup=self.lookup
        )
        return self._validator.validate(draft.graph, resource=draft.resource, shape=draft.shape)


class RecordSession(QObject):
    #: The form or the record is another one, so the fields must be laid out again.
    reshaped = Signal()
    checked = Signal()
    edited = Signal()
    #: Controls came or went.
    laid_out = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.snapshot: ProfileSnapshot | None = None
        #: Has the values of large schemes, for the next profile that is followed.
        self.lookup: SchemeLookup | None = None
        self.draft: RecordDraft | None = None
        self.path: Path | None = None
        self.syntax: Syntax | None = None
        self.is_edited = False
        self.report = Report()
        #: How many findings are about the file's other records.
        self.in_others = 0
        self.placed = FieldFindings({}, {}, [])
        self.outside: list[Triple] = []
        #: Why there is no form, or why the record could not be checked.
        self.failure = ""
        #: The nested descriptions that are open.
        self.opened: set[str] = set()
        #: Values that were typed rather than read. They follow a change to their field's type.
        self.typed: set[Term] = set()
        self._as_read = Graph()
        self._wanted_shape: str | None = None
        self._waiting: tuple[Document, Profile, Sequence[str]] | None = None
        self._describer, self._checker = BackgroundRunner(self), BackgroundRunner(self)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._check)

    @property
    def form(self) -> Form:
        return self.snapshot.form if self.snapshot else Form("", "", ())

    @property
    def is_untouched(self) -> bool:
        """Whether the record is a new one that nothing has been entered in."""
        return not (self.is_edited or self.path)

    @property
    def busy(self) -> bool:
        return self._describer.busy or self._checker.busy or self._pause.isActive()

    def follow(self, document: Document, profile: Profile | None, languages: Sequence[str]) -> None:
        """Take the profile's new state. One is described at a time, and only the latest waits its turn."""
        if profile is None:
            self._waiting = None
            self._describer.cancel()
            self._described(None)
        else:
            self._waiting = document, profile, languages
            if not self._describer.busy:
                self._describe()

    def show(self, draft: RecordDraft, path: Path | None = None, syntax: Syntax | None = None) -> None:
        self.path, self.syntax, self.is_edited = path, syntax, False
        self.typed, self._as_read, self._wanted_shape = set(), draft.graph.copy(), None
        self.switch_to(draft)

    def prefer_shape(self, iri: str) -> None:
        """Have a new record be of this shape, now or once the form has it, unless one is being worked on."""
        self._wanted_shape = iri
        shape, draft = self.form.shape(iri), self.draft
        if shape and shape.fields and draft and draft.shape != iri and self.is_untouched:
            self.show(RecordDraft.new(shape, draft.resource))

    def switch_to(self, draft: RecordDraft) -> None:
        """Show another record of the same file."""
        self._checker.cancel()
        self.draft, self.opened, self.in_others = draft, set(), 0
        self.report, self.placed, self.outside = Report(), FieldFindings({}, {}, []), []
        self._reshape()

    def rename(self, resource: str) -> None:
        if self.draft and resource != self.draft.resource:
            self.draft.rename(resource)
            self.touch()
            self._reshape()

    def touch(self) -> None:
        self.is_edited = True
        self._pause.start()
        self.edited.emit()

    def unwritable(self) -> list[Finding]:
        return unwritable(self.draft, self._as_read) if self.draft else []

    def _describe(self) -> None:
        if (waiting := self._waiting) is not None:
            self._waiting = None
            self._describer.start(
                lambda: ProfileSnapshot(*waiting, self.lookup), self._described, self._not_described
            )

    def _not_described(self, reason: str) -> None:
        self._described(None, reason)

    def _described(self, snapshot: ProfileSnapshot | None, failure: str = "") -> None:
        self._describe()
        before, self.snapshot, self.failure = self.form, snapshot, failure
        form, draft = self.form, self.draft
        if form == before or not form.shapes:
            self._reshape()
        elif draft is None or self.is_untouched:
            shape = (
                form.shape(self._wanted_shape) or form.shape(draft.shape if draft else None) or form.shapes[0]
            )
            self.show(RecordDraft.new(shape, draft.resource if draft else None))
        else:
            shape = form.shape(draft.shape) or main_shape(draft.graph, draft.resource, form) or form.shapes[0]
            draft.shape = shape.iri
            self._retype(draft)
            self._reshape()

    def _retype(self, draft: RecordDraft) -> None:
        for node, shape in list(draft.described(self.form)):
            values = draft.values(node, shape)
            for field in shape.fields:
                for value in values[field.usage]:
                    if value.term in self.typed:
                        language = language_of(value.term) if field.takes_language else ""
                        term = term_for(field, text_of(value.term), language) or value.term
                        self.typed.add(term)
                        draft.replace(node, [value], [FieldValue(value.property, term)])

    def _reshape(self) -> None:
        self.reshaped.emit()
        self._check()

    def _check(self) -> None:
        if self._checker.busy:
            self._pause.start()
        elif self.snapshot and self.draft and self.form.shape(self.draft.shape):
            snapshot, draft, as_read = self.snapshot, self.draft.copy(), self._as_read

            def work() -> _Outcome:
                faults, form = unwritable(draft, as_read), snapshot.form
                report = Report(findings=faults) if faults else snapshot.check(draft)
                found = report.findings + doubtful_addresses(draft, form)
                own = report.findings = own_findings(found, draft, form, as_read)
                return report, len(found) - len(own), place(own, draft, form), draft.outside(form)

            self._checker.start(work, self._checked, self._not_checked)

    def _checked(self, outcome: _Outcome) -> None:
        # Findings on a record that has changed since would flash beside what was just mended.
        if not self._pause.isActive():
            (self.report, self.in_others, self.placed, self.outside), self.failure = outcome, ""
            self.checked.emit()

    @property
    def findings(self) -> list[Finding]:
        return self.report.findings

    def _not_checked(self, reason: str) -> None:
        self.report, self.placed, self.failure = Report(), FieldFindings({}, {}, []), reason
        self.checked.emit()
