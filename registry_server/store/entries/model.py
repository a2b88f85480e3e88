"""What an entry is (Ebner and Palmér, section 3.1)."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from enum import StrEnum
from operator import attrgetter
from typing import Any

from registry_server.addresses import Addresses
from registry_server.errors import StaleError
from registry_server.store.access import Acl
from vocab.rdf.namespaces import Namespace

ES = Namespace("http://entrystore.org/terms/")


class EntryType(StrEnum):
    LOCAL = "Local"
    LINK = "Link"
    REFERENCE = "Reference"
    LINK_REFERENCE = "LinkReference"


class GraphType(StrEnum):
    NONE = "None"
    CONTEXT = "Context"
    SYSTEM_CONTEXT = "SystemContext"
    USER = "User"
    GROUP = "Group"
    LIST = "List"
    RESULT_LIST = "ResultList"
    GRAPH = "Graph"
    STRING = "String"
    PIPELINE = "Pipeline"
    PIPELINE_RESULT = "PipelineResult"


class ResourceType(StrEnum):
    INFORMATION = "InformationResource"
    RESOLVABLE = "ResolvableInformationResource"
    NAMED = "NamedResource"
    UNKNOWN = "Unknown"


class Conformance(StrEnum):
    UNCHECKED = "unchecked"
    VALID = "valid"
    WARNINGS = "warnings"
    INVALID = "invalid"


#: The graph types whose resource is RDF.
HOLDS_GRAPH = (GraphType.GRAPH, GraphType.PIPELINE)
#: The graph types of what is offered to others. Folders, comments, contexts and people are not records.
RECORD_TYPES = (GraphType.NONE.value, GraphType.GRAPH.value)
EMPTY_GRAPH = "{}"


@dataclass(slots=True)
class Entry:
    """An entry as one transaction saw it. These fields are entry information, for those with any right to it.

    The exceptions are `conformance`, `sort_title` and the packed graphs, which tell of the metadata. Read
    those through the functions of `registry_server.store.entries`, which check the right.
    """

    #: Unique in the store, and never used again.
    key: int
    context: str
    id: str
    entry_type: EntryType
    graph_type: GraphType
    resource_type: ResourceType
    resource: str
    #: Where the external metadata comes from.
    external: str | None
    #: Of a context, user or group.
    name: str | None
    created: int
    #: Grows with every write, and so serves as the entry's version.
    modified: int
    stamped: int
    cached_at: int | None
    creator: str
    contributors: tuple[str, ...]
    #: The number of the newest revision of the local metadata; 0 if there is none.
    revision: int
    acl: Acl
    #: Whether guests may read the metadata.
    public: bool
    ever_public: bool
    #: Whether only `Transaction.elevated` can change or delete it.
    sealed: bool
    media_type: str | None
    filename: str | None
    size: int | None
    digest: str | None
    blob: str | None
    #: The URL of the profile version that it follows, and of those that are combined with that one.
    profile: str | None
    combined: tuple[str, ...]
    #: The shape of `profile` that its resource is judged by, if that is not left to the profile.
    shape: str | None
    #: False when the profile came from the context's rules, and so follows them.
    profile_chosen: bool
    conformance: Conformance
    sort_title: str = field(repr=False)
    packed_info: str = field(repr=False)
    packed_metadata: str = field(repr=False)
    packed_cached: str = field(repr=False)
    context_acl: Acl
    addresses: Addresses = field(repr=False, compare=False)

    @property
    def uri(self) -> str:
        return self.addresses.of(self.context, "entry", self.id)

    @property
    def metadata_uri(self) -> str:
        return self.addresses.of(self.context, "metadata", self.id)

    @property
    def cached_uri(self) -> str:
        return self.addresses.of(self.context, "cached-external-metadata", self.id)

    @property
    def relations_uri(self) -> str:
        return self.addresses.of(self.context, "relations", self.id)

    @property
    def profiles(self) -> tuple[str, ...]:
        return (self.profile, *self.combined) if self.profile else ()

    @property
    def has_metadata(self) -> bool:
        return self.entry_type is not EntryType.REFERENCE

    @property
    def has_cached(self) -> bool:
        return self.entry_type in (EntryType.REFERENCE, EntryType.LINK_REFERENCE)

    @property
    def is_local(self) -> bool:
        return self.entry_type is EntryType.LOCAL

    def holds(self, *graph_types: GraphType) -> bool:
        """Whether the resource is here and of one of these types, rather than a link to such a one."""
        return self.is_local and self.graph_type in graph_types

    def but(self, **changes: Any) -> Entry:
        """A copy with these fields changed, in a tenth of the time that `dataclasses.replace` takes."""
        entry = Entry(*_all_fields(self))
        for name, value in changes.items():
            setattr(entry, name, value)
        return entry


_all_fields = attrgetter(*(each.name for each in fields(Entry)))


@dataclass(frozen=True, slots=True)
class Precondition:
    """The condition of a write: that the entry is still as the caller saw it."""

    #: The `Entry.modified` that the caller saw.
    modified: int | None = None
    #: Or an HTTP date, which has whole seconds.
    since: int | None = None

    def check(self, entry: Entry) -> None:
        if (self.modified is not None and self.modified != entry.modified) or (
            self.since is not None and entry.modified - self.since >= 1000
        ):
            raise StaleError("This entry has been changed since you read it. Nothing was saved.")
