"""SQI's operations and faults, as SOAP 1.1 messages and as WSDL."""

from __future__ import annotations

from collections.abc import Mapping
from enum import StrEnum
from typing import NamedTuple

from lxml import etree
from lxml.builder import ElementMaker

from vocab.errors import InputError, ScartError
from vocab.files import Source
from vocab.rdf.namespaces import XSD
from vocab.xml.converters import elements

NAMESPACE = "urn:www.cenorm.be/isss/ltws/wsdl/SQIv1p0"
MEDIA_TYPE = "text/xml; charset=utf-8"
_ENVELOPE = "http://schemas.xmlsoap.org/soap/envelope/"
_WSDL = "http://schemas.xmlsoap.org/wsdl/"
_FAULT = "SqiFault"
_NUMBERS = ("maxQueryResults", "maxDuration", "resultsSetSize", "startResult", "getTotalResultsCountReturn")

_soap = ElementMaker(namespace=_ENVELOPE, nsmap={"soap": _ENVELOPE})
_sqi = ElementMaker(namespace=NAMESPACE, nsmap={"sqi": NAMESPACE})


class FaultCode(StrEnum):
    FAILURE = "SQI_00001"
    INVALID_START = "SQI_00003"
    INVALID_QUERY = "SQI_00004"
    INVALID_SET_SIZE = "SQI_00005"
    INVALID_MAXIMUM = "SQI_00007"
    UNSUPPORTED_FORMAT = "SQI_00010"
    UNSUPPORTED_LANGUAGE = "SQI_00011"
    UNSUPPORTED_METHOD = "SQI_00012"
    NO_SUCH_SESSION = "SQI_00013"
    WRONG_CREDENTIALS = "SQI_00015"


class FaultError(ScartError):
    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class Operation(NamedTuple):
    parameters: tuple[str, ...]
    returns: bool = False


OPERATIONS = {
    "createSession": Operation(("userID", "password"), returns=True),
    "createAnonymousSession": Operation((), returns=True),
    "destroySession": Operation(("sessionID",)),
    "setQueryLanguage": Operation(("targetSessionID", "queryLanguageID")),
    "setResultsFormat": Operation(("targetSessionID", "resultsFormat")),
    "setMaxQueryResults": Operation(("targetSessionID", "maxQueryResults")),
    "setMaxDuration": Operation(("targetSessionID", "maxDuration")),
    "setResultsSetSize": Operation(("targetSessionID", "resultsSetSize")),
    "synchronousQuery": Operation(("targetSessionID", "queryStatement", "startResult"), returns=True),
    "getTotalResultsCount": Operation(("targetSessionID", "queryStatement"), returns=True),
    "setSourceLocation": Operation(("targetSessionID", "sourceLocation")),
    "asynchronousQuery": Operation(("targetSessionID", "queryStatement", "queryID")),
}


def write_call(name: str, *arguments: object) -> bytes:
    return _enveloped(_element(name, dict(zip(OPERATIONS[name].parameters, arguments, strict=True))))


def read_call(data: bytes) -> tuple[str, list[str]]:
    """The name of the operation, and its arguments in order."""
    try:
        call = _body(Source("The request", data)).find("*")
    except InputError as error:
        raise FaultError(FaultCode.FAILURE, str(error)) from None
    if call is None or (name := elements.split_tag(call)[1]) not in OPERATIONS:
        raise FaultError(FaultCode.UNSUPPORTED_METHOD, "This is not one of SQI's methods.")
    return name, [call.findtext(f"{{*}}{each}", "") for each in OPERATIONS[name].parameters]


def write_result(name: str, value: object) -> bytes:
    if not OPERATIONS[name].returns:
        return _enveloped()
    return _enveloped(_element(f"{name}Response", {f"{name}Return": value}))


def write_fault(fault: FaultError) -> bytes:
    plain = ElementMaker()
    detail = plain.detail(_element(_FAULT, {"sqiFaultCode": fault.code, "message": fault}))
    return _enveloped(
        _soap.Fault(plain.faultcode("soap:Client"), plain.faultstring(elements.xml_text(str(fault))), detail)
    )


def read_result(source: Source) -> str:
    """What a call returned, or its fault as a `FaultError`."""
    body = _body(source)
    if (fault := body.find("{*}Fault")) is not None:
        message = fault.findtext(".//{*}message") or fault.findtext("{*}faultstring") or "it gave no reason"
        raise FaultError(fault.findtext(".//{*}sqiFaultCode", ""), message)
    return elements.content(body)


def describe(address: str) -> bytes:
    """The WSDL of a service at `address` that has both the session and the query methods."""
    schema_namespace = str(XSD).rstrip("#")
    prefixes = {"wsdl": _WSDL, "soap": f"{_WSDL}soap/", "xsd": schema_namespace, "sqi": NAMESPACE}
    wsdl, soap, xsd = (
        ElementMaker(namespace=prefixes[each], nsmap=prefixes) for each in ("wsdl", "soap", "xsd")
    )
    contents: dict[str, tuple[str, ...]] = {_FAULT: ("sqiFaultCode", "message")}
    messages = [_FAULT]
    port_type = wsdl.portType(name="SqiPortType")
    over_http = soap.binding(style="document", transport="http://schemas.xmlsoap.org/soap/http")
    binding = wsdl.binding(over_http, name="SqiBinding", type="sqi:SqiPortType")
    for name, operation in OPERATIONS.items():
        contents[name] = operation.parameters
        if operation.returns:
            contents[f"{name}Response"] = (f"{name}Return",)
        messages += [name, f"{name}Response"]
        abstract = wsdl.input(message=f"sqi:{name}"), wsdl.output(message=f"sqi:{name}Response")
        port_type.append(
            wsdl.operation(*abstract, wsdl.fault(name=_FAULT, message=f"sqi:{_FAULT}"), name=name)
        )
        bodies = (wsdl(direction, soap.body(use="literal")) for direction in ("input", "output"))
        fault = wsdl.fault(soap.fault(name=_FAULT, use="literal"), name=_FAULT)
        binding.append(wsdl.operation(soap.operation(soapAction=name), *bodies, fault, name=name))
    schema = xsd.schema(elementFormDefault="qualified", targetNamespace=NAMESPACE)
    for name, parts in contents.items():
        fields = (
            xsd.element(name=part, type="xsd:int" if part in _NUMBERS else "xsd:string") for part in parts
        )
        schema.append(xsd.element(xsd.complexType(xsd.sequence(*fields)), name=name))
    definitions = wsdl.definitions(wsdl.types(schema), targetNamespace=NAMESPACE)
    for name in messages:
        part = [wsdl.part(name="parameters", element=f"sqi:{name}")] if name in contents else []
        definitions.append(wsdl.message(*part, name=name))
    port = wsdl.port(soap.address(location=address), name="SqiPort", binding="sqi:SqiBinding")
    definitions.extend([port_type, binding, wsdl.service(port, name="Sqi")])
    return etree.tostring(definitions, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _element(name: str, parts: Mapping[str, object]) -> etree._Element:
    return _sqi(name, *(_sqi(part, elements.xml_text(str(value))) for part, value in parts.items()))


def _enveloped(*content: etree._Element) -> bytes:
    return etree.tostring(_soap.Envelope(_soap.Body(*content)), encoding="UTF-8", xml_declaration=True)


def _body(source: Source) -> etree._Element:
    body = elements.read_xml(source, []).find(f"{{{_ENVELOPE}}}Body")
    if body is None:
        raise InputError(source.name, "this is not a SOAP 1.1 message")
    return body
