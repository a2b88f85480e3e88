"""Schema.org without a network: its JSON-LD context, and its two namespaces.

The context follows the rule of the published one. A property is a link if its range has URL, and a date if
it has Date, unless it has Text too.
"""

from __future__ import annotations

import re
from typing import Any

from vocab.rdf.graph import Graph
from vocab.rdf.namespaces import PREFIXES, RDF, SCHEMA
from vocab.rdf.terms import Literal, Term

#: Schema.org declares that both name the same terms. SCART's own spelling comes first.
NAMESPACES = (str(SCHEMA), "http://schema.org/")

_ADDRESS = re.compile(r"https?://(www\.)?schema\.org(/|/docs/jsonldcontext\.json(ld)?)?", re.IGNORECASE)
_PREFIXES = "bibo dc dcat dcterms foaf owl prov rdf rdfs skos void xsd"
_LINKS = """
    acquireLicensePage actionableFeedbackPolicy afterMedia archivedAt associatedDisease beforeMedia
    benefitsSummaryUrl codeRepository colleague colorSwatch constraintProperty contentUrl correctionsPolicy
    discussionUrl diseasePreventionInfo diseaseSpreadStatistics diversityPolicy diversityStaffingReport
    documentation downloadUrl duringMedia embedUrl ethicsPolicy gameLocation gettingTestedInfo
    hasGS1DigitalLink hasMap hasMolecularFunction healthPlanMarketingUrl image inCodeSet inDefinedTermSet
    installUrl isBasedOn isBasedOnUrl isInvolvedInBiologicalProcess isLocatedInSubcellularLocation isPartOf
    labelDetails layoutImage license logo mainEntityOfPage map maps masthead merchantReturnLink
    missionCoveragePrioritiesPolicy newsUpdatesAndGuidelines noBylinesPolicy originalMediaLink paymentUrl
    prescribingInfo publicTransportClosuresInfo publishingPrinciples quarantineGuidelines relatedLink
    replyToUrl sameAs schoolClosuresInfo screenshot sdLicense season serviceUrl significantLink
    significantLinks speakable target targetUrl thumbnailUrl tourBookingPage trackingUrl travelBans
    unnamedSourcesPolicy url usageInfo verificationFactCheckingPolicy webFeed
"""
_DATES = """
    applicationStartDate auditDate availabilityEnds availabilityStarts birthDate commentTime dateCreated
    dateDeleted dateIssued dateModified datePosted datePublished dateRead dateVehicleFirstRegistered deathDate
    dissolutionDate endDate exceptDate expectedArrivalFrom expectedArrivalUntil expires foundingDate
    guidelineDate lastReviewed legislationDate legislationDateOfApplicability legislationDateVersion
    merchantReturnDays modelDate observationDate orderDate paymentDueDate previousStartDate priceValidUntil
    productionDate purchaseDate releaseDate scheduledPaymentDate scheduledTime sdDatePublished startDate
    uploadDate validFrom validThrough validUntil vehicleModelDate
"""


def context_at(address: str, namespace: str = NAMESPACES[0]) -> dict[str, Any] | None:
    """Schema.org's context, if that is what the address names."""
    if not _ADDRESS.fullmatch(address):
        return None
    return {
        "@vocab": namespace,
        "schema": namespace,
        "id": "@id",
        "type": "@type",
        "HTML": RDF.HTML,
        **{prefix: PREFIXES[prefix] for prefix in _PREFIXES.split()},
        "dct": PREFIXES["dcterms"],
        **{name: {"@id": namespace + name, "@type": "@id"} for name in _LINKS.split()},
        **{name: {"@id": namespace + name, "@type": f"{namespace}Date"} for name in _DATES.split()},
    }


def respelled(graph: Graph, namespace: str) -> Graph | None:
    """The graph with schema.org's terms in this one of its namespaces. None if none is in the other."""
    other = next(each for each in NAMESPACES if each != namespace)

    def iri(text: str) -> str:
        return namespace + text[len(other) :] if text.startswith(other) else text

    def term(value: Term) -> Term:
        return value._replace(datatype=iri(value.datatype)) if isinstance(value, Literal) else iri(value)

    if not any(p.startswith(other) or (isinstance(o, str) and o.startswith(other)) for _, p, o in graph):
        return None
    result = Graph((iri(s), iri(p), term(o)) for s, p, o in graph)
    result.prefixes = {prefix: iri(each) for prefix, each in graph.prefixes.items()}
    return result
