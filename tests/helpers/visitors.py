"""The portfolios' pages over HTTP, with forms sent as a browser without scripts sends them."""

import re
from urllib.parse import parse_qs, urljoin, urlsplit

import lxml.html

from registry_server.store.access import ADMIN
from registry_server.store.editing import creating
from registry_server.store.entries import reading
from registry_server.store.entries.model import EntryType
from tests.helpers.contexts import graph, word


def words(element):
    return " ".join(element.text_content().split())


class Visitor:
    def __init__(self, server, client):
        self.server, self.client = server, client

    def open(self, path, **query):
        return Page(self, self.client.get(path, params=query, headers={"Accept": "text/html"}))

    def post(self, path, **fields):
        """What no page offers to this visitor, but with their own CSRF token."""
        self.open("sign-in")
        return Page(self, self.client.post(path, data={"csrf": self.client.cookies["scart_csrf"], **fields}))


class Page:
    def __init__(self, visitor, response):
        self.visitor, self.response = visitor, response
        self.status, self.url = response.status_code, response.url
        assert self.status < 500, response.text
        source = re.sub(r"\r\n?", "\n", response.content.decode()).replace("\0", "\ufffd")
        # Browsers drop the first line break of a text area.
        self.root = lxml.html.fromstring(re.sub(r"(<textarea[^>]*>)\n", r"\1", source))
        self._files = []

    @property
    def text(self):
        return words(self.root.xpath("//main")[0])

    @property
    def details(self):
        return words(self.root.get_element_by_id("details"))

    @property
    def listed(self):
        return [words(each) for each in self.root.xpath("//ul[@class='entries']//*[@class='name']")]

    @property
    def selected(self):
        return parse_qs(urlsplit(self.url).query)["entry"][0]

    @property
    def fields(self):
        return [words(each) for each in self.root.xpath("//*[@class='about']/*[1]")]

    def findings(self, label):
        return " ".join(words(each) for each in self._box(label).xpath("./*/*[@class='box-findings']"))

    def value(self, label):
        return self._control(label).value

    def fill(self, values):
        for label, value in values.items():
            control = self._control(label)
            if control.tag == "select":
                value = next(each.get("value") for each in control.iter("option") if value in words(each))
            if control.get("type") == "file":
                self._files += [(control.name, each) for each in value]
            elif control.get("type") in ("checkbox", "radio"):
                for each in self.root.xpath("//input[@name=$name]", name=control.name):
                    each.attrib.pop("checked", None)
                control.set("checked", "")
            else:
                control.value = value
        return self

    def follow(self, text):
        link = next(each for each in self.root.xpath("//main//a") if text in words(each))
        return self.visitor.open(urljoin(self.url, link.get("href")))

    def press(self, name):
        buttons = self.root.xpath("//main//button")
        button = next((each for each in buttons if name == (each.get("aria-label") or words(each))), None)
        assert button is not None, (name, [words(each) for each in buttons])
        form = next(button.iterancestors("form"))
        sent = [(key, value.replace("\n", "\r\n")) for key, value in form.form_values()]
        sent += [(button.get("name"), button.get("value"))] if button.get("name") else []
        client, url = self.visitor.client, urljoin(self.url, form.action)
        if form.method == "GET":
            return Page(self.visitor, client.get(url, params=sent))
        return Page(self.visitor, client.post(url, data=sent, files=self._files))

    def _box(self, label):
        return self.root.xpath("//*[*[@class='about']/*[1][.=$label]]", label=label)[-1]

    def _control(self, label):
        """The last of that name, which in a ring of descriptions is the innermost."""
        if named := self.root.xpath(
            "//main//*[self::input|self::select|self::textarea][@aria-label=$l]", l=label
        ):
            return named[-1]
        found = next(
            (each for each in self.root.xpath("//main//label") if words(each).startswith(label)), None
        )
        assert found is not None, (label, self.text)
        return found.for_element if found.get("for") else found.find("input")


class Portfolio:
    """A new one, private to its owner."""

    def __init__(self, owner, profile=""):
        self.owner, self.store, self.title = owner, owner.server.store, word()
        self.url = owner.post("portfolios", title=self.title, profile=profile).url
        self.id = self.url.rpartition("/")[2]

    def open(self, path="", visitor=None, **query):
        return (visitor or self.owner).open(self.url + path, **query)

    def edit(self, id, visitor=None):
        return self.open(f"/entries/{id}/edit", visitor)

    def add(self, said, resource=None, **more):
        """A link with this Turtle, less its subject, or with this graph. Gives its id."""
        resource = resource or f"https://example.org/{word()}"
        metadata = graph(f"<{resource}> {said} .") if isinstance(said, str) else said
        with self.store.write(ADMIN) as tx:
            more = {"entry_type": EntryType.LINK, "tolerate": True} | more
            return creating.create(tx, self.id, resource=resource, metadata=metadata, **more).id

    def add_book(self, title, more=""):
        return self.add(f'a <https://example.org/Book> ; dcterms:title "{title}"@en ; {more}')

    def entry(self, id):
        with self.store.read(ADMIN) as tx:
            return reading.find(tx, self.id, id)

    def metadata(self, id):
        with self.store.read(ADMIN) as tx:
            return reading.metadata(tx, self.entry(id))

    def values(self, id, predicate):
        return list(self.metadata(id).objects(self.entry(id).resource, predicate))

    def share(self, name, level, id=None):
        page = self.open(entry=id, view="sharing") if id else self.open("/sharing")
        return page.fill({"Share with a user": name, "What they can do": f"Can {level}"}).press("Share")

    def enforce(self):
        self.open("/settings").fill({"Refuse it": True}).press("Save policy")
