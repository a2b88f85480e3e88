"""Random runs of edits, with all three views following along."""

import random

import pytest
from PySide6.QtCore import QModelIndex

from scart_desktop.editor.outline.rows import Row
from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.session.drops import first_plan
from scart_desktop.editor.session.mime_data import payload_of
from scart_desktop.editor.session.session import Session
from vocab.editing import create
from vocab.editing.delete import delete
from vocab.editing.drop_plan import DropTarget, Side
from vocab.editing.fields import EditError, set_fields, set_occurrence
from vocab.formats.schemas import load_schema, write_schema
from vocab.model import KINDS, Change, Group, Profile, Scheme, Shape, Text, Usage
from vocab.model.links import links_of

EXAMPLE = "scart_desktop/editor/example.ttl"


def any_item(chance, document):
    return chance.choice(
        chance.choice([items for kind in KINDS.values() if (items := list(document.all(kind).values()))])
    )


def random_change(chance, session, others):
    document, label = session.document, Text.of(chance.choice(["Ähre", "b", "Zebra", "題名", "1 & 2"]), "en")
    item, kind = any_item(chance, document), chance.randrange(10)
    if kind == 0:
        return delete(document, [item]).change
    if kind == 1:
        return set_fields(item, label=label)
    if kind == 2 and isinstance(item, Usage):
        return set_occurrence(item, chance.choice(["1", "0-n", "2..3"]))
    if kind <= 3 and isinstance(item, Profile):
        return chance.choice([create.new_shape, create.new_group])(document, item.iri, label)
    if kind <= 3 and isinstance(item, Scheme) and not item.borrowed:
        return create.new_value(document, item, label)
    if kind == 3:
        return chance.choice([create.new_profile, create.new_scheme, create.new_element_set])(document, label)
    source = chance.choice([session, session, *others])
    payload = payload_of(source, [any_item(chance, source.document)], is_copy=chance.random() < 0.3)
    if item.kind == "agency":
        return Change()
    _, plan = first_plan(session, payload, [DropTarget(item, side) for side in chance.sample(list(Side), 3)])
    return plan.make(document if plan.is_move else payload.fetch())


def shown(model, parent=None, depth=4):
    parent = parent or QModelIndex()
    model.open(parent)
    indexes = [model.index(number, 0, parent) for number in range(model.rowCount(parent) if depth else 0)]
    return [(model.row_at(index), index.data(), shown(model, index, depth - 1)) for index in indexes]


def views(workspace):
    for page in workspace.pages:
        page.catch_up()
    return [shown(page.tree.rows) for page in workspace.pages]


@pytest.mark.parametrize("seed", range(12))
def test_any_run_of_edits_undone_gives_the_first_bytes_back(qtbot, pytestconfig, boats, seed):
    chance = random.Random(seed)
    session, *others = (
        Session(load_schema(path).document) for path in (pytestconfig.rootpath / EXAMPLE, boats)
    )
    document, workspace = session.document, Workspace(session)
    qtbot.addWidget(workspace)
    first, first_views = write_schema(document), views(workspace)
    while session.history.count() < 50:
        try:
            session.edit("Edit", random_change(chance, session, others))
        except EditError:
            continue
        for page in workspace.pages:
            page.catch_up()
        if chance.random() < 0.1:
            session.history.undo()

    assert not [
        (item, iri) for item in document for link, iri in links_of(item) if not document.get(link.target, iri)
    ]
    qtbot.addWidget(fresh := Workspace(Session(document)))
    assert views(workspace) == views(fresh)
    outline = workspace.profiles.outline
    assert all(outline.path_to(Row(Usage, usage.iri)) for usage in document.own(Usage))
    assert all(outline.path_to(outline.row_for(group)) for group in document.own(Group))
    assert all(document.get(Profile, shape.profile) for shape in document.own(Shape))

    last, steps = write_schema(document), session.history.index()
    assert last != first
    session.history.setIndex(0)
    assert (write_schema(document), views(workspace)) == (first, first_views)
    session.history.setIndex(steps)
    assert write_schema(document) == last
