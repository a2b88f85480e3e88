"""Answering SQI's methods. Queries are in VSQL, and an entry matches if it has all their terms."""

from __future__ import annotations

import re
import secrets
from collections.abc import Callable
from typing import Any

from lxml import etree
from sqlalchemy import ColumnElement, Row, delete, func, insert, select, update

from registry_server.database.tables.sqi import sessions
from registry_server.database.tables.store import entries
from registry_server.errors import CredentialsError, ThrottledError
from registry_server.services.sqi.soap import FaultCode, FaultError
from registry_server.store.access import GUEST, Principal
from registry_server.store.accounts import sessions as sign_ins
from registry_server.store.accounts import users
from registry_server.store.entries import reading
from registry_server.store.entries.model import RECORD_TYPES
from registry_server.store.search.query import text_condition
from registry_server.store.transaction import Store, Transaction
from vocab.errors import InputError
from vocab.rdf.xml import parse_xml
from vocab.wording import quoted
from vocab.xml.converters import elements, lom_writer

_SESSION_MILLISECONDS = 3_600_000
_MOST_SESSIONS = 10_000
_SET_SIZE, _LARGEST_SET = 25, 200
_LONGEST_QUERY = 2000


def call(store: Store, name: str, arguments: list[str]) -> object:
    if name not in _METHODS:
        raise FaultError(FaultCode.UNSUPPORTED_METHOD, f"{name} is not supported.")
    return _METHODS[name](store, *arguments)


def _create_session(store: Store, name: str, password: str) -> str:
    try:
        return _open(store, sign_ins.verify(store, name, password))
    except (CredentialsError, ThrottledError) as refusal:
        raise FaultError(FaultCode.WRONG_CREDENTIALS, str(refusal)) from None


def _open(store: Store, principal: Principal = GUEST) -> str:
    id = secrets.token_urlsafe(24)
    with store.write() as tx:
        tx.connection.execute(delete(sessions).where(sessions.c.expires < tx.now))
        if tx.connection.execute(select(func.count()).select_from(sessions)).scalar_one() >= _MOST_SESSIONS:
            raise FaultError(FaultCode.FAILURE, "There are too many sessions. Try again later.")
        row = {"digest": sign_ins.digest(id), "principal": principal.id, "set_size": _SET_SIZE, "most": 0}
        tx.connection.execute(insert(sessions).values(**row, expires=tx.now + _SESSION_MILLISECONDS))
    return id


def _destroy_session(store: Store, id: str) -> None:
    with store.write() as tx:
        tx.connection.execute(delete(sessions).filter_by(digest=_session(tx, id).digest))


def _set_query_language(store: Store, id: str, language: str) -> None:
    with store.read() as tx:
        _session(tx, id)
    if language.strip().lower() != "vsql":
        raise FaultError(FaultCode.UNSUPPORTED_LANGUAGE, f"Queries are in VSQL, not {quoted(language)}.")


def _set_results_format(store: Store, id: str, name: str) -> None:
    with store.read() as tx:
        _session(tx, id)
    if name.strip().lower() not in ("lom", lom_writer.NAMESPACE.lower()):
        raise FaultError(FaultCode.UNSUPPORTED_FORMAT, f"Results are in LOM, not {quoted(name)}.")


def _set_results_set_size(store: Store, id: str, size: str) -> None:
    with store.write() as tx:
        own = update(sessions).filter_by(digest=_session(tx, id).digest)
        tx.connection.execute(own.values(set_size=_number(size, FaultCode.INVALID_SET_SIZE, 1, _LARGEST_SET)))


def _set_max_query_results(store: Store, id: str, most: str) -> None:
    with store.write() as tx:
        own = update(sessions).filter_by(digest=_session(tx, id).digest)
        tx.connection.execute(own.values(most=_number(most, FaultCode.INVALID_MAXIMUM, 0)))


def _count(store: Store, id: str, statement: str) -> int:
    with store.read() as tx:
        session = _session(tx, id)
        tx = _on_behalf(tx, session)
        total = reading.count(tx, *_matching(tx, statement))
    return min(total, session.most or total)


def _query(store: Store, id: str, statement: str, start: str) -> str:
    total = _count(store, id, statement)
    offset = _number(start, FaultCode.INVALID_START, 1, max(total, 1)) - 1
    results = etree.Element("results", cardinality=str(total))
    with store.read() as tx:
        session = _session(tx, id)
        tx, limit = _on_behalf(tx, session), min(session.set_size, total - offset)
        for entry in reading.where(tx, *_matching(tx, statement), limit=limit, offset=offset):
            results.append(lom_writer.write(reading.merged(tx, entry), entry.resource, []))
    return etree.tostring(results, encoding="unicode")


def _session(tx: Transaction, id: str) -> Row[Any]:
    query = select(sessions).filter_by(digest=sign_ins.digest(id.strip())).where(sessions.c.expires >= tx.now)
    session = tx.connection.execute(query).first()
    if session is None:
        raise FaultError(FaultCode.NO_SUCH_SESSION, "There is no such session. A session lasts an hour.")
    return session


def _on_behalf(tx: Transaction, session: Row[Any]) -> Transaction:
    return tx.acting_as(users.principal_for(tx, session.principal))


def _matching(tx: Transaction, statement: str) -> list[ColumnElement[bool]]:
    try:
        query = parse_xml(statement[:_LONGEST_QUERY], "The query")
    except InputError as error:
        raise FaultError(FaultCode.INVALID_QUERY, str(error)) from None
    words = " ".join(map(elements.content, query.iterfind("{*}term"))).strip()
    if elements.split_tag(query)[1] != "simpleQuery" or not words:
        raise FaultError(
            FaultCode.INVALID_QUERY, "A query looks like <simpleQuery><term>tides</term></simpleQuery>."
        )
    return [text_condition(tx, words), entries.c.graph_type.in_(RECORD_TYPES), ~entries.c.sealed]


def _number(text: str, code: FaultCode, lowest: int, highest: int = 2**31 - 1) -> int:
    if not (re.fullmatch(r"\s*[0-9]{1,10}\s*", text) and lowest <= int(text) <= highest):
        raise FaultError(code, f"{quoted(text)} is not a number from {lowest} to {highest}.")
    return int(text)


_METHODS: dict[str, Callable[..., object]] = {
    "createSession": _create_session,
    "createAnonymousSession": _open,
    "destroySession": _destroy_session,
    "setQueryLanguage": _set_query_language,
    "setResultsFormat": _set_results_format,
    "setResultsSetSize": _set_results_set_size,
    "setMaxQueryResults": _set_max_query_results,
    "getTotalResultsCount": _count,
    "synchronousQuery": _query,
}
