"""Every table of the database. `migrations/` makes them."""

from registry_server.database.tables import batches, catalogue, crosswalks, harvesting, portfolios, sqi
from registry_server.database.tables.store import metadata

__all__ = ["batches", "catalogue", "crosswalks", "harvesting", "metadata", "portfolios", "sqi"]
