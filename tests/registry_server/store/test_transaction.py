import pytest
from sqlalchemy import text

from registry_server.errors import UnavailableError
from tests.helpers.servers import open_registry

COUNTING = (
    "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < :last) SELECT max(i) FROM n"
)


def test_a_statement_is_ended_at_its_limit_and_the_next_has_none(tmp_path):
    with open_registry(tmp_path) as store:
        with (
            pytest.raises(UnavailableError, match=r"limit of 0\.01 s"),
            store.read() as tx,
            tx.within(0.01),
        ):
            tx.connection.execute(text(COUNTING), {"last": 2_000_000_000})
        with store.read() as tx:
            assert tx.connection.scalar(text(COUNTING), {"last": 200_000}) == 200_000
