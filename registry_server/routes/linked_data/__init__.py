"""Routes for things and dumps, and the open-data page."""
