"""Schemathesis finds no 5xx in /api/. SCART_FUZZ=10 tries ten times as many requests."""

import os

import pytest
import schemathesis
from hypothesis import given, settings
from hypothesis import strategies as st
from schemathesis import GenerationMode

from tests.helpers.processes import ForkedServer
from tests.helpers.sample_registry import WEND, charts, fill
from vocab.formats.schemas import write_schema

TRIES = int(10 * float(os.environ.get("SCART_FUZZ", 1)))
#: With only made-up names, every request would end at the first look-up.
KNOWN = {
    **dict.fromkeys(("profile", "schema", "new", "to"), "/schemas/sea-charts"),
    **dict.fromkeys(("old", "from"), "/schemas/sea-charts/1"),
    "agency": WEND.archive,
    "element": WEND.waters,
    "usage": WEND["uses-waters"],
    "within": WEND.seas,
    "iri": WEND.document,
    "context": "charts",
    "name": "ingrid",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with ForkedServer(tmp_path_factory.mktemp("api")) as started:
        fill(started.store)
        yield started


def test_no_request_makes_the_server_fail(server):
    schema = schemathesis.openapi.from_dict(server.guest.get("api/openapi.json").json())
    operations, failures, succeeded = [each.ok() for each in schema.get_all_operations()], {}, set()

    def attempt(operation):
        cases = st.one_of(operation.as_strategy(generation_mode=mode) for mode in GenerationMode)
        names = {parameter.name for parameter in operation.query} & KNOWN.keys()

        @settings(max_examples=TRIES)
        @given(cases, st.sets(st.sampled_from([*sorted(names), "guest", "body"]), max_size=2))
        def send(case, unknown):
            case.query = {**(case.query or {}), **{name: KNOWN[name] for name in names - unknown}}
            if case.media_type == "application/octet-stream" and "body" not in unknown:
                case.body = write_schema(charts())
            # A token of its own for each, since the request may revoke it.
            client = server.guest if "guest" in unknown else server.client_for("admin")
            if case.headers:
                case.headers.pop("Authorization", None)
            answer = case.call(base_url=server.url, session=client, timeout=120)
            if answer.status_code >= 500:
                failures[operation.label] = case.as_curl_command()[:500]
            elif answer.status_code < 300:
                succeeded.add(operation.label)

        send()

    for operation in operations:
        attempt(operation)
    assert failures == {}, server.log.read_text()[-3000:]
    assert len(succeeded) >= len(operations) * 2 / 3, {each.label for each in operations} - succeeded
