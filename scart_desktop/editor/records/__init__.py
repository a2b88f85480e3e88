"""Trying a profile: the entry form that it gives, and its findings on record files."""
