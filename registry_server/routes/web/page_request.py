"""One request for a page: who is reading, in which languages, and how to answer them."""

from __future__ import annotations

import re
import secrets
from collections.abc import AsyncIterator
from functools import cached_property
from typing import Annotated, Any
from urllib.parse import quote, unquote, urlencode, urlsplit

from fastapi import Depends, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from markupsafe import Markup
from starlette.datastructures import FormData, UploadFile

from registry_server.catalogue import Catalogue
from registry_server.errors import ForbiddenError
from registry_server.http.authentication import Visitor, store_of
from registry_server.http.negotiation import preferences
from registry_server.routes.web.templating import environment, fingerprint
from registry_server.store.access import GUEST, Principal
from vocab.rdf.terms import is_language_tag

CSRF_COOKIE, LANGUAGE_COOKIE, NOTICE_COOKIE = "scart_csrf", "scart_language", "scart_notice"
SECURITY_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
}

_SAFE_METHODS = ("GET", "HEAD")
_CSRF_TOKEN = re.compile(r"[\w-]{43}\Z", re.ASCII)
_NOTICE_KINDS = ("success", "info", "warning", "error")
_LONGEST_NOTICE = 300
_MOST_FIELDS = 50_000


class SignInRequired(Exception):
    """Answered by sending the reader to the sign-in page, and from there back."""


class PageRequest:
    """Take it as `request: CurrentPage`, which also checks the CSRF token of whatever is posted."""

    def __init__(self, request: Request, principal: Principal = GUEST) -> None:
        self.raw = request
        self.principal = principal
        self.store = store_of(request)
        #: What was posted, if it was a form.
        self.form = FormData()
        self._site = urlsplit(self.store.addresses.site)
        held = request.cookies.get(CSRF_COOKIE, "")
        self.csrf_token = held if _CSRF_TOKEN.match(held) else secrets.token_urlsafe(32)

    @property
    def catalogue(self) -> Catalogue:
        return Catalogue.of(self.store)

    @property
    def user_name(self) -> str:
        return "" if self.principal.is_guest else self.principal.name

    @property
    def chosen_language(self) -> str:
        chosen = self.raw.cookies.get(LANGUAGE_COOKIE, "")
        return chosen if is_language_tag(chosen) else ""

    @cached_property
    def languages(self) -> tuple[str, ...]:
        """`?lang=`, the language chosen on the site, then the browser's. `Text.choose` has the fallback."""
        accepted = preferences(self.raw.headers.get("accept-language", ""))
        wanted = [self.raw.query_params.get("lang", ""), self.chosen_language, *accepted]
        return tuple(dict.fromkeys(filter(is_language_tag, wanted)))

    def field(self, name: str) -> str:
        """The text of a posted field; empty if there is none."""
        value = self.form.get(name)
        return value if isinstance(value, str) else ""

    def files(self, name: str) -> list[UploadFile]:
        """The files of a posted field, without the empty part that a browser sends when none was chosen."""
        return [each for each in self.form.getlist(name) if isinstance(each, UploadFile) and each.filename]

    def url(self, path: str, /, **query: object) -> str:
        """A link to one of our paths, under any base URL. Parameters that are None or empty are left out."""
        given = {name: value for name, value in query.items() if value not in (None, "")}
        encoded = urlencode(given, doseq=True, errors="replace")
        return self._site.path.rstrip("/") + path + (f"?{encoded}" if encoded else "")

    def term_url(self, iri: str, kind: str | None = None, version: int | None = None) -> str:
        return self.url("/term", iri=iri, kind=kind, version=version)

    def absolute(self, link: str) -> str:
        """What `url` gave, as an address to copy."""
        return f"{self._site.scheme}://{self._site.netloc}{link}"

    @property
    def here(self) -> str:
        return self.here_with()

    def here_with(self, **changes: object) -> str:
        """A link to this page, with some parameters changed or, by None, removed."""
        parameters = self.raw.query_params
        kept: dict[str, object] = {name: parameters.getlist(name) for name in parameters}
        return self.url(quote(self.raw.scope["path"], errors="replace"), **kept | changes)

    @property
    def sign_in_url(self) -> str:
        is_page = self.raw.method in _SAFE_METHODS and self.raw.scope["path"] not in (
            "/sign-in",
            "/set-password",
        )
        return self.url("/sign-in", next=self.here if is_page else None)

    def local(self, link: str, fallback: str = "/") -> str:
        """`link` if it leads to this site, so that a crafted `next` cannot send the reader elsewhere."""
        is_ours = re.fullmatch(r"/(?![/\\])[!-\[\]-~]*", link) and link.startswith(self.url("/"))
        return link if is_ours else self.url(fallback)

    def require_sign_in(self) -> None:
        if self.principal.is_guest:
            raise SignInRequired

    def render(self, template: str, /, status: int = 200, **context: Any) -> HTMLResponse:
        """Every template also gets `request`, `url`, `term_url`, `static` and `csrf_field`."""
        kind, _, text = unquote(self.raw.cookies.get(NOTICE_COOKIE, "")).partition(":")
        shared = {
            "request": self,
            "url": self.url,
            "term_url": self.term_url,
            "static": lambda name: self.url(f"/static/{name}", v=fingerprint(name)),
            "csrf_field": lambda: Markup('<input type="hidden" name="csrf" value="{}">').format(
                self.csrf_token
            ),
            "flash": {"kind": kind, "text": text} if kind in _NOTICE_KINDS else None,
            "status": status,
        }
        page = environment.get_template(template).render(shared | context).encode(errors="replace")
        headers = {"Cache-Control": "private, no-cache", "Vary": "Accept, Accept-Language, Cookie"}
        response = HTMLResponse(page, status, SECURITY_HEADERS | headers)
        if self.raw.cookies.get(CSRF_COOKIE) != self.csrf_token:
            self.set_cookie(response, CSRF_COOKIE, self.csrf_token)
        if text:
            self.set_cookie(response, NOTICE_COOKIE, "", 0)
        return response

    def redirect(self, link: str, notice: str = "", kind: str = "success") -> Response:
        """See another page, which shows `notice` once. `kind` is success, info, warning or error."""
        response = RedirectResponse(link, 303)
        if notice:
            said = quote(f"{kind}:{notice[:_LONGEST_NOTICE]}", safe="", errors="replace")
            self.set_cookie(response, NOTICE_COOKIE, said, 60)
        return response

    def set_cookie(self, response: Response, name: str, value: str, seconds: int | None = None) -> None:
        is_secure = self._site.scheme == "https"
        response.set_cookie(
            name, value, seconds, path=self._site.path, secure=is_secure, httponly=True, samesite="lax"
        )


async def _page_request(raw: Request, principal: Visitor) -> AsyncIterator[PageRequest]:
    request = PageRequest(raw, principal)
    if raw.method in _SAFE_METHODS:
        yield request
        return
    longest = request.store.settings.max_body_bytes
    async with raw.form(max_fields=_MOST_FIELDS, max_part_size=longest) as request.form:
        sent = raw.headers.get("x-csrf-token") or request.field("csrf")
        if not secrets.compare_digest(sent.encode(errors="replace"), request.csrf_token.encode()):
            raise ForbiddenError(
                "This form has expired, or did not come from this site, so nothing was changed. "
                "Go back, reload the page and send it again."
            )
        yield request


CurrentPage = Annotated[PageRequest, Depends(_page_request)]
