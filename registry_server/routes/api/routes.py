"""Puts the API's routes together."""

from __future__ import annotations

from typing import Any

from fastapi import FastAPI

from registry_server.routes.api import (
    accounts,
    crosswalks,
    drafts,
    large_schemes,
    records,
    schemas,
    search,
    usages,
)
from registry_server.routes.api.models import Refusal
from vocab.registry import Page

_REFUSED: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Refusal, "description": "The request was refused, and nothing was changed."},
    503: {"model": Refusal, "description": "The database is out of reach. Try again."},
}


def install(app: FastAPI) -> None:
    app.add_api_route(
        "/api/search",
        search.search,
        response_model=Page,
        responses=_REFUSED,
        tags=["Finding"],
        openapi_extra=search.DESCRIPTION,
    )
    for module in (usages, schemas, large_schemes, drafts, records, crosswalks, accounts):
        app.include_router(module.router, prefix="/api", responses=_REFUSED)
    describe = app.openapi

    def openapi() -> dict[str, Any]:
        """Of the API alone: pages and the other protocols have descriptions of their own."""
        description = describe()
        description["paths"] = {
            path: item for path, item in description["paths"].items() if path.startswith("/api/")
        }
        description["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        return description

    app.openapi = openapi  # type: ignore[method-assign]
