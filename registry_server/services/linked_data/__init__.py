"""Linked Data: things and their descriptions, dumps, bulk loads, and links to schemes."""
