import secrets

import pytest

from registry_server.catalogue import Catalogue
from registry_server.store.accounts import users
from tests.helpers.schemas import new_agency
from tests.helpers.servers import open_services


@pytest.fixture(scope="session")
def shared_services(tmp_path_factory):
    """One registry for all: each test keeps to its own agency and its own words."""
    with open_services(tmp_path_factory.mktemp("catalogue")) as opened:
        yield opened


@pytest.fixture
def catalogue(shared_services):
    return Catalogue.of(shared_services)


@pytest.fixture
def new_user(shared_services):
    def make():
        with shared_services.write() as tx:
            return users.principal_for(tx, users.create_user(tx, "user-" + secrets.token_hex(4), None).id)

    return make


@pytest.fixture
def ann(new_user):
    return new_user()


@pytest.fixture
def agency():
    return new_agency()
