"""Compares the findings of an imported profile with plain pySHACL's on the SHACL that it came from."""

import pyshacl
import rdflib

from vocab.files import Source
from vocab.formats.schemas import read_schema, write_schema
from vocab.model.mapping import SEVERITIES
from vocab.rdf.namespaces import SH
from vocab.rdf.rdflib_bridge import from_rdflib_term, to_rdflib
from vocab.rdf.terms import is_iri
from vocab.validation.validator import Validator


def reopened(document):
    return read_schema(Source("saved.ttl", write_schema(document))).document


def raw_findings(data, shapes):
    """Each as (focus node, value, severity, property), with the messages that the SHACL gives it."""
    rules = to_rdflib(shapes)
    _, report, _ = pyshacl.validate(to_rdflib(data), shacl_graph=rules, max_validation_depth=100)

    def term(result, predicate):
        value = report.value(result, rdflib.URIRef(predicate))
        return None if value is None else from_rdflib_term(value)

    found = {}
    for result in report.objects(None, rdflib.URIRef(SH.result)):
        path = term(result, SH.resultPath)
        key = *(term(result, each) for each in (SH.focusNode, SH.value, SH.resultSeverity)), path
        messages = shapes.objects(term(result, SH.sourceShape), SH.message)
        found.setdefault(key if is_iri(path) else (*key[:3], None), set()).update(
            each.text for each in messages
        )
    return found


def our_findings(data, document):
    """In the form of `raw_findings`. A property counts only where it is the whole path."""
    validator, found = Validator(document), {}
    shapes = validator._rules.graph
    for each in validator.validate(data).findings:
        if each.component not in SH:
            continue  # SCART's own warning on a blank value.
        path = shapes.value(each.source_shape, SH.path)
        key = (
            each.node,
            each.value,
            SEVERITIES[each.severity],
            each.property if path is None or is_iri(path) else None,
        )
        found.setdefault(key, set()).update(one.text for one in shapes.objects(each.source_shape, SH.message))
    return found
