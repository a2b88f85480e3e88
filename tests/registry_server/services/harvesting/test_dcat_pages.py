import pytest

from registry_server.services.harvesting.refresh import refresh
from registry_server.services.linked_data.dcat_catalog import DCAT
from registry_server.store.access import SYSTEM
from tests.helpers.contexts import turtle
from tests.helpers.harvesting import harvest, held, new_context
from tests.helpers.oai_sources import serving
from tests.helpers.servers import open_registry
from vocab.errors import InputError
from vocab.rdf.namespaces import DCTERMS, FOAF
from vocab.rdf.terms import Literal

TOWN = 'ex:town a foaf:Agent ; foaf:name "Visby" .'


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with open_registry(tmp_path_factory.mktemp("data")) as opened:
        yield opened


@pytest.fixture
def context(store):
    return new_context(store)


def dataset(name, more=""):
    return f"""ex:catalog a dcat:Catalog ; dcterms:title "Portal" ; dcat:dataset ex:{name} . {TOWN}
        ex:{name} a dcat:Dataset ; dcterms:title "{name}" ; dcterms:publisher ex:town ; {more} ."""


def page(*parts, view=""):
    paging = f"[] a hydra:PagedCollection ; {view} ." if view else ""
    return turtle(f"@prefix hydra: <http://www.w3.org/ns/hydra/core#> . {' '.join(parts)} {paging}")


def portal(pages):
    """Answers by the parameter `page`, and like a real one ignores any other."""
    return serving(lambda request: pages.get(request.path.partition("page=")[2], (404, {}, b"")))


def cached(entry):
    return entry.addresses.unpack(entry.packed_cached)


@pytest.mark.parametrize("link", ['hydra:nextPage "?page=2"', "hydra:next <?page=2>"])
def test_each_dataset_becomes_an_entry_with_its_parts_and_goes_when_it_vanishes(store, context, link):
    files = ['[ dcterms:title "CSV" ]', '[ dcterms:title "JSON" ]']
    cited = 'dcterms:source ex:b . ex:b a dcat:Dataset ; dcterms:title "only cited"'
    second = page(dataset("c", cited), "ex:stray ex:p 1 . [] a dcat:CatalogRecord ; foaf:primaryTopic ex:c .")
    pages = {
        "": page(dataset("a", f"dcat:distribution {', '.join(files)}"), dataset("b"), view=link),
        "2": second,
    }
    with portal(pages) as url:
        done = harvest(store, context, url)
        assert (done.name, done.protocol, done.outcome) == ("Portal", "dcat", "complete")
        assert [note.split()[0].strip('“”"') for note in done.tally.notes] == ["urn:ex:stray"]
        entries = held(store, context)
        assert entries.keys() == {"a", "b", "c"}
        assert len(cached(entries["a"]).subjects(DCTERMS["title"])) == 3
        assert cached(entries["c"]).subjects(FOAF.primaryTopic)
        assert all(("urn:ex:town", FOAF.name, Literal("Visby")) in cached(each) for each in entries.values())
        with pytest.raises(InputError, match="run its harvest"):
            refresh(store, SYSTEM, context, entries["a"].id)

        pages[""] = page(dataset("a", f"dcat:distribution {', '.join(reversed(files))}"), view=link)
        again = harvest(store, context, url).tally
    assert (again.counts, again.vanished_names) == ({"unchanged": 2}, ["urn:ex:b"])


@pytest.mark.parametrize(
    ("first", "outcome", "said"),
    [
        (page(dataset("a"), view="hydra:totalItems 2"), "short", "1 of the 2 records"),
        (page(dataset("a"), view="hydra:next <?page=9>"), "partial", "status 404"),
        (page(dataset("a"), view="hydra:next <?page=>"), "partial", "never end"),
        (page(dataset("a"), view='hydra:next "http://["'), "failed", "no address"),
        (page(dataset("a"), "ex:catalog dcat:dataset ex:b ."), "complete", "listed, but not described"),
        (page("ex:catalog a dcat:Catalog ."), "empty", "lists no datasets"),
        (page(TOWN), "failed", "no catalogue or dataset"),
        (b"<html><body>Down for repairs</body></html>", "failed", "web page"),
    ],
    ids=["short", "page missing", "circle", "bad link", "only listed", "empty", "other RDF", "page"],
)
def test_a_catalogue_that_is_not_whole_says_so_and_withdraws_nothing(store, context, first, outcome, said):
    pages = {"": page(dataset("a"), dataset("b"))}
    with portal(pages) as url:
        harvest(store, context, url)
        pages[""] = first
        done = harvest(store, context, url)
    assert done.outcome == outcome
    assert said in (done.message or done.tally.problems[0])
    assert held(store, context).keys() == {"a", "b"}


def test_a_dataset_without_an_iri_is_known_again_by_its_identifier(store, context):
    pages = {}
    with portal(pages) as url:
        for title, counts in (("Old", {"added": 1}), ("New", {"updated": 1})):
            pages[""] = page(f'[] a dcat:Dataset ; dcterms:identifier "7" ; dcterms:title "{title}" .')
            assert harvest(store, context, url).tally.counts == counts


def test_a_published_example_keeps_every_dataset(store, context, corpus):
    with portal({"": (corpus / "shacl/dcat-ap-2.1.1/examples/example2.nt").read_bytes()}) as url:
        done = harvest(store, context, url)
    assert (done.outcome, done.tally.skipped) == ("complete", 0)
    assert any(cached(entry).subjects(DCAT.distribution) for entry in held(store, context).values())
