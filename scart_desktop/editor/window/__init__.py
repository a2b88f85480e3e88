"""The editor's windows, with their menus and docks."""
