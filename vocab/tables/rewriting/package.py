"""A workbook's zip file, in which some XML parts are changed and the others are copied."""

from __future__ import annotations

import io
import zipfile
import zlib
from copy import copy

from lxml import etree

from vocab.files import Source
from vocab.limits import DEFAULT_LIMITS
from vocab.tables.packages import damaged, open_package

Element = etree._Element


class Package:
    def __init__(self, source: Source) -> None:
        self._source, self._zip = source, open_package(source, DEFAULT_LIMITS)
        self._parsed: dict[str, Element] = {}
        self.names = self._zip.namelist()

    def read(self, name: str) -> bytes:
        try:
            return self._zip.read(name)
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, RuntimeError):
            raise damaged(self._source) from None

    def look_at(self, name: str) -> Element:
        try:
            return etree.fromstring(self.read(name), etree.XMLParser(resolve_entities=False))
        except etree.XMLSyntaxError:
            raise damaged(self._source) from None

    def change(self, name: str) -> Element:
        """A part's root. What is done to it is saved."""
        if name not in self._parsed:
            self._parsed[name] = self.look_at(name)
        return self._parsed[name]

    def to_bytes(self) -> bytes:
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as result:
            for name in dict.fromkeys(self.names):
                if name in self._parsed:
                    data = etree.tostring(self._parsed[name], encoding="UTF-8", standalone=True)
                else:
                    data = self.read(name)
                result.writestr(copy(self._zip.getinfo(name)), data)
        return out.getvalue()


def detach(element: Element) -> None:
    if (parent := element.getparent()) is not None:
        parent.remove(element)
