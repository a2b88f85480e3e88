"""Installs the site's pages, static files and error pages."""

from __future__ import annotations

from contextlib import suppress
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from registry_server.errors import ServiceError
from registry_server.http.authentication import visitor
from registry_server.routes.web import (
    account,
    administration,
    crosswalks,
    home,
    publishing,
    terms,
    uploads,
    versions,
)
from registry_server.routes.web.page_request import SECURITY_HEADERS, PageRequest, SignInRequired
from registry_server.routes.web.templating import PAGE_PACKAGES, ROOT
from registry_server.store.access import GUEST

_HEADINGS = {
    400: "That did not work",
    401: "Sign in first",
    403: "Not allowed",
    404: "Not found",
    413: "Too large",
    500: "Something went wrong",
    503: "Not available just now",
}


def install(app: FastAPI) -> None:
    for module in (home, terms, versions, publishing, uploads, crosswalks, account, administration):
        app.include_router(module.router, include_in_schema=False)
    for part in PAGE_PACKAGES:
        if (folder := ROOT / part / "static").is_dir():
            app.mount(f"/static/{part}", _Static(directory=folder))
    app.add_exception_handler(SignInRequired, _ask_to_sign_in)
    app.state.error_page = _error_page


class _Static(StaticFiles):
    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        is_fingerprinted = scope["query_string"].startswith(b"v=")
        caching = "max-age=31536000, immutable" if is_fingerprinted else "no-cache"
        response.headers.update(SECURITY_HEADERS | {"Cache-Control": caching})
        # Windows may have registered these endings as plain text, which a browser would then refuse.
        for suffix, media_type in ((".js", "text/javascript"), (".css", "text/css")):
            if path.endswith(suffix):
                response.headers["Content-Type"] = f"{media_type}; charset=utf-8"
        return response


def _ask_to_sign_in(request: Request, _: Exception) -> Response:
    page = PageRequest(request)
    return page.redirect(page.sign_in_url)


def _error_page(request: Request, status: int, message: str) -> Response:
    principal = GUEST
    # The database may be the very thing that has failed.
    with suppress(ServiceError):
        principal = visitor(request) if status < 500 else GUEST
    heading = _HEADINGS.get(status) or HTTPStatus(status).phrase
    said = "There is no page at this address." if message == HTTPStatus.NOT_FOUND.phrase else message
    return PageRequest(request, principal).render("web/error.html", status, heading=heading, message=said)
