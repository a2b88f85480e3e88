"""How terms are used, and what a profile needs to use them."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Body, Query, Response

from registry_server.routes.api.models import RDF_ANSWER, Languages, OpenCatalogue, Usages
from vocab.formats.schemas import write_schema
from vocab.rdf.syntaxes import Syntax

router = APIRouter(tags=["Finding"])

_MOST_IRIS = 10_000


@router.get("/usages")
def usages(
    catalogue: OpenCatalogue, element: Annotated[str, Query(description="Its IRI.")], languages: Languages
) -> Usages:
    """How each published profile uses an element: its label, obligation and encoding schemes."""
    found = catalogue.usages(element, languages)
    return Usages(element=element, total=len(found), usages=found)


@router.post("/excerpt", response_class=Response, responses=RDF_ANSWER)
def excerpt(
    catalogue: OpenCatalogue, iris: Annotated[list[str], Body(embed=True, max_length=_MOST_IRIS)]
) -> Response:
    """These terms with all that a profile needs to use them offline, as a schema document."""
    return Response(write_schema(catalogue.excerpt(iris)), media_type=Syntax.TURTLE.media_type)
