import re

import pytest

from registry_server.store.access import Acl
from tests.helpers.contexts import ok, word
from tests.helpers.harvesting import add_link, new_context
from vocab.rdf.namespaces import DC
from vocab.rdf.terms import Literal


def names(client, **parameters):
    return re.findall(
        r'class="name" href="/portfolios/[^>]*>([^<]*)', ok(client.get("search", params=parameters)).text
    )


def test_the_site_finds_the_entries_that_the_reader_may_read_titles_first(server):
    mark, context = word(), new_context(server.store)
    with server.store.write() as tx:
        for number in range(21):
            add_link(tx, context, f"Chart {number:02}", [(DC.description, Literal(f"Of {mark}"))])
        add_link(tx, context, f"Tides <of> {mark}")
        add_link(tx, context, f"Secret {mark}", acl=Acl(admin=["_admin"]))
    assert names(server.guest, q=mark[:-1]) == [
        f"Tides &lt;of&gt; {mark}",
        *(f"Chart 0{n}" for n in range(4)),
    ]
    assert "22 results" in server.guest.get("search", params={"q": mark}).text
    assert names(server.guest, q=mark, kind="entry", page=2) == ["Chart 19", "Chart 20"]
    assert names(server.guest, q=mark, kind="element") == []
    assert (names(server.guest, q=f"secret {mark}"), names(server.admin, q=f"secret {mark}")) == (
        [],
        [f"Secret {mark}"],
    )


@pytest.mark.parametrize("typed", ['"', "a:b (*", "%_\\", "\x00a", "x " * 500])
def test_whatever_is_typed_is_only_words(server, typed):
    assert server.guest.get("search", params={"q": typed, "kind": "entry"}).status_code == 200
