"""Deriving, upgrading, comparing and drafting profiles."""
