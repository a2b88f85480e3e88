import gzip
import socket
import threading
import time
from ipaddress import ip_address

import pytest

from registry_server.fetching import Fetcher, RefusedAddressError, is_public
from tests.helpers.oai_sources import serving
from vocab.errors import InputError, LimitError

GUARDED = Fetcher(30, 1000)
TRUSTING = Fetcher(30, 1000, ("127.0.0.1",))


@pytest.mark.parametrize(
    "address",
    [
        *("127.0.0.1", "0.0.0.0", "10.1.2.3", "172.16.0.1", "192.168.1.1", "169.254.0.1", "100.64.0.1"),
        *("224.0.0.1", "::", "::1", "fe80::1", "fd00::1", "fec0::1", "::ffff:10.0.0.1", "::127.0.0.1"),
        *("64:ff9b::10.0.0.1", "64:ff9b:1::1", "2002:7f00:1::"),
    ],
)
def test_these_are_not_public(address):
    assert not is_public(ip_address(address))


@pytest.mark.parametrize("address", ["93.184.216.34", "2606:2800:220:1::1", "::ffff:93.184.216.34"])
def test_these_are_public(address):
    assert is_public(ip_address(address))


@pytest.mark.parametrize("host", ["127.0.0.1", "localhost", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"])
def test_loopback_is_refused_however_it_is_spelled(host):
    asked = []
    with serving(asked.append) as address, pytest.raises(RefusedAddressError, match="SCART_FETCH_ALLOW"):
        GUARDED.get(address.replace("127.0.0.1", host))
    assert asked == []


@pytest.mark.parametrize("allowed", ["127.0.0.1", "127.0.0.0/8"])
def test_the_operator_can_allow_an_address_or_a_network(allowed):
    with serving(lambda request: f"{request.headers['Host']} {request.path}".encode()) as address:
        reply = Fetcher(30, 1000, ("intranet", allowed)).get(address + "/a b?c=d")
    assert reply.data.decode() == f"{address.removeprefix('http://')} /a%20b?c=d"


def test_a_redirect_is_guarded_as_the_first_address_is():
    asked = []
    with (
        serving(lambda request: asked.append(request.path) or b"inner") as inner,
        serving(lambda request: (302, {"Location": inner + "/secret"}, b"")) as outer,
    ):
        named = outer.replace("127.0.0.1", "localhost")
        with pytest.raises(RefusedAddressError):
            GUARDED.trusting(named).get(named)
        assert asked == []
        assert TRUSTING.get(outer).url == inner + "/secret"


def test_a_name_is_looked_up_once_so_that_its_answer_cannot_change(monkeypatch):
    looked_up, real = [], socket.getaddrinfo

    def look_up(host, *arguments, **options):
        looked_up.append(host)
        return real("127.0.0.1", *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    with serving(lambda request: b"here") as address:
        assert TRUSTING.get(address.replace("127.0.0.1", "maps.example")).data == b"here"
    assert looked_up.count("maps.example") == 1


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((302, {"Location": "/again"}, b""), "redirected more than 5 times"),
        ((302, {"Location": "file:///records.xml"}, b""), "not an address that starts with http"),
        ((200, {"Content-Length": 500}, b"short"), "broke off its answer"),
    ],
)
def test_a_failure_says_why_and_repeats_no_key(answer, cause):
    with serving(lambda request: answer) as address, pytest.raises(InputError, match=cause) as raised:
        TRUSTING.get(address + "/?key=secret")
    assert "secret" not in str(raised.value)


@pytest.mark.parametrize(
    "answer",
    [b"x" * 1001, (200, {"Content-Encoding": "gzip"}, gzip.compress(bytes(500_000)))],
    ids=["plain", "packed"],
)
def test_an_answer_past_the_size_limit_is_refused(answer):
    with serving(lambda request: answer) as address, pytest.raises(LimitError):
        TRUSTING.get(address)


@pytest.mark.parametrize("start", [b"HTTP/1.0 200 OK\r\nX-Slow: ", b"HTTP/1.0 200 OK\r\n\r\n"])
def test_a_server_that_drips_its_answer_runs_out_of_time(start):
    def drip(request):
        request.wfile.write(start)
        for _ in range(900):
            request.wfile.write(b"x")
            time.sleep(0.05)

    with serving(drip) as address, pytest.raises(InputError, match=r"within 0\.3 seconds"):
        Fetcher(0.3, 1000, ("127.0.0.1",)).get(address)


@pytest.mark.parametrize(("scheme", "port"), [("http", 80), ("https", 443)])
def test_each_address_is_dialled_as_it_was_checked_at_the_schemes_port(monkeypatch, scheme, port):
    addresses, dialled = ["::1", "::ffff:7f00:1", "127.0.0.1"], []

    def refuse(address, *_, **__):
        dialled.append(address)
        raise ConnectionRefusedError

    monkeypatch.setattr(socket, "getaddrinfo", lambda *_, **__: [(0, 0, 0, "", (a, 0)) for a in addresses])
    monkeypatch.setattr("urllib3.util.connection.create_connection", refuse)
    with pytest.raises(InputError, match="could not be reached"):
        Fetcher(30, 1000, ("maps.example",)).get(f"{scheme}://maps.example/oai")
    assert dialled == [(address, port) for address in addresses]


def test_a_host_whose_first_address_is_ipv6_is_fetched_from(monkeypatch):
    try:
        listener = socket.create_server(("::1", 0), family=socket.AF_INET6)
    except OSError:
        pytest.skip("This machine has no IPv6 loopback")
    port, real = listener.getsockname()[1], socket.getaddrinfo

    def answer():
        with listener, listener.accept()[0] as connection:
            connection.recv(10_000)
            connection.sendall(b"HTTP/1.0 200 OK\r\n\r\nhere")

    def look_up(host, asked, *arguments, **options):
        """The test's own port stands in for port 80."""
        assert (host, asked) in (("maps.example", None), ("::1", 80))
        return real("::1", port, *arguments, **options)

    threading.Thread(target=answer, daemon=True).start()
    monkeypatch.setattr(socket, "getaddrinfo", look_up)
    assert Fetcher(30, 1000, ("::1",)).get("http://maps.example/").data == b"here"
