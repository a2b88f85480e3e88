"""What the menus and buttons do to a document."""
