import json
import re

import pytest

from registry_server.http.conditions import digest
from registry_server.routes.entrystore.routes import ROUTES
from tests.helpers.contexts import TURTLE, Context, Entry, ok, turtle, word


def events_until(client, after, last):
    """The entries that the stream tells of, up to `last`."""
    seen = []
    with client.get("store/events", headers={"Last-Event-ID": after}, stream=True) as stream:
        for line in stream.iter_lines(chunk_size=None):
            if line.startswith(b"data: "):
                seen.append(json.loads(line[6:])["entry"])
                if seen[-1] == last.uri:
                    return seen
    return pytest.fail("the stream ended")


def latest_event(client):
    with client.get("store/events", stream=True) as stream:
        return next(
            line[4:].decode() for line in stream.iter_lines(chunk_size=None) if line.startswith(b"id: ")
        )


@pytest.mark.parametrize("withdrawal", ["entry", "context", "deletion"])
def test_metadata_shows_nowhere_once_the_right_is_withdrawn(server, public, withdrawal):
    secret, guest, elsewhere = word(), server.guest, Context(server)
    elsewhere.share(rread="_guest")
    target, start = elsewhere.add(), latest_event(guest)
    entry = public.add()
    ok(entry.describe(f'dcterms:title "{secret}" ; ex:{secret} <{target.resource}>', reason=secret))
    ok(server.admin.post(entry.at("annotations"), turtle(f'<> ex:note "{secret}" .'), headers=TURTLE))
    live = elsewhere.add(
        entrytype="reference", resource="urn:r", **{"cached-external-metadata": entry.metadata}
    )
    everything = {"query": f'SELECT * {{ GRAPH ?g {{ ?s ?p "{secret}" }} BIND("{secret}" AS ?x) }}'}
    statement = {"subject": entry.resource, "predicate": "http://purl.org/dc/terms/title", "literal": secret}

    def showing():
        facets = public.search("*:*", guest, facetFields="metadata.predicate.literal_s.3f2ae919", limit=0)
        answers = {
            "entry": guest.get(entry.uri + "?includeAll"),
            "information": guest.get(entry.uri),
            "metadata": guest.get(entry.metadata),
            "merged": guest.get(entry.at("merged-metadata")),
            "old revision": guest.get(entry.metadata + "?rev=1"),
            "revisions": guest.get(entry.at("revisions")),
            "difference": guest.get(entry.at("revisions") + "/1"),
            "annotations": guest.get(entry.at("annotations")),
            "annotation": guest.get(entry.at("annotations") + "/1"),
            "provenance": guest.get("store/provenance", params=statement),
            "relations": guest.get(target.uri + "?includeAll"),
            "live cache": guest.get(live.cached),
            "lookup": guest.get("store/lookup", params={"uri": entry.resource}),
            "hits": public.search(secret, guest),
            "facets": facets,
            "sparql": ok(guest.get("store/sparql", params=everything)),
            "context sparql": ok(guest.get(public.resource + "/sparql", params=everything)),
        }
        shown = {name: secret in answer.text for name, answer in answers.items()}
        shown["count"] = public.search(secret, guest, limit=0).json()["results"] > 0
        shown["summary"] = guest.get(public.resource + "/conformance").json()["entries"] > 0
        if withdrawal != "deletion":
            shown["events"] = entry.uri in events_until(guest, start, elsewhere.add())
        return shown

    assert [name for name, shown in showing().items() if not shown] == []
    if withdrawal == "deletion":
        ok(server.admin.delete(entry.uri))
    else:
        (entry if withdrawal == "entry" else public).share(admin="_admin")
    assert [name for name, shown in showing().items() if shown] == []


def test_an_open_stream_goes_by_the_rights_of_the_moment_and_resumes(server, context, public, ann):
    context.share(rread=ann.id)
    with ann.get("store/events", stream=True) as stream:
        lines = stream.iter_lines(chunk_size=None)

        def next_event():
            *_, (id, data) = [
                next((a, b) for a in lines if a[:3] == b"id:" and (b := next(lines))[:5] == b"data:")
            ]
            return id[4:].decode(), json.loads(data[6:])

        first = context.add()
        id, event = next_event()
        assert (event["entry"], event["change"]) == (first.uri, "created")
        context.share(admin="_admin")
        context.add()
        last = public.add()
        assert next_event()[1]["entry"] == last.uri
    ok(server.admin.delete(last.uri))
    end = public.add()
    assert events_until(ann, id, end) == [last.uri, last.uri, end.uri]


def test_an_entry_made_in_a_list_takes_its_rules_and_cannot_be_left_unlisted(server, context, ann, bob):
    inbox = context.add(graphtype="list")
    inbox.share(rwrite=ann.id, mread=bob.id)
    assert context.post(client=ann).status_code == 401
    entry = context.add('dcterms:title "Homework"', ann, list=inbox.resource)
    assert (entry.title(bob), entry.title(server.guest)) == ("Homework", None)
    own = context.add(client=ann, graphtype="list", list=inbox.resource)
    held = context.add(list=own.resource)
    assert ann.put(inbox.resource, json=[own.id]).status_code == 401
    assert ann.delete(own.resource).status_code == 401
    ok(server.admin.put(own.resource, json=[held.id, entry.id]))
    ok(ann.put(inbox.resource, json=[own.id]))
    ok(ann.delete(entry.uri))
    ok(server.admin.put(own.resource, json=[]))


def test_a_lists_rules_can_be_copied_downwards(server, context, ann):
    top = context.add(graphtype="list")
    deep = context.add('dcterms:title "Deep"', list=context.add(graphtype="list", list=top.resource).resource)
    top.share(read=ann.id)
    assert deep.title(ann) is None
    top.share(read=ann.id, flags="?applyACLtoChildren")
    assert deep.title(ann) == "Deep"


def test_the_order_of_a_list_does_not_tell_of_private_titles(server, public):
    folder = public.add(graphtype="list")
    late, early = (public.add(f'dcterms:title "{title}"', list=folder.resource) for title in "ZA")
    for entry in (late, early):
        entry.share(rread="_guest")

    def order(client):
        return [child["entryId"] for child in folder.whole(client, sort="title")["resource"]["children"]]

    assert (order(server.admin), order(server.guest)) == ([early.id, late.id], [late.id, early.id])


def test_leaving_a_group_withdraws_its_rights_at_once(server, context, ann):
    group = Entry(server, ok(server.admin.post("store/_principals?graphtype=group")).headers["Location"])
    context.share(rread=group.id)
    entry = context.add('dcterms:title "Ours"')
    ok(server.admin.put(group.resource, json=[ann.id]))
    assert context.found("ours", ann) == [entry.id]
    assert server.admin.put(group.resource, json=["_guest"]).status_code == 400
    ok(server.admin.put(group.resource, json=[]))
    assert (context.found("ours", ann), entry.title(ann)) == ([], None)


def answers_about(server, client, context, id):
    """What each route and page that takes an entry's id answers, with the id itself taken out."""
    paths = [
        ("store/" + path, method)
        for path, handlers in ROUTES.items()
        if "{id}" in path
        for method in handlers
    ]
    paths += [("store/{context}/entry/{id}?includeAll", "GET"), ("harvester/{context}/refresh/{id}", "POST")]
    paths += [
        (f"portfolios/{{context}}{page}", "GET")
        for page in ("/entries/{id}", "/entries/{id}/edit", "?entry={id}", "?folder={id}", "/new?folder={id}")
    ]
    paths += [
        (f"store/{{context}}?{name}={context.resource}/entry/{{id}}", "POST") for name in ("list", "template")
    ]
    paths += [(f"oai?verb=GetRecord&metadataPrefix=oai_dc&identifier={context.resource}/entry/{{id}}", "GET")]
    found = {}
    for path, method in paths:
        url = path.format(context=context.id, id=id, number=1, name=1)
        answer = client.request(method, server.url + url, json={"name": "x"}, allow_redirects=False)
        told = [answer.headers.get(name) for name in ("etag", "last-modified", "location")]
        # A tag that is only the digest of the body tells no more than the body, which holds the id.
        told[0] = "DIGEST" if told[0] == f'"{digest(answer.content)}"' else told[0]
        text = re.sub("<responseDate>[^<]*", "", f"{answer.status_code} {told} {answer.text}")
        found[method, path] = text.replace(id, "ID")
    return found


@pytest.mark.parametrize("who", ["guest", "user"])
def test_a_private_entry_cannot_be_told_from_one_that_does_not_exist(server, context, ann, who):
    client = ann if who == "user" else server.guest
    context.add().share(read="_guest")
    link = context.add(
        'dcterms:title "Secret"', id=word(), entrytype="link", resource="https://secret.example/"
    )
    folder = context.add(id=word(), graphtype="list")
    missing = answers_about(server, client, context, word())
    assert answers_about(server, client, context, link.id) == missing
    assert answers_about(server, client, context, folder.id) == missing


def test_a_private_entry_among_public_ones_shows_only_what_its_address_says(server, public):
    folder = public.add(graphtype="list")
    shown = public.add(list=folder.resource)
    link = public.add(id=word(), entrytype="link", resource="https://secret.example/", list=folder.resource)
    info = link.whole()["info"]
    info[link.uri]["urn:ex:mentions"] = [{"type": "uri", "value": shown.resource}]
    ok(server.admin.put(link.uri, json=info))
    assert link.id in server.guest.get(shown.at("relations")).text
    link.share(admin="_admin")
    told = " ".join(answers_about(server, server.guest, public, link.id).values())
    assert [
        each for each in ("secret.example", "terms/created", "terms/creator", "GMT") if each in told
    ] == []
    for url in (shown.at("relations"), folder.uri + "?includeAll", folder.resource):
        assert link.id not in ok(server.guest.get(url)).text


def test_a_private_context_keeps_its_name_to_itself(server, context):
    name = word()
    ok(server.admin.put(context.uri + "/name", json={"name": name}))
    context.add().share(read="_guest")
    for url in (
        context.uri + "?includeAll",
        context.uri + "/name",
        "oai?verb=ListSets",
        f"portfolios/{context.id}",
    ):
        assert name not in server.guest.get(url).text


def test_replacing_a_lists_children_keeps_those_that_were_not_shown(server, context, ann):
    context.share(rwrite=ann.id)
    folder = context.add(graphtype="list")
    first, hidden, last = (context.add(list=folder.resource) for _ in range(3))
    hidden.share(admin="_admin")
    assert ann.get(folder.resource).json() == [first.id, last.id]
    ok(ann.put(folder.resource, json=[last.id, first.id]))
    assert server.admin.get(folder.resource).json() == [last.id, hidden.id, first.id]
