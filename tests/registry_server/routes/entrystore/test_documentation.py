import re
from pathlib import Path

from registry_server.routes.entrystore.routes import ROUTES

MANUAL = (Path(__file__).parents[4] / "docs" / "store.md").read_text()


def test_the_manual_lists_every_route_with_its_methods():
    listed = {
        route.replace("{c}", "{context}").replace("{e}", "{id}"): set(methods.split(", "))
        for routes, methods in re.findall(r"^\| (`.*?`) \| ([A-Z, ]+) \|", MANUAL, re.MULTILINE)
        for route in re.findall("`(.*?)`", routes)
    }
    assert listed == {route: set(handlers) for route, handlers in ROUTES.items()}
