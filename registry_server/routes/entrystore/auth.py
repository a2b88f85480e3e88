"""Signing in and out, tokens, and the server's status."""

from __future__ import annotations

from importlib.metadata import version
from typing import Any

from fastapi import Response

from registry_server.addresses import CONTEXTS, PRINCIPALS
from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError, ForbiddenError
from registry_server.http.authentication import set_session, token_of
from registry_server.routes.entrystore.request import (
    StoreRequest,
    done,
    json_answer,
    text_member,
    whole_number,
)
from registry_server.store.accounts import sessions, users
from registry_server.store.entries import reading
from registry_server.store.transaction import as_iso, now

_STARTED = now()


def sign_in(request: StoreRequest) -> Response:
    if request.query.keys() & {"auth_username", "auth_password"}:
        raise BadRequestError("Send the name and password in the body, since addresses end up in logs.")
    request.take_form()
    seconds = request.number("auth_maxage", 0) or None
    token = sessions.sign_in(
        request.store, request.required("auth_username"), request.required("auth_password"), seconds
    )
    response = json_answer({"status": "signed in"})
    set_session(response, request.store, token, seconds)
    return response


def sign_out(request: StoreRequest) -> Response:
    if request.header("sec-fetch-site") == "cross-site":
        raise ForbiddenError("A page of another site may not sign you out.")
    if token := token_of(request.raw):
        with request.store.write() as tx:
            sessions.sign_out(tx, token)
    response = done()
    set_session(response, request.store, None)
    return response


def get_user(request: StoreRequest) -> Response:
    with request.read() as tx:
        user = reading.get(tx, PRINCIPALS, tx.principal.id)
        account = users.account(tx, user)
        expires = sessions.expiry(tx, token_of(request.raw) or "")
    values = {
        "user": user.name,
        "id": user.id,
        "uri": user.uri,
        "clientAcceptLanguage": _languages(request.header("accept-language")),
        "homecontext": account.home_context,
        "language": account.language,
        "authTokenExpires": expires and as_iso(expires),
    }
    return json_answer({key: value for key, value in values.items() if value is not None})


def get_tokens(request: StoreRequest) -> Response:
    with request.read() as tx:
        if tx.principal.is_guest:
            raise tx.refusal("see your tokens")
        tokens = sessions.tokens_of(tx)
    return json_answer(
        [
            {
                "id": token.id,
                "label": token.label,
                "session": token.session,
                "created": as_iso(token.created),
                "expires": token.expires and as_iso(token.expires),
            }
            for token in tokens
        ]
    )


def post_token(request: StoreRequest) -> Response:
    body = request.json_object()
    label, seconds = text_member(body, "label") or "", body.get("seconds")
    if seconds is not None and type(seconds) is not int:
        raise BadRequestError('"seconds" must be a whole number.')
    with request.store.write(request.principal) as tx:
        token = sessions.issue(tx, label, seconds=seconds)
        id = sessions.tokens_of(tx)[0].id
    return json_answer({"id": id, "token": token}, status=201)


def delete_token(request: StoreRequest) -> Response:
    request.write(lambda tx: sessions.revoke(tx, whole_number(request.path["number"], "A token's id")))
    return done()


def get_status(request: StoreRequest) -> Response:
    status: dict[str, Any] = {"version": version("scart"), "repositoryStatus": "online"}
    with request.read() as tx:
        if "extended" in request.query:
            if not tx.principal.is_admin:
                raise ForbiddenError("Only an administrator may see the extended status.")
            status |= {"baseURI": request.addresses.store, "startupTime": as_iso(_STARTED)}
            status |= {"provenance": True, "quota": False, "database": request.store.database.dialect}
            if "includeStats" in request.query:
                contexts = reading.count(tx, entries.c.context == CONTEXTS)
                status["stats"] = {"contextCount": contexts, "entryCount": reading.count(tx)}
    return json_answer(status)


def _languages(header: str) -> dict[str, float]:
    qualities = {}
    for part in filter(None, header.replace(" ", "").split(",")):
        tag, _, quality = part.partition(";q=")
        qualities[tag] = (
            float(quality) if quality.replace(".", "", 1).isdecimal() and len(quality) < 6 else 1.0
        )
    return qualities
