from tests.helpers.harvesting_fixtures import europeana, server  # noqa: F401
