"""An XML file read a piece at a time, so that only the record at hand is in memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from lxml import etree

from vocab.decoding import decode_chunks
from vocab.files import Source
from vocab.rdf.xml import PARSER_OPTIONS, declared_encoding, syntax_error, without_declaration
from vocab.xml.converters.elements import decode_xml

_CHUNK = 1 << 16


class XmlStream:
    """The parser is asked for no event but the root's start, which leaves the work for each element to C."""

    def __init__(self, source: Source, root: str, notes: list[str]) -> None:
        self._name = source.name
        self._chunks = _streamed(source, notes) if source.is_partial else _decoded(source, notes)
        self._parser = etree.XMLPullParser(("start",), tag=f"{{*}}{root}", **PARSER_OPTIONS)
        self._root: etree._Element | None = None
        self._is_at_end = False

    def outermost(self, is_wanted: Callable[[etree._Element], bool]) -> Iterator[tuple[etree._Element, bool]]:
        """Each wanted element, whole, and each leaf outside them, with which of the two it is.

        `is_wanted` sees at least the start of an element's content. What has been handed out is let go.
        """
        while self._root is None:
            self._read_more()
        yield from self._walk(self._root, is_wanted)
        while not self._is_at_end:
            self._read_more()

    def _walk(
        self, element: etree._Element, is_wanted: Callable[[etree._Element], bool]
    ) -> Iterator[tuple[etree._Element, bool]]:
        if not self._is_whole(element):
            self._read_more()
        while len(element) == 0 and not self._is_whole(element):
            self._read_more()
        if (wanted := is_wanted(element)) or len(element) == 0:
            while not self._is_whole(element):
                self._read_more()
            yield element, wanted
            return
        # The walk of a child ends only when something follows it, so no child here means no more to come.
        while (child := next(iter(element), None)) is not None:
            yield from self._walk(child, is_wanted)
            child.clear()
            element.remove(child)

    def _is_whole(self, element: etree._Element | None) -> bool:
        while element is not None and element.getnext() is None:
            element = element.getparent()
        return self._is_at_end or element is not None

    def _read_more(self) -> None:
        try:
            if chunk := next(self._chunks, b""):
                self._parser.feed(chunk)
            else:
                self._root, self._is_at_end = self._parser.close(), True
        except etree.XMLSyntaxError as error:
            raise syntax_error(error, self._name) from None
        for _, element in self._parser.read_events():
            self._root = element if self._root is None else self._root


def _decoded(source: Source, notes: list[str]) -> Iterator[bytes]:
    text = without_declaration(decode_xml(source, notes))
    return (text[start : start + _CHUNK].encode() for start in range(0, len(text), _CHUNK))


def _streamed(source: Source, notes: list[str]) -> Iterator[bytes]:
    texts = decode_chunks(source, notes, declared_encoding(source.data))
    yield without_declaration(next(texts)).encode()
    yield from (text.encode() for text in texts if text)
