import pytest

from tests.helpers.postgresql import PostgreSQL


@pytest.fixture(scope="session")
def postgresql():
    with PostgreSQL() as started:
        yield started
