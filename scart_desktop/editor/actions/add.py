"""The commands that add something new to a document."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.search.picker import ElementPicker, NewElement
from scart_desktop.editor.search.sources import Sources
from scart_desktop.editor.session.mime_data import DragPayload
from scart_desktop.editor.widgets.background import wait_for
from scart_desktop.editor.widgets.dialogs import ask_text
from vocab.editing import create
from vocab.editing.drop_plan import NOUNS, count_of
from vocab.editing.fields import EditError
from vocab.editing.nesting import nest_with_name
from vocab.editing.profile_drops import profile_around, slot_at
from vocab.files import open_source
from vocab.model import Change, Document, ElementSet, Group, Profile, Scheme, Text, Usage, Value
from vocab.wording import quoted

ValueReader = Callable[[Document, str, list[str], str], list[Value]]


class AddActions:
    """Each raises `ScartError` if it cannot be done."""

    def __init__(self, workspace: Workspace, sources: Sources) -> None:
        self._workspace, self._sources = workspace, sources
        self._session, self._document = workspace.session, workspace.session.document

    def profile(self) -> None:
        if title := self._ask("profile", "Its title:", "Learning resources"):
            self._add(create.new_profile(self._document, title))

    def element_set(self) -> None:
        if title := self._ask("set", "Its title:", "Local elements"):
            self._add(create.new_element_set(self._document, title))

    def scheme(self) -> None:
        if title := self._ask("scheme", "Its title:", "Reading levels"):
            self._add(create.new_scheme(self._document, title))

    def shape(self) -> None:
        profile = self._profile()
        if label := self._ask("shape", "What further kind of thing does the profile describe?", "Author"):
            self._add(create.new_shape(self._document, profile.iri, label))

    def named_values(self) -> None:
        """A shape with a name in it, for the values of the selected usage."""
        if not isinstance(usage := self._workspace.current_item(), Usage):
            raise EditError("Select the row whose values are people or organisations, such as Author.")
        change = nest_with_name(self._document, usage, self._session.language)
        self._session.edit(f"Give each {quoted(self._session.label(usage), 40)} a name", change)
        self._session.reveal(change.put[0])

    def group(self) -> None:
        """A heading, with the selected usages under it."""
        profile, tree = self._profile(), self._workspace.profiles.tree
        usages = [
            item
            for item in tree.selected_items()
            if isinstance(item, Usage) and profile_around(self._document, item) == profile
        ]
        purpose = "the selected elements" if usages else "elements"
        if label := self._ask("group", f"A heading for {purpose} in forms and specifications:", "Rights"):
            change = create.new_group(self._document, profile.iri, label)
            group, around = change.put[0], {usage.group for usage in usages}
            assert isinstance(group, Group)
            group = replace(group, parent=around.pop() if len(around) == 1 else None)
            self._add(change + Change(put=(group, *(replace(usage, group=group.iri) for usage in usages))))

    def usage(self) -> None:
        """An element for the profile: one that exists, or failing that a new one."""
        self._profile()
        self._element("Add an Element to the Profile", is_for_profile=True)

    def element(self) -> None:
        self._element("New Element", is_for_profile=False)

    def class_(self) -> None:
        if label := self._ask("class", "What kind of thing is it?", "Lesson plan"):
            element_set, change = self._own_set()
            self._add(create.new_class(self._document, element_set, label) + change)

    def value(self, *, narrower: bool = False) -> None:
        """A value beside the selected one, or under it."""
        scheme, near = self._scheme(), self._workspace.schemes.tree.current_item()
        broader: tuple[str, ...] = ()
        if isinstance(near, Value) and scheme.iri in near.schemes:
            broader = (near.iri,) if narrower else near.broader
        elif narrower:
            raise EditError("Select the broader value first.")
        under = self._session.label(broader[0] if broader else scheme)
        if label := self._ask("value", f"The label of the value to put under {quoted(under, 40)}:"):
            self._add(create.new_value(self._document, scheme, label, broader))

    def pasted_values(self, text: str) -> None:
        from vocab.formats.code_lists import values_from_text

        self._values(self._scheme(), Change(), lambda *context: values_from_text(text, *context))

    def code_list(self, path: Path) -> None:
        """A spreadsheet's values, as a new scheme."""
        from vocab.formats.code_lists import values_from_table

        change = create.new_scheme(self._document, self._text(path.stem.replace("_", " ")))
        scheme = change.put[0]
        assert isinstance(scheme, Scheme)
        self._values(scheme, change, lambda *context: values_from_table(open_source(path), *context))

    def _values(self, scheme: Scheme, change: Change, read: ValueReader) -> None:
        notes: list[str] = []
        snapshot, language = self._document.copy(), self._session.language
        snapshot.apply(change)
        values = wait_for(
            self._workspace, "Reading the values…", lambda: read(snapshot, scheme.iri, notes, language)
        )
        if not values:
            raise EditError("There are no values in that. " + " ".join(notes))
        outcome = f"{count_of(len(values), 'value')} to {quoted(self._session.label(scheme), 40)}"
        self._session.edit(f"Add {outcome}", change + Change(put=tuple(values)))
        self._session.reveal(values[0])
        self._session.tell("\n".join([f"Added {outcome}.", *notes]))

    def _element(self, title: str, *, is_for_profile: bool) -> None:
        workspace = self._workspace
        answer = ElementPicker(workspace, self._session, self._sources, title).pick_or_define()
        if isinstance(answer, DragPayload):
            workspace.open_view(workspace.profiles)
            workspace.take(answer)
        elif isinstance(answer, NewElement):
            element_set, change = self._own_set()
            change = (
                create.new_element(
                    self._document, element_set, self._text(answer.label), self._text(answer.definition)
                )
                + change
            )
            if is_for_profile:
                workspace.open_view(workspace.profiles)
                slot = slot_at(self._document, workspace.tree.current_places()[0])
                usages = create.new_usages(self._document, slot, change.put[:1])
                new = sorted(usages.put, key=lambda each: getattr(each, "element", "") != change.put[0].iri)
                change = Change(put=tuple(new)) + change
            self._add(change, answer.label)

    def _own_set(self) -> tuple[ElementSet, Change]:
        """The set for a new term, and the change that makes it if there is none yet."""
        if element_set := self._workspace.current_top(ElementSet):
            return element_set, Change()
        title = self._document.title([self._session.language])
        change = create.new_element_set(self._document, self._text(f"Elements for {title}"))
        assert isinstance(change.put[0], ElementSet)
        made = replace(change.put[0], definition=self._text(f"The elements and classes defined for {title}."))
        return made, Change(put=(made,))

    def _profile(self) -> Profile:
        if profile := self._workspace.current_top(Profile):
            return profile
        raise EditError("Add an application profile first.")

    def _scheme(self) -> Scheme:
        if scheme := self._workspace.current_top(Scheme):
            return scheme
        raise EditError("Add an encoding scheme of your own first.")

    def _text(self, text: str) -> Text:
        return Text.of(text, self._session.language)

    def _ask(self, kind: str, question: str, example: str = "") -> Text:
        return self._text(ask_text(self._workspace, f"New {NOUNS[kind].title()}", question, example=example))

    def _add(self, change: Change, name: str = "") -> None:
        new = change.put[0]
        self._session.edit(f"Add {quoted(name or self._session.label(new), 40)}", change)
        self._session.reveal(new)
        self._workspace.page.setFocus()
