from dataclasses import replace

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl

from scart_desktop.editor.inspector.fields import SECTIONS
from scart_desktop.editor.outline.profiles import VALUES
from tests.helpers.editor_driver import (
    RESOURCE,
    activate,
    click,
    drop,
    drop_on,
    hover,
    index_of,
    labels_under,
    pick_up,
    press,
    search,
    until,
)
from vocab.derivation import Parent, build_on
from vocab.editing.drop_plan import Side
from vocab.formats.schemas import load_schema, write_schema
from vocab.model import (
    Change,
    CrossFieldRule,
    Element,
    Obligation,
    Profile,
    Scheme,
    Severity,
    Shape,
    Usage,
    Value,
)
from vocab.rdf.namespaces import SKOS

BOATS = "https://boats.example/terms/"
CONTROL = Qt.KeyboardModifier.ControlModifier


def found(window, words, name):
    return pick_up(window.search.hits, search(window, words, BOATS + name))


def item(tree, *labels):
    return tree.rows.item_at(index_of(tree, *labels))


def view(window, page):
    window.workspace.open_view(getattr(window.workspace, page))
    return window.workspace.tree


def test_an_element_lands_where_the_line_was_shown_and_is_kept_for_offline_use(window):
    tree = window.workspace.tree
    hint = drop_on(tree, found(window, "mast", "mast"), index_of(tree, *RESOURCE, "Summary"), "before")
    assert (hint.text, hint.side) == ('Add "Mast height" before "Summary"', Side.BEFORE)
    assert labels_under(tree, *RESOURCE)[:3] == ["Title", "Mast height", "Summary"]
    assert tree.current_item().element == BOATS + "mast"
    kept = window.session.document.get(Element, BOATS + "mast")
    assert (kept.borrowed, kept.label.get("de")) == (True, "Masthöhe")


def test_several_hits_are_one_drop_and_one_step_to_undo(blank):
    before, tree, hits = write_schema(blank.session.document), blank.workspace.tree, blank.search.hits
    click(hits, search(blank, "boat", BOATS + "hull"))
    port = search(blank, "boat", BOATS + "port")
    click(hits, hits.search_model.index([each.hit.label for each in hits.search_model.found].index("Hull")))
    click(hits, port, CONTROL)
    assert drop_on(tree, pick_up(hits, port)).text == 'Add 2 elements to "Exhibits"'
    assert sorted(labels_under(tree, "Exhibits")) == ["Home port", "Hull"]
    activate(tree)
    press("Ctrl+Z")
    assert write_schema(blank.session.document) == before


def test_a_scheme_on_a_usage_brings_its_values(window):
    tree = window.workspace.tree
    drop_on(tree, found(window, "woods", "woods"), index_of(tree, *RESOURCE, "Summary"), "after")
    assert index_of(tree, *RESOURCE, "Summary", column=VALUES).data() == "Woods"
    assert len(window.session.document.values_of(BOATS + "woods")) == 2


def test_a_refused_drop_says_why_and_changes_nothing(window):
    tree = window.workspace.tree
    hint = drop_on(tree, found(window, "woods", "woods"), index_of(tree, *RESOURCE))
    assert hint.side is None
    assert "drop this on its row" in hint.text
    profile = pick_up(tree, index_of(tree, "Learning resources"))
    assert "added to itself" in drop_on(tree, profile, index_of(tree, *RESOURCE, "Title")).text
    assert not window.session.is_modified
    assert tree.hint is None


def test_a_whole_set_and_a_class_on_a_flat_profile(blank):
    tree = blank.workspace.tree
    drop_on(tree, found(blank, "boat terms", ""))
    drop_on(tree, found(blank, "vessel", "Boat"), index_of(tree, "Exhibits"))
    assert labels_under(tree, "Exhibits") == ["Home port", "Hull", "Mast height"]
    assert blank.session.document.own(Shape)[0].target_classes == (BOATS + "Boat",)


def test_an_element_and_a_scheme_on_an_element(window):
    tree, path = view(window, "terms"), ("Riverside elements", "Lesson minutes")
    drop_on(tree, found(window, "mast", "mast"), index_of(tree, *path))
    drop_on(tree, found(window, "woods", "woods"), index_of(tree, *path))
    assert BOATS + "mast" in item(tree, *path).refines
    assert item(tree, *path).schemes == (BOATS + "woods",)


def test_a_usage_moves_within_its_profile_and_is_copied_with_control(window):
    tree = window.workspace.tree
    title = item(tree, *RESOURCE, "Title")
    drop_on(
        tree,
        pick_up(tree, index_of(tree, *RESOURCE, "Title")),
        index_of(tree, *RESOURCE, "Published"),
        "after",
    )
    assert labels_under(tree, *RESOURCE)[:4] == ["Summary", "Author", "Published", "Title"]
    assert tree.current_item().iri == title.iri
    drop_on(
        tree,
        pick_up(tree, index_of(tree, *RESOURCE, "Title")),
        index_of(tree, *RESOURCE, "Rights"),
        keys=CONTROL,
    )
    assert labels_under(tree, *RESOURCE, "Rights") == ["Licence", "Title"]
    assert "Title" in labels_under(tree, *RESOURCE)


def test_a_usage_dropped_where_it_was_is_no_edit(window):
    tree = window.workspace.tree
    summary = pick_up(tree, index_of(tree, *RESOURCE, "Summary"))
    assert drop_on(tree, summary, index_of(tree, *RESOURCE, "Author"), "before").side is Side.BEFORE
    assert not window.session.is_modified


def test_a_usage_in_another_window_is_a_copy_that_uses_the_same_element(window, blank):
    tree, other = window.workspace.tree, blank.workspace.tree
    original = item(tree, *RESOURCE, "Teaching", "Kind")
    drop_on(other, pick_up(tree, index_of(tree, *RESOURCE, "Teaching", "Kind")))
    copy = item(other, "Exhibits", "Kind")
    assert copy.iri.startswith("https://museum.example/")
    assert (copy.element, copy.obligation) == (original.element, Obligation.MANDATORY)
    assert blank.session.document.get(Scheme, original.schemes[0]).borrowed
    assert not window.session.is_modified


def test_a_whole_profile_brings_its_groups_and_nested_shapes(window, blank):
    tree = window.workspace.tree
    drop_on(blank.workspace.tree, pick_up(tree, index_of(tree, "Learning resources")))
    document = blank.session.document
    assert len(document.own(Usage)) == 10
    assert len(document.own(Profile)) == 1
    author = next(usage for usage in document.own(Usage) if usage.value_shapes)
    assert [document.label(each) for each in document.usages_of(author.value_shapes[0])] == [
        "Name",
        "ORCID iD",
    ]


def test_a_shape_on_a_usage_nests_even_in_itself(window):
    tree, author = window.workspace.tree, ("Learning resources", "Author")
    drop_on(tree, pick_up(tree, index_of(tree, *author)), index_of(tree, *author, "ORCID iD"))
    assert labels_under(tree, *author, "ORCID iD") == ["Name", "ORCID iD"]
    tree.expandAll()
    assert labels_under(tree, *author, "ORCID iD", "ORCID iD") == []


def test_a_drag_from_one_view_to_another(window):
    data = pick_up(schemes := view(window, "schemes"), index_of(schemes, "Audiences"))
    tabs = window.workspace.tabBar()
    hover(tabs, data, tabs.tabRect(0).center())
    until(lambda: window.workspace.currentIndex() == 0)
    tree = window.workspace.tree
    drop_on(tree, data, index_of(tree, *RESOURCE, "Summary"))
    assert index_of(tree, *RESOURCE, "Summary", column=VALUES).data() == "Audiences"


def test_values_nest_but_not_in_a_ring(window):
    tree = view(window, "schemes")
    drop_on(
        tree, pick_up(tree, index_of(tree, "Audiences", "Staff")), index_of(tree, "Audiences", "Learners")
    )
    assert labels_under(tree, "Audiences", "Learners", "Staff") == ["Teachers", "Librarians"]
    data = pick_up(tree, index_of(tree, "Audiences", "Learners"))
    hint = drop_on(tree, data, index_of(tree, "Audiences", "Learners", "Staff", "Teachers"))
    assert hint.text == "A value cannot go under itself."


def test_a_scheme_on_a_field_of_the_inspector(window):
    tree = window.workspace.tree
    click(tree, index_of(tree, *RESOURCE, "Summary"))
    drop(window.inspector.field("schemes").editor, found(window, "woods", "woods"), QPoint(5, 5))
    assert item(tree, *RESOURCE, "Summary").schemes == (BOATS + "woods",)


def files(*paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    return data


def test_a_schema_file_on_the_window_opens(editor, window, boats):
    drop(window.workspace.tree.viewport(), files(boats), QPoint(50, 50))
    until(lambda: len(editor.windows) == 2)
    assert len(editor.windows[1].session.document.own(Value)) == 2
    assert editor.windows[1].session.path is None


def test_a_record_file_on_the_window_is_checked(editor, window, tmp_path):
    path = tmp_path / "records.ttl"
    path.write_text('<urn:x:1> <http://purl.org/dc/terms/title> "Knots"@en .')
    drop(window, files(path), QPoint(50, 50))
    until(lambda: "Checked as records" in window.banner.message)
    assert window.records.window.isVisible()
    assert editor.windows == [window]


def test_records_that_describe_their_own_subjects_do_not_open_as_a_scheme(editor, window, tmp_path):
    shape = window.session.document.own(Shape)[0]
    window.session.edit("Target", Change(put=(replace(shape, target_classes=("urn:x:Map",)),)))
    path = tmp_path / "maps.ttl"
    path.write_text(f'<urn:x:1> a <urn:x:Map> . <urn:x:sea> a <{SKOS.Concept}> ; <{SKOS.prefLabel}> "Sea" .')
    drop(window, files(path, tmp_path), QPoint(50, 50))
    until(lambda: "Checked as records" in window.banner.message)
    assert editor.windows == [window]


def test_the_keyboard_does_what_dragging_does(window, blank):
    tree = window.workspace.tree
    click(tree, index_of(tree, *RESOURCE, "Title"))
    search(window, "hull", BOATS + "hull")
    press("Return")
    assert labels_under(tree, *RESOURCE)[:2] == ["Title", "Hull"]
    search(window, "woods", BOATS + "woods")
    press("Return")
    assert item(tree, *RESOURCE, "Hull").schemes == (BOATS + "woods",)
    activate(tree)
    press("Alt+Up")
    assert labels_under(tree, *RESOURCE)[:2] == ["Hull", "Title"]
    press("Ctrl+X")
    click(tree, index_of(tree, *RESOURCE, "Rights"))
    press("Ctrl+V")
    assert labels_under(tree, *RESOURCE, "Rights") == ["Licence", "Hull"]
    assert "Hull" not in labels_under(tree, *RESOURCE)
    press("Ctrl+C")
    activate(blank.workspace.tree)
    press("Ctrl+V")
    assert labels_under(blank.workspace.tree, "Exhibits") == ["Hull"]


def test_a_derived_profile_takes_drops_among_what_it_inherits(window, blank, tmp_path):
    session, tree = blank.session, blank.workspace.tree
    profile = session.document.own(Profile)[0]
    session.edit("Build on", build_on(session.document, profile.iri, Parent.within(window.session.document)))
    path = ("Exhibits", labels_under(tree, "Exhibits")[0])
    assert labels_under(tree) == ["Exhibits"]
    assert tree.rows.cell_at(index_of(tree, *path, "Summary")).aside == "inherited"
    drop_on(tree, found(blank, "hull", "hull"), index_of(tree, *path, "Summary"), "before")
    drop_on(tree, found(blank, "woods", "woods"), index_of(tree, *path, "Summary"))
    assert labels_under(tree, *path)[:3] == ["Title", "Hull", "Summary"]
    assert tree.rows.cell_at(index_of(tree, *path, "Summary")).aside == "tightened"
    activate(tree)
    press("Del")
    assert index_of(tree, *path, "Summary", column=VALUES).data() == "Text"
    press("Del")
    assert "inherits cannot be deleted" in blank.banner.message
    assert blank.file_actions.save_to(tmp_path / "derived.ttl")
    assert len(load_schema(tmp_path / "derived.ttl").document.own(Usage)) == 1


def test_a_copy_says_which_rule_stayed_behind(window, blank):
    tree, told = window.workspace.tree, []
    rule = CrossFieldRule.of([item(tree, *RESOURCE, "Title").element])
    window.session.edit("Rule", Change(put=(replace(item(tree, *RESOURCE, "Summary"), required_if=(rule,)),)))
    blank.session.told.connect(lambda message, _: told.append(message))
    drop_on(blank.workspace.tree, pick_up(tree, index_of(tree, *RESOURCE, "Summary")))
    assert told == [
        "The copy lacks 1 rule with fields that were not copied. Summary: Mandatory if Title has a value."
    ]


def test_a_row_shows_the_list_that_a_further_rule_gives_it(window):
    tree = window.workspace.tree
    title, listed = item(tree, *RESOURCE, "Title"), item(tree, *RESOURCE, "Teaching", "Kind")
    rule = Usage(iri=f"{title.iri}/list", shape=title.shape, element=title.element, is_further_rule=True)
    window.session.edit(
        "List", Change(put=(replace(rule, schemes=listed.schemes, severity=Severity.WARNING),))
    )
    cell = tree.rows.cell_at(index_of(tree, *RESOURCE, "Title", column=VALUES))
    assert (cell.text, cell.aside) == (window.session.label(listed.schemes[0]), "warning")


@pytest.mark.parametrize("label", ["Same as", "Related to"])
def test_an_element_is_dropped_on_a_caption_in_the_inspector(window, label):
    session, [name] = (
        window.session,
        [f.name for s in SECTIONS[Element] for f in s.fields if f.label == label],
    )
    element = session.document.own(Element)[0]
    session.reveal(element)
    box = window.inspector.field(name)
    assert not hover(box, found(window, "woods", "woods"), QPoint(5, 5))
    hull = found(window, "hull", "hull")
    assert hover(box, hull, QPoint(5, 5))
    assert box.editor.is_drop_target
    drop(box, hull, QPoint(5, 5))
    until(lambda: BOATS + "hull" in getattr(session.document.get(Element, element.iri), name))
    assert not box.editor.is_drop_target
