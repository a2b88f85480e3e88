"""IEEE LOM: read in the IEEE, IMS and HS-OER bindings, and written in the IEEE's."""

from __future__ import annotations

from vocab.xml.converters import elements
from vocab.xml.converters.converter import Converter
from vocab.xml.converters.lom_reader import read
from vocab.xml.converters.lom_writer import NAMESPACE, SCHEMA, write

CONVERTER = Converter(
    prefix="lom",
    title="IEEE LOM",
    namespace=NAMESPACE,
    schema=SCHEMA,
    media_type="application/lom+xml",
    # Every profile of LOM has a namespace of its own, around the same elements.
    recognises=lambda element: elements.split_tag(element)[1] == "lom",
    read=read,
    write=write,
)
