"""A profile at work on records: the entry form in Try It, and the window in which files are mended."""
