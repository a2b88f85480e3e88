"""Letting a profile change safely: deriving, upgrading, comparing, trying on records, and drafting."""
