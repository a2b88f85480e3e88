"""`/sqi`, which answers a GET with its WSDL."""

from __future__ import annotations

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool

from registry_server.http.authentication import OpenStore
from registry_server.routes.sqi import target
from registry_server.services.sqi import soap
from registry_server.store.transaction import Store
from vocab.errors import ScartError

router = APIRouter(include_in_schema=False)


@router.get("/sqi")
def wsdl(store: OpenStore) -> Response:
    return Response(soap.describe(f"{store.addresses.site}sqi"), media_type=soap.MEDIA_TYPE)


@router.post("/sqi")
async def call_method(request: Request, store: OpenStore) -> Response:
    status, body = await run_in_threadpool(_answer, store, await request.body())
    return Response(body, status, media_type=soap.MEDIA_TYPE)


def _answer(store: Store, data: bytes) -> tuple[int, bytes]:
    """SOAP 1.1 sends every fault with status 500."""
    try:
        name, arguments = soap.read_call(data)
        return 200, soap.write_result(name, target.call(store, name, arguments))
    except soap.FaultError as fault:
        return 500, soap.write_fault(fault)
    except ScartError as error:
        return 500, soap.write_fault(soap.FaultError(soap.FaultCode.FAILURE, str(error)))
