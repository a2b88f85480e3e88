"""The owner's pages: a portfolio's profiles and policy, who it is shared with, and deleting it."""

from __future__ import annotations

from dataclasses import replace

from fastapi import APIRouter, Response

from registry_server.database.tables.store import entries
from registry_server.errors import BadRequestError, StaleError
from registry_server.routes.portfolios import listing, profiles, sharing
from registry_server.routes.portfolios.actions import perform
from registry_server.routes.portfolios.labels import Labels
from registry_server.routes.portfolios.portfolio import Portfolio, viewing
from registry_server.routes.portfolios.profiles import FormCache
from registry_server.routes.web.page_request import CurrentPage, PageRequest
from registry_server.routes.web.paging import Paging
from registry_server.store.access import Right
from registry_server.store.conformance.rules import Criterion, Policy, Rule, Rules, put_rules, rules_of
from registry_server.store.editing import deleting, revalidate
from registry_server.store.entries import reading
from registry_server.store.transaction import Transaction
from vocab.rdf.namespaces import PREFIXES

router = APIRouter(prefix="/portfolios/{context}")


@router.get("/settings")
def show_settings(request: CurrentPage, context: str) -> Response:
    choices, forms = profiles.published(request.store, request.languages), FormCache.of(request.store)
    with viewing(request, context) as (tx, portfolio):
        tx.require(Right.ADMINISTER, portfolio.entry)
        rules = rules_of(tx, portfolio.id)
    ordered = sorted(rules.rules, key=lambda rule: list(Criterion).index(rule.aspect))
    return request.render(
        "portfolios/settings.html",
        portfolio=portfolio,
        tab="settings",
        policy=rules.policy,
        rules=[(rule, forms.name(rule.profile, request.languages)) for rule in ordered],
        choices=choices,
    )


@router.post("/settings")
def change_settings(request: CurrentPage, context: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        tx.require(Right.ADMINISTER, portfolio.entry)
        put_rules(tx, portfolio.id, _changed(request, rules_of(tx, portfolio.id)))
        revalidate.start(tx, portfolio.id)
        return "Saved. The entries are being checked again."

    request.catalogue.prepare()
    return perform(request, context, work)


@router.get("/sharing")
def show_sharing(request: CurrentPage, context: str) -> Response:
    paging = Paging.asked(request.raw, 25)
    with viewing(request, context) as (tx, portfolio):
        names = Labels(request, tx, None)
        grants = sharing.grants(tx, portfolio.entry, names)
        has_own_rules = (entries.c.context == portfolio.id, entries.c.acl != "")
        apart = reading.where(
            tx, *has_own_rules, order_by=listing.ORDERS["title"], limit=paging.size, offset=paging.offset
        )
        return request.render(
            "portfolios/members.html",
            portfolio=portfolio,
            tab="sharing",
            grants=grants,
            candidates=sharing.candidates(tx),
            apart=[(each, names.title(each), sharing.grants(tx, each, names)) for each in apart],
            paging=paging.of(reading.count(tx, *has_own_rules)),
        )


@router.post("/delete")
def delete_portfolio(request: CurrentPage, context: str) -> Response:
    def work(tx: Transaction, portfolio: Portfolio) -> str:
        if request.field("title").split() != portfolio.title.split():
            raise BadRequestError("That is not the portfolio's name, so nothing was deleted.")
        deleting.delete(tx, portfolio.entry)
        return "The portfolio is deleted."

    return perform(request, context, work, lambda: request.url("/portfolios"))


def _changed(request: PageRequest, rules: Rules) -> Rules:
    """With another policy, without a rule, or with a new one, which replaces any for the same entries."""
    try:
        if policy := request.field("policy"):
            return replace(rules, policy=Policy(policy))
        aspect = Criterion(request.field("aspect"))
    except ValueError:
        raise BadRequestError("Choose one of the options that the page offers.") from None
    match = "" if aspect is Criterion.FALLBACK else request.field("match").strip()
    prefix, _, name = match.partition(":")
    if aspect is Criterion.RDF_TYPE and prefix in PREFIXES:
        match = PREFIXES[prefix] + name
    others = tuple(rule for rule in rules.rules if (rule.aspect, rule.match) != (aspect, match))
    if request.field("remove"):
        if others == rules.rules:
            raise StaleError("That rule is gone already.")
        return replace(rules, rules=others)
    forms, profile = FormCache.of(request.store), request.field("profile")
    if not profile:
        raise BadRequestError("Choose the profile to use.")
    version = forms.pin(profile)
    return replace(
        rules,
        rules=(
            *others,
            Rule(aspect=aspect, match=match, profile=version, shape=forms.start(version, profile)),
        ),
    )
