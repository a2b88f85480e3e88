"""SPARQL over a copy of the public graphs, which follows the change log and can be rebuilt from it."""
