"""Publishing a file as it was sent, in any format that SCART reads."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from registry_server.catalogue import agencies
from registry_server.catalogue.publishing import main_unit
from registry_server.catalogue.service import Catalogue
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.store.access import Principal
from vocab.editing.links import hand_over
from vocab.files import Source
from vocab.formats import native
from vocab.formats.schemas import LoadedSchema, read_schema
from vocab.limits import Limits
from vocab.model import Agency, Document, Text
from vocab.model.minting import child_iri
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SCART
from vocab.tables.reading import is_table
from vocab.wording import listing, quoted

_STAND_IN = SCART["agency:"]
_WEB_ADDRESS = re.compile(r"https?://[^\x00-\x20<>\"{}|\\^`]+\Z")


@dataclass(frozen=True, slots=True, kw_only=True)
class UploadMetadata:
    """What the sender says in place of the file. Tables and SHACL files seldom say any of it themselves."""

    title: str = ""
    description: str = ""
    #: The IRI of a registered agency, or the home page of a new one.
    agency: str = ""
    #: Of a new agency.
    agency_name: str = ""
    #: Any address of the published schema that this is the next version of, which gives the agency too.
    version_of: str = ""


def read_upload(
    catalogue: Catalogue, source: Source, limits: Limits, naming: UploadMetadata, sender: Principal
) -> LoadedSchema:
    if not source.data.strip():
        raise BadRequestError(f"{source.name}: it is empty")
    earlier = catalogue.require(naming.version_of) if naming.version_of.strip() else None
    agency = _agency(
        catalogue, earlier.agency if earlier else naming.agency.strip(), naming.agency_name.strip()
    )
    loaded = read_schema(source, limits)
    is_anonymous = (loaded.document.agency or "").startswith(_STAND_IN)
    if is_anonymous and not agency:
        agency = _last_time(catalogue, loaded.document, sender)
    is_adopted = bool(agency and agency.iri != loaded.document.agency)
    if agency and is_adopted:
        loaded = _under(agency, loaded)
    if earlier and earlier.document_iri != loaded.document.iri:
        if not (is_anonymous and is_table(source)):
            raise BadRequestError(
                f"{source.name} is not a version of {quoted(earlier.title.best())}, but a schema of its own: "
                f"its IRI is {loaded.document.iri}, not {earlier.document_iri}."
            )
        loaded = replace(
            loaded, document=_reminted(loaded.document, loaded.document.iri, earlier.document_iri)
        )
    title, description = Text.of(naming.title.strip()), Text.of(naming.description.strip())
    latest = catalogue.latest(loaded.document.iri)
    if latest and (before := main_unit(catalogue.document(latest))):
        # What had to be said for the file once is not asked for again.
        keeps_all = is_anonymous and is_adopted
        title = title or (before.label if keeps_all or _lacks(loaded, "title") else title)
        if not description and (keeps_all or _lacks(loaded, "description")):
            description = before.definition
    return _titled(loaded, title, description)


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
    # A home page is typed with or without its last slash.
    for spelling in (iri, iri.removesuffix("/") if iri.endswith("/") else iri + "/"):
        if known := next((t.item for t in catalogue.find(spelling) if isinstance(t.item, Agency)), None):
            return known
    if not name:
        raise NotFoundError(f"No agency is registered as {quoted(iri, 200)}. To found it, give its name too.")
    if not _WEB_ADDRESS.match(iri):
        raise BadRequestError("A new agency needs the address of its home page, such as https://example.org/")
    return Agency(iri=iri, label=Text.of(name), homepage=iri)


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
