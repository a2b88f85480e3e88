import secrets

import pytest

from registry_server.catalogue import Catalogue
from registry_server.store.accounts import users
from tests.helpers.schemas import new_agency
from tests.helpers.servers import open_registry


@pytest.fixture(scope="session")
def shared_store(tmp_path_factory):
    """One registry for all: each test keeps to its own agency and its own words."""
    with open_registry(tmp_path_factory.mktemp("catalogue")) as opened:
        yield opened


@pytest.fixture
def catalogue(shared_store):
    return Catalogue.of(shared_store)


@pytest.fixture
def new_user(shared_store):
    def make():
        with shared_store.write() as tx:
            return users.principal_for(tx, users.create_user(tx, "user-" + secrets.token_hex(4), None).id)

    return make


@pytest.fixture
def ann(new_user):
    return new_user()


@pytest.fixture
def agency():
    return new_agency()
