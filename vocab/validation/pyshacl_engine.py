"""pySHACL as an engine, corrected where it judges a literal by Python's types instead of XSD's."""

from __future__ import annotations

import datetime
import logging
import threading
import warnings
from collections.abc import Iterable

import pyshacl
import rdflib
from pyshacl.errors import ReportableRuntimeError

from vocab.errors import EngineError
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import SH, XSD
from vocab.rdf.patterns import for_python
from vocab.rdf.rdflib_bridge import from_rdflib_term, to_rdflib
from vocab.rdf.terms import Literal, Triple, text_of

# For well-formed values that Python cannot hold: the year before 1, and the hour 24.
_EARLIEST = {
    XSD.date: datetime.date.min,
    XSD.dateTime: datetime.datetime.min,
    XSD.time: datetime.time.min,
}
_LATEST = {XSD.date: datetime.date.max, XSD.dateTime: datetime.datetime.max}
# pySHACL switches process-wide settings of rdflib while it works.
_ONE_AT_A_TIME = threading.Lock()
logging.getLogger("pyshacl-validate").disabled = True


class PyshaclBackend:
    def __init__(self, shapes: Graph) -> None:
        def adapted(triple: Triple) -> Triple:
            shape, predicate, value = triple
            if predicate == SH.pattern and "m" not in text_of(shapes.value(shape, SH.flags) or ""):
                return shape, predicate, Literal(for_python(text_of(value)))
            return triple

        self._shapes = to_rdflib(map(adapted, shapes))

    def report(self, data: Iterable[Triple]) -> Graph:
        with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
            graph = to_rdflib(data)
            for value in graph.objects():
                if isinstance(value, rdflib.Literal):
                    _accept(value)
            try:
                _, report, _ = pyshacl.validate(graph, shacl_graph=self._shapes, max_validation_depth=200)
            except Exception as error:  # Its own errors, and whatever rdflib raises on a faulty query.
                report = error
        if not isinstance(report, rdflib.Graph):
            cause = report.message if isinstance(report, ReportableRuntimeError) else str(report)
            raise EngineError(f"pySHACL cannot run the profile's SHACL: {cause.partition(chr(10))[0]}")
        return Graph(
            (text_of(from_rdflib_term(subject)), str(predicate), from_rdflib_term(value))
            for subject, predicate, value in report
        )


def _accept(literal: rdflib.Literal) -> None:
    """Ill-formed literals never get here with their own datatype, so any that rdflib doubts is right."""
    if not literal.ill_typed:
        return
    datatype = str(literal.datatype)
    literal._ill_typed = False
    if datatype == XSD.dateTime and "T24:" in literal and literal[0] != "-" and literal[4] == "-":
        midnight = datetime.datetime.fromisoformat(literal.replace("T24:", "T00:"))
        literal._value = midnight + datetime.timedelta(days=midnight.date() < datetime.date.max)
    else:
        is_late = literal[:1] != "-" and literal[:5] != "0000-"
        literal._value = (_LATEST.get(datatype) if is_late else None) or _EARLIEST.get(datatype, str(literal))
