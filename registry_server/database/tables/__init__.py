"""Every table of the database. `migrations/` makes them."""

from registry_server.database.tables import catalogue, crosswalks, harvesting, portfolios, sqi
from registry_server.database.tables.store import metadata

__all__ = ["catalogue", "crosswalks", "harvesting", "metadata", "portfolios", "sqi"]
