"""All that is shown of the selected entry. Each part is worked out only if its tab asks for it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from registry_server.database.tables.store import entries
from registry_server.routes.portfolios import comments, listing, sharing
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.profiles import FollowedProfiles, FormCache, chosen_in
from registry_server.routes.web.page_request import PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.store.access import Right
from registry_server.store.conformance import validate_entry
from registry_server.store.editing import history, provenance
from registry_server.store.entries import reading, relations
from registry_server.store.entries.model import Entry, GraphType
from registry_server.store.search import field_types
from registry_server.store.transaction import Transaction
from vocab.findings import Finding, Report
from vocab.forms.changes import difference
from vocab.forms.draft import RecordDraft
from vocab.forms.field_findings import trails
from vocab.forms.fields import Form
from vocab.forms.presentation import Block, Presentation, Row, present
from vocab.model import Severity
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import label_from_iri

_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/avif")
_MOST_RELATIONS, _MOST_FOLDERS, _MOST_ELEMENTS_SOUGHT, _MOST_PROFILES_SOUGHT = 50, 500, 10, 3


@dataclass(frozen=True, slots=True)
class Change:
    revision: history.Revision
    #: By each field's label, the values that went and those that came.
    fields: dict[str, tuple[Row | None, Row | None]]


class Details:
    def __init__(self, request: PageRequest, tx: Transaction, entry: Entry) -> None:
        tx.require(Right.READ_METADATA, entry)
        self._request, self._tx, self._forms = request, tx, FormCache.of(request.store)
        self.entry = entry
        self._merged = reading.merged(tx, entry)
        following = FollowedProfiles(tuple(entry.profiles), entry.shape)
        self._form, (self._shape, *_) = self._forms.combined(
            following, self._merged, entry.resource, request.languages
        )
        self._spare = self._spare_versions()
        self.names = Labels(request, tx, entry.context, [*entry.profiles, *self._spare])
        self.title, self.kind = self.names.title(entry), self.names.kind(entry, self._merged)
        self.is_folder = entry.holds(GraphType.LIST)
        self.may_edit, self.may_manage, self.may_replace = (
            tx.may(right, entry) and not entry.sealed
            for right in (Right.WRITE_METADATA, Right.ADMINISTER, Right.WRITE_RESOURCE)
        )
        self.comments = [(each, comments.may_delete(tx, entry, each)) for each in comments.on(tx, entry)]
        self.profiles = [(each, self._forms.name(each, request.languages)) for each in entry.profiles]

    @property
    def described_as(self) -> str:
        """The kind of thing, where its profile has several."""
        classes = set(self._merged.objects(self.entry.resource, RDF.type))
        return (
            self._shape.label if self._form.shapes[1:] and classes & set(self._shape.target_classes) else ""
        )

    @property
    def download(self) -> str:
        if not (self.entry.blob and self._tx.may(Right.READ_RESOURCE, self.entry)):
            return ""
        return self._request.url(self._tx.addresses.relative(self.entry.resource))

    @property
    def is_picture(self) -> bool:
        return bool(self.download) and self.entry.media_type in _PICTURES

    @cached_property
    def local(self) -> Presentation:
        return self._present(reading.metadata(self._tx, self.entry))

    @cached_property
    def harvested(self) -> Presentation:
        return self._present(reading.cached(self._tx, self.entry))

    @cached_property
    def report(self) -> Report | None:
        return validate_entry.report_of(self._tx, self.entry)

    @property
    def findings(self) -> list[Finding]:
        """The gravest first."""
        found = self.report.findings if self.report else []
        return sorted(found, key=lambda each: list(Severity).index(each.severity))

    def place_of(self, finding: Finding) -> str:
        """What to put before a finding that takes a nested description for a record of its own."""
        return "".join(f"{step} > " for step in self._trails.get(finding.record, ()))

    @cached_property
    def _trails(self) -> dict[str, tuple[str, ...]]:
        return trails(RecordDraft(self._merged, self.entry.resource, self._shape.iri), self._form)

    @cached_property
    def folders(self) -> list[Entry]:
        return listing.folders_of(self._tx, self.entry)

    @cached_property
    def destinations(self) -> list[tuple[str, str]]:
        """The folders that it could be moved to: each id, with the path to it."""
        tx, found = self._tx, []
        is_folder = (entries.c.context == self.entry.context, entries.c.graph_type == GraphType.LIST.value)
        for folder in reading.where(tx, *is_folder, limit=_MOST_FOLDERS):
            path = listing.path_to(tx, folder)
            if tx.may(Right.WRITE_RESOURCE, folder) and all(each.key != self.entry.key for each in path):
                found.append((folder.id, " / ".join(map(self.names.title, path))))
        return sorted(found, key=lambda pair: pair[1].casefold())

    @cached_property
    def mentions(self) -> list[tuple[Entry, str]]:
        """The entries that point at this one, each with the name of the property that does."""
        tx, entry = self._tx, self.entry
        found = [
            (source, label_from_iri(each.predicate))
            for each in relations.incoming(tx, entry)[:_MOST_RELATIONS]
            if (source := reading.find(tx, each.context, each.id)) and tx.may(Right.READ_METADATA, source)
        ]
        if entry.is_local:
            return found
        # The store tracks links to its own addresses only.
        linking = field_types.pointing_at(tx, entry.resource)
        others = (linking, entries.c.context == entry.context, entries.c.key != entry.key)
        for source in reading.where(tx, *others, limit=_MOST_RELATIONS):
            found += [
                (source, label_from_iri(p)) for _, p, o in reading.merged(tx, source) if o == entry.resource
            ]
        return found

    @cached_property
    def annotations(self) -> list[tuple[provenance.DescriptionSet, tuple[Block, ...]]]:
        """What has been said about its metadata, such as where that came from."""
        return [
            (each, present(RecordDraft(each.graph, each.about or self.entry.resource, ""), None).raw)
            for each in provenance.sets_of(self._tx, self.entry)
        ]

    @cached_property
    def history_paging(self) -> Paging:
        asked = self._request.raw.query_params.get("older", "")
        return Paging(
            int(asked) if asked.isdecimal() and len(asked) < 7 and int(asked) else 1, 10, self.entry.revision
        )

    @cached_property
    def changes(self) -> list[Change]:
        tx, entry, paging, changes = self._tx, self.entry, self.history_paging, []
        for revision in history.revisions(tx, entry, paging.offset + paging.size)[paging.offset :]:
            old = history.revision(tx, entry, revision.number - 1) if revision.number > 1 else Graph()
            went, came = map(self._by_label, difference(old, history.revision(tx, entry, revision.number)))
            changes.append(
                Change(revision, {label: (went.get(label), came.get(label)) for label in went | came})
            )
        return changes

    @cached_property
    def grants(self) -> list[sharing.Grant]:
        return sharing.grants(self._tx, self.entry, self.names)

    @cached_property
    def candidates(self) -> list[str]:
        return sharing.candidates(self._tx)

    def _present(self, graph: Graph) -> Presentation:
        others = [
            form for version in self._spare for form in self._forms.all_in(version, self._request.languages)
        ]
        return present(self._draft(graph), self._form, others, self.names.label)

    def _draft(self, graph: Graph) -> RecordDraft:
        return RecordDraft(graph, self.entry.resource, self._shape.iri)

    def _by_label(self, graph: Graph) -> dict[str, Row]:
        shown = present(self._draft(graph), self._form, label=self.names.label)
        rows = {row.label: row for block in shown.own for row in block.rows}
        for block in shown.raw:
            for row in block.rows:
                label = " › ".join(filter(None, (block.heading, row.label)))
                rows[f"{label} ({row.property})" if label in rows else label] = row
        return rows

    def _spare_versions(self) -> list[str]:
        """Profiles that may show what the entry's own cannot: the portfolio's, then any that is published."""
        entry, catalogue = self.entry, self._request.catalogue
        left = self._unshown([self._form], self._merged.properties(entry.resource))
        versions = (
            [each for each in chosen_in(self._tx, entry.context) if each not in entry.profiles]
            if left
            else []
        )
        left = self._unshown(
            (f for each in versions for f in self._forms.all_in(each, self._request.languages)), left
        )
        sought = [each for each in left if each != RDF.type][:_MOST_ELEMENTS_SOUGHT]
        using = Counter(use.profile.iri for element in sought for use in catalogue.usages(element))
        found = (self._forms.pin(iri) for iri, _ in using.most_common(_MOST_PROFILES_SOUGHT))
        return list(dict.fromkeys([*versions, *found]))

    def _unshown(self, forms: Iterable[Form], properties: Iterable[str]) -> list[str]:
        shapes = (form.shape(self._shape.iri) or form.shapes[0] for form in forms)
        shown = {each for shape in shapes for field in shape.fields for each in field.properties}
        return [each for each in properties if each not in shown]
