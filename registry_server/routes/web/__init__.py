"""The web site: the shell that every page shares, and the pages of the schema registry."""
