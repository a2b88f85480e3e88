"""A server that may fetch from this machine, and a stand-in for Europeana."""

import pytest

from tests.helpers.harvesting import publish_map_schema
from tests.helpers.oai_sources import repository
from tests.helpers.servers import Server


@pytest.fixture(scope="package")
def europeana():
    """It answers every search with `pages[""]`."""
    with repository() as source:
        yield source


@pytest.fixture(scope="package")
def server(tmp_path_factory, europeana):
    settings = {"europeana_url": europeana.url, "europeana_key": "secret-key", "job_lease_seconds": 1.5}
    with Server(tmp_path_factory.mktemp("server"), fetch_allow="127.0.0.1", **settings) as started:
        publish_map_schema(started.store)
        yield started
