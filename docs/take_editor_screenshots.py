"""Makes docs/images/editor-*.png from the running editor.

xvfb-run -a -s "-screen 0 1600x1000x24" python -m docs.take_editor_screenshots [FOLDER]
"""

import os
import sys
import tempfile
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QWidget

from scart_desktop.editor.application import Application
from scart_desktop.editor.launch import start
from scart_desktop.registries import open_registry
from tests.helpers import editor_driver as user
from tests.helpers.dspace_export import dspace_export, dspace_profile
from tests.helpers.records_window import choose_rule
from vocab.model import Change, Obligation, Usage, Value
from vocab.rdf.namespaces import DCTERMS

RESOURCE = ("Learning resources", "Resource")


def take(editor: Application, folder: Path) -> None:
    def shoot(widget: QWidget, name: str) -> None:
        user.pause(500)
        widget.grab().save(str(folder / f"editor-{name}.png"))

    assert editor.welcome
    shoot(editor.welcome, "welcome")
    window = editor.open_example()
    session, tree, hits = window.session, window.workspace.tree, window.search.hits
    window.resize(1400, 860)
    window.banner.hide()
    open_registry().publish(session.document)
    user.until(lambda: not window.watcher.busy)

    user.click(tree, user.index_of(tree, *RESOURCE, "Teaching", "Made for"))
    dragged = user.pick_up(hits, user.search(window, "education", DCTERMS.educationLevel))
    user.hover(
        tree.viewport(),
        dragged,
        user.point_at(tree, user.index_of(tree, *RESOURCE, "Teaching", "Made for"), "after"),
    )
    shoot(window, "profile")
    user.leave(tree.viewport())

    user.show_diagram(window)
    session.reveal(next(each for each in session.document.own(Usage) if each.value_shapes))
    shoot(window, "diagram")
    window.menus.actions["diagram"].trigger()

    user.search(window, "audience", DCTERMS.audience)
    window.menus.actions["try"].trigger()
    user.pause(1500)
    shoot(window, "try-it")

    summary = next(each for each in session.document.own(Usage) if session.label(each) == "Summary")
    session.edit("Tighten", Change(put=(replace(summary, obligation=Obligation.MANDATORY),)))
    value = session.document.own(Value)[0]
    session.edit("Relabel", Change(put=(replace(value, label=value.label.with_text("Experts", "en")),)))

    def publish(dialog: QWidget) -> None:
        user.until(dialog.accept_button.isEnabled)
        shoot(dialog, "publish")
        dialog.reject()

    user.answering(window.menus.actions["publish"].trigger, publish)

    editor.set_appearance("dark")
    session.edit("Break", Change(put=(replace(summary, obligation=Obligation.CONDITIONAL),)))
    user.search(window, "language", DCTERMS.language)
    session.reveal(session.document.own(Value)[1], "label")
    user.until(lambda: window.problems.findings and not window.watcher.busy)
    shoot(window, "dark")


def take_records(editor: Application, folder: Path, scratch: Path) -> None:
    # The window shows the file's path as it was given.
    with chdir(scratch):
        (path := Path("items.csv")).write_bytes(dspace_export(2000).csv())
        window = editor.show_document(dspace_profile()).records.open([path])
        choose_rule(window, "Type")
        user.pause(300)
    window.grab().save(str(folder / "editor-records.png"))


def main() -> None:
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent / "images"
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["SCART_HOME"] = home
        _, editor = start([])
        editor.set_appearance("light")
        try:
            take(editor, folder)
            editor.set_appearance("light")
            take_records(editor, folder, Path(home))
        finally:
            user.close_all(editor)
            editor.end()


if __name__ == "__main__":
    main()
