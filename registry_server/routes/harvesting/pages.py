"""A context's pages for harvesting and for searching elsewhere."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from fastapi import APIRouter, Response

from registry_server.errors import BadRequestError, NotFoundError
from registry_server.routes.portfolios.portfolio import Portfolio
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.services.harvesting import history, jobs, remote_search, schedule, sources
from registry_server.services.harvesting.refresh import refresh
from registry_server.services.harvesting.tally import Result, describe_conformance
from registry_server.store.conformance import rules
from registry_server.store.conformance.summary import summarise
from registry_server.store.entries import reading
from registry_server.store.entries.model import Entry
from registry_server.store.transaction import Transaction
from vocab.errors import InputError
from vocab.model import Text
from vocab.rdf.namespaces import DC, DCTERMS, SKOS
from vocab.rdf.terms import Literal, is_blank, is_iri
from vocab.xml.converters import ConvertedRecord
from vocab.xml.converters.terms import EDM

router = APIRouter(include_in_schema=False)

_RUNS_SHOWN = 15
_REFRESHED = {
    Result.UPDATED: "The external metadata has been updated.",
    Result.UNCHANGED: "The external metadata has not changed.",
    Result.KEPT: "The source has deleted this record. What was added here has been kept.",
    Result.DELETED: "The source has deleted this record, so its entry has been deleted too.",
}


@dataclass(frozen=True, slots=True)
class Hit:
    resource: str
    title: str
    description: str
    #: Who made it, when, and who holds it.
    facts: list[str]
    page: str
    kept: Entry | None


def opened(request: PageRequest, tx: Transaction, context: str) -> Portfolio:
    """Raises unless the reader may add entries to it."""
    request.require_sign_in()
    return Portfolio.open(request, tx, sources.open_context(tx, context).id)


@router.get("/harvest/{context}")
def harvests(request: CurrentPage, context: str) -> Response:
    return _harvests_page(request, context)


@router.post("/harvest/{context}")
def start(request: CurrentPage, context: str) -> Response:
    request.require_sign_in()
    try:
        with request.store.write(request.principal) as tx:
            harvest = sources.register(
                tx, context, request.field("url"), request.field("prefix"), request.field("set")
            )
            if every := request.field("every"):
                schedule.put(tx, harvest, every)
            jobs.start(tx, harvest)
    except (BadRequestError, InputError) as error:
        return _harvests_page(request, context, status=400, problem=str(error))
    return request.redirect(request.url(f"/harvest/{harvest.context}"))


@router.post("/harvest/{context}/{id}")
def steer(request: CurrentPage, context: str, id: int) -> Response:
    request.require_sign_in()
    action = request.field("action")
    with request.store.write(request.principal) as tx:
        harvest = sources.get(tx, context, id)
        if action in ("stop", "forget"):
            jobs.stop(tx, harvest)
        elif action == "schedule":
            schedule.put(tx, harvest, request.field("every") or schedule.NEVER)
        else:
            jobs.start(tx, harvest, full=action == "full")
        if action == "forget":
            sources.forget(tx, context, id)
    return request.redirect(request.url(f"/harvest/{harvest.context}"))


@router.post("/refresh/{context}/{id}")
def fetch_again(request: CurrentPage, context: str, id: str) -> Response:
    request.require_sign_in()
    home = request.url(f"/portfolios/{context}")
    here = f"{home}/entries/{id}"
    try:
        result, notes = refresh(request.store, request.principal, context, id)
    except InputError as error:
        return request.redirect(here, f"Nothing was changed. {error}.", "error")
    return request.redirect(
        home if result is Result.DELETED else here, " ".join([_REFRESHED[result], *notes])
    )


@router.get("/find/{context}")
def find(request: CurrentPage, context: str, q: str = "", source: str = "", folder: str = "") -> Response:
    with request.store.read(request.principal) as tx:
        portfolio = opened(request, tx, context)
    collections = remote_search.collections(request.store.settings)
    collection = collections.get(source) or next(iter(collections.values()), None)
    paging, found, problem = Paging.asked(request.raw, remote_search.PAGE_SIZE), None, ""
    if collection and q.strip():
        try:
            found = collection.search(q, paging.offset + 1)
        except InputError as error:
            problem = f"{error}."
    with request.store.read(request.principal) as tx:
        hits = [_hit(request, tx, portfolio.id, record) for record in (found.records if found else ())]
    return request.render(
        "harvesting/find.html",
        502 if problem else 200,
        portfolio=portfolio,
        tab="entries",
        collections=collections,
        collection=collection,
        q=q,
        folder=folder,
        paging=paging.of(min(found.total, remote_search.DEEPEST) if found else 0),
        found=found,
        hits=hits,
        problem=problem,
    )


@router.post("/find/{context}")
def keep(request: CurrentPage, context: str, q: str = "", source: str = "", folder: str = "") -> Response:
    """The search is made again, so that what is cached is the source's word and not the browser's."""
    with request.store.read(request.principal) as tx:
        opened(request, tx, context)
        parent = reading.get_known(tx, context, folder) if folder else None
    collection = remote_search.collections(request.store.settings).get(source)
    if collection is None:
        raise NotFoundError("This registry does not search there.")
    try:
        found = collection.search(q, Paging.asked(request.raw, remote_search.PAGE_SIZE).offset + 1)
    except InputError as error:
        return request.redirect(request.here, f"Nothing was added. {error}.", "error")
    for position, record in enumerate(found.records, 1):
        if record.resource == request.field("resource"):
            request.store.perform(
                request.principal,
                partial(
                    remote_search.keep, context=context, collection=collection, record=record, parent=parent
                ),
            )
            return request.redirect(f"{request.here}#hit-{position}")
    return request.redirect(
        request.here, "The results have changed, and nothing was added. Choose again.", "warning"
    )


def _harvests_page(request: PageRequest, context: str, status: int = 200, problem: str = "") -> Response:
    with request.store.read(request.principal) as tx:
        portfolio = opened(request, tx, context)
        harvests, latest = sources.of_context(tx, portfolio.id), jobs.latest(tx, portfolio.id)
        runs = {each.id: history.runs_of(tx, each, _RUNS_SHOWN) for each in harvests}
        busy = any(job.active for job in latest.values())
        has_profile = bool(rules.rules_of(tx, portfolio.id).rules)
        summary = summarise(tx, portfolio.id) if harvests and has_profile and not busy else None
    return request.render(
        "harvesting/harvests.html",
        status,
        portfolio=portfolio,
        tab="harvest",
        harvests=harvests,
        jobs=latest,
        runs=runs,
        intervals=schedule.INTERVALS,
        busy=busy,
        summary=summary,
        verdict=summary and describe_conformance(summary),
        problem=problem,
    )


def _hit(request: PageRequest, tx: Transaction, context: str, record: ConvertedRecord) -> Hit:
    graph = record.graph

    def said(*predicates: str) -> str:
        values = [
            value
            for each in predicates
            for subject in graph.subjects(each)
            if not is_blank(subject)
            for value in graph.objects(subject, each)
        ]
        labels = [label for value in values for label in (value, *graph.objects(value, SKOS.prefLabel))]
        return Text(each for each in labels if isinstance(each, Literal)).best(request.languages)

    facts = (
        said(DC.creator, DCTERMS.creator),
        said(EDM.year, DCTERMS.created),
        said(EDM.dataProvider, DCTERMS.publisher),
    )
    pages = (value for _, predicate, value in graph if predicate == EDM.landingPage and is_iri(value))
    return Hit(
        record.resource,
        said(DC.title, DCTERMS.title) or "Untitled",
        said(DC.description, DCTERMS.description),
        list(filter(None, facts)),
        next(pages, record.resource),
        remote_search.kept_as(tx, context, record.resource),
    )
