"""Tokens, password links, and agencies and their members. Users and groups are under `/store/_principals`."""

from __future__ import annotations

from typing import Annotated, Any

from fastapi import APIRouter, Body, Depends, Query
from pydantic import BaseModel, Field

from registry_server.catalogue import agencies
from registry_server.errors import CredentialsError
from registry_server.http.authentication import Caller, OpenStore
from registry_server.routes.api.models import OpenCatalogue
from registry_server.store.access import Principal
from registry_server.store.accounts import password_links, sessions
from registry_server.store.transaction import as_iso

router = APIRouter(tags=["Accounts"])

#: For `openapi_extra`, on a route that takes `SignedIn`.
NEEDS_TOKEN: dict[str, Any] = {"security": [{"token": []}]}


async def _signed_in(principal: Caller) -> Principal:
    if principal.is_guest:
        raise CredentialsError("Sign in, or send a token, to do this.")
    return principal


SignedIn = Annotated[Principal, Depends(_signed_in)]
AgencyIri = Annotated[str, Query(description="The agency's IRI.")]
MemberName = Annotated[str, Query(description="The name of a user or a group.")]


class TokenRequest(BaseModel):
    user: str
    password: str
    name: str = Field("API", description="What to list the token as.")


class NewToken(BaseModel):
    id: int
    token: str = Field(description="Send it as `Authorization: Bearer`. It is shown only now.")


class Token(BaseModel):
    id: int
    name: str
    created: str


class PasswordLink(BaseModel):
    url: str = Field(description="It works once, and is shown only now.")
    expires: str


@router.post("/tokens", status_code=201)
def make_token(store: OpenStore, asked: Annotated[TokenRequest, Body()]) -> NewToken:
    """Exchange a password for a token, which lasts until it is revoked."""
    with store.write(sessions.verify(store, asked.user, asked.password)) as tx:
        secret = sessions.issue(tx, asked.name)
        return NewToken(id=sessions.tokens_of(tx)[0].id, token=secret)


@router.get("/tokens", openapi_extra=NEEDS_TOKEN)
def tokens(principal: SignedIn, store: OpenStore) -> list[Token]:
    """Your tokens, the newest first."""
    with store.read(principal) as tx:
        held = [token for token in sessions.tokens_of(tx) if not token.session]
    return [Token(id=token.id, name=token.label, created=as_iso(token.created)) for token in held]


@router.delete("/tokens/{id}", status_code=204, openapi_extra=NEEDS_TOKEN)
def revoke_token(principal: SignedIn, store: OpenStore, id: int) -> None:
    """Revoke one of your tokens."""
    with store.write(principal) as tx:
        sessions.revoke(tx, id if 0 < id < 1 << 63 else 0)


@router.post("/password-links", status_code=201, openapi_extra=NEEDS_TOKEN)
def issue_password_link(
    principal: SignedIn, store: OpenStore, name: Annotated[str, Query(description="The name of a user.")]
) -> PasswordLink:
    """Issue a link by which a user sets a new password. For administrators."""
    with store.write(principal) as tx:
        link = password_links.issue(tx, name)
    return PasswordLink(url=link.url, expires=as_iso(link.expires))


@router.post("/agencies", status_code=204, openapi_extra=NEEDS_TOKEN)
def create_agency(
    principal: SignedIn,
    catalogue: OpenCatalogue,
    agency: Annotated[str, Query(description="The address of its home page, which is its IRI too.")],
    name: Annotated[str, Query(description="What it is called.")],
) -> None:
    """Create an agency. You become its first member, unless you are an administrator."""
    with catalogue.write(principal) as tx:
        agencies.create(tx, agencies.described(agency.strip(), name.strip()))


@router.get("/members", openapi_extra=NEEDS_TOKEN)
def members(principal: SignedIn, catalogue: OpenCatalogue, agency: AgencyIri) -> list[str]:
    """The users and groups that may publish under an agency. For its members and administrators."""
    with catalogue.read(principal) as tx:
        return agencies.members(tx, agency)


@router.put("/members", status_code=204, openapi_extra=NEEDS_TOKEN)
def add_member(principal: SignedIn, catalogue: OpenCatalogue, agency: AgencyIri, name: MemberName) -> None:
    """Add a member to an agency."""
    with catalogue.write(principal) as tx:
        agencies.add_member(tx, agency, name)


@router.delete("/members", status_code=204, openapi_extra=NEEDS_TOKEN)
def remove_member(principal: SignedIn, catalogue: OpenCatalogue, agency: AgencyIri, name: MemberName) -> None:
    """Remove a member from an agency."""
    with catalogue.write(principal) as tx:
        agencies.remove_member(tx, agency, name)


@router.post("/hand-over", status_code=204, openapi_extra=NEEDS_TOKEN)
def hand_over(principal: SignedIn, catalogue: OpenCatalogue, agency: AgencyIri, name: MemberName) -> None:
    """Make a user or group an agency's only member. For administrators."""
    with catalogue.write(principal) as tx:
        agencies.hand_over(tx, agency, name)
