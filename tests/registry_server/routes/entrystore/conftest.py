import pytest

from tests.helpers.contexts import Context
from tests.helpers.servers import Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    limits = {"max_body_bytes": 1 << 20, "max_upload_bytes": 4 << 20, "max_entry_triples": 1000}
    with Server(tmp_path_factory.mktemp("store"), sparql_seconds=4, validation_seconds=3, **limits) as server:
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture
def context(server):
    """A new context, private to the administrator."""
    return Context(server)


@pytest.fixture
def public(server):
    context = Context(server)
    context.share(rread="_guest")
    return context


@pytest.fixture(scope="session")
def ann(server):
    return server.add_user("ann")


@pytest.fixture(scope="session")
def bob(server):
    return server.add_user("bob")
