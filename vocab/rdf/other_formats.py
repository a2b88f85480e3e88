"""Formats that are not RDF, so that a refusal can name what a file is and what to do next."""

from __future__ import annotations

import re
from typing import Any

_CROSSWALK = "To read its records, write a crosswalk and name it with --crosswalk"
_RECORDS = "It holds records, which scart validate checks and scart records converts to RDF"
_EXPORT = "Export the records as CSV, MODS or RDF"
_UNPACK = "Unpack it, or use zip or gzip"
_NO_RECORDS = "It holds no records that can be read"

# A pattern for the start of a file, the format, and the next step.
_SIGNATURES = [
    (re.compile(pattern, re.DOTALL), name, step)
    for pattern, name, step in (
        (rb"[0-9]{5}[a-z][a-z ]{2}..[2 ]{2}[0-9]{5}...45", "a MARC file (ISO 2709)", _RECORDS),
        (rb"=LDR  ", "MARC as MarcEdit's text", "Have MarcEdit make a .mrc file or MARCXML of it"),
        (rb"[0-9]{9} (?:FMT|LDR)   L ", "MARC as Aleph's sequential text", "Export it as MARCXML"),
        (rb"TY  - ", "a RIS bibliography", _EXPORT),
        (rb"(?:%[^\n]*\n\s*)*@[A-Za-z]+\s*\{\s*[^\s,{}]+\s*[,=]", "a BibTeX bibliography", _EXPORT),
        (rb"%0 [A-Z]", "an EndNote bibliography", _EXPORT),
        (rb"PMID- ", "a MEDLINE bibliography", _EXPORT),
        (rb"(?:#[^\n]*\n|---\s)*cff-version:", "a citation file (CFF)", "Convert it to schema.org JSON-LD"),
        (rb"%PDF-", "a PDF document", _NO_RECORDS),
        (rb"\{\\rtf", "a word processor's document", "Copy its table into a spreadsheet"),
        (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*", "an image", _NO_RECORDS),
        (rb"SQLite format 3\0", "an SQLite database", "Export its table as CSV"),
        (rb".{4}Standard (?:Jet|ACE) DB", "an Access database", "Export its table as CSV"),
        (rb"PAR1\x15", "a Parquet table", "Export it as CSV"),
        (rb"\$HDT", "RDF compressed as HDT", "Convert it to N-Triples"),
        (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
        (rb"Rar!\x1a", "a RAR archive", _UNPACK),
        (rb"BZh[1-9]1AY", "a bzip2 file", _UNPACK),
        (rb"\xfd7zXZ", "an xz file", _UNPACK),
        (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
        (rb'(?:\{"[^\n]*\}\r?\n){2}', "JSON Lines", "Put the records into one JSON array"),
        (
            rb'(?:(?://[^\n]*+\n|/\*.*?\*/|```[\w-]*+|#[^\n]*+\n)\s*+)++(?:\[\s*)?\{\s*"',
            "not valid JSON, because of its first line",
            "Remove the comment or fence that stands before the JSON",
        ),
    )
]
# A part of the root element's namespace, or its local name in angle brackets.
_XML = {
    "loc.gov/MARC21": ("MARCXML", _RECORDS),
    "loc.gov/mods": ("MODS", _RECORDS),
    "datacite.org/schema": ("DataCite XML", _RECORDS),
    "<dublin_core>": ("DSpace's Dublin Core", _RECORDS),
    "<lom>": ("LOM", _RECORDS),
    "<OAI-PMH>": ("an OAI-PMH answer", _RECORDS),
    "loc.gov/METS": ("METS", _RECORDS),
    "<ead>": ("an EAD finding aid", _CROSSWALK),
    "<eac-cpf>": ("EAC-CPF", _CROSSWALK),
    "isotc211.org/2005/gm": ("ISO 19139 geographic metadata", _CROSSWALK),
    "iso.org/iso/19115": ("ISO 19115-3 geographic metadata", _CROSSWALK),
    "opengis.net/cat/csw": ("a CSW catalogue's answer", _CROSSWALK),
    "lido-schema.org": ("LIDO", _CROSSWALK),
    "tei-c.org": ("TEI", _CROSSWALK),
    "loc.gov/mads": ("MADS", _CROSSWALK),
    "loc.gov/premis": ("PREMIS", _CROSSWALK),
    "pbcore.org": ("PBCore", _CROSSWALK),
    "vraweb.org": ("VRA Core", _CROSSWALK),
    "crossref.org": ("Crossref XML", _CROSSWALK),
    "ecoinformatics.org": ("EML", _CROSSWALK),
    "<codeBook>": ("a DDI codebook", _CROSSWALK),
    "<DDIInstance>": ("DDI Lifecycle", _CROSSWALK),
    "<ONIXMessage>": ("ONIX", _CROSSWALK),
    "<adlibXML>": ("Adlib XML", _CROSSWALK),
    "<FMPXMLRESULT>": ("a FileMaker export", "Export it as CSV"),
    "w3.org/2005/Atom": ("an Atom feed", _CROSSWALK),
    "<rss>": ("an RSS feed", _CROSSWALK),
    "<urlset>": ("a sitemap", "Name the pages that it lists"),
    "<Workbook>": ("a workbook in Excel 2003's XML", "Save it as XLSX or CSV"),
    "schemas.openxmlformats.org": ("part of an Office document", "Copy its table into a spreadsheet"),
    "w3.org/2001/XMLSchema": (
        "an XML Schema",
        "Write the profile as a DCTAP table, or draft one from records",
    ),
    "<Ontology>": ("OWL/XML", "Save it as RDF/XML or Turtle"),
    "<TriX>": ("RDF as TriX", "Save it as TriG or N-Quads"),
    "w3.org/2005/sparql-results": ("the result of a SPARQL query", "Ask for CSV, or use CONSTRUCT"),
}
_CKAN = f"Give the address of the portal's catalog.ttl, or of the dataset with .ttl added. {_CROSSWALK}"
# Keys that the outermost object, or the first in an array, has together.
_JSON = {
    "help success result": ("an answer of CKAN's API", _CKAN),
    "name resources": ("a CKAN dataset or a Data Package", _CKAN),
    "apikey success": ("an answer of Europeana's API", _CROSSWALK),
    "message-type message": ("an answer of Crossref's API", _CROSSWALK),
    "conceptrecid metadata": ("a Zenodo record", "Export it as DataCite or JSON-LD"),
    "datasetVersion": ("a Dataverse dataset", "Export it as DataCite or JSON-LD"),
    "leader fields": ("MARC as JSON", "Export it as MARCXML"),
    "id type issued": ("a CSL-JSON bibliography", _CROSSWALK),
    "type features": ("GeoJSON", _CROSSWALK),
    "$schema properties": ("a JSON Schema", "Write the profile as a DCTAP table, or draft one from records"),
    "head results": ("the result of a SPARQL query", "Ask for CSV, or use CONSTRUCT"),
}
_HEAD = 8192


def by_signature(data: bytes) -> str | None:
    """What a file is, if its first bytes tell, and what to do with it.

    >>> by_signature(b"TY  - BOOK")
    'this is a RIS bibliography. Export the records as CSV, MODS or RDF'
    """
    head = data[:_HEAD]
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        head = head[2:].replace(b"\0", b"")
    head = head.removeprefix(b"\xef\xbb\xbf").lstrip()
    return next((f"this is {name}. {step}" for start, name, step in _SIGNATURES if start.match(head)), None)


def by_root(tag: str) -> str | None:
    """The same for XML, by the name of its root element with its {namespace}."""
    namespace, _, local = tag.rpartition("}")
    # MADS, MODS and PREMIS each have an RDF vocabulary below the namespace of their XML.
    if "/rdf" in namespace:
        return None
    found = (each for sign, each in _XML.items() if sign in namespace or sign == f"<{local}>")
    return next((f"this is {name}, not RDF. {step}" for name, step in found), None)


def unknown_xml(tag: str) -> str:
    name = tag.rpartition("}")[2]
    if name.lower() == "html":
        return "this is a web page, not RDF"
    return f"<{name}> is XML, but not RDF/XML. {_CROSSWALK}"


def plain_json(content: Any) -> str:
    """The same for JSON that has no context."""
    first = content[0] if isinstance(content, list) and content else content
    for keys, (name, step) in _JSON.items():
        if isinstance(first, dict) and first.keys() >= set(keys.split()):
            return f"this is {name}, not JSON-LD. {step}"
    return f"this is JSON, but it has no @context to make it JSON-LD. {_CROSSWALK}"
