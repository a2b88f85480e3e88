"""A repository of our own making on loopback, whose answers a test scripts."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit
from xml.sax.saxutils import escape


def envelope(body, date="2024-03-05T10:00:00Z"):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>{date}</responseDate><request>https://maps.example/oai</request>\n{body}</OAI-PMH>"
    ).encode()


def identify(granularity="YYYY-MM-DDThh:mm:ssZ", deletions="no"):
    name = f"<repositoryName>Map room</repositoryName><deletedRecord>{deletions}</deletedRecord>"
    return envelope(f"<Identify>{name}<granularity>{granularity}</granularity></Identify>")


def error(code):
    return envelope(f'<error code="{code}"/>')


def record(number, title=None, fields="", about="", datestamp="2024-01-02"):
    return (
        f"<record><header><identifier>oai:maps.example:{number}</identifier>"
        f"<datestamp>{datestamp}</datestamp></header><metadata>"
        '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/">'
        f"<dc:title>{escape(f'Map {number}' if title is None else title)}</dc:title>{fields}"
        f"<dc:identifier>https://maps.example/sheet/{number}</dc:identifier>"
        f"</oai_dc:dc></metadata>{about}</record>\n"
    )


def deleted(number):
    return (
        f'<record><header status="deleted"><identifier>oai:maps.example:{number}</identifier>'
        "<datestamp>2024-02-01</datestamp></header></record>\n"
    )


def page(*records, token=None, date="2024-03-05T10:00:00Z", size=None):
    announced = f' completeListSize="{size}"' if size else ""
    resumption = "" if token is None else f"<resumptionToken{announced}>{token}</resumptionToken>"
    return envelope(f"<ListRecords>\n{''.join(records)}{resumption}</ListRecords>", date)


class Repository:
    """Answers by resumption token, with "" for the first page. An answer is bytes, a tuple of status, headers
    and bytes, a function that gives either, or a list of answers to use up in turn."""

    def __init__(self, pages=None):
        self.pages = pages or {}
        self.identity = identify()
        self.sets = []
        self.asked = []
        self.last_headers = {}
        self.url = ""

    def answer(self, request):
        arguments = dict(parse_qsl(urlsplit(request.path).query))
        self.asked.append(arguments)
        self.last_headers = request.headers
        if arguments.get("verb") == "Identify":
            return self.identity
        if arguments.get("verb") == "ListSets":
            sets = "".join(f"<set><setSpec>{each}</setSpec></set>" for each in self.sets)
            return envelope(f"<ListSets>{sets}</ListSets>") if sets else error("noSetHierarchy")
        answer = self.pages.get(arguments.get("resumptionToken", ""), error("badResumptionToken"))
        if isinstance(answer, list):
            answer = answer.pop(0) if len(answer) > 1 else answer[0]
        return answer() if callable(answer) else answer

    @property
    def lists(self):
        return [each for each in self.asked if each.get("verb") == "ListRecords"]


@contextmanager
def serving(answer, host="127.0.0.1"):
    """The address of a server that answers each request with `answer(request)`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            result = answer(self)
            if result is not None:
                status, headers, body = result if isinstance(result, tuple) else (200, {}, result)
                self.send_response(status)
                for name, value in {"Content-Length": len(body), **headers}.items():
                    self.send_header(name, value)
                self.end_headers()
                self.wfile.write(body)

        do_POST = do_GET

        def log_message(self, *arguments):
            pass

    server = ThreadingHTTPServer((host, 0), Handler)
    server.handle_error = lambda *arguments: None
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    try:
        yield f"http://{host}:{server.server_port}"
    finally:
        server.shutdown()
        server.server_close()


@contextmanager
def repository(pages=None):
    source = Repository(pages)
    with serving(source.answer) as address:
        source.url = f"{address}/oai"
        yield source
