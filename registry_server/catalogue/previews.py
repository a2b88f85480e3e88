"""What a schema holds, and what publishing it would do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from registry_server.catalogue import agencies, index, publishing, versions
from registry_server.catalogue.service import Catalogue
from registry_server.errors import NonconformingError, ServiceError
from registry_server.store.access import Principal
from vocab.model import Agency, Class, Document, Element, ElementSet, Item, Profile, Scheme, Usage, Value
from vocab.registry import Content, Preview
from vocab.wording import count


def preview(
    catalogue: Catalogue, document: Document, principal: Principal, languages: Sequence[str] = ()
) -> Preview:
    """Stores nothing."""
    digest, main = publishing.digest_of(document), publishing.main_unit(document)
    agency = document.get(Agency, document.agency) or Agency(iri=document.agency or "")
    with catalogue.read(principal) as tx:
        latest = versions.of_document(tx.connection, document.iri)
        is_new_agency = agencies.registered(tx, agency.iri) is None
    is_changed = latest is None or latest.digest != digest
    return Preview(
        title=publishing.title_of(document).best(languages),
        description=main.definition.best(languages) if main else "",
        agency=agency.iri,
        agency_name=agency.label.best(languages),
        is_new_agency=is_new_agency,
        version=(latest.number if latest else 0) + is_changed,
        is_changed=is_changed,
        contents=tuple(
            Content(iri=item.iri, kind=kind, label=document.label(item, languages), size=size)
            for kind, listed in contents_of(index.indexable(document)).items()
            for item, size in listed
        ),
        problems=_problems(catalogue, document, digest, principal),
    )


def _problems(catalogue: Catalogue, document: Document, digest: str, principal: Principal) -> tuple[str, ...]:
    try:
        with catalogue.read(principal) as tx:
            publishing.authorise(tx, document)
        checked = publishing.check(document, digest)
        with catalogue.read(principal) as tx:
            publishing.refuse_trespasses(tx, checked)
    except NonconformingError as error:
        return tuple(finding.message for finding in error.report.findings)
    except ServiceError as error:
        return (str(error),)
    return ()


def contents_of(document: Document) -> dict[str, list[tuple[Item, str]]]:
    """What the document maintains, each with its size in words."""
    usages = Counter(profile.iri for each in document.own(Usage) if (profile := document.profile_of(each)))
    elements = Counter(each.element_set for each in document.own(Element))
    classes = Counter(each.element_set for each in document.own(Class))
    values = Counter(scheme for each in document.own(Value) for scheme in each.schemes)
    values.update({each.iri: each.indexed_values or 0 for each in document.own(Scheme)})
    return {
        "profile": [(each, count(usages[each.iri], "element usage")) for each in document.own(Profile)],
        "set": [
            (each, f"{count(elements[each.iri], 'element')}, {count(classes[each.iri], 'class', 'classes')}")
            for each in document.own(ElementSet)
        ],
        "scheme": [
            (each, count(values[each.iri], "value") if values[each.iri] else "")
            for each in document.own(Scheme)
        ],
    }
