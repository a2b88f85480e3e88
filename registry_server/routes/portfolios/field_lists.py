"""The page on which a portfolio's owner chooses lists for its profile's fields.

The choice is published as a profile, so that files are checked by it and the editor can open it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from fastapi import APIRouter, Response

from registry_server.catalogue import agencies
from registry_server.catalogue.profiles import published
from registry_server.errors import BadRequestError, NotFoundError, StaleError
from registry_server.routes.portfolios.portfolio import Portfolio, viewing
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.store.access import Right
from registry_server.store.conformance.rules import put_rules, rules_of
from registry_server.store.editing import revalidate
from vocab.derivation import Parent, derive
from vocab.editing.field_lists import ListedField, choose_list, listed_fields
from vocab.formats.publishers import agency_from_address
from vocab.model import Agency, Document, Profile, Scheme, Text
from vocab.model.minting import new_document

router = APIRouter(prefix="/portfolios/{context}")

_MOST_SCHEMES = 1000
_LONGEST_TITLE = 200


@dataclass(frozen=True, slots=True)
class _Draft:
    """The next version of the user's own profile, or else a new profile that builds on another's."""

    document: Document
    profile: Profile
    fields: list[ListedField]
    #: The title of the profile that a new one builds on.
    parent: str


@router.get("/lists")
def show_lists(request: CurrentPage, context: str, profile: str = "") -> Response:
    portfolio, own = _opened(request, context, profile)
    draft = _draft(request, profile, own, own[0], "")
    hits = request.catalogue.search(
        "", kinds=[Scheme.kind], languages=request.languages, limit=_MOST_SCHEMES
    ).hits
    shapes: dict[str, list[tuple[int, ListedField]]] = {}
    for place, field in enumerate(draft.fields):
        name = field.shape.label.best(request.languages) or draft.parent or draft.document.title()
        shapes.setdefault(name, []).append((place, field))
    return request.render(
        "portfolios/lists.html",
        portfolio=portfolio,
        tab="settings",
        draft=draft,
        shapes=shapes,
        agencies=own,
        schemes=sorted(hits, key=lambda hit: hit.label.casefold()),
        label=lambda iri: draft.document.label(iri, request.languages),
    )


@router.post("/lists")
def change_list(request: CurrentPage, context: str, profile: str = "") -> Response:
    portfolio, own = _opened(request, context, profile)
    agency = next((each for each in own if each.iri == request.field("agency")), own[0])
    draft = _draft(request, profile, own, agency, request.field("title").strip()[:_LONGEST_TITLE])
    field = {str(place): each for place, each in enumerate(draft.fields)}.get(request.field("field"))
    scheme = request.field("scheme")
    excerpt = request.catalogue.excerpt([scheme] if scheme else [])
    if not (field and field.is_open) or (scheme and not excerpt.get(Scheme, scheme)):
        raise BadRequestError("Choose one of the fields and one of the lists that the page offers.")
    if field.schemes == ((scheme,) if scheme else ()):
        return request.redirect(request.here, "Nothing was changed.", "info")
    draft.document.apply(choose_list(draft.document, field.usage, scheme, excerpt))
    url = request.catalogue.publish(draft.document, request.principal).version_url
    heirs = {
        shape.extends: shape.iri for shape in draft.document.shapes_of(draft.profile.iri) if shape.extends
    }
    with request.store.write(request.principal) as tx:
        rules = rules_of(tx, portfolio.id)
        moved = (
            replace(rule, profile=url, shape=heirs.get(rule.shape or "", rule.shape))
            if rule.profile == profile
            else rule
            for rule in rules.rules
        )
        put_rules(tx, portfolio.id, replace(rules, rules=tuple(moved)))
        revalidate.start(tx, portfolio.id)
    outcome = f"takes its values from {excerpt.label(scheme, request.languages)}" if scheme else "has no list"
    said = f"{field.label} now {outcome}. The entries are being checked again."
    return request.redirect(portfolio.url("/lists", profile=url), said)


def _opened(request: PageRequest, context: str, version: str) -> tuple[Portfolio, list[Agency]]:
    """With the agencies that the user can publish under, the last of which is the user alone."""
    with viewing(request, context) as (tx, portfolio):
        tx.require(Right.ADMINISTER, portfolio.entry)
        if all(rule.profile != version for rule in rules_of(tx, portfolio.id).rules):
            raise StaleError("The portfolio no longer uses that profile. Open its settings again.")
        alone = agency_from_address(f"user-{tx.principal.id}-{tx.principal.name}")
        others = [each for each in agencies.own(tx) if each.iri != alone.iri]
    return portfolio, [*others, replace(alone, label=Text.of(request.user_name))]


def _draft(request: PageRequest, version: str, own: list[Agency], agency: Agency, title: str) -> _Draft:
    found = published(request.catalogue, version)
    if found.profiles[1:]:
        raise NotFoundError("This schema holds several profiles. Choose their lists in the SCART editor.")
    document, profile, parent = request.catalogue.document(found.version).copy(), found.profiles[0], ""
    if not (found.version.is_latest and any(each.iri == document.agency for each in own)):
        parent = document.label(profile, request.languages)
        pinned, document = (
            Parent.within(document, profile.iri, version),
            new_document(agency.iri, agency.label),
        )
        document.put(agency)
        document.apply(derive(document, pinned, Text.of(title or f"{parent} with our lists")))
        [profile] = document.own(Profile)
    return _Draft(document, profile, listed_fields(document, profile, request.languages), parent)
