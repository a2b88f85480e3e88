"""Conditional requests, by the sections of RFC 9110."""

import pytest

from tests.helpers.contexts import JSON, TURTLE, ok, turtle

LONG_AGO, FAR_OFF = "Sun, 06 Nov 1994 08:49:37 GMT", "Sunday, 06-Nov-61 08:49:37 GMT"


@pytest.mark.parametrize(
    ("headers", "read", "write"),
    [
        ({"If-Match": "{tag}"}, 200, 204),
        ({"If-Match": '"1", {tag}'}, 200, 204),
        ({"If-Match": "*"}, 200, 204),
        ({"If-Match": "W/{tag}"}, 412, 412),
        ({"If-Match": '"1"'}, 412, 412),
        ({"If-None-Match": "*"}, 304, 412),
        ({"If-None-Match": '"1", W/{tag}'}, 304, 412),
        ({"If-None-Match": '"1"'}, 200, 204),
        ({"If-Unmodified-Since": LONG_AGO}, 412, 412),
        ({"If-Unmodified-Since": "{date}"}, 200, 204),
        ({"If-Unmodified-Since": "junk"}, 200, 204),
        ({"If-Unmodified-Since": LONG_AGO, "If-Match": "{tag}"}, 200, 204),
        ({"If-Modified-Since": "{date}"}, 304, 204),
        ({"If-Modified-Since": FAR_OFF}, 304, 204),
        ({"If-Modified-Since": LONG_AGO}, 200, 204),
        ({"If-Modified-Since": "{date}", "If-None-Match": '"1"'}, 200, 204),
        ({"If-Match": '"1"', "If-None-Match": "{tag}"}, 412, 412),
    ],
    ids=str,
)
def test_each_condition_on_a_read_and_on_a_write(server, context, headers, read, write):
    entry = context.add('dcterms:title "Old"')
    held = server.admin.get(entry.metadata).headers
    sent = {
        name: value.format(tag=held["ETag"], date=held["Last-Modified"]) for name, value in headers.items()
    }
    assert server.admin.get(entry.metadata, headers=sent).status_code == read
    assert server.guest.get(entry.metadata, headers=sent).status_code in (401, 404)
    assert entry.describe('dcterms:title "New"', headers=sent).status_code == write
    assert entry.title() == ("New" if write == 204 else "Old")


def test_each_representation_has_its_own_tag_and_any_of_them_guards_a_write(server, context):
    entry, types = context.add("ex:p 1"), ("text/turtle", "application/rdf+xml", "application/json")
    tags = [server.admin.get(entry.metadata, headers={"Accept": each}).headers["ETag"] for each in types]
    answers = [
        server.admin.get(entry.metadata, headers={"Accept": types[0], "If-None-Match": t}) for t in tags
    ]
    assert [each.status_code for each in answers] == [304, 200, 200]
    assert (answers[0].headers["ETag"], answers[0].headers["Vary"]) == (tags[0], "Accept")
    saved = ok(entry.describe("ex:p 2", headers={"If-Match": tags[1]})).headers["ETag"]
    assert server.admin.get(entry.metadata, headers=JSON | {"If-None-Match": saved}).status_code == 304


def test_an_answer_that_tells_of_other_entries_changes_its_tag_with_them(server, context):
    entry = context.add("ex:p 1")
    address = entry.uri + "?includeAll"
    held = server.admin.get(address).headers
    assert server.admin.get(address, headers={"If-None-Match": held["ETag"]}).status_code == 304
    context.add(f"ex:p <{entry.resource}>")
    for stale in ({"If-None-Match": held["ETag"]}, {"If-Modified-Since": held["Last-Modified"]}):
        assert server.admin.get(address, headers=stale).status_code == 200


@pytest.mark.parametrize("part", ["file", "annotations", "name"])
def test_what_is_not_there_yet_can_be_made_only_once(server, context, part):
    def put(header, value):
        return server.admin.put(address, body, headers=TURTLE | {header: value}).status_code

    entry = context.add()
    address, body = {
        "file": (entry.resource, b"Tides"),
        "annotations": (entry.at("annotations") + "/note", turtle("<> ex:p 1 .")),
        "name": (context.uri + "/name", f'{{"name": "name-{context.id}"}}'),
    }[part]
    assert put("If-Match", "*") == 412
    assert put("If-None-Match", "*") in (201, 204)
    assert (put("If-None-Match", "*"), put("If-Match", '"1"')) == (412, 412)
    tag = server.admin.get(address).headers["ETag"]
    assert server.admin.get(address, headers={"If-None-Match": tag}).status_code == 304
    assert put("If-Match", tag) in (201, 204)


def test_a_contexts_rules_are_not_saved_over_another_change(server, context):
    address = context.resource + "/profiles"
    held = server.admin.get(address)
    changed, condition = held.json() | {"policy": "enforce"}, {"If-Match": held.headers["ETag"]}
    assert [server.admin.put(address, json=changed, headers=condition).status_code for _ in "ab"] == [
        200,
        412,
    ]
