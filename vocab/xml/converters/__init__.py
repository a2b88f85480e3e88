"""XML record formats to RDF and back, behind one interface."""

from __future__ import annotations

from collections.abc import Mapping

from lxml import etree

from vocab.errors import InputError
from vocab.files import Source
from vocab.rdf.graph import Graph
from vocab.xml.converters import dublin_core, embedded_rdf, ese, lom
from vocab.xml.converters.converter import ConversionContext, ConvertedRecord, Converter
from vocab.xml.converters.elements import RECORD_ROOTS, read_xml, root_name

__all__ = [
    "CONVERTERS",
    "ConversionContext",
    "ConvertedRecord",
    "Converter",
    "convert",
    "is_record",
    "read_record",
    "write_record",
]

#: By OAI-PMH metadata prefix.
CONVERTERS: Mapping[str, Converter] = {
    each.prefix: each
    for each in (lom.CONVERTER, ese.CONVERTER, embedded_rdf.CONVERTER, dublin_core.CONVERTER)
}


def is_record(element: etree._Element) -> bool:
    return any(each.recognises(element) for each in CONVERTERS.values())


def convert(element: etree._Element, context: ConversionContext) -> ConvertedRecord:
    """Read one record, or a wrapper around one, in whichever format it is."""
    for candidate in (element, *(element if len(element) == 1 else ())):
        for converter in CONVERTERS.values():
            if converter.recognises(candidate):
                return converter.read(candidate, context)
    name = str(element.tag).rpartition("}")[2]
    cause = f"<{name}> is not a record in Dublin Core, LOM, ESE or RDF/XML"
    raise InputError(context.source, cause, element.sourceline)


def read_record(source: Source, resource: str) -> ConvertedRecord | None:
    """The one Dublin Core, LOM or ESE record in `source`, as a description of `resource`.

    None, without parsing, if it is anything else, RDF included.
    """
    if root_name(source.data) not in RECORD_ROOTS:
        return None
    notes: list[str] = []
    record = convert(read_xml(source, notes), ConversionContext(source.name, resource, resource=resource))
    record.notes[:0] = notes
    return record


def write_record(prefix: str, graph: Graph, resource: str, notes: list[str]) -> bytes:
    """The description of `resource` as an XML document. What the format cannot hold goes into `notes`."""
    write = CONVERTERS[prefix].write
    if write is None:
        raise ValueError(f"{prefix} is only read")
    element = write(graph, resource, notes)
    return etree.tostring(element, encoding="UTF-8", xml_declaration=True, pretty_print=True)
