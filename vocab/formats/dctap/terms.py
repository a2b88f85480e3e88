"""Resolves cells to IRIs, and creates the elements, schemes and groups that they name."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from urllib.parse import quote

from vocab.formats.dctap.table import Table
from vocab.model import Agency, Document, Element, ElementSet, Group, Profile, Scheme, Text, Value
from vocab.model.mapping import TRUE
from vocab.model.minting import child_iri, mint
from vocab.rdf.namespaces import DCTERMS, SCART, compact
from vocab.rdf.terms import Literal, is_valid_iri, label_from_iri
from vocab.rdf.xsd import describe_datatype
from vocab.schemes.builtin import BuiltIn
from vocab.tables.prefixes import UNDECLARED, WELL_KNOWN, split_prefix
from vocab.tables.sheets import heading_key
from vocab.tables.warnings import Place
from vocab.text import closest
from vocab.wording import quoted

_DCMI_SCHEMES = {
    heading_key(name): name
    for name in ("DCMIType", "DDC", "IMT", "ISO639-2", "ISO639-3", "LCC", "LCSH", "MESH", "NLM", "TGN", "UDC")
}


class TermResolver:
    def __init__(self, table: Table, document: Document, profile: Profile) -> None:
        self.prefixes = table.prefixes
        self._remarks, self._document, self._profile = table.remarks, document, profile
        self._made: dict[tuple[str, object], str] = {}

    def iri(self, name: str, place: Place) -> str | None:
        """The IRI of a full or prefixed name. An undeclared prefix gets a stand-in, and a warning."""
        parts = split_prefix(name)
        if iri := self.prefixes.expand(name):
            if parts and parts[0] in self.prefixes.declared:
                self._doubt_namespace(parts[0], place)
            return iri
        if parts is None or not parts[0]:
            return None
        near = closest(parts[0], [*self.prefixes.declared, *WELL_KNOWN], 0.75)
        self._remarks.add(
            place,
            f'the prefix "{parts[0]}:" is not declared, so no record will match the names that use it. '
            + (f'If you did not mean "{near}:", declare' if near else "Declare")
            + " it on a sheet, or in prefixes.csv beside the table, under the headings prefix and namespace.",
        )
        iri = f"{UNDECLARED}{parts[0]}:{parts[1]}"
        return iri if is_valid_iri(iri) else f"{UNDECLARED}{parts[0]}:{quote(parts[1])}"

    def _doubt_namespace(self, prefix: str, place: Place) -> None:
        namespace, usual = self.prefixes.declared[prefix], WELL_KNOWN.get(prefix)
        if usual and namespace != usual and "schema.org" not in usual:
            self._remarks.add(
                place, f'"{prefix}:" was read as declared, {namespace}, but is usually {usual}.'
            )
        elif namespace[-1].isalnum():
            self._remarks.add(
                place, f'"{prefix}:" was read as declared, {namespace}, with no / or # at its end.'
            )

    def element(self, name: str, label: Text, definition: Text, place: Place) -> str:
        """The IRI of a propertyID. One with no namespace becomes an element of the table's own."""
        if iri := self.iri(name, place):
            return iri
        self._remarks.add(
            place, "the propertyID has no prefix, so it became an element of the profile's own."
        )
        if ("element", name) not in self._made:
            bare = name.removeprefix(":")
            namespace = self._own_set()
            iri = namespace + bare
            if not (bare.isidentifier() and iri not in self._document):
                iri = mint(self._document, namespace, bare, fallback="element", case="camel")
            label = label or Text.of(label_from_iri(iri))
            self._document.put(Element(iri=iri, label=label, definition=definition, element_set=namespace))
            if not definition:
                self._document.extra.add(iri, SCART.publishedWithoutDefinition, TRUE)
            self._made["element", name] = iri
        return self._made["element", name]

    def _own_set(self) -> str:
        iri, title = child_iri(self._document.iri, "terms/"), self._profile.label.best()
        self._document.put(
            ElementSet(
                iri=iri,
                label=Text.of(f"{title} terms"),
                definition=Text.of(f"The elements that {quoted(title)} names without a namespace.", "en"),
                agency=self._profile.agency,
                namespace=iri,
            )
        )
        return iri

    def stem_scheme(self, stem: str) -> str:
        name = stem.partition("://")[2] or stem.removeprefix(UNDECLARED)
        return self._scheme(stem, name, f"Any IRI that begins with {stem}", stem=stem)

    def datatype_scheme(self, datatype: str) -> str:
        name = describe_datatype(datatype).capitalize()
        return self._scheme(datatype, name, f"Any value of type {compact(datatype)}", datatype=datatype)

    def built_in_scheme(self, built_in: BuiltIn) -> str:
        if not self._document.get(Scheme, built_in.iri):
            held = self._document.get(Agency, built_in.agency.iri)
            self._document.put(*built_in.borrowed(), *filter(None, [held]))
        return built_in.iri

    def named_scheme(self, name: str) -> str:
        """A vocabulary of which the table gives only the name or the address."""
        if known := _DCMI_SCHEMES.get(heading_key(name.removeprefix("dcterms:").removeprefix("dct:"))):
            self._document.put(Scheme(iri=DCTERMS[known], label=Text.of(known), borrowed=True))
            return DCTERMS[known]
        return self._scheme(
            ("named", name), str(name), f"The vocabulary that the table calls {quoted(name)}."
        )

    def list_scheme(self, name: str, texts: Sequence[str]) -> str:
        """For a picklist whose words may carry any language or one of several datatypes."""
        if ("scheme", tuple(texts)) in self._made:
            return self._made["scheme", tuple(texts)]
        scheme = self._scheme(tuple(texts), name, f"The values allowed for {quoted(name)}.")
        for order, text in enumerate(texts, 1):
            iri = mint(self._document, scheme, text, fallback="value")
            label, codes = Text.of(text), (Literal(text),)
            self._document.put(
                Value(iri=iri, label=label, codes=codes, schemes=(scheme,), order=Decimal(order))
            )
        return scheme

    def _scheme(
        self,
        key: object,
        name: str,
        description: str,
        *,
        stem: str | None = None,
        datatype: str | None = None,
    ) -> str:
        if ("scheme", key) not in self._made:
            iri = mint(self._document, child_iri(self._document.iri, "schemes"), name, fallback="scheme")
            self._made["scheme", key] = iri
            self._document.put(
                Scheme(
                    iri=iri,
                    label=Text.of(name),
                    definition=Text.of(description, "en"),
                    agency=self._profile.agency,
                    stem=stem,
                    datatype=datatype,
                )
            )
        return self._made["scheme", key]

    def group(self, label: Text) -> str:
        if ("group", label) not in self._made:
            profile = self._profile.iri
            iri = self._made["group", label] = mint(
                self._document, child_iri(profile, "groups"), label.best()
            )
            order = Decimal(len(self._document.all(Group)) + 1)
            self._document.put(Group(iri=iri, label=label, profile=profile, order=order))
        return self._made["group", label]
