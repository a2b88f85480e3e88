"""Shows the form for a new or an existing entry, and saves it."""

from __future__ import annotations

import uuid
from dataclasses import dataclass, replace
from functools import partial

from fastapi import APIRouter, Response

from registry_server.addresses import CONTEXTS
from registry_server.errors import BadRequestError, NonconformingError, ServiceError, StaleError
from registry_server.routes.portfolios import listing, profiles
from registry_server.routes.portfolios.form import uploads
from registry_server.routes.portfolios.form.controller import FormController
from registry_server.routes.portfolios.form.state import FormState
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.portfolio import Portfolio, viewing
from registry_server.routes.portfolios.profiles import FollowedProfiles, FormCache, by_default
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.store.access import Right
from registry_server.store.conformance import validate_entry
from registry_server.store.conformance.rules import EntryTraits
from registry_server.store.editing import creating, files, history, writing
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry, EntryType, ResourceType
from registry_server.store.transaction import Transaction
from vocab.forms.attachments import Attachment
from vocab.forms.changes import merge
from vocab.forms.draft import RecordDraft
from vocab.forms.presentation import Presentation, present
from vocab.model import Severity
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import RDF
from vocab.rdf.terms import is_valid_iri
from vocab.wording import count, quoted

router = APIRouter(prefix="/portfolios/{context}")

_KINDS = {"link": "New link", "thing": "New entry", "file": "New file"}


@dataclass(frozen=True, slots=True)
class _Refusal:
    status: int
    message: str
    #: After a conflict, the other person's values that the form now replaces.
    overruled: Presentation | None = None


@router.api_route("/edit", methods=["GET", "POST"])
def edit_portfolio(request: CurrentPage, context: str) -> Response:
    return edit_entry(request, context, "")


@router.api_route("/entries/{id}/edit", methods=["GET", "POST"])
def edit_entry(request: CurrentPage, context: str, id: str) -> Response:
    uploaded = uploads.receive(request, context, "")
    with viewing(request, context) as (tx, portfolio):
        entry = reading.get_known(tx, portfolio.id, id) if id else portfolio.entry
        tx.require(Right.WRITE_METADATA, entry)
        state = _posted(request, entry.resource) or _opened(request, tx, entry)
        folder = next((each.id for each in listing.folders_of(tx, entry)), None)
        back = request.local(request.raw.query_params.get("back", ""), "/")
        if back == request.url("/"):
            back = portfolio.url(folder=folder, entry=id)
        heading = Labels(request, tx, None).title(entry)
        # Harvested or written by a program, a description is shown as it stands, whatever its class.
        if not reading.merged(tx, entry) and (
            question := _ask_kind(request, portfolio, heading, back, state)
        ):
            return question
        controller = _controller(request, tx, entry, state)
        page = partial(_page, request, portfolio, heading, back, entry=entry)
        if (verb := _turn(request, controller, uploaded)) != "save" or controller.flaws:
            return page(tx, controller, _flawed(controller) if verb == "save" else None)
    try:
        said = request.store.perform(request.principal, partial(_save, request, controller, entry))
    except ServiceError as error:
        with viewing(request, context) as (tx, _):
            entry = reading.get(tx, entry.context, entry.id)
            refusal = (
                _catch_up(request, tx, entry, controller)
                if isinstance(error, StaleError)
                else _refusal(error)
            )
            return page(tx, _controller(request, tx, entry, controller.state), refusal)
    return _leave(request, back, said)


@router.api_route("/new", methods=["GET", "POST"])
def new_entry(
    request: CurrentPage, context: str, kind: str = "thing", folder: str = "", address: str = ""
) -> Response:
    uploaded = uploads.receive(request, context, folder)
    with viewing(request, context) as (tx, portfolio):
        portfolio.require_adding(tx, folder)
        back, address = portfolio.url(folder=folder), "" if kind == "file" else _as_address(address)
        if kind not in _KINDS or ((address or kind == "link") and not is_valid_iri(address)):
            return request.redirect(
                back, f"{quoted(address)} is not an address, such as https://example.org/.", "error"
            )
        state = _posted(request, address)
        if state is None:
            following = profiles.for_new_entry(tx, portfolio.id, EntryTraits(resource=address))
            following = replace(following, shape=request.raw.query_params.get("shape") or following.shape)
            state = FormController.begin(request, following, Graph(), address or uuid.uuid4().urn)
        if question := _ask_kind(request, portfolio, _KINDS[kind], back, state):
            return question
        controller = FormController(request, tx, state, portfolio.id)
        page = partial(
            _page, request, portfolio, _KINDS[kind], back, address=address, takes_file=kind == "file"
        )
        if (verb := _turn(request, controller, uploaded)) != "save" or controller.flaws:
            return page(tx, controller, _flawed(controller) if verb == "save" else None)
    try:
        upload = _upload(request) if kind == "file" else None
        work = partial(_create, request, controller, portfolio, kind, folder, address, upload)
        entry = request.store.perform(request.principal, work)
    except ServiceError as error:
        with viewing(request, context) as (tx, _):
            return page(tx, FormController(request, tx, state, portfolio.id), _refusal(error))
    return _leave(request, portfolio.url(folder=folder, entry=entry.id), "The entry is added.")


def _ask_kind(
    request: PageRequest, portfolio: Portfolio, heading: str, back: str, state: FormState
) -> Response | None:
    """The question that comes before a blank form, where its shape would be a guess. Takes the answer too."""
    draft = state.draft
    draft.shape = draft.shape or request.raw.query_params.get("shape", "")
    following = FollowedProfiles(tuple(state.view.profiles), draft.shape or None)
    kinds = FormCache.of(request.store).open_kinds(following, draft.graph, draft.resource, request.languages)
    if not kinds:
        return None
    return request.render(
        "portfolios/kinds.html",
        section="portfolios",
        portfolio=portfolio,
        heading=heading,
        back=back,
        kinds=kinds,
    )


def _leave(request: PageRequest, link: str, notice: str) -> Response:
    """The script is only told where to go: if it followed a redirect, it would use up the notice."""
    response = request.redirect(link, notice)
    if request.raw.headers.get("prefer") == "return=minimal":
        response.status_code = 204
    return response


def _as_address(text: str) -> str:
    """
    >>> _as_address(" example.org/a b"), _as_address("urn:isbn:9780000000002")
    ('https://example.org/a%20b', 'urn:isbn:9780000000002')
    """
    text = text.strip()
    first = text.partition("/")[0]
    is_bare = "." in first and ":" not in first and " " not in first
    return ("https://" * is_bare + text).replace(" ", "%20") if is_bare or ":" in first else text


def _posted(request: PageRequest, resource: str) -> FormState | None:
    if request.raw.method != "POST":
        return None
    state = FormState.unpack(request.field("state"))
    if resource and state.draft.resource != resource:
        raise BadRequestError("This entry's address has changed since the form was opened.")
    return state


def _opened(request: PageRequest, tx: Transaction, entry: Entry) -> FormState:
    following = FollowedProfiles(tuple(entry.profiles), entry.shape)
    if not entry.profile_chosen:
        following = by_default(tx, entry.context, validate_entry.traits_of(entry, reading.merged(tx, entry)))
    return FormController.begin(
        request, following, reading.metadata(tx, entry), entry.resource, entry.revision
    )


def _controller(request: PageRequest, tx: Transaction, entry: Entry, state: FormState) -> FormController:
    base = history.revision(tx, entry, state.view.revision) if state.view.revision else Graph()
    context = entry.id if entry.context == CONTEXTS else entry.context
    return FormController(request, tx, state, context, base, reading.cached(tx, entry))


def _turn(request: PageRequest, controller: FormController, uploaded: Attachment | None) -> str:
    if request.raw.method == "POST":
        return controller.take_in(uploaded)
    controller.open_up()
    return ""


def _choice(
    request: PageRequest, tx: Transaction, context: str, signature: EntryTraits, controller: FormController
) -> FollowedProfiles:
    """No profile at all if the form's is the portfolio's default, which the entry then follows."""
    forms, following, resource = (
        FormCache.of(request.store),
        controller.following,
        controller.state.draft.resource,
    )
    default = by_default(tx, context, signature)
    _, (shape, *_) = forms.combined(default, controller.described(), resource, ())
    is_default = (default.versions, shape.iri) == (following.versions, controller.state.draft.shape)
    return FollowedProfiles() if is_default else following


def _save(request: PageRequest, controller: FormController, entry: Entry, tx: Transaction) -> str:
    entry = writing.opened(tx, entry, Right.WRITE_METADATA)
    if entry.revision != controller.state.view.revision:
        raise StaleError("Someone else has saved this entry.")
    chosen = _choice(
        request, tx, entry.context, validate_entry.traits_of(entry, controller.described()), controller
    )
    is_kept = entry.profile_chosen and tuple(entry.profiles) == controller.following.versions
    is_kept = (is_kept and entry.shape in (None, controller.following.shape)) or not (
        entry.profile_chosen or chosen.versions
    )
    graph = controller.state.draft.graph
    if graph != controller.base:
        reason, versions = request.field("reason").strip(), None if is_kept else chosen.versions
        writing.put_metadata(tx, entry, graph, reason=reason, profiles=versions, shape=chosen.shape)
    elif not is_kept:
        writing.set_profiles(tx, entry, chosen.versions, chosen.shape)
    else:
        return "Nothing was changed."
    return "Saved."


def _upload(request: PageRequest) -> files.Upload:
    for file in request.files("file"):
        return files.receive(request.store, file.file, file.content_type, file.filename)
    raise BadRequestError("Choose the file to upload.")


def _create(
    request: PageRequest,
    controller: FormController,
    portfolio: Portfolio,
    kind: str,
    folder: str,
    address: str,
    upload: files.Upload | None,
    tx: Transaction,
) -> Entry:
    id, draft = creating.next_id(tx, portfolio.id), controller.state.draft.copy()
    draft.rename(address or tx.addresses.of(portfolio.id, "resource", id))
    media_type = upload.media_type if upload else None
    types = [each for each in draft.graph.objects(draft.resource, RDF.type) if isinstance(each, str)]
    signature = EntryTraits(resource=draft.resource, types=types, media_type=media_type)
    chosen = _choice(request, tx, portfolio.id, signature, controller)
    entry = creating.create(
        tx,
        portfolio.id,
        id=id,
        entry_type=EntryType.LINK if address else EntryType.LOCAL,
        resource_type=ResourceType.NAMED if kind == "thing" else ResourceType.INFORMATION,
        resource=address or None,
        metadata=draft.graph,
        parent=portfolio.folder(tx, folder),
        media_type=media_type,
        profiles=chosen.versions,
        shape=chosen.shape,
    )
    return files.attach(tx, entry, upload) if upload else entry


def _flawed(controller: FormController) -> _Refusal:
    return _Refusal(422, f"Nothing was saved. {controller.flaws[0].message}")


def _refusal(error: ServiceError) -> _Refusal:
    if isinstance(error, NonconformingError) and (errors := error.report.count(Severity.ERROR)):
        first = next(each.message for each in error.report.findings if each.severity is Severity.ERROR)
        said = f"Nothing was saved: this has {count(errors, 'error')}, and the portfolio allows none."
        return _Refusal(error.status, f"{said} {first}")
    return _Refusal(error.status, str(error))


def _catch_up(request: PageRequest, tx: Transaction, entry: Entry, controller: FormController) -> _Refusal:
    """Put the user's changes on top of the newest revision, for them to look over and save again."""
    state = controller.state
    resource, shape = state.draft.resource, state.draft.shape
    graph, overruled = merge(controller.base, state.draft.graph, reading.metadata(tx, entry))
    state.draft, state.view.revision = RecordDraft(graph, resource, shape), entry.revision
    names = _controller(request, tx, entry, state).names
    who = names.person(history.revisions(tx, entry, 1)[0].principal)
    said = (
        f"Nothing was saved yet, because {who} changed this entry while you were editing. "
        "The form now has their changes as well as yours. Look it over, and save again."
    )
    theirs = (
        present(RecordDraft(overruled, resource, shape), controller.form, label=names.label)
        if overruled
        else None
    )
    return _Refusal(409, said, theirs)


def _page(
    request: PageRequest,
    portfolio: Portfolio,
    heading: str,
    back: str,
    tx: Transaction,
    controller: FormController,
    refusal: _Refusal | None,
    *,
    entry: Entry | None = None,
    address: str = "",
    takes_file: bool = False,
) -> Response:
    forms, is_peek = FormCache.of(request.store), request.field("action") == "peek"
    if heading == _KINDS["thing"] and entry is None and controller.kind:
        heading = f"New {controller.kind}"
    return request.render(
        "portfolios/edit.html",
        refusal.status if refusal else 200,
        section="portfolios",
        portfolio=portfolio,
        heading=heading,
        back=back,
        controller=controller,
        refusal=refusal,
        entry=entry,
        address=address,
        twin=controller.names.entry(address) if address else None,
        takes_file=takes_file,
        own_profiles=[
            (each, forms.name(each, request.languages)) for each in profiles.chosen_in(tx, portfolio.id)
        ],
        other_profiles=[] if is_peek else profiles.published(request.store, request.languages),
    )
