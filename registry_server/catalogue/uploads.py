"""Reads the files of a schema as they were sent, and gives it the title and agency that its sender says."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from sqlalchemy import select

from registry_server.catalogue import agencies
from registry_server.catalogue.publishing import main_unit
from registry_server.catalogue.service import Catalogue
from registry_server.database.tables.catalogue import definitions, is_storable
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.sandbox import Sandbox
from registry_server.store.access import Principal
from registry_server.store.transaction import Store
from vocab.editing.links import hand_over
from vocab.files import Source
from vocab.formats import native
from vocab.formats.schemas import LoadedSchema, read_schemas
from vocab.model import Agency, Document, Text
from vocab.model.minting import child_iri
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART
from vocab.registry import UploadMetadata
from vocab.wording import listing, quoted

_STAND_IN = SCART["agency:"]
_READING_SECONDS = 600


def read_upload(store: Store, sources: Sequence[Source]) -> LoadedSchema:
    """Read the files of one schema in another process, whose crash or greed leaves the server standing."""
    if not sources:
        raise BadRequestError("Choose the schema's file.")
    for source in sources:
        if not source.data.strip():
            raise BadRequestError(f"{source.name}: it is empty")
    if len({source.name for source in sources}) < len(sources):
        raise BadRequestError("Two of the files have the same name. Rename one.")
    return store.shared(Sandbox).run(_READING_SECONDS, read_schemas, sources, store.settings.limits)


def as_named(
    catalogue: Catalogue, loaded: LoadedSchema, naming: UploadMetadata, sender: Principal
) -> LoadedSchema:
    """With what the sender says of it, and with what had to be said of its last version."""
    earlier = catalogue.require(naming.version_of) if naming.version_of.strip() else None
    agency = _agency(
        catalogue, earlier.agency if earlier else naming.agency.strip(), naming.agency_name.strip()
    ) or _moved_to(catalogue, loaded.document)
    is_anonymous = (loaded.document.agency or "").startswith(_STAND_IN)
    has_made_up_iri = is_anonymous and loaded.document.iri.startswith(_STAND_IN)
    if is_anonymous and not agency:
        agency = _last_time(catalogue, loaded.document, sender)
    is_adopted = bool(agency and agency.iri != loaded.document.agency)
    if agency and is_adopted:
        loaded = _under(agency, loaded)
    if earlier and earlier.document_iri != loaded.document.iri:
        if not has_made_up_iri:
            raise BadRequestError(
                f"This is not a version of {quoted(earlier.title.best())}, but a schema of its own: "
                f"its IRI is {loaded.document.iri}, not {earlier.document_iri}."
            )
        loaded = replace(
            loaded, document=_reminted(loaded.document, loaded.document.iri, earlier.document_iri)
        )
    latest = catalogue.latest(loaded.document.iri)
    before = main_unit(catalogue.document(latest)) if latest else None
    units = [unit for unit in (main_unit(loaded.document), before) if unit]
    title = _as_text(naming.title, [unit.label for unit in units])
    description = _as_text(naming.description, [unit.definition for unit in units])
    if before:
        # What had to be said for the file once is not asked for again.
        keeps_all = is_anonymous and is_adopted
        title = title or (before.label if keeps_all or _lacks(loaded, "title") else title)
        if not description and (keeps_all or _lacks(loaded, "description")):
            description = before.definition
    return _titled(loaded, title, description)


def _as_text(typed: str, known: Sequence[Text]) -> Text:
    """What was left as the preview showed it keeps its language and its translations."""
    same = (text for text in known if any(each.text.split() == typed.split() for each in text))
    return next(same, Text.of(typed.strip().replace("\r\n", "\n")))


def _moved_to(catalogue: Catalogue, document: Document) -> Agency | None:
    """The agency that has the schema now, if the file still names one that it was moved from."""
    latest = catalogue.latest(document.iri)
    if latest is None or latest.agency == document.agency or not is_storable(document.agency or ""):
        return None
    as_agency = {"schema_id": latest.schema_id, "iri": document.agency, "kind": Agency.kind}
    with catalogue.read() as tx:
        was_its = tx.connection.scalar(select(definitions.c.iri).filter_by(**as_agency))
        return agencies.registered(tx, latest.agency) if was_its else None


def _last_time(catalogue: Catalogue, document: Document, sender: Principal) -> Agency | None:
    """For a file that names no agency, the one of the sender's that has published it before."""
    is_free = catalogue.may_publish(document.agency or "", sender)
    if is_free and catalogue.latest(document.iri):
        return None
    with catalogue.read(sender) as tx:
        own = agencies.own(tx)
    found = [each for each in own if catalogue.latest(_moved(document.iri, document.agency or "", each.iri))]
    if found[1:]:
        names = listing(each.label.best() for each in found)
        raise BadRequestError(f"A file of this name has been published by {names}. Choose the agency.")
    if not (found or is_free):
        raise BadRequestError(
            "The file names no agency, and someone else has published one of the same name. "
            "Give your agency, or rename the file."
        )
    return next(iter(found), None)


def _agency(catalogue: Catalogue, iri: str, name: str) -> Agency | None:
    if not (iri or name):
        return None
    with catalogue.read() as tx:
        if known := agencies.at_home_page(tx, iri):
            return known
    if not name:
        raise NotFoundError(f"No agency is registered as {quoted(iri, 200)}. To found it, give its name too.")
    return agencies.described(iri, name)


def _under(agency: Agency, loaded: LoadedSchema) -> LoadedSchema:
    document, former = loaded.document, loaded.document.agency or ""
    if former.startswith(_STAND_IN):
        # IRIs made from a file's name would be the same for every agency that calls its table profile.csv.
        document = _reminted(document, former, agency.iri, besides=former)
    document.apply(hand_over(document, agency))
    document.agency = agency.iri
    notes = [note for note in loaded.notes if f"({former})" not in note]
    return replace(loaded, document=document, notes=notes)


def _lacks(loaded: LoadedSchema, word: str) -> bool:
    return any(re.search(rf"gives no (\w+ or )?{word}", note) for note in loaded.notes)


def _titled(loaded: LoadedSchema, title: Text, description: Text) -> LoadedSchema:
    main = main_unit(loaded.document)
    if main is None or not (title or description):
        return loaded
    loaded.document.put(replace(main, label=title or main.label, definition=description or main.definition))
    given = "|".join(word for word, text in (("title", title), ("description", description)) if text)
    answered = re.compile(rf"gives no ({given})( or ({given}))?(,| for| of)")
    return replace(loaded, notes=[note for note in loaded.notes if not answered.search(note)])


def _moved(iri: str, old: str, new: str) -> str:
    stem = child_iri(old, "")
    return new if iri == old else child_iri(new, iri.removeprefix(stem)) if iri.startswith(stem) else iri


def _reminted(document: Document, old: str, new: str, besides: str = "") -> Document:
    """With the IRIs at and below `old` moved to `new`."""

    def moved(iri: str) -> str:
        return iri if iri == besides else _moved(iri, old, new)

    triples = native.to_graph(document)
    graph = Graph((moved(s), moved(p), moved(o) if isinstance(o, str) else o) for s, p, o in triples)
    return native.from_graph(graph, document.iri)
