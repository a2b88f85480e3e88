from dataclasses import replace

import pytest

from registry_server.catalogue import Catalogue
from registry_server.store.access import ADMIN
from tests.helpers.library import EX, library, open_data
from tests.helpers.servers import Server
from tests.helpers.visitors import Portfolio, Visitor
from vocab.model import Profile, Scheme, Text


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """The demo, and the two profiles of the tests of forms."""
    folder = tmp_path_factory.mktemp("portfolios")
    with Server(folder, "--demo", standards_from=folder) as server:
        for document in (library(topics=200), open_data()):
            for item in (*document.own(Profile), *document.own(Scheme)):
                document.put(replace(item, definition=Text.of("For tests.")))
            Catalogue.of(server.store).publish(document, ADMIN)
        yield server
    assert "Traceback" not in server.log.read_text()


@pytest.fixture(scope="session")
def owner(site):
    return Visitor(site, site.add_user("olga"))


@pytest.fixture(scope="session")
def other(site):
    return Visitor(site, site.add_user("otto"))


@pytest.fixture
def guest(site):
    return Visitor(site, site.guest)


@pytest.fixture
def books(owner):
    return Portfolio(owner, EX.profile)


@pytest.fixture
def datasets(owner):
    return Portfolio(owner, EX.data)
