"""Settings, logs, metrics, stopping, and running behind a proxy."""

import http.client
import json
import os
import re
import signal
import socket
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest
import typer
from prometheus_client.parser import text_string_to_metric_families

from registry_server.commands import app
from registry_server.settings import Settings, flag_for
from tests.helpers.contexts import Context, eventually, ok, turtle
from tests.helpers.postgresql import free_port
from tests.helpers.processes import ForkedServer, run
from tests.helpers.servers import ADMIN_PASSWORD, Client, Server

MANUAL = (Path(__file__).parents[2] / "docs/operations.md").read_text(encoding="utf-8")
SITE = "https://example.org/registry/"


def samples(server, token=None):
    families = text_string_to_metric_families(ok(Client(server.url, token).get("metrics")).text)
    return {
        (sample.name, *(value for _, value in sorted(sample.labels.items()))): sample.value
        for family in families
        for sample in family.samples
    }


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@pytest.fixture(scope="module")
def proxied(tmp_path_factory):
    """With a flag that overrides a variable, and secrets that must stay out of its log."""
    settings = {"base_url": SITE, "request_log": "off", "metrics_token": "scraper-secret"}
    with ForkedServer(tmp_path_factory.mktemp("proxied"), "--request-log", "json", **settings) as server:
        yield server


def test_every_setting_is_documented_with_its_default_and_no_other_is():
    rows = dict(re.findall(r"^\| `(--[a-z-]+)` \|([^|]*)\|", MANUAL, re.MULTILINE))
    wanted = {flag_for(setting.name): str(setting.default) for setting in fields(Settings)}
    assert {flag: default.strip(" `").partition("` ")[0] for flag, default in rows.items()} == wanted


def test_every_command_is_documented():
    commands = typer.main.get_command(app).commands
    names = {*commands, *(f"user {name}" for name in commands["user"].commands)} - {"user"}
    assert set(re.findall(r"^\| `((?:user )?[a-z][a-z-]*)[ `]", MANUAL, re.MULTILINE)) == names


def test_every_metric_is_documented(proxied):
    names = {
        re.sub("_(bucket|count|sum|created)$", "", name) for name, *_ in samples(proxied, "scraper-secret")
    }
    assert set(re.findall(r"^\| `(scart_\w+)", MANUAL, re.MULTILINE)) == names - {"scart_requests"}


@pytest.mark.parametrize(
    ("name", "value", "wanted"),
    [
        ("port", "70000", "at most 65535"),
        ("workers", "0", "at least 1"),
        ("sparql_seconds", "nan", "above 0"),
        ("fetch_seconds", "inf", "finite"),
        ("request_log", "loud", "text, json or off"),
        ("trusted_proxies", "proxy", "addresses such as"),
    ],
)
def test_a_wrong_setting_is_named_whichever_way_it_comes(name, value, wanted, tmp_path):
    variable, data = f"SCART_{name.upper()}", ("--data", tmp_path / "data")
    for status, said in (
        run("serve", *data, flag_for(name), value),
        run("serve", *data, **{variable: value}),
    ):
        assert status == 2
        assert f"{flag_for(name)} ({variable}) must be {wanted}" in said
    assert list(tmp_path.iterdir()) == []


def test_index_gives_a_schema_the_title_that_its_file_lacks(tmp_path):
    (table := tmp_path / "profile.csv").write_text("propertyID\ndct:title\n")
    naming = ("--title", "Sea charts", "--agency", "https://port.example/", "--agency-name", "Port")
    status, said = run("index", table, *naming, "--description", "Ours.", "--data", tmp_path / "data")
    assert (status, "derived" in said) == (0, False)
    assert "Sea charts (https://port.example/) is now at version 1" in said


def test_requests_are_logged_without_secrets(proxied):
    guest, signing_in = proxied.guest, {"auth_username": "admin", "auth_password": ADMIN_PASSWORD}
    session = ok(guest.post("store/auth/cookie", signing_in)).cookies["auth_token"]
    guest.get("store/auth/cookie", params=signing_in)
    guest.get("store/auth/user", auth=("admin", ADMIN_PASSWORD), cookies={"auth_token": session})
    proxied.admin.get("store/search?query=diagnosis")
    guest.get("registry/no%0Awhere", headers={"X-Forwarded-For": "192.0.2.7"})
    log = eventually(lambda: "where" in (text := proxied.log.read_text()) and text)
    for secret in (ADMIN_PASSWORD, session, proxied.admin.token, "diagnosis", "scraper-secret"):
        assert secret not in log
    last = json.loads(log.splitlines()[-1])
    assert last.keys() == {"time", "client", "method", "path", "status", "seconds"}
    assert (last["client"], last["path"], last["status"]) == ("192.0.2.7", "/registry/no%0Awhere", 404)


def test_secret_settings_are_blotted_out_of_errors():
    script = """
import logging
from registry_server.services.operations import logs
from registry_server.settings import Settings
logs.set_up(Settings(database="postgresql://me:pass%2Fword@db/x", europeana_key="the key"))
logging.error("%s", "me:pass%2Fword@db?wskey=the+key\\nforged", exc_info=ValueError("pass/word"))
"""
    log = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stderr
    assert log.partition(" ")[2] == "ERROR me:***@db?wskey=***\n  forged\n  ValueError: ***\n"


def test_metrics_can_be_kept_for_those_with_the_token(proxied):
    for client in (proxied.guest, proxied.admin, Client(proxied.url, "wröng")):
        assert client.get("metrics").status_code == 401
    assert samples(proxied, "scraper-secret")["scart_database_up",] == 1


@pytest.mark.parametrize("prefix", ["registry/", ""], ids=["path kept", "path taken off"])
def test_behind_a_proxy_every_address_is_under_the_base_url(proxied, prefix):
    def ask(method, path, headers=(), **options):
        headers = {"X-Forwarded-Proto": "https", "Accept": "text/html", **dict(headers)}
        return proxied.guest.request(method, prefix + path, headers=headers, allow_redirects=False, **options)

    signing_in = {"auth_username": "admin", "auth_password": ADMIN_PASSWORD}
    cookie = ask("POST", "store/auth/cookie", {"Origin": "https://example.org"}, data=signing_in)
    assert {"Secure", "HttpOnly", "Path=/registry/"} <= set(cookie.headers["Set-Cookie"].split("; "))
    session = {"Cookie": cookie.headers["Set-Cookie"].partition(";")[0], "Origin": "https://example.org"}
    made = ok(ask("POST", "store/_contexts?graphtype=context", session))
    assert made.headers["Location"].startswith(SITE + "store/_contexts/entry/")
    for path in ("account", "schemas/", "api", "portfolios/"):
        assert re.match(f"{SITE}|/registry/", ask("GET", path).headers["Location"]), path
    for path in ("sign-in", "portfolios", "oai?verb=Identify", "api/openapi.json", "sqi?wsdl"):
        page = ok(ask("GET", path)).text
        assert str(proxied.port) not in page
        assert not re.findall(r'(?:href|src|action)="/(?!registry/)[^"]*', page)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_stopped_server_finishes_what_it_has_begun(number, tmp_path):
    with ForkedServer(tmp_path, shutdown_seconds=100, trusted_proxies="192.0.2.1") as server:
        entry = Context(server).add()
        events = server.admin.get("store/events", stream=True)
        body, slow = (
            turtle(f'<{entry.resource}> dcterms:title "Late" .'),
            http.client.HTTPConnection("127.0.0.1", server.port),
        )
        headers = {"Authorization": f"Bearer {server.admin.token}", "Content-Type": "text/turtle"}
        headers |= {"Content-Length": len(body), "X-Forwarded-For": "192.0.2.7", "Expect": "100-continue"}
        slow.request("PUT", "/" + entry.metadata.removeprefix(server.url), headers=headers)
        assert slow.sock.recv(100).startswith(b"HTTP/1.1 100")
        server.store.close()
        os.kill(server.process.pid, number)
        eventually(lambda: not is_listening(server.port))
        slow.send(body)
        assert slow.getresponse().status == 204
        assert (server.process.wait(60), events.text[:6]) == (0, "retry:")
        assert list(server.data.glob("*-wal")) == []
        log = server.log.read_text()
        assert re.search(r"^\S+Z 127.0.0.1 PUT /store/\S+ 204 [\d.]+ms$", log, re.MULTILINE)
        assert "Traceback" not in log
    with server:
        assert entry.title() == "Late"


def test_workers_add_up_their_metrics_and_end_with_a_killed_parent(tmp_path):
    with Server(tmp_path, "--workers", "2") as server:
        workers = set()

        def ask_anew():
            """Until a second process has held the far end of one of our connections."""
            connection = http.client.HTTPConnection("127.0.0.1", server.port)
            connection.request("GET", "/store/nothing/entry/1")
            answers.append(connection.getresponse().status)
            workers.add(holder_of(connection.sock, server.process.pid))
            connection.close()
            return len(workers) == 2

        answers = []
        eventually(ask_anew)
        series = ("scart_requests_total", "store", "read", "4xx")
        eventually(lambda: samples(server)[series] == len(answers))
        for _ in range(3):
            found = samples(server)
            assert found[series] == found["scart_request_seconds_count", "store", "read"] == len(answers)
        os.kill(server.process.pid, signal.SIGKILL)
        eventually(lambda: not is_listening(server.port))


def holder_of(connection, parent):
    """Which of a process's children has the other end of a connection on loopback."""
    ports = [f":{port:04X}" for _, port in (connection.getpeername(), connection.getsockname())]
    table = map(str.split, Path("/proc/net/tcp").read_text().splitlines())
    inode = next(row[9] for row in table if [row[1][-5:], row[2][-5:]] == ports)
    for child in Path(f"/proc/{parent}/task/{parent}/children").read_text().split():
        if f"socket:[{inode}]" in (each.resolve().name for each in Path(f"/proc/{child}/fd").iterdir()):
            return child
    raise AssertionError("No worker holds it")


def test_a_log_that_nobody_reads_holds_up_no_request(tmp_path):
    server = Server(tmp_path, port=(port := free_port()))
    command = [sys.executable, "-m", "registry_server.commands", "serve"]
    with subprocess.Popen(command, env=server.environment, stderr=subprocess.PIPE) as process:
        try:
            assert b"Serving" in process.stderr.readline()
            client = Client(f"http://127.0.0.1:{port}/")
            assert {client.get("store/x/entry/" + "y" * 500).status_code for _ in range(200)} == {404}
            process.terminate()
            assert process.wait(60) == 0
        finally:
            process.kill()
