"""The starter copies of well-known vocabularies.

rdflib's namespace modules list most of the terms, with their definitions as comments in the source. A
vocabulary's file in `vocabulary_data` adds the rest. A name with no prefix there is its own, and:

- `terms` and `labels` give a term's definition and label;
- `refinements` and `subclasses` give what lies directly under a term;
- `ranges` gives the elements whose values are of a class;
- `equivalents` and `related` give an element's counterparts.
"""

from __future__ import annotations

import html
import importlib.util
import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from registry_server.catalogue.markup import without_markdown
from vocab.formats.publishers import known_agency
from vocab.model import Class, Document, Element, ElementSet, Item, Scheme, Text
from vocab.rdf.namespaces import DCTERMS, PREFIXES, SCART
from vocab.rdf.terms import label_from_iri
from vocab.schemes.builtin import BUILT_IN, BY_IRI, LIBRARY_OF_CONGRESS, RELATORS

#: What the IRI of each starter document begins with.
STARTER = SCART["starter:"]
# Where nothing else tells two hits apart, the earlier vocabulary's comes first.
_VOCABULARIES = ("dcterms", "dc", "dcmitype", "foaf", "dcat", "skos", "prov", "schema", "vcard")
_NAMESPACES = {**PREFIXES, "relators": RELATORS}
_CHECKS = {DCTERMS.RFC4646: "bcp47", DCTERMS.RFC5646: "bcp47"}

# A heading that gives the type of the terms below it, or a term with its comment.
_SOURCE_LINE = re.compile(
    r"^    (?:# http\S+[#/](?P<type>\w+)$|(?P<name>[A-Za-z]\w*): \(?\s*URIRef(?: +#(?P<comment>.*))?)", re.M
)
_MARKUP = re.compile(r"</?(a|br|p|ul|ol|li|em|b|i|code|strong)\b[^>]*>")


def vocabulary_documents() -> Iterator[Document]:
    for prefix in _VOCABULARIES:
        agency = known_agency(PREFIXES[prefix])
        assert agency is not None
        yield Document(STARTER + prefix, agency.iri, [agency, *_terms(prefix, agency.iri)])
    yield Document(STARTER + "relator-elements", LIBRARY_OF_CONGRESS.iri, [LIBRARY_OF_CONGRESS, *_relators()])


def range_of(element: str) -> tuple[str, ...]:
    """The classes and datatypes that the vocabulary expects an element's values to have."""
    prefix = next((each for each in _VOCABULARIES if element.startswith(PREFIXES[each])), None)
    return _links(prefix, "ranges", inverse=True).get(element, ()) if prefix else ()


def expand(name: str, prefix: str = "") -> str:
    """`prefix` is for a name that has none."""
    stated, _, local = name.rpartition(":")
    return _NAMESPACES[stated or prefix] + local


def english(text: str) -> Text:
    return Text.of(text, "en")


@cache
def _data(prefix: str) -> Mapping[str, Any]:
    return tomllib.loads((files(__package__) / "vocabulary_data" / f"{prefix}.toml").read_text("utf-8"))


@cache
def _links(prefix: str, table: str, *, inverse: bool = False) -> Mapping[str, tuple[str, ...]]:
    """The IRIs on each key's line; or, if `inverse`, the keys on whose lines each IRI stands."""
    found = defaultdict(list)
    for key, names in _data(prefix).get(table, {}).items():
        for name in names.split():
            source, target = (name, key) if inverse else (key, name)
            found[expand(source, prefix)].append(expand(target, prefix))
    return {iri: tuple(sorted(targets)) for iri, targets in found.items()}


def _terms(prefix: str, agency: str) -> Iterator[Item]:
    namespace, data = PREFIXES[prefix], _data(prefix)
    home, labels = namespace.removesuffix("#"), data.get("labels", {})
    yield ElementSet(
        iri=home,
        label=english(data["title"]),
        definition=english(data["scope"]),
        agency=agency,
        namespace=namespace,
        prefix=prefix,
    )
    listed = {name: rest for name, *rest in (_listed(data["module"]) if "module" in data else ())}
    listed |= {name: ["", comment] for name, comment in data.get("terms", {}).items()}
    refined, parents = (_links(prefix, table, inverse=True) for table in ("refinements", "subclasses"))
    equivalents, related = (_links(prefix, table) for table in ("equivalents", "related"))
    for name, (rdf_type, comment) in listed.items():
        iri = namespace + name
        label, definition = english(labels.get(name) or label_from_iri(iri)), english(comment)
        if iri in BY_IRI:
            yield BY_IRI[iri].scheme
        elif rdf_type in ("VocabularyEncodingScheme", "Datatype"):
            yield Scheme(
                iri=iri, label=english(name), definition=definition, agency=agency, check=_CHECKS.get(iri)
            )
        elif name[0].islower():
            yield Element(
                iri=iri,
                label=label,
                definition=definition,
                element_set=home,
                refines=refined.get(iri, ()),
                equivalents=equivalents.get(iri, ()),
                related=related.get(iri, ()),
            )
        else:
            yield Class(
                iri=iri, label=label, definition=definition, element_set=home, parents=parents.get(iri, ())
            )


def _relators() -> Iterator[Item]:
    """A relator is an element too, which leads from a work to whoever had that part in it."""
    home = RELATORS.removesuffix("/")
    yield ElementSet(
        iri=home,
        label=english("MARC relator elements"),
        definition=english("For saying what part someone had in a work. These are the common ones."),
        agency=LIBRARY_OF_CONGRESS.iri,
        namespace=RELATORS,
        prefix="relators",
    )
    for value in BUILT_IN["relators"].values:
        yield Element(iri=value.iri, label=value.label, definition=value.definition, element_set=home)


def _listed(module: str) -> Iterator[tuple[str, str, str]]:
    """Each term's name, type and definition, from the module's text: importing it drops the comments."""
    spec = importlib.util.find_spec("rdflib")
    assert spec is not None
    assert spec.origin is not None
    source = (Path(spec.origin).parent / "namespace" / f"_{module}.py").read_text(encoding="utf-8")
    rdf_type = ""
    for line in _SOURCE_LINE.finditer(source):
        rdf_type = line["type"] or rdf_type
        # PROV lists the names that it reserves for inverses as plain resources.
        if line["name"] and rdf_type not in ("Resource", "NamedIndividual"):
            comment = _plain(line["comment"] or "")
            yield line["name"], rdf_type, "" if comment == line["name"] else comment


def _plain(comment: str) -> str:
    """
    >>> _plain(r'A [[Thing]], see <a href="/x">here</a>.\\n\\nOr [there](/y).')
    'A Thing, see here. Or there.'
    """
    unlinked = without_markdown(_MARKUP.sub("", comment))
    return " ".join(html.unescape(unlinked.replace("\\n", " ").replace("\\(", "(")).split())
