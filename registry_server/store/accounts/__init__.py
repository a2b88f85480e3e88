"""Users and groups, which are entries in `_principals`, and how users prove who they are."""
