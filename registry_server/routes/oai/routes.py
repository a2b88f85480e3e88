"""Serves OAI-PMH at `/oai`."""

from __future__ import annotations

from urllib.parse import parse_qsl

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from registry_server.http.authentication import OpenStore
from registry_server.routes.oai import provider

router = APIRouter(include_in_schema=False)


@router.api_route("/oai", methods=["GET", "HEAD", "POST"])
async def oai(request: Request, store: OpenStore) -> Response:
    query = request.scope["query_string"] + (b"&" + await request.body() if request.method == "POST" else b"")
    # No request has more than five arguments, so a few more than that are enough to refuse it.
    fields = [each for each in query.decode(errors="replace").split("&", 20)[:20] if each]
    pairs = parse_qsl("&".join(fields), keep_blank_values=True)
    return Response(await run_in_threadpool(provider.answer, store, pairs), media_type="text/xml")
