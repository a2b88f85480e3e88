import pytest
import zeep
from lxml import etree

from registry_server.services.harvesting import remote_search
from registry_server.settings import Settings
from registry_server.store.access import Acl
from registry_server.store.entries.model import EntryType
from tests.helpers.harvesting import add_link, held, new_context
from tests.helpers.oai_sources import serving
from tests.helpers.servers import PASSWORD, Server
from vocab.errors import InputError
from vocab.rdf.terms import Literal

TIDES = "<simpleQuery><term>tide</term><term>tables</term></simpleQuery>"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server")) as started:
        context, ann = new_context(started.store), started.add_user("ann")
        with started.store.write() as tx:
            for year in range(1901, 1906):
                add_link(tx, context, Literal(f"Tide tables {year}", "en"))
            add_link(tx, context, "Times tables")
            add_link(tx, context, "Tide tables, unpublished", acl=Acl(read=[ann.id]))
        yield started


@pytest.fixture(scope="module")
def sqi(server):
    return zeep.Client(server.url + "sqi?wsdl", transport=zeep.Transport(session=server.guest)).service


def years(results):
    return [each.findtext(".//{*}title/{*}string")[-4:] for each in etree.fromstring(results)]


def fault_of(method, *arguments):
    with pytest.raises(zeep.exceptions.Fault) as raised:
        method(*arguments)
    return raised.value.detail.findtext(".//{*}sqiFaultCode")


def test_a_stock_client_pages_through_public_results(sqi):
    session = sqi.createAnonymousSession()
    sqi.setQueryLanguage(session, "VSQL")
    sqi.setResultsFormat(session, "LOM")
    sqi.setResultsSetSize(session, 3)
    assert sqi.getTotalResultsCount(session, TIDES) == 5
    assert [years(sqi.synchronousQuery(session, TIDES, start)) for start in (1, 4)] == [
        ["1901", "1902", "1903"],
        ["1904", "1905"],
    ]
    assert years(sqi.synchronousQuery(session, "<simpleQuery><term>zebra</term></simpleQuery>", 1)) == []
    sqi.setMaxQueryResults(session, 4)
    assert years(sqi.synchronousQuery(session, TIDES, 4)) == ["1904"]
    sqi.destroySession(session)
    assert fault_of(sqi.getTotalResultsCount, session, TIDES) == "SQI_00013"


def test_a_user_finds_what_they_may_read(sqi):
    assert sqi.getTotalResultsCount(sqi.createSession("ann", PASSWORD), TIDES) == 6
    assert fault_of(sqi.createSession, "ann", "wrong") == "SQI_00015"


@pytest.mark.parametrize(
    ("method", "arguments", "code"),
    [
        ("synchronousQuery", (TIDES, 0), 3),
        ("synchronousQuery", (TIDES, 6), 3),
        ("synchronousQuery", ("tide", 1), 4),
        ("getTotalResultsCount", ("<invalid/>",), 4),
        ("setResultsSetSize", (-1,), 5),
        ("setMaxQueryResults", (-1,), 7),
        ("setResultsFormat", ("marc",), 10),
        ("setQueryLanguage", ("xquery",), 11),
        ("asynchronousQuery", (TIDES, "q1"), 12),
    ],
)
def test_faults(sqi, method, arguments, code):
    assert fault_of(sqi[method], sqi.createAnonymousSession(), *arguments) == f"SQI_{code:05}"


def test_as_a_source_we_search_a_target_and_keep_a_hit(server):
    [collection] = remote_search.collections(Settings(sqi_sources=server.url + "sqi")).values()
    total, [record] = collection.search("tide & 1903", 1)
    context = new_context(server.store, None)
    with server.store.write() as tx:
        remote_search.keep(tx, context, collection, record)
    assert (total, held(server.store, context)["Tide tables 1903"].entry_type) == (
        1,
        EntryType.LINK_REFERENCE,
    )
    assert collection.search("zebra", 1) == (0, [])


def test_a_source_that_is_no_target_is_an_error_in_plain_words():
    with (
        serving(lambda request: b"<html/>") as url,
        pytest.raises(InputError, match=r"not a SOAP 1\.1 message"),
    ):
        next(iter(remote_search.collections(Settings(sqi_sources=url)).values())).search("tide", 1)
