import pytest

from registry_server.errors import NotAcceptableError
from registry_server.http.negotiation import wanted_syntax
from vocab.rdf.syntaxes import Syntax


@pytest.mark.parametrize(
    ("accept", "default", "expected"),
    [
        ("", Syntax.TURTLE, Syntax.TURTLE),
        ("*/*", None, None),
        ("application/*", None, Syntax.RDFXML),
        ("text/turtle, text/html", None, Syntax.TURTLE),
        ("*/*, Application/JSON", None, Syntax.JSONLD),
        ("text/html,application/xml;q=0.9,*/*;q=0.8", Syntax.TURTLE, None),
        ("text/turtle;q=0, */*", Syntax.TURTLE, Syntax.RDFXML),
        ("text/html;q=0, text/*", None, Syntax.TURTLE),
        ("text/html, image/gif, *; q=.2, */*; q=.2", Syntax.TURTLE, None),
    ],
)
def test_the_most_specific_range_gives_a_type_its_quality(accept, default, expected):
    assert wanted_syntax(accept, default) is expected


@pytest.mark.parametrize("accept", ["image/png", "*/*;q=0", "text/*, text/html;q=0, text/turtle;q=0"])
def test_nothing_acceptable_is_refused(accept):
    with pytest.raises(NotAcceptableError):
        wanted_syntax(accept, Syntax.TURTLE)
