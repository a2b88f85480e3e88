"""Signing in and out, and what users settle for themselves: language, password, tokens, fellow members."""

from __future__ import annotations

import secrets
from typing import Any

from fastapi import APIRouter, Response

from registry_server.catalogue import agencies
from registry_server.errors import BadRequestError, CredentialsError, ServiceError
from registry_server.http.authentication import set_session, token_of
from registry_server.routes.web.page_request import CSRF_COOKIE, LANGUAGE_COOKIE, CurrentPage, PageRequest
from registry_server.routes.web.term_links import mentions
from registry_server.store.accounts import passwords, sessions, users
from vocab.rdf.terms import is_language_tag

router = APIRouter()

_A_YEAR = 365 * 24 * 3600


@router.get("/sign-in")
def sign_in_form(visit: CurrentPage, next: str = "") -> Response:
    return visit.render("web/sign_in.html", next=visit.local(next), name="", problem="")


@router.post("/sign-in")
def sign_in(visit: CurrentPage) -> Response:
    name, onward = visit.field("name"), visit.local(visit.field("next"))
    try:
        token = sessions.sign_in(visit.services, name, visit.field("password"))
    except ServiceError as error:
        return visit.render("web/sign_in.html", error.status, next=onward, name=name, problem=str(error))
    response = visit.redirect(onward)
    set_session(response, visit.services, token)
    # A token that someone planted before the sign-in is of no use after it.
    visit.set_cookie(
        response, CSRF_COOKIE, secrets.token_urlsafe(32), visit.services.settings.session_seconds
    )
    return response


@router.post("/sign-out")
def sign_out(visit: CurrentPage) -> Response:
    if token := token_of(visit.request):
        with visit.services.write() as tx:
            sessions.sign_out(tx, token)
    response = visit.redirect(visit.url("/"), "You are signed out.")
    set_session(response, visit.services, None)
    return response


@router.post("/language")
def choose_language(visit: CurrentPage) -> Response:
    language = visit.field("language")[:35]
    response = visit.redirect(visit.local(visit.field("next")))
    is_chosen = is_language_tag(language)
    visit.set_cookie(response, LANGUAGE_COOKIE, language if is_chosen else "", _A_YEAR if is_chosen else 0)
    return response


@router.get("/account")
def account(visit: CurrentPage) -> Response:
    visit.require_sign_in()
    return _account_page(visit)


@router.post("/account/tokens")
def make_token(visit: CurrentPage) -> Response:
    visit.require_sign_in()
    try:
        with visit.services.write(visit.principal) as tx:
            secret = sessions.issue(tx, visit.field("label").strip() or "Unnamed")
    except BadRequestError as error:
        return _account_page(visit, status=error.status, problem=str(error))
    response = _account_page(visit, secret=secret)
    response.headers["Cache-Control"] = "no-store"
    return response


@router.post("/account/tokens/{id}/revoke")
def revoke_token(visit: CurrentPage, id: int) -> Response:
    visit.require_sign_in()
    with visit.services.write(visit.principal) as tx:
        sessions.revoke(tx, id)
    return visit.redirect(visit.url("/account"), "The token is revoked.")


@router.post("/account/password")
def change_password(visit: CurrentPage) -> Response:
    visit.require_sign_in()
    try:
        hashed = passwords.hash_password(visit.field("new"))
        sessions.verify(visit.services, visit.principal.name, visit.field("current"))
    except ServiceError as error:
        problem = "The current password is wrong." if isinstance(error, CredentialsError) else str(error)
        return _account_page(visit, status=400, problem=problem)
    with visit.services.write(visit.principal) as tx:
        kept = sessions.digest(token_of(visit.request) or "")
        users.set_password(tx, users.named(tx, visit.principal.name), hashed, keep=kept)
    return visit.redirect(
        visit.url("/account"), "Your password is changed, and you are signed out elsewhere."
    )


def _account_page(visit: PageRequest, **context: Any) -> Response:
    with visit.catalogue.read(visit.principal) as tx:
        tokens = [token for token in sessions.tokens_of(tx) if not token.session]
        own = agencies.own(tx)
    shown: dict[str, Any] = {"secret": "", "problem": "", "shortest": passwords.SHORTEST}
    return visit.render("web/account.html", tokens=tokens, agencies=own, **shown | context)


@router.get("/agency/members")
def members(visit: CurrentPage, iri: str) -> Response:
    visit.require_sign_in()
    return _members_page(visit, iri)


@router.post("/agency/members")
def change_members(visit: CurrentPage, iri: str) -> Response:
    visit.require_sign_in()
    name = visit.field("name").strip()
    change, said = {
        "remove": (agencies.remove_member, f"{name} is no longer a member."),
        "hand-over": (agencies.hand_over, f"{name} is now the only member."),
    }.get(visit.field("action"), (agencies.add_member, f"{name} is now a member."))
    try:
        with visit.catalogue.write(visit.principal) as tx:
            change(tx, iri, name)
            still_manages = agencies.may_publish(tx, iri)
    except ServiceError as error:
        return _members_page(visit, iri, error.status, str(error))
    return visit.redirect(visit.here if still_manages else visit.url("/account"), said)


def _members_page(visit: PageRequest, iri: str, status: int = 200, problem: str = "") -> Response:
    with visit.catalogue.read(visit.principal) as tx:
        names = agencies.members(tx, iri)
    return visit.render(
        "web/members.html", status, agency=mentions(visit, [iri], "agency")[0], members=names, problem=problem
    )
