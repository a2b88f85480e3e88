"""Querying another repository's SQI target."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from lxml import etree

from registry_server.fetching import Fetcher
from registry_server.services.sqi import soap
from vocab.errors import InputError, ScartError
from vocab.files import Source
from vocab.rdf.xml import parse_xml
from vocab.wording import printable
from vocab.xml.converters import elements


@dataclass(frozen=True, slots=True)
class SqiClient:
    address: str
    #: Where sessions are made, which many targets offer as a service of its own.
    sessions: str

    def search(self, fetcher: Fetcher, words: str, start: int, size: int) -> tuple[int, list[etree._Element]]:
        """How many records have all the words, and up to `size` of them as LOM. The first is number 1."""
        query = etree.Element("simpleQuery")
        for word in words.split():
            etree.SubElement(query, "term").text = elements.xml_text(word)
        statement = etree.tostring(query, encoding="unicode")
        session = _call(fetcher, self.sessions, "createAnonymousSession")
        try:
            _call(fetcher, self.address, "setQueryLanguage", session, "vsql")
            _call(fetcher, self.address, "setResultsFormat", session, "lom")
            _call(fetcher, self.address, "setResultsSetSize", session, size)
            counted = _call(fetcher, self.address, "getTotalResultsCount", session, statement)
            if not (counted.isdecimal() and len(counted) < 16):
                raise InputError(self.address, "the repository did not say how many records match")
            if start > int(counted):
                return int(counted), []
            results = _call(fetcher, self.address, "synchronousQuery", session, statement, start)
            return int(counted), list(parse_xml(results, self.address).iter("{*}lom"))[:size]
        finally:
            with suppress(ScartError):
                _call(fetcher, self.sessions, "destroySession", session)


def _call(fetcher: Fetcher, address: str, name: str, *arguments: object) -> str:
    headers = {"Content-Type": soap.MEDIA_TYPE, "SOAPAction": f'"{name}"'}
    reply = fetcher.post(address, soap.write_call(name, *arguments), headers)
    if reply.status not in (200, 202, 500):
        raise InputError(address, f"the server answered with status {reply.status}")
    try:
        return soap.read_result(Source(address, reply.data)) if reply.data or reply.status == 500 else ""
    except soap.FaultError as fault:
        raise InputError(address, f"the repository refused {name}: {printable(str(fault))}") from None
