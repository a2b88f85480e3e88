"""Standards that are added to a registry in one step, from their publishers' own files."""
