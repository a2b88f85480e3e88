import pytest

from scart_desktop.editor.application import Application
from scart_desktop.editor.problems.check_worker import CheckWorker
from scart_desktop.editor.search.catalogues import file_source
from tests.helpers.editor_driver import activate, close_all, garbage_collected_here
from vocab.editing.create import new_profile
from vocab.model import Text
from vocab.model.minting import new_document

_BOATS = """
@prefix : <https://boats.example/terms/> .
@prefix dcterms: <http://purl.org/dc/terms/> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix skos: <http://www.w3.org/2004/02/skos/core#> .

: a owl:Ontology ; dcterms:title "Boat terms"@en ; dcterms:publisher "Harbour Museum" ;
    owl:versionInfo "2.1" .
:mast a rdf:Property ; rdfs:label "Mast height"@en, "Masthöhe"@de ; rdfs:comment "How <b>tall</b> it is."@en .
:hull a rdf:Property ; rdfs:label "Hull"@en ; rdfs:comment "What the boat is made of."@en .
:port a rdf:Property ; rdfs:label "Home port"@en ; rdfs:comment "Where the boat lies."@en .
:Boat a rdfs:Class ; rdfs:label "Vessel"@en .
:woods a skos:ConceptScheme ; dcterms:title "Woods"@en .
:oak a skos:Concept ; skos:inScheme :woods ; skos:prefLabel "Oak"@en .
:larch a skos:Concept ; skos:inScheme :woods ; skos:prefLabel "Larch"@en .
"""


@pytest.fixture(scope="module", autouse=True)
def _garbage():
    with garbage_collected_here():
        yield


@pytest.fixture(scope="session")
def check_worker():
    shared = CheckWorker()
    yield shared
    shared.stop()


@pytest.fixture
def boats(tmp_path):
    path = tmp_path / "boats.ttl"
    path.write_text(_BOATS, encoding="utf-8")
    return path


@pytest.fixture
def editor(qtbot, check_worker, boats):
    """The application, searching one local file."""
    application = Application(check_worker)
    application.sources.set_in_use(application.sources.all[0], False)
    application.sources.add(file_source(boats))
    yield application
    close_all(application)


@pytest.fixture
def window(editor):
    """The worked example."""
    opened = editor.open_example()
    opened.resize(1400, 900)
    opened.banner.hide()
    activate(opened.workspace.tree)
    return opened


@pytest.fixture
def blank(editor):
    document = new_document("https://museum.example/", Text.of("Museum"))
    document.apply(new_profile(document, Text.of("Exhibits", "en")))
    return editor.show_document(document)
