from sqlalchemy import update

from registry_server.database.tables.store import blobs, tombstones
from registry_server.store.editing import files, trash
from tests.helpers.contexts import JSON, TURTLE, ok, turtle, word


def deleted(client, context):
    return [each["entryId"] for each in ok(client.get(context.resource + "/trash")).json()]


def restore(client, entry):
    return client.post(entry.at("trash") + "/restore")


def test_an_entry_comes_back_with_its_history_file_annotations_and_place(server, public):
    admin, title, text = server.admin, word(), word()
    folder, target = public.add(graphtype="list"), public.add()
    entry = public.add('dcterms:title "First"', list=folder.resource)
    ok(entry.describe(f'dcterms:title "{title}" ; ex:cites <{target.resource}>'))
    ok(admin.put(entry.resource, text, headers={"Content-Type": "text/plain"}))
    ok(admin.post(entry.at("annotations"), turtle('<> ex:note "Checked" .'), headers=TURTLE))
    urls = [
        entry.metadata,
        entry.resource,
        entry.at("revisions"),
        entry.at("annotations"),
        folder.resource,
        target.at("relations"),
    ]
    before = [ok(server.guest.get(url, headers=JSON)).text for url in urls]
    ok(admin.delete(entry.uri))
    ok(admin.post(target.at("annotations"), turtle('<> ex:note "Takes its number" .'), headers=TURTLE))
    assert (public.found(title), deleted(admin, public), deleted(server.guest, public)) == (
        [],
        [entry.id],
        [],
    )
    with server.store.write() as tx:
        tx.connection.execute(update(blobs).values(touched=0))
    trash.sweep(server.store)
    files.sweep(server.store)
    assert restore(server.guest, entry).status_code == 404
    assert restore(admin, entry).status_code == 201
    assert [ok(server.guest.get(url, headers=JSON)).text for url in urls] == before
    assert (public.found(title), public.found(text), deleted(admin, public)) == ([entry.id], [entry.id], [])
    query = {"query": f'ASK {{ ?s ?p "{title}" }}', "output": "json"}
    assert server.guest.get("store/sparql", params=query).json()["boolean"]


def test_a_folder_comes_back_with_what_was_in_it(server, context):
    for flags in ("", "?recursive=true"):
        folder = context.add(graphtype="list")
        inner = context.add(graphtype="list", list=folder.resource)
        leaf, other = context.add(list=inner.resource), context.add(list=folder.resource)
        ok(server.admin.delete(folder.uri + flags))
        assert deleted(server.admin, context) == [folder.id]
        ok(restore(server.admin, folder))
        held = [server.admin.get(each.resource).json() for each in (folder, inner)]
        assert held == [[inner.id, other.id], [leaf.id]]


def test_a_context_comes_back_whole_but_not_to_a_later_one_of_its_id(server, context, ann):
    context.share(admin=ann.id)
    ok(ann.put(context.resource + "/profiles", json={"policy": "off"}))
    entry, earlier = context.add('dcterms:title "Kept"'), context.add()
    ok(ann.delete(earlier.uri))
    ok(ann.delete(context.uri))
    ok(restore(ann, context))
    assert (entry.title(ann), deleted(ann, context)) == ("Kept", [earlier.id])
    assert ann.get(context.resource + "/profiles").json()["policy"] == "off"
    ok(ann.delete(context.uri))
    ok(server.admin.post("store/_contexts", params={"graphtype": "context", "id": context.id}))
    assert deleted(server.admin, context) == []


def test_an_entry_comes_back_no_more_public_than_its_context_now_is(server, public):
    entry = public.add('dcterms:title "Once public"')
    ok(server.admin.delete(entry.uri))
    public.share(admin="_admin")
    ok(restore(server.admin, entry))
    assert (entry.title(server.guest), public.found("public:true")) == (None, [])


def test_what_is_purged_or_has_expired_is_gone(server, context):
    purged, expired = context.add(), context.add()
    for entry in (purged, expired):
        ok(server.admin.delete(entry.uri))
    ok(server.admin.delete(purged.at("trash")))
    with server.store.write() as tx:
        tx.connection.execute(
            update(tombstones).filter_by(context=context.id, id=expired.id).values(stamped=1)
        )
    trash.sweep(server.store)
    assert [restore(server.admin, entry).status_code for entry in (purged, expired)] == [404, 404]
