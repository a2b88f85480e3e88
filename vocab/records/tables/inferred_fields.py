"""Fields for a table that has no profile yet, from its headings and first rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from vocab.forms.fields import Field
from vocab.model.minting import mint
from vocab.rdf.namespaces import DCTERMS, XSD
from vocab.rdf.terms import Literal
from vocab.rdf.xsd import is_well_formed
from vocab.records.tables.cells import split_values
from vocab.records.tables.headings import Target
from vocab.records.tables.system_headings import DCMI_TERMS, exported_heading
from vocab.tables.prefixes import Prefixes
from vocab.tables.sheets import Number, as_shown, heading_key, split_language

#: The namespace of a column whose heading names no known property.
COLUMN_NAMESPACE = "urn:scart:column:"

_DUBLIN_CORE = (
    "abstract accessRights alternative audience available contributor coverage created creator date "
    "description extent format identifier isPartOf issued language license medium modified provenance "
    "publisher relation rights rightsHolder source spatial subject temporal title type"
)
_BY_KEY = {name.lower(): DCTERMS[name] for name in _DUBLIN_CORE.split()}
# Long runs of digits, and those with a leading zero or a letter, are identifiers rather than numbers.
_CODE = re.compile(r"-?0[0-9]|\+|[0-9]{9}|[^\W\d]|[0-9]+-")
_DATATYPES = (XSD.integer, XSD.decimal, XSD.date, XSD.dateTime, XSD.boolean)


def guess_target(heading: str, samples: Sequence[str], separator: str | None = None) -> Target:
    name, language = (heading, "") if "://" in heading else split_language(heading)
    iri = Prefixes().expand(name) or _BY_KEY.get(heading_key(name).removeprefix("dc"))
    if not iri and (exported := exported_heading(heading)).exact:
        if exported.language:
            name, language = exported.exact[0], exported.language
        terms = (DCMI_TERMS.get(heading_key(each)) for each in exported.exact)
        iri = next((DCTERMS[term] for term in terms if term), None)
    iri = iri or mint((), COLUMN_NAMESPACE, name, fallback="column", case="camel")
    texts = [part for cell in samples for part in split_values(cell, separator or "|")]
    shown = [as_shown(cell) for cell in samples if isinstance(cell, Number)]
    fitting = [
        datatype
        for datatype in _DATATYPES
        if texts and all(is_well_formed(Literal(text, datatype=datatype)) for text in texts)
    ]
    is_code = iri in (DCTERMS.identifier, DCTERMS.title) or (
        XSD.decimal in fitting and any(map(_CODE.match, texts + shown))
    )
    datatypes = (fitting[0], XSD.string) if fitting and not is_code else ()
    language = "" if datatypes and "." in heading else language
    return Target((), Field(usage=iri, properties=(iri,), label=name, datatypes=datatypes), language=language)
