from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from tests.helpers.oai_sources import deleted, error, identify, page, record, repository, serving
from vocab.download import Reply
from vocab.errors import InputError
from vocab.xml.oai.client import Client
from vocab.xml.oai.records import harvest_records

FIRST = {"metadataPrefix": "oai_dc", "set": "sea charts", "from": ""}


def scripted(*replies):
    replies, asked, waits = list(replies), [], []

    def transport(url):
        asked.append(url)
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        return reply if isinstance(reply, Reply) else Reply(200, reply)

    return Client("https://maps.example/oai", transport, waits.append), asked, waits


def test_a_token_is_sent_alone_and_an_empty_one_ends_the_list():
    client, asked, _ = scripted(page(record(1), token="a&amp;b+c"), page(record(2), token=" "))
    assert [len(each.items) for each in client.records(FIRST)] == [1, 1]
    assert [url.partition("?")[2] for url in asked] == [
        "verb=ListRecords&metadataPrefix=oai_dc&set=sea+charts",
        "verb=ListRecords&resumptionToken=a%26b%2Bc",
    ]


def test_a_repeated_token_is_an_error_after_its_page():
    client, _, _ = scripted(
        page(record(1), token="a"), page(record(2), token="b"), page(record(3), token="a")
    )
    arrived = []
    with pytest.raises(InputError, match="repeated a resumption token"):
        arrived.extend(client.records(FIRST))
    assert len(arrived) == 3


def test_a_busy_repository_is_given_the_time_that_it_asks_for():
    soon = format_datetime(datetime.now(UTC) + timedelta(seconds=600), usegmt=True)
    busy = [Reply(503, b"", {"retry-after": value}) for value in ("7", soon, "soon")]
    client, _, waits = scripted(*busy, page(record(1)))
    assert len(list(client.records(FIRST))) == 1
    assert waits == [7, pytest.approx(600, abs=60), 8]


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (Reply(503, b"", {"retry-after": "1"}), "still busy after 6 tries"),
        (Reply(503, b"", {"retry-after": "86400"}), "left alone for 24.0 hours"),
        (Reply(404, b"<html/>"), "status 404"),
        (Reply(200, b"<html/>"), "not OAI-PMH"),
        (Reply(422, error("cannotDisseminateFormat")), "does not offer this metadata format"),
        (Reply(200, identify()), "answered ListRecords with Identify"),
    ],
)
def test_a_failure_says_why(reply, cause):
    with pytest.raises(InputError, match=cause):
        list(scripted(reply)[0].records(FIRST))


@pytest.mark.parametrize(
    ("granularity", "expected"),
    [("YYYY-MM-DD", "2024-03-05"), ("YYYY-MM-DDThh:mm:ssZ", "2024-03-05T10:00:00Z")],
)
def test_dates_are_given_at_the_granularity_of_the_source(granularity, expected):
    assert scripted(identify(granularity))[0].identify().datestamp("2024-03-05T10:00:00Z") == expected


def test_an_address_gives_every_record_of_every_page():
    with repository({"": page(record(1), deleted(2), token="next"), "next": page(record(3))}) as source:
        *records, closing = harvest_records(source.url)
        assert [each.name for each in records] == ["oai:maps.example:1", "oai:maps.example:3"]
        assert "1 deleted record" in closing.notes[0]
        list(harvest_records(source.url + "?verb=ListRecords&metadataPrefix=lom&set=maps"))
        assert source.lists[2] == {"verb": "ListRecords", "metadataPrefix": "lom", "set": "maps"}


def test_an_expired_token_keeps_what_arrived_and_says_that_it_is_partial():
    arrived = []
    with repository({"": page(record(1), token="old")}) as source, pytest.raises(InputError, match="partial"):
        arrived.extend(harvest_records(source.url))
    assert [each.resource for each in arrived] == ["https://maps.example/sheet/1"]


def test_an_address_of_something_else_is_left_to_other_readers():
    with serving(lambda request: b"<urn:a> <urn:b> <urn:c> .") as address:
        assert harvest_records(address + "/books") is None
    assert harvest_records("https://maps.example/books.ttl", transport=pytest.fail) is None
    assert harvest_records("books.xml", transport=pytest.fail) is None
