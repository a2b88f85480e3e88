"""The two examples of Eckert, Garijo and Panzer, "Extending DCAM for Metadata Provenance", section 4."""

from tests.helpers.contexts import TURTLE, ok, turtle

CREATOR = "http://purl.org/dc/elements/1.1/creator"


def annotate(server, entry, properties, **parameters):
    made = server.admin.post(
        entry.at("annotations"), turtle(f"<> {properties} ."), headers=TURTLE, params=parameters
    )
    return ok(made).headers["Location"]


def holders(client, subject, predicate, **value):
    found = ok(
        client.get("store/provenance", params={"subject": subject, "predicate": predicate, **value})
    ).json()
    return {holder["descriptionSet"]: holder["annotationSets"] for holder in found}


def test_leonardo_made_the_mona_lisa_and_the_bnf_made_its_record(server, public):
    painting = {"entrytype": "link", "resource": "urn:ex:MonaLisa"}
    record = public.add("dc:creator ex:LeonardoDaVinci ; dc:format ex:Painting", **painting)
    unannotated = public.add("dc:creator ex:LeonardoDaVinci", **painting)
    public.add("dc:creator ex:LeonardoDaVinci")
    annotate(server, record, "dc:creator ex:BnF")

    found = holders(server.guest, "urn:ex:MonaLisa", CREATOR, object="urn:ex:LeonardoDaVinci")
    assert {uri: [each["graph"] for each in sets] for uri, sets in found.items()} == {
        record.metadata: [{record.metadata: {CREATOR: [{"type": "uri", "value": "urn:ex:BnF"}]}}],
        unannotated.metadata: [],
    }
    discovery = f"""SELECT ?ds ?p ?o {{
        GRAPH ?ds {{ <urn:ex:MonaLisa> <{CREATOR}> <urn:ex:LeonardoDaVinci> }}
        GRAPH ?as {{ ?ds ?p ?o . ?as a <urn:scart:dcprov:AnnotationSet> }} }}"""
    table = server.guest.get("store/sparql", params={"query": discovery, "output": "csv"}).text
    assert table.split() == ["ds,p,o", f"{record.metadata},{CREATOR},urn:ex:BnF"]


def test_the_travel_guides_annotations_are_annotated_in_turn(server, public):
    guide = public.add('dc:date "2011-05-27"^^xsd:date ; dc:creator ex:PacoNadal ; dc:rights "El País"')
    first = annotate(server, guide, "dc:creator ex:PrisaDigital ; dc:publisher ex:UPM")
    second = annotate(server, guide, "ex:createdBy ex:Pubby", about=first)
    third = annotate(server, guide, 'ex:checked "yes"', about=second)

    rights = (server.guest, guide.resource, "http://purl.org/dc/elements/1.1/rights")
    sets = holders(*rights, literal="El País")[guide.metadata]
    assert [(each["uri"], each["about"]) for each in sets] == [
        (first, guide.metadata),
        (second, first),
        (third, second),
    ]
    assert holders(*rights, literal="El País", lang="es") == {}
    on_annotation = holders(server.guest, guide.metadata, CREATOR, object="urn:ex:PrisaDigital")
    assert [each["uri"] for each in on_annotation[first]] == [second, third]

    assert server.guest.delete(second).status_code == 401
    assert server.admin.put(first, b"", headers=TURTLE, params={"about": third}).status_code == 400
    ok(server.admin.delete(second))
    assert [each["uri"] for each in server.guest.get(guide.at("annotations")).json()] == [first]
