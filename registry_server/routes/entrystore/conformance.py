"""A context's profiles and policy, and how its entries conform."""

from __future__ import annotations

from typing import Any

from fastapi import Response

from registry_server.http.conditions import digest
from registry_server.routes.entrystore.request import StoreRequest, json_answer
from registry_server.store import jobs
from registry_server.store.access import Right
from registry_server.store.conformance import rules, summary, validate_entry
from registry_server.store.editing import revalidate
from registry_server.store.entries import reading
from registry_server.store.transaction import Transaction


def get_rules(request: StoreRequest) -> Response:
    with request.read() as tx:
        home = reading.get_context(tx, request.path["context"])
        if not tx.may(Right.READ_METADATA, home):
            tx.require(Right.READ_RESOURCE, home)
        return json_answer(rules.rules_of(tx, home.id).as_json())


def put_rules(request: StoreRequest) -> Response:
    with request.read() as tx:
        home = reading.get_context(tx, request.path["context"])
        tx.require(Right.ADMINISTER, home)
    wanted = rules.Rules.from_json(request.json_object())

    def save(tx: Transaction) -> rules.Rules:
        request.conditions.check_write(digest(json_answer(rules.rules_of(tx, home.id).as_json()).body))
        stored = rules.put_rules(tx, home.id, wanted)
        revalidate.start(tx, home.id)
        return stored

    return json_answer(request.write(save).as_json())


def get_summary(request: StoreRequest) -> Response:
    with request.read() as tx:
        home = reading.get_context(tx, request.path["context"])
        rechecks = jobs.of_context(tx, home.id, revalidate.KIND)
        return json_answer(
            summary.summarise(tx, home.id).as_json() | {"rechecking": any(j.active for j in rechecks)}
        )


def get_report(request: StoreRequest) -> Response:
    with request.read() as tx:
        entry = request.entry(tx)
        report = validate_entry.report_of(tx, entry)
    found: dict[str, Any] = {
        "conformance": entry.conformance,
        "profiles": entry.profiles,
        "shape": entry.shape,
    }
    return json_answer(found | (report.as_json() if report else {"findings": []}))
