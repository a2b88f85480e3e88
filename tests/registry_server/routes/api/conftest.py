import pytest

from tests.helpers.schemas import new_agency
from tests.helpers.servers import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """One for all: each test keeps to its own agency."""
    with Server(tmp_path_factory.mktemp("api"), max_body_bytes=200_000) as running:
        yield running


@pytest.fixture(scope="session")
def ann(server):
    return server.add_user()


@pytest.fixture(scope="session")
def bob(server):
    return server.add_user()


@pytest.fixture
def agency():
    return new_agency()
