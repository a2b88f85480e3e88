"""Queries as people type them, each with the terms that would answer it. The labels are a model's."""

from pathlib import Path

from vocab.rdf.namespaces import SCART
from vocab.vocabularies import expand

FOLDER = Path(__file__).parents[1] / "registry_server" / "catalogue" / "queries"


def labelled(name):
    lines = (FOLDER / f"{name}.tsv").read_text("utf-8").splitlines()[1:]
    return {query: set(map(_iri, wanted.split())) for query, wanted in (line.split("\t") for line in lines)}


def missed(catalogue, queries):
    """Those that have no wanted term among their first three hits."""
    return [
        query
        for query, wanted in queries.items()
        if wanted.isdisjoint(hit.iri for hit in catalogue.search(query, limit=3).hits)
    ]


def _iri(name):
    prefix = name.partition(":")[0]
    if prefix in ("http", "https", "urn"):
        return name
    return SCART[name] if prefix in ("scheme", "starter") else expand(name)
