"""The Try It pane: a profile's entry form, and its findings on record files."""
