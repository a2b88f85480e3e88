"""The commands on what is selected: the clipboard, which does what dragging does, and moving and deleting."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QApplication

from scart_desktop.editor.actions.add import AddActions
from scart_desktop.editor.outline.workspace import Workspace
from scart_desktop.editor.session.mime_data import mime_data, payload_in, payload_of
from scart_desktop.editor.widgets.background import wait_for
from scart_desktop.editor.widgets.dialogs import choose
from vocab.editing.delete import Deletion, delete
from vocab.editing.drop_plan import NOUNS, Side, count_of
from vocab.editing.fields import EditError, set_fields
from vocab.editing.profile_drops import profile_around
from vocab.model import Change, Item, Obligation, Profile, Usage
from vocab.wording import count, listing, quoted

_MOST_NAMED = 8


class SelectionActions:
    """Each raises `ScartError` if it cannot be done."""

    def __init__(self, workspace: Workspace, add_actions: AddActions) -> None:
        self._workspace, self._add_actions, self._session = workspace, add_actions, workspace.session

    def copy(self) -> None:
        self._to_clipboard(is_copy=True)

    def cut(self) -> None:
        """As with files, nothing moves until it is pasted."""
        if items := self._to_clipboard(is_copy=False):
            self._session.tell(f"Select the new place for {self._name(items)}, and paste.")

    def paste(self) -> None:
        data = QApplication.clipboard().mimeData()
        if payload := payload_in(data):
            self._workspace.take(payload)
        elif data and data.text().strip() and self._workspace.page is self._workspace.schemes:
            self._add_actions.pasted_values(data.text())
        else:
            raise EditError(
                "Copy something from a view or from Search Registry first. Text can be pasted into a scheme."
            )

    def move(self, side: Side) -> None:
        """Past the neighbour above or below."""
        tree = self._workspace.tree
        items, rows = tree.selected_items(), tree.selected_rows()
        parent = tree.currentIndex().parent()
        siblings = tree.rows.rows_under(parent)
        if not items or not set(rows) <= set(siblings):
            raise EditError("Select rows that lie together under one heading.")
        number = siblings.index(rows[0]) - 1 if side is Side.BEFORE else siblings.index(rows[-1]) + 1
        if 0 <= number < len(siblings) and siblings[number].kind is rows[0].kind:
            places = tree.places_at(tree.rows.index(number, 0, parent), (side,))
            tree.take(payload_of(self._session, items), places)

    def set_obligation(self, obligation: Obligation) -> None:
        usages = [item for item in self._workspace.tree.selected_items() if isinstance(item, Usage)]
        changed = tuple(each for usage in usages for each in set_fields(usage, obligation=obligation).put)
        self._session.edit(f"Make {self._name(changed)} {obligation}" if changed else "", Change(put=changed))

    def delete(self) -> None:
        if not (items := self._workspace.tree.selected_items()):
            return
        document, name = self._session.document, self._name(items)
        deletion = wait_for(
            self._workspace, "Finding what depends on it…", lambda: delete(document, items), can_cancel=False
        )
        consequences = self._consequences(deletion)
        if not consequences or choose(self._workspace, f"Delete {name}?", consequences, "Delete"):
            reverts = all(isinstance(item, Usage) and item.tightens for item in items)
            self._session.edit(
                f"Revert {name} to what it inherits" if reverts else f"Delete {name}", deletion.change
            )

    def _to_clipboard(self, *, is_copy: bool) -> list[Item]:
        if items := self._workspace.tree.selected_items():
            payload = payload_of(self._session, items, is_copy=is_copy)
            QApplication.clipboard().setMimeData(mime_data(payload, for_clipboard=True))
        return items

    def _name(self, items: Sequence[Item]) -> str:
        if len(items) == 1:
            return quoted(self._session.label(items[0]), 40)
        is_alike = all(item.kind == items[0].kind for item in items)
        return count_of(len(items), items[0].kind) if is_alike else count(len(items), "item")

    def _consequences(self, deletion: Deletion) -> str:
        kinds = dict.fromkeys(part.kind for part in deletion.parts if part.label or part.kind != "shape")
        parts = listing(count_of(sum(part.kind == kind for part in deletion.parts), kind) for kind in kinds)
        paragraphs = [
            f"Its {parts} will be deleted too." if parts else "",
            self._list("These use it, and will be deleted too:", deletion.casualties),
            self._list("These depend on it, and will stay without it:", deletion.dependants),
        ]
        return "\n\n".join(filter(None, paragraphs))

    def _list(self, heading: str, items: Sequence[Item]) -> str:
        lines = []
        for item in items[:_MOST_NAMED]:
            profile = None if isinstance(item, Profile) else profile_around(self._session.document, item)
            where = f" in {self._session.label(profile)}" if profile else ""
            lines.append(f"  • {self._session.label(item)[:80]} ({NOUNS[item.kind]}{where})")
        if items[_MOST_NAMED:]:
            lines.append(f"  • and {len(items) - _MOST_NAMED:,} more")
        return "\n".join([heading, *lines]) if lines else ""
