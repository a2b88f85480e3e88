"""Serves Prometheus metrics at `/metrics`."""

from __future__ import annotations

import hmac

from fastapi import APIRouter, Request, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4

from registry_server.errors import CredentialsError
from registry_server.http.authentication import OpenStore, token_of
from registry_server.services.operations.metrics import Metrics

router = APIRouter(include_in_schema=False)


@router.get("/metrics")
def metrics(request: Request, store: OpenStore) -> Response:
    """The token is a setting and not a user's, so that this answers while the database does not."""
    wanted = store.settings.metrics_token
    if wanted and not hmac.compare_digest((token_of(request) or "").encode(), wanted.encode()):
        raise CredentialsError("Send the metrics token as `Authorization: Bearer`.")
    return Response(store.shared(Metrics).exposition(), media_type=CONTENT_TYPE_PLAIN_0_0_4)
