"""Published SHACL as an editable profile that gives the same findings."""

from vocab.formats.shacl.shapes import has_shapes, read_shacl, stated_version

__all__ = ["has_shapes", "read_shacl", "stated_version"]
