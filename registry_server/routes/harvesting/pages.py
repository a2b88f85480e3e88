"""A context's pages for harvesting and for searching elsewhere."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from fastapi import APIRouter, Response

from registry_server.errors import BadRequestError, NotFoundError
from registry_server.routes.portfolios.portfolio import Portfolio
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.services.harvesting import jobs, remote_search, sources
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


def opened(visit: PageRequest, tx: Transaction, context: str) -> Portfolio:
    """Raises unless the reader may add entries to it."""
    visit.require_sign_in()
    return Portfolio.open(visit, tx, sources.open_context(tx, context).id)


@router.get("/harvest/{context}")
def harvests(visit: CurrentPage, context: str) -> Response:
    return _harvests_page(visit, context)


@router.post("/harvest/{context}")
def start(visit: CurrentPage, context: str) -> Response:
    visit.require_sign_in()
    try:
        with visit.services.write(visit.principal) as tx:
            harvest = sources.register(
                tx, context, visit.field("url"), visit.field("prefix"), visit.field("set")
            )
            jobs.start(tx, harvest)
    except (BadRequestError, InputError) as error:
        return _harvests_page(visit, context, status=400, problem=str(error))
    return visit.redirect(visit.url(f"/harvest/{harvest.context}"))


@router.post("/harvest/{context}/{id}")
def steer(visit: CurrentPage, context: str, id: int) -> Response:
    visit.require_sign_in()
    action = visit.field("action")
    with visit.services.write(visit.principal) as tx:
        harvest = sources.get(tx, context, id)
        if action in ("stop", "forget"):
            jobs.stop(tx, harvest)
        else:
            jobs.start(tx, harvest, full=action == "full")
        if action == "forget":
            sources.forget(tx, context, id)
    return visit.redirect(visit.url(f"/harvest/{harvest.context}"))


@router.post("/refresh/{context}/{id}")
def fetch_again(visit: CurrentPage, context: str, id: str) -> Response:
    visit.require_sign_in()
    home = visit.url(f"/portfolios/{context}")
    here = f"{home}/entries/{id}"
    try:
        result, notes = refresh(visit.services, visit.principal, context, id)
    except InputError as error:
        return visit.redirect(here, f"Nothing was changed. {error}.", "error")
    return visit.redirect(home if result is Result.DELETED else here, " ".join([_REFRESHED[result], *notes]))


@router.get("/find/{context}")
def find(visit: CurrentPage, context: str, q: str = "", source: str = "", folder: str = "") -> Response:
    with visit.services.read(visit.principal) as tx:
        portfolio = opened(visit, tx, context)
    collections = remote_search.collections(visit.services.settings)
    collection = collections.get(source) or next(iter(collections.values()), None)
    paging, found, problem = Paging.asked(visit.request, remote_search.PAGE_SIZE), None, ""
    if collection and q.strip():
        try:
            found = collection.search(q, paging.offset + 1)
        except InputError as error:
            problem = f"{error}."
    with visit.services.read(visit.principal) as tx:
        hits = [_hit(visit, tx, portfolio.id, record) for record in (found.records if found else ())]
    return visit.render(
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
def keep(visit: CurrentPage, context: str, q: str = "", source: str = "", folder: str = "") -> Response:
    """The search is made again, so that what is cached is the source's word and not the browser's."""
    with visit.services.read(visit.principal) as tx:
        opened(visit, tx, context)
        parent = reading.get(tx, context, folder) if folder else None
    collection = remote_search.collections(visit.services.settings).get(source)
    if collection is None:
        raise NotFoundError("This registry does not search there.")
    try:
        found = collection.search(q, Paging.asked(visit.request, remote_search.PAGE_SIZE).offset + 1)
    except InputError as error:
        return visit.redirect(visit.here, f"Nothing was added. {error}.", "error")
    for position, record in enumerate(found.records, 1):
        if record.resource == visit.field("resource"):
            visit.services.perform(
                visit.principal,
                partial(
                    remote_search.keep, context=context, collection=collection, record=record, parent=parent
                ),
            )
            return visit.redirect(f"{visit.here}#hit-{position}")
    return visit.redirect(
        visit.here, "The results have changed, and nothing was added. Choose again.", "warning"
    )


def _harvests_page(visit: PageRequest, context: str, status: int = 200, problem: str = "") -> Response:
    with visit.services.read(visit.principal) as tx:
        portfolio = opened(visit, tx, context)
        harvests, latest = sources.of_context(tx, portfolio.id), jobs.latest(tx, portfolio.id)
        busy = any(job.active for job in latest.values())
        has_profile = bool(rules.rules_of(tx, portfolio.id).rules)
        summary = summarise(tx, portfolio.id) if harvests and has_profile and not busy else None
    return visit.render(
        "harvesting/harvests.html",
        status,
        portfolio=portfolio,
        tab="harvest",
        harvests=harvests,
        jobs=latest,
        busy=busy,
        summary=summary,
        verdict=summary and describe_conformance(summary),
        problem=problem,
    )


def _hit(visit: PageRequest, tx: Transaction, context: str, record: ConvertedRecord) -> Hit:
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
        return Text(each for each in labels if isinstance(each, Literal)).best(visit.languages)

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
