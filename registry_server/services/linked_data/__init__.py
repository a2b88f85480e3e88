"""Linked Data: descriptions of things, dumps, open-data licences, and links to schemes."""
