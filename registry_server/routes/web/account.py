"""Pages for signing in and out, and for a user's language, password, tokens and agency members."""

from __future__ import annotations

import secrets
from typing import Any

from fastapi import APIRouter, Response

from registry_server.catalogue import agencies
from registry_server.errors import BadRequestError, CredentialsError, ServiceError
from registry_server.http.authentication import set_session, token_of
from registry_server.routes.web.page_request import CSRF_COOKIE, LANGUAGE_COOKIE, CurrentPage, PageRequest
from registry_server.routes.web.term_links import mentions
from registry_server.store.accounts import password_links, passwords, sessions, users
from vocab.rdf.terms import is_language_tag

router = APIRouter()

_A_YEAR = 365 * 24 * 3600


@router.get("/sign-in")
def sign_in_form(request: CurrentPage, next: str = "") -> Response:
    return request.render("web/sign_in.html", next=request.local(next), name="", problem="")


@router.post("/sign-in")
def sign_in(request: CurrentPage) -> Response:
    name, onward = request.field("name"), request.local(request.field("next"))
    try:
        token = sessions.sign_in(request.store, name, request.field("password"))
    except ServiceError as error:
        return request.render("web/sign_in.html", error.status, next=onward, name=name, problem=str(error))
    response = request.redirect(onward)
    set_session(response, request.store, token)
    # A token that someone planted before the sign-in is of no use after it.
    request.set_cookie(
        response, CSRF_COOKIE, secrets.token_urlsafe(32), request.store.settings.session_seconds
    )
    return response


@router.post("/sign-out")
def sign_out(request: CurrentPage) -> Response:
    if token := token_of(request.raw):
        with request.store.write() as tx:
            sessions.sign_out(tx, token)
    response = request.redirect(request.url("/"), "You are signed out.")
    set_session(response, request.store, None)
    return response


@router.api_route("/set-password", methods=["GET", "POST"])
def set_password(request: CurrentPage, token: str = "") -> Response:
    """Opening the link does not use it up, since mail programs open links by themselves."""
    with request.store.read() as tx:
        user, problem = password_links.holder(tx, token), ""
    if request.raw.method == "POST":
        try:
            password_links.redeem(request.store, token, request.field("new"))
            return request.redirect(request.url("/sign-in"), f"Your password is set. Sign in as {user.name}.")
        except BadRequestError as error:
            problem = str(error)
    response = request.render(
        "web/set_password.html",
        400 if problem else 200,
        name=user.name,
        problem=problem,
        shortest=passwords.SHORTEST,
    )
    response.headers["Cache-Control"] = "no-store"
    return response


@router.post("/language")
def choose_language(request: CurrentPage) -> Response:
    language = request.field("language")[:35]
    response = request.redirect(request.local(request.field("next")))
    is_chosen = is_language_tag(language)
    request.set_cookie(response, LANGUAGE_COOKIE, language if is_chosen else "", _A_YEAR if is_chosen else 0)
    return response


@router.get("/account")
def account(request: CurrentPage) -> Response:
    request.require_sign_in()
    return _account_page(request)


@router.post("/account/tokens")
def make_token(request: CurrentPage) -> Response:
    request.require_sign_in()
    try:
        with request.store.write(request.principal) as tx:
            secret = sessions.issue(tx, request.field("label").strip() or "Unnamed")
    except BadRequestError as error:
        return _account_page(request, status=error.status, problem=str(error))
    response = _account_page(request, secret=secret)
    response.headers["Cache-Control"] = "no-store"
    return response


@router.post("/account/tokens/{id}/revoke")
def revoke_token(request: CurrentPage, id: int) -> Response:
    request.require_sign_in()
    with request.store.write(request.principal) as tx:
        sessions.revoke(tx, id)
    return request.redirect(request.url("/account"), "The token is revoked.")


@router.post("/account/password")
def change_password(request: CurrentPage) -> Response:
    request.require_sign_in()
    try:
        hashed = passwords.hash_password(request.field("new"))
        sessions.verify(request.store, request.principal.name, request.field("current"))
    except ServiceError as error:
        problem = "The current password is wrong." if isinstance(error, CredentialsError) else str(error)
        return _account_page(request, status=400, problem=problem)
    with request.store.write(request.principal) as tx:
        kept = sessions.digest(token_of(request.raw) or "")
        users.set_password(tx, users.named(tx, request.principal.name), hashed, keep=kept)
    return request.redirect(
        request.url("/account"), "Your password is changed, and you are signed out elsewhere."
    )


def _account_page(request: PageRequest, **context: Any) -> Response:
    with request.catalogue.read(request.principal) as tx:
        tokens = [token for token in sessions.tokens_of(tx) if not token.session]
        own = agencies.own(tx)
    shown: dict[str, Any] = {"secret": "", "problem": "", "shortest": passwords.SHORTEST}
    return request.render("web/account.html", tokens=tokens, agencies=own, **shown | context)


@router.post("/account/agencies")
def create_agency(request: CurrentPage) -> Response:
    request.require_sign_in()
    try:
        agency = agencies.described(request.field("homepage").strip(), request.field("agency_name").strip())
        with request.catalogue.write(request.principal) as tx:
            agencies.create(tx, agency)
    except ServiceError as error:
        return _account_page(request, status=error.status, problem=str(error))
    return request.redirect(request.url("/agency/members", iri=agency.iri), "The agency is created.")


@router.get("/agency/members")
def members(request: CurrentPage, iri: str) -> Response:
    request.require_sign_in()
    return _members_page(request, iri)


@router.post("/agency/members")
def change_members(request: CurrentPage, iri: str) -> Response:
    request.require_sign_in()
    name = request.field("name").strip()
    change, said = {
        "remove": (agencies.remove_member, f"{name} is no longer a member."),
        "hand-over": (agencies.hand_over, f"{name} is now the only member."),
    }.get(request.field("action"), (agencies.add_member, f"{name} is now a member."))
    try:
        with request.catalogue.write(request.principal) as tx:
            change(tx, iri, name)
            still_manages = agencies.may_publish(tx, iri)
    except ServiceError as error:
        return _members_page(request, iri, error.status, str(error))
    return request.redirect(request.here if still_manages else request.url("/account"), said)


def _members_page(request: PageRequest, iri: str, status: int = 200, problem: str = "") -> Response:
    with request.catalogue.read(request.principal) as tx:
        names = agencies.members(tx, iri)
    return request.render(
        "web/members.html",
        status,
        agency=mentions(request, [iri], "agency")[0],
        members=names,
        problem=problem,
    )
