import pytest

from tests.helpers.servers import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("web"), "--demo") as running:
        yield running


@pytest.fixture(scope="session")
def ann(server):
    return server.add_user()
