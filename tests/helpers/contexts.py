"""Contexts and entries on a test server, made and changed over HTTP as a client would."""

import contextlib
import secrets
import time
from pathlib import Path

from vocab.files import Source
from vocab.rdf.json_output import as_rdf_json
from vocab.rdf.namespaces import PREFIXES
from vocab.rdf.reading import read_rdf

ES = PREFIXES["es"]
TITLE = PREFIXES["dcterms"] + "title"
JSON = {"Accept": "application/json"}
TURTLE = {"Content-Type": "text/turtle"}
_PREFIXES = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in {**PREFIXES, "ex": "urn:ex:"}.items())


def word():
    return "w" + secrets.token_hex(5)


def turtle(text):
    return (_PREFIXES + text).encode()


def graph(text):
    return read_rdf(Source("test", turtle(text))).graph


def ok(response):
    assert response.ok, f"{response.status_code} {response.text}"
    return response


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (outcome := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return outcome


def sandbox_is_busy(server):
    """Whether a process that the server started is running, rather than waiting for work."""
    for path in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, parent, *_ = path.read_text().rpartition(")")[2].split()
            if (state, int(parent)) == ("R", server.process.pid):
                return True
    return False


class Entry:
    def __init__(self, server, uri, resource=None):
        self.server, self.uri, self.id = server, uri, uri.rpartition("/")[2]
        self.metadata, self.cached = self.at("metadata"), self.at("cached-external-metadata")
        self.resource = resource or self.at("resource")

    def at(self, part):
        return self.uri.replace("/entry/", f"/{part}/")

    def whole(self, client=None, **parameters):
        return ok((client or self.server.admin).get(self.uri + "?includeAll", params=parameters)).json()

    def title(self, client=None):
        values = self.whole(client).get("metadata", {}).get(self.resource, {}).get(TITLE)
        return values and values[0]["value"]

    def describe(self, properties, client=None, headers=(), **parameters):
        """`properties` is Turtle, without the subject."""
        body = turtle(f"<{self.resource}> {properties} .")
        return (client or self.server.admin).put(
            self.metadata, body, headers=TURTLE | dict(headers), params=parameters
        )

    def share(self, client=None, flags="", **permissions):
        """Replace the rules, as in `share(mread="_guest", admin=ann.id)`."""
        info = self.whole()["info"]
        for properties in info.values():
            properties.pop(ES + "read", None)
            properties.pop(ES + "write", None)
        for name, id in permissions.items():
            subject = (
                self.uri if name in ("admin", "read") else {"m": self.metadata, "r": self.resource}[name[0]]
            )
            principal = {"type": "uri", "value": f"{self.server.url}store/_principals/resource/{id}"}
            info.setdefault(subject, {})[ES + ("read" if "read" in name else "write")] = [principal]
        return ok((client or self.server.admin).put(self.uri + flags, json=info))


class Context(Entry):
    def __init__(self, server):
        made = ok(server.admin.post("store/_contexts?graphtype=context"))
        super().__init__(server, made.headers["Location"], f"{server.url}store/{made.json()['entryId']}")

    def post(self, properties=None, client=None, cached=None, content=None, **parameters):
        subject = parameters.get("resource", f"{self.resource}/resource/_newId")
        body = {
            key: as_rdf_json(graph(f"<{subject}> {text} ."))
            for key, text in {"metadata": properties, "cached-external-metadata": cached}.items()
            if text
        }
        if parameters.get("entrytype", "").endswith("reference"):
            parameters.setdefault("cached-external-metadata", "https://elsewhere.example/record")
        return (client or self.server.admin).post(
            self.resource, params=parameters, json=body | {"resource": content}
        )

    def add(self, *arguments, **parameters):
        made = ok(self.post(*arguments, **parameters))
        return Entry(self.server, made.headers["Location"], parameters.get("resource"))

    def search(self, query, client=None, **parameters):
        within = "context:" + self.resource.replace(":", r"\:")
        parameters = {"type": "solr", "query": query, "filterQuery": within, **parameters}
        return (client or self.server.admin).get("store/search", params=parameters)

    def found(self, *arguments, **parameters):
        """The ids of the hits."""
        return [
            hit["entryId"] for hit in ok(self.search(*arguments, **parameters)).json()["resource"]["children"]
        ]
