"""Comparing versions, trying one on the entries that follow another, and moving entries between them."""
