"""Whether one usage is at least as strict as another. Deriving and comparing both rest on this."""

from vocab.derivation.strictness.facets import (
    DATATYPES,
    FACETS,
    KINDS,
    MAXIMUM,
    OBLIGATION,
    SCHEMES,
    SEVERITY_WORDS,
    SHAPES,
    Facet,
    summarise,
)
from vocab.derivation.strictness.resolved_usage import ResolvedUsage, SchemaIndex

__all__ = [
    "DATATYPES",
    "FACETS",
    "KINDS",
    "MAXIMUM",
    "OBLIGATION",
    "SCHEMES",
    "SEVERITY_WORDS",
    "SHAPES",
    "Facet",
    "ResolvedUsage",
    "SchemaIndex",
    "summarise",
]
