import gzip
import json
import subprocess
import sys
from dataclasses import replace

from tests.helpers.contexts import ok, turtle, word
from tests.helpers.schemas import new_agency, profile
from tests.helpers.visitors import Visitor
from vocab.formats.large_schemes import MOST_COPIED
from vocab.formats.schemas import write_schema
from vocab.model import Profile, Text
from vocab.rdf.namespaces import DCTERMS


def two_files():
    shape = f"<https://{word()}.example.org/shapes#Map>"
    return [
        (
            "core.ttl",
            turtle(
                f"{shape} a sh:NodeShape ; sh:targetClass ex:Map ; sh:property [ sh:path dcterms:title ] ."
            ),
        ),
        (
            "more.ttl",
            turtle(
                f'{shape} sh:property [ sh:path dcterms:spatial ; sh:name "Area shown" ; sh:minCount 1 ] .'
            ),
        ),
    ]


def published(client, title):
    document = profile(new_agency(), DCTERMS.creator, title=title)
    return ok(client.post("api/schemas", write_schema(document))).json()["url"]


def test_several_files_are_previewed_corrected_kept_as_a_draft_and_published(server, ann):
    title, agency, guest = word(), new_agency(), Visitor(server, server.guest)
    page = Visitor(server, ann).open("publish").fill({"Schema files": two_files()}).press("Preview")
    assert all(each in page.text for each in ("2 element usages", "Area shown", "This will be version 1"))
    corrected = {"Title": title, "Name of a new agency": "Map Room", "Its home page": agency.iri}
    page = page.fill(corrected).press("Update the preview")
    assert "by Map Room, which is not registered yet" in page.text
    draft = page.press("Save as a draft")
    assert Visitor(server, server.add_user()).open(draft.url).status == 404
    assert title not in guest.open("schemas").text
    assert "Area shown" in ann.get(draft.url, params={"format": "dctap"}).text
    assert (
        Visitor(server, ann).open("publish").follow(title).press("Publish as version 1").url.endswith(title)
    )
    assert "Map Room" in guest.open(f"schemas/{title}").text


def test_a_title_that_is_left_as_previewed_keeps_its_translations(server, ann):
    title = word()
    document = profile(new_agency(), DCTERMS.creator, title=title)
    [unit] = document.own(Profile)
    document.put(replace(unit, label=Text([*unit.label, *Text.of("Böcker", "sv")])))
    page = (
        Visitor(server, ann).open("publish").fill({"Schema files": [("books.ttl", write_schema(document))]})
    )
    page.press("Preview").press("Publish")
    assert server.guest.get(f"schemas/{title}").content == write_schema(document)


def test_a_schema_is_deprecated_withdrawn_reinstated_and_moved(server):
    client, old, new, name = server.add_user(), word(), word(), word()
    member, guest = Visitor(server, client), Visitor(server, server.guest)
    client.headers["Accept"] = "text/html"
    url, successor = published(client, old), published(client, new)
    page = (
        member.open(url)
        .follow("Deprecate")
        .fill({"Successor": new, "Reason": "Too narrow."})
        .press("Deprecate")
    )
    assert f"is deprecated. Too narrow. Use {new} instead" in guest.open(url).follow("Read the spec").text
    assert server.guest.get(url).links["successor-version"]["url"] == successor
    page = page.follow("Reinstate").press("Withdraw")
    assert old not in guest.open("schemas").text
    assert "is withdrawn" in guest.open(url).follow("Read the spec").text
    assert guest.open(url).follow("Try the form").status == 200
    page = page.follow("Reinstate").press("Reinstate")
    member.open("account").fill({"Name of a new agency": name, "Its home page": new_agency().iri}).press(
        "Create the agency"
    )
    assert f"moved to {name}" in page.follow("Deprecate").fill({"New agency": name}).press("Move").text


def test_the_api_does_the_same(server):
    client, title, agency = server.add_user(), word(), new_agency()
    ok(client.post("api/agencies", params={"agency": agency.iri, "name": "Map Room"}))
    sent = {
        "files": [("file", each) for each in two_files()],
        "params": {"title": title, "agency": agency.iri},
    }
    preview = ok(client.post("api/preview", **sent)).json()
    assert (preview["agency_name"], preview["contents"][0]["size"], preview["problems"]) == (
        "Map Room",
        "2 element usages",
        [],
    )
    assert "Only the members" in ok(server.add_user().post("api/preview", **sent)).json()["problems"][0]
    draft = ok(client.post("api/drafts", **sent)).json()
    assert client.get("api/drafts").json() == [draft]
    url = ok(client.post(f"api/drafts/{draft['id']}/publish")).json()["url"]
    successor = published(client, word())
    ok(client.put("api/status", params={"schema": url, "status": "deprecated", "successor": successor}))
    [other] = {each["agency"] for each in client.get("api/versions", params={"schema": successor}).json()}
    [moved] = ok(client.post("api/transfer", params={"schema": url, "agency": other})).json()
    assert (moved["url"], moved["agency"], moved["status"], moved["successor"]) == (
        url,
        other,
        "deprecated",
        successor,
    )


def test_the_command_takes_several_files_and_the_same_options(server, ann, tmp_path):
    def publish(*options):
        command = [
            sys.executable,
            "-c",
            "from scart_desktop.commands import main; main()",
            "publish",
            "core.ttl",
            "more.ttl",
        ]
        command += ["--title", title, "--agency", agency.iri, "--agency-name", "Map Room", *options]
        environment = server.environment | {"SCART_REGISTRY": server.url, "SCART_TOKEN": ann.token}
        return subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        ).stdout

    title, agency = word(), new_agency()
    for name, data in two_files():
        (tmp_path / name).write_bytes(data)
    assert f"{title} (2 element usages)" in publish("--preview")
    assert title in ann.get(publish("--draft").strip()).text
    assert server.guest.get(f"schemas/{title}").status_code == 404
    assert json.loads(publish("--json"))["version_url"] == f"{server.url}schemas/{title}/1"


def test_a_large_scheme_is_previewed_and_published_as_one(server, ann):
    iri, title = new_agency().iri + "headings", word()
    concepts = "".join(
        f'<{iri}/{n}> a skos:Concept ; skos:prefLabel "N{n}" .\n' for n in range(MOST_COPIED + 1)
    )
    file = ("Headings.ttl.gz", gzip.compress(turtle(f"<{iri}> a skos:ConceptScheme .\n{concepts}")))
    page = Visitor(server, ann).open("publish").fill({"Schema files": [file]}).press("Preview")
    assert ("50,001 values" in page.text, "Save as a draft" in page.text) == (True, False)
    assert f"{title} is now at version 1" in page.fill({"Title": title}).press("Publish").text
    found = ok(server.guest.get("api/values", params={"scheme": iri, "q": "N50000"})).json()
    assert [each["iri"] for each in found] == [f"{iri}/50000"]


def test_a_file_past_the_limit_is_told_the_way(server, ann):
    answer = ann.post("api/schemas", bytes(server.store.settings.max_body_bytes + 1))
    assert (answer.status_code, "scart publish" in answer.text) == (413, True)
