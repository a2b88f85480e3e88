"""Things, their data and the dump; and the page on which a context is published and enriched."""

from __future__ import annotations

from typing import Annotated
from urllib.parse import quote

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse, StreamingResponse
from lxml import etree

from registry_server.catalogue.search import LONGEST_PAGE
from registry_server.errors import BadRequestError, NotFoundError
from registry_server.http.authentication import Caller, OpenStore, Visitor
from registry_server.http.conditions import Conditions, entity_tag
from registry_server.http.negotiation import wanted_syntax
from registry_server.routes.harvesting.pages import opened
from registry_server.routes.redirects import document_about
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.services.linked_data import dcat_catalog, descriptions, dumps, publication
from registry_server.services.linked_data import jobs as enrichment
from registry_server.services.linked_data.enrichment import FIELDS, Enricher, Progress
from registry_server.store import jobs
from vocab.rdf.graph import Graph
from vocab.rdf.syntaxes import Syntax
from vocab.rdf.writing import write_rdf
from vocab.xml.converters import embedded_rdf
from vocab.xml.converters.elements import xml_text

router = APIRouter(include_in_schema=False)
_NEGOTIATED = {"Vary": "Accept, Authorization, Cookie", "X-Content-Type-Options": "nosniff"}


@router.api_route("/thing", methods=["GET", "HEAD"])
def thing(request: Request, store: OpenStore, visitor: Visitor, iri: str) -> Response:
    """For a thing whose own URI is not ours to answer at."""
    with store.read(visitor) as tx:
        entry = descriptions.describing(tx, iri)[0]
    target = document_about(entry, request.headers.get("accept", "")) or descriptions.data_url(
        store.addresses, iri
    )
    return RedirectResponse(target, 303, _NEGOTIATED)


@router.api_route("/data", methods=["GET", "HEAD"])
def data(request: Request, store: OpenStore, caller: Caller, iri: str) -> Response:
    with store.read(caller) as tx:
        return _as_rdf(request, descriptions.description(tx, iri))


@router.get("/.well-known/void")
def void(request: Request, store: OpenStore) -> Response:
    with store.read() as tx:
        return _as_rdf(request, dumps.void(tx))


@router.get("/dump.nq")
def dump(store: OpenStore) -> Response:
    return StreamingResponse(dumps.dump(store), media_type=Syntax.NQUADS.media_type)


@router.api_route("/portfolios/{context}/catalog", methods=["GET", "HEAD"])
@router.api_route("/portfolios/{context}/catalog.{suffix}", methods=["GET", "HEAD"])
def catalog(
    request: Request,
    store: OpenStore,
    context: str,
    after: Annotated[int, Query(ge=0, lt=2**63)] = 0,
    page: Annotated[int, Query(ge=1, lt=2**31)] = 1,
) -> Response:
    """The same for everyone, so that no harvester passes on what only its own account may read."""
    name = request.scope["path"].rpartition("/")[2]
    syntax = Syntax.for_name(name)
    if "suffix" in request.path_params and syntax is None:
        raise NotFoundError("The catalogue comes as catalog.ttl, catalog.rdf, catalog.jsonld or catalog.nt.")
    address = f"{store.addresses.site}portfolios/{quote(context, safe='')}/{quote(name)}"
    with store.read() as tx:
        graph = dcat_catalog.page_of(tx, context, address, after, page)
    response = _as_rdf(request, graph, syntax)
    response.headers["Access-Control-Allow-Origin"] = "*"
    return response


@router.get("/open-data/{context}")
def open_data(request: CurrentPage, context: str) -> Response:
    return _page(request, context)


@router.post("/open-data/{context}")
def publish(request: CurrentPage, context: str) -> Response:
    request.require_sign_in()
    try:
        with request.store.write(request.principal) as tx:
            if request.field("action") == "withdraw":
                publication.withdraw(tx, context)
            else:
                licence = request.field("licence") or request.field("other")
                publication.publish(tx, context, licence, open_to_all=bool(request.field("public")))
    except BadRequestError as error:
        return _page(request, context, 400, str(error))
    return request.redirect(request.here)


@router.post("/open-data/{context}/links")
def enrich(request: CurrentPage, context: str) -> Response:
    with request.store.read(request.principal) as tx:
        home = opened(request, tx, context)
    scheme, fields = request.field("scheme"), [name for name in FIELDS if request.field(name)]
    try:
        if not fields:
            raise BadRequestError("Choose places, subjects or times to link.")
        title = Enricher(request.store, scheme, fields).title
    except (BadRequestError, NotFoundError) as error:
        return _page(request, context, 400, str(error))
    with request.store.write(request.principal) as tx:
        enrichment.start(tx, home.id, scheme, title, fields)
    return request.redirect(request.url(f"/open-data/{home.id}") + "#links")


def _page(request: PageRequest, context: str, status: int = 200, problem: str = "") -> Response:
    with request.store.read(request.principal) as tx:
        portfolio = opened(request, tx, context)
        runs = jobs.of_context(tx, portfolio.id, enrichment.KIND, 5)
        licence = publication.licence_of(tx, portfolio.id)
        readable, total = publication.reach(tx, portfolio.id)
    schemes = request.catalogue.search(
        "", kinds=["scheme"], languages=request.languages, limit=LONGEST_PAGE
    ).hits
    return request.render(
        "linked_data/open_data.html",
        status,
        portfolio=portfolio,
        tab="open-data",
        licence=licence,
        licence_name=publication.name_of(licence),
        licences=publication.LICENCES,
        readable=readable,
        total=total,
        schemes=sorted(schemes, key=lambda hit: hit.label.casefold()),
        fields=FIELDS,
        runs=[(job, Progress(**job.progress)) for job in runs],
        busy=any(job.active for job in runs),
        problem=problem,
    )


def _as_rdf(request: Request, graph: Graph, syntax: Syntax | None = None) -> Response:
    syntax = syntax or wanted_syntax(request.headers.get("accept", ""), Syntax.TURTLE)
    # A browser is shown Turtle, which it would otherwise save as a file.
    media_type = syntax.media_type if syntax else "text/plain"
    if syntax is Syntax.RDFXML:
        # One statement that XML cannot spell must not cost a harvester the whole page.
        notes: list[str] = []
        root = embedded_rdf.write(graph, "", notes)
        root.extend(etree.Comment(f" {xml_text(note).replace('--', '%2D%2D')} ") for note in notes)
        body = etree.tostring(root, encoding="UTF-8", xml_declaration=True)
    else:
        body = write_rdf(graph, syntax or Syntax.TURTLE)
    response = Response(body, headers=_NEGOTIATED, media_type=media_type)
    response.headers["etag"] = entity_tag(0, response)
    return Conditions.of(request.scope["headers"]).answer_read(response)
