"""The text of uploaded plain-text, HTML and PDF files. A file that cannot be read is stored all the same."""

from __future__ import annotations

import io
import logging
from typing import IO

from registry_server.sandbox import Sandbox
from registry_server.store.transaction import Store
from vocab.decoding import decode
from vocab.errors import ScartError
from vocab.limits import MEBIBYTE

_log = logging.getLogger(__name__)
_MOST_CHARACTERS = 1_000_000
_MOST_TEXT_BYTES = 4 * MEBIBYTE
_MOST_PDF_BYTES = 64 * MEBIBYTE
_PDF_SECONDS = 30
_INLINE = frozenset({"a", "abbr", "b", "code", "em", "i", "mark", "span", "strong", "sub", "sup", "u"})


def text_of(store: Store, file: IO[bytes], size: int, media_type: str) -> str:
    bare = media_type.partition(";")[0].strip().lower()
    try:
        if bare == "application/pdf" and size <= _MOST_PDF_BYTES:
            return store.shared(Sandbox).run(_PDF_SECONDS, _pdf_text, file.read())
        if bare.startswith("text/") or bare == "application/xhtml+xml":
            data = file.read(_MOST_TEXT_BYTES)
            if size > len(data):
                # Not in the middle of a character, which would make the encoding look like another.
                data = data[: len(data.rstrip(bytes(range(128, 256)))) or len(data)]
            text = decode(data, "the file", [])
            return (_html_text(text) if "html" in bare else text)[:_MOST_CHARACTERS]
    except ScartError as error:
        _log.warning("An uploaded file's text is not searchable: %s", error)
    return ""


def _html_text(markup: str) -> str:
    from lxml import etree

    root = etree.fromstring(markup.encode(), etree.HTMLParser(encoding="utf-8", remove_comments=True))
    if root is None:
        return ""
    etree.strip_elements(root, "script", "style", "template", with_tail=False)
    etree.strip_tags(root, *_INLINE)
    return " ".join(map(str, root.itertext()))


def _pdf_text(data: bytes) -> str:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    text = ""
    try:
        for page in PdfReader(io.BytesIO(data)).pages:
            text += page.extract_text() + "\n"
            if len(text) > _MOST_CHARACTERS:
                break
    except Exception as error:  # pypdf raises errors of many kinds for a damaged file.
        if not text:
            raise ScartError(f"it is not a readable PDF file ({error})") from None
    return text[:_MOST_CHARACTERS]
