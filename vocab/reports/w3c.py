"""A report in SHACL's own vocabulary (https://www.w3.org/TR/shacl/#validation-report)."""

from __future__ import annotations

from vocab.findings import Report
from vocab.model.mapping import SEVERITIES, integer
from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import DCTERMS, RDF, RDFS, SCART, SH, XSD
from vocab.rdf.terms import Literal, Term, is_blank
from vocab.rdf.writing import write_rdf


def write_shacl_report(report: Report) -> bytes:
    """As SHACL defines it, any result at all makes `sh:conforms` false. Our verdict stands beside it."""
    graph = Graph()
    root = graph.add_blank(
        {
            RDF.type: SH.ValidationReport,
            SH.conforms: Literal("false" if report.findings else "true", datatype=XSD.boolean),
            SCART.verdict: Literal(report.verdict.value),
            SCART.checked: integer(report.checked),
            SCART.records: integer(report.records),
        }
    )
    graph.update((root, RDFS.comment, Literal(note, "en")) for note in report.notes)
    graph.update((root, SCART.notRead, Literal(str(each), "en")) for each in report.not_read)
    graph.update((root, SCART.notRun, Literal(each, "en")) for each in report.not_run)
    graph.update((root, SCART.notReached, Literal(str(each), "en")) for each in report.not_reached)
    blanks: dict[tuple[str, str], str] = {}

    def own(term: Term | None, file: str) -> Term | None:
        """Two files may give their blank nodes the same labels."""
        return blanks.setdefault((file, term), f"_:b{len(blanks)}") if is_blank(term) else term

    for number, finding in enumerate(report.findings):
        properties = {
            RDF.type: SH.ValidationResult,
            SH.focusNode: own(finding.node or finding.record or "_:file", finding.file),
            SH.resultPath: finding.property,
            SH.value: own(finding.value, finding.file),
            SH.resultSeverity: SEVERITIES[finding.severity],
            SH.resultMessage: Literal(finding.message, "en"),
            SH.sourceShape: own(finding.source_shape, ""),
            SH.sourceConstraintComponent: finding.component or SCART[f"rule:{finding.rule}"],
            DCTERMS.source: Literal(finding.file) if finding.file else None,
        }
        graph.add(root, SH.result, result := f"_:r{number}")
        graph.update(
            (result, predicate, value) for predicate, value in properties.items() if value is not None
        )
    return write_rdf(graph)
