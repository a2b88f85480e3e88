"""The properties under which a record keeps what a table said beyond the profile's fields.

For a column that matches no field, the value is its cell. For a column that shares its field with another,
the values are those of the field that belong in that column.
"""

from __future__ import annotations

from urllib.parse import quote, unquote

KEPT_COLUMNS = "urn:scart:kept-column:"


def kept_property(heading: str) -> str:
    return KEPT_COLUMNS + quote(heading, safe="", errors="replace")


def kept_heading(property: str) -> str:
    """Empty for any other property."""
    return unquote(property.removeprefix(KEPT_COLUMNS)) if property.startswith(KEPT_COLUMNS) else ""
