"""Pages without a browser, for the many checks that need no layout and no script."""

from urllib.parse import urlencode, urljoin

import lxml.html

from tests.helpers.servers import PASSWORD, Client


def term(iri, **more):
    return "term?" + urlencode({"iri": iri, **more})


def parse(response):
    return lxml.html.fromstring(response.text)


def texts(tree, path):
    return [" ".join(each.text_content().split()) for each in tree.xpath(path)]


class Reader(Client):
    """Keeps cookies and asks for HTML, as a browser does."""

    def __init__(self, server, name=None, password=PASSWORD):
        super().__init__(server.url)
        self.headers["Accept"] = "text/html"
        if name:
            self.submit("sign-in", name=name, password=password).raise_for_status()

    def request(self, method, url, **options):
        """A path may have a whole URL in its query."""
        return super().request(method, urljoin(self.url, url), **options)

    def page(self, address, **options):
        response = self.get(address, **options)
        assert response.status_code == 200, (address, response.text)
        return parse(response)

    def submit(self, address, /, files=None, **fields):
        """Post a form with the CSRF token that the site's pages carry."""
        token = self.page("sign-in").xpath("string(//input[@name='csrf']/@value)")
        return self.post(address, data={"csrf": token, **fields}, files=files)
