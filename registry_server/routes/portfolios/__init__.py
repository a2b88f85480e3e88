"""Portfolios: contexts as folders, and the forms in which their entries are described."""
