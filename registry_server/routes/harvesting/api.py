"""JSON routes that start harvests and refresh references."""

from __future__ import annotations

from typing import Annotated, Any

from fastapi import APIRouter, Body

from registry_server.http.authentication import Caller, OpenStore
from registry_server.services.harvesting import history, jobs, schedule, sources
from registry_server.services.harvesting.refresh import refresh
from registry_server.store.transaction import Transaction

router = APIRouter(include_in_schema=False)


@router.get("/harvester/{context}")
def harvests(store: OpenStore, caller: Caller, context: str) -> list[dict[str, Any]]:
    with store.read(caller) as tx:
        return [_status(tx, harvest) for harvest in sources.of_context(tx, context)]


@router.post("/harvester/{context}", status_code=202)
def start(
    store: OpenStore,
    caller: Caller,
    context: str,
    url: Annotated[str, Body()],
    prefix: Annotated[str, Body()] = "",
    set: Annotated[str, Body()] = "",
    full: Annotated[bool, Body()] = False,
    every: Annotated[str, Body()] = "",
) -> dict[str, Any]:
    with store.write(caller) as tx:
        harvest = sources.register(tx, context, url, prefix, set)
        harvest = schedule.put(tx, harvest, every) if every else harvest
        jobs.start(tx, harvest, full=full)
        return _status(tx, harvest)


@router.put("/harvester/{context}/{id}/schedule")
def put_schedule(
    store: OpenStore, caller: Caller, context: str, id: int, every: Annotated[str, Body(embed=True)]
) -> dict[str, Any]:
    with store.write(caller) as tx:
        return _status(tx, schedule.put(tx, sources.get(tx, context, id), every))


@router.get("/harvester/{context}/{id}/history")
def runs(store: OpenStore, caller: Caller, context: str, id: int) -> list[dict[str, Any]]:
    with store.read(caller) as tx:
        return [run.as_json() for run in history.runs_of(tx, sources.get(tx, context, id))]


@router.post("/harvester/{context}/refresh/{id}")
def fetch_again(store: OpenStore, caller: Caller, context: str, id: str) -> dict[str, Any]:
    result, notes = refresh(store, caller, context, id)
    return {"result": result, "notes": notes}


def _status(tx: Transaction, harvest: sources.Harvest) -> dict[str, Any]:
    job = jobs.latest(tx, harvest.context).get(harvest.id)
    return harvest.as_json() | {
        "running": bool(job and job.active),
        "message": (job and job.error) or harvest.message,
    }
