"""The starter copies of well-known vocabularies.

rdflib's namespace modules list most of the terms, with their definitions as comments in the source.
`vocab.vocabularies` has the rest.
"""

from __future__ import annotations

import html
import importlib.util
import re
from collections.abc import Iterator
from pathlib import Path

from registry_server.catalogue.markup import without_markdown
from vocab.formats.publishers import known_agency
from vocab.model import Class, Document, Element, ElementSet, Item, Scheme, Text
from vocab.rdf.namespaces import DCTERMS, PREFIXES, SCART
from vocab.rdf.terms import label_from_iri
from vocab.schemes.builtin import BUILT_IN, BY_IRI, LIBRARY_OF_CONGRESS, RELATORS
from vocab.vocabularies import VOCABULARIES, facts, links

#: What the IRI of each starter document begins with.
STARTER = SCART["starter:"]
_CHECKS = {DCTERMS.RFC4646: "bcp47", DCTERMS.RFC5646: "bcp47"}

# A heading that gives the type of the terms below it, or a term with its comment.
_SOURCE_LINE = re.compile(
    r"^    (?:# http\S+[#/](?P<type>\w+)$|(?P<name>[A-Za-z]\w*): \(?\s*URIRef(?: +#(?P<comment>.*))?)", re.M
)
_MARKUP = re.compile(r"</?(a|br|p|ul|ol|li|em|b|i|code|strong)\b[^>]*>")


def vocabulary_documents() -> Iterator[Document]:
    for prefix in VOCABULARIES:
        agency = known_agency(PREFIXES[prefix])
        assert agency is not None
        yield Document(STARTER + prefix, agency.iri, [agency, *_terms(prefix, agency.iri)])
    yield Document(STARTER + "relator-elements", LIBRARY_OF_CONGRESS.iri, [LIBRARY_OF_CONGRESS, *_relators()])


def english(text: str) -> Text:
    return Text.of(text, "en")


def _terms(prefix: str, agency: str) -> Iterator[Item]:
    namespace, data = PREFIXES[prefix], facts(prefix)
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
    refined, parents = (links(prefix, table, inverse=True) for table in ("refinements", "subclasses"))
    equivalents, related = (links(prefix, table) for table in ("equivalents", "related"))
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
