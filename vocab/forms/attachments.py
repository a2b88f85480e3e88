"""Describes an uploaded file in the fields of a distribution."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import PurePosixPath
from typing import NamedTuple

from vocab.forms.draft import RecordDraft
from vocab.forms.fields import Choice, Field, ShapeForm
from vocab.forms.values import term_for
from vocab.rdf.namespaces import DCTERMS, PREFIXES, SCHEMA, Namespace
from vocab.rdf.terms import Term

_DCAT = Namespace(PREFIXES["dcat"])
#: The elements that hold a file's address. The first that a shape has offers the upload.
_ADDRESSES = (_DCAT.accessURL, _DCAT.downloadURL, SCHEMA.contentUrl)


class Attachment(NamedTuple):
    url: str
    name: str
    media_type: str
    size: int


def upload_field(shape: ShapeForm) -> Field | None:
    fields = {field.properties[0]: field for field in shape.fields if not (field.hidden or field.read_only)}
    return next((fields[each] for each in _ADDRESSES if each in fields), None)


def attach(
    draft: RecordDraft,
    node: str,
    shape: ShapeForm,
    file: Attachment,
    named: Callable[[Field, str], Choice | None],
) -> None:
    """Give `node` the file's address, and fill its empty fields with what else is known of the file.

    `named` finds the value of a field's list that some text names.
    """
    formats = (PurePosixPath(file.name).suffix[1:], file.media_type.partition(";")[0])
    known = {
        DCTERMS["title"]: (file.name,),
        _DCAT.byteSize: (str(file.size),),
        _DCAT.mediaType: formats[::-1],
        DCTERMS["format"]: formats,
    }
    for field in shape.fields:
        element, held = field.properties[0], draft.graph.objects(node, field.properties[0])
        term: Term | None = None
        if element in _ADDRESSES and field.has_room(len(held)):
            term = file.url if field.takes_iris else term_for(field, file.url)
        elif element not in known or held or field.read_only:
            continue
        elif field.schemes:
            term = next((found.term for text in known[element] if (found := named(field, text))), None)
        elif field.takes_literals and not field.choices and len(known[element]) == 1:
            term = term_for(field, known[element][0])
        if term is not None:
            draft.graph.add(node, element, term)
