"""The window in which records are checked against a profile, and mended."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent, QKeySequence
from PySide6.QtWidgets import (
    QFileDialog,
    QFrame,
    QMainWindow,
    QMenu,
    QSplitter,
    QStackedWidget,
    QToolBar,
    QWidget,
)

from scart_desktop.editor.records.assign_columns import AssignColumnsDialog
from scart_desktop.editor.records.export import Saver
from scart_desktop.editor.records.facets import RulesPanel, ValuesPanel
from scart_desktop.editor.records.fields import column
from scart_desktop.editor.records.grid_bars import CellBar, FilterBar, StartPage, VerdictBar
from scart_desktop.editor.records.grid_data import GridData
from scart_desktop.editor.records.grid_edits import GridEdits
from scart_desktop.editor.records.grid_session import GridSession
from scart_desktop.editor.records.grid_state import CellRange, Filter, GridColumn, Reading
from scart_desktop.editor.records.grid_view import GridView
from scart_desktop.editor.records.read_options import ReadOptionsBox
from scart_desktop.editor.session.mime_data import locations_in
from scart_desktop.editor.widgets.background import BackgroundRunner, CancelledError, explain
from scart_desktop.editor.widgets.banner import Banner
from scart_desktop.editor.widgets.dialogs import Dialog, ask_files, ask_url, choose
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import menu_text
from vocab.errors import ScartError
from vocab.files import is_url
from vocab.records.crosswalks.assignments import with_assignments
from vocab.wording import count, listing, quoted

_Key = QKeySequence.StandardKey
#: It may return something to tell the user.
Command = Callable[[], object]


class RecordsWindow(QMainWindow):
    #: The user has come back to it, and so should see the profile as it now is.
    activated = Signal()
    closed = Signal()
    #: A file, a record in it, and how to read it.
    form_asked = Signal(object, str, object)

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self.session = session = GridSession(self)
        self.commands: dict[str, QAction] = {}
        self.grid = GridView(session)
        self.rules, self.values = RulesPanel(session), ValuesPanel(session)
        self.verdict_bar, self.filter_bar = VerdictBar(session), FilterBar(session)
        self.cell_bar, self.banner, self.start = CellBar(session, self.grid), Banner(), StartPage()
        self.saver, self.edits = Saver(self, session, folder), GridEdits(self, session, self.grid)
        self.reading, self._reading_dialog = ReadOptionsBox(), Dialog(self, "Reading Options", "Done")
        self._reading_dialog.body.addWidget(self.reading)
        self._reading_dialog.cancel_button.hide()
        self._profile: Reading | None = None
        self._typed: list[Command] = []
        self._disk, self._counter = BackgroundRunner(self), BackgroundRunner(self)
        self._lay_out()
        self._add_menus()
        self._connect()
        self.setAcceptDrops(True)
        self._follow()

    @property
    def busy(self) -> bool:
        parts = self.session, self.grid.rows, self.values, self.cell_bar, self._counter
        return bool(self._typed) or any(each.busy for each in parts)

    def set_profile(self, profile: Reading) -> None:
        """Threads read its document: pass a copy. Records that are open are checked again."""
        self._profile = profile
        self.start.title.setText(
            f"Check records against {quoted(profile.document.label(profile.profile), 80)}"
        )
        self._follow()
        self.attempt(self._read_again)

    def open(self, locations: Sequence[str | Path]) -> None:
        if locations and self.maybe_leave():
            self.banner.hide()
            self.session.open([str(each) for each in locations], self._reading())

    def maybe_leave(self) -> bool:
        """Offers to save. False if the user would rather stay, or saving failed."""
        self._finish_typing()
        if not (unsaved := self._unsaved()):
            return True
        question = f"Save the changes to {listing(unsaved, most=3)}?"
        answer = choose(self, question, "They are lost if you do not.", "Save", "Don't Save")
        if answer == "Save":
            self.attempt(self.saver.save)
        return answer == "Don't Save" or not self._unsaved()

    def attempt(self, command: Command) -> None:
        """Run a command on what the user sees, typing included, and show how it went."""
        self._finish_typing()
        self._counter.cancel()
        try:
            if isinstance(said := command(), str) and said:
                self.banner.say(said)
        except CancelledError:
            pass
        except Exception as error:
            self.banner.say(explain(error), "error")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if locations_in(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        QTimer.singleShot(0, self, partial(self.attempt, partial(self.open, locations_in(event.mimeData()))))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.activated.emit()
            if state := self.session.state:
                look = partial(self.session.worker.call, GridData.changed_on_disk, range(len(state.files)))
                self._disk.start(look, self._warn_of_files, str)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.maybe_leave():
            self.session.close()
            self.closed.emit()
        else:
            event.ignore()

    def _lay_out(self) -> None:
        lists, middle, self._work, centre = (
            QSplitter(Qt.Orientation.Vertical),
            QWidget(),
            QWidget(),
            QWidget(),
        )
        lists.addWidget(self.rules)
        lists.addWidget(self.values)
        halves = QSplitter()
        halves.addWidget(lists)
        halves.addWidget(middle)
        halves.setStretchFactor(1, 1)
        for splitter, sizes in ((lists, [400, 600]), (halves, [300, 1100])):
            splitter.setHandleWidth(1)
            splitter.setChildrenCollapsible(False)
            splitter.setSizes(sizes)
        self._pages, line = QStackedWidget(), QFrame()
        line.setObjectName("chip")
        line.setFixedHeight(1)
        self._pages.addWidget(self.start)
        self._pages.addWidget(self._work)
        for owner, parts, growing in (
            (middle, (self.filter_bar, self.grid, self.cell_bar), self.grid),
            (self._work, (self.verdict_bar, line, halves), halves),
            (centre, (self._pages, self.banner), self._pages),
        ):
            layout = column(owner, 0)
            for part in parts:
                layout.addWidget(part, int(part is growing))
        self.setCentralWidget(centre)
        room = self.screen().availableGeometry()
        self.resize(min(1400, room.width()), min(860, room.height() - 40))

    def _add_menus(self) -> None:
        saver, edits = self.saver, self.edits
        file, edit, repair = map(self.menuBar().addMenu, ("&File", "&Edit", "&Repair"))
        self._add(file, "open", "&Open Files…", self._ask_files, _Key.Open, "open")
        self._add(file, "folder", "Open &Folder…", self._ask_folder)
        self._add(file, "address", "Open A&ddress…", self._ask_address)
        self._add(file, "reload", "Re&load", self._reload, "F5")
        self._add(file, "reading", "Reading O&ptions…", self._ask_reading, picture="sources")
        file.addSeparator()
        self._add(file, "save", "&Save", saver.save, _Key.Save, "save")
        self._add(file, "save-as", "Save &As…", self._save_as, "Ctrl+Shift+S")
        self._add(file, "report", "Save &Report…", saver.save_report, picture="export")
        self._add(file, "rdf", "Save Records as RDF…", saver.save_as_rdf)
        file.addSeparator()
        self._add(file, "close", "&Close", self.close, "Ctrl+W")
        self._add(edit, "undo", "&Undo", partial(self._step, GridData.undo), _Key.Undo, "undo")
        self._add(edit, "redo", "&Redo", partial(self._step, GridData.redo), _Key.Redo, "redo")
        edit.addSeparator()
        self._add(edit, "copy", "&Copy", edits.copy, _Key.Copy, "copy")
        self._add(edit, "paste", "&Paste", edits.paste, _Key.Paste)
        self._add(edit, "clear", "C&lear Cells", edits.clear, _Key.Delete)
        self._add(edit, "remove", "Re&move Records", edits.remove, picture="delete")
        edit.addSeparator()
        self._add(edit, "find", "&Search the Records", self.filter_bar.search.setFocus, _Key.Find, "search")
        self._add(edit, "ascending", "Sort A to &Z", partial(self._sort, False), picture="down")
        self._add(edit, "descending", "Sort Z to &A", partial(self._sort, True), picture="up")
        self._add(edit, "form", "Open in Entry &Form", self._open_in_form, picture="try")
        self._add(repair, "repair", "&Repair…", edits.repair, "Ctrl+R", "good")
        self._add(repair, "fix", "&Fix All Like This…", edits.fix_like_this, "Ctrl+H")
        self._add(repair, "assign", "&Assign Columns…", self._assign)
        repair.addSeparator()
        self._add(repair, "run", "R&un Recipe…", lambda: edits.run_recipe(saver.folder), picture="try")
        self._add(repair, "recipe", "&Save Recipe…", saver.save_recipe, picture="scheme")
        # In the lists and the search lines these keys have other work to do.
        for name in ("copy", "paste", "clear"):
            self.commands[name].setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.grid.addAction(self.commands[name])
        bar = QToolBar("Tool Bar", movable=False, iconSize=QSize(20, 20))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setVisible(False)
        for section in (("open", "save"), ("undo", "redo"), ("run", "recipe"), ("report", "reading")):
            if bar.actions():
                bar.addSeparator()
            bar.addActions([self.commands[name] for name in section])
        self.addToolBar(bar)

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        command: Command,
        key: str | QKeySequence.StandardKey = "",
        picture: str = "",
    ) -> None:
        action = self.commands[name] = menu.addAction(text, lambda: self.attempt(command))
        action.setIconText(text.replace("&", "").removesuffix("…"))
        action.setShortcuts([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
        if picture:
            action.setIcon(icon(picture))

    def _connect(self) -> None:
        session, start = self.session, self.start
        for button, name in (
            (start.files, "open"),
            (start.folder, "folder"),
            (start.address, "address"),
            (self.verdict_bar.repairer, "repair"),
            (self.verdict_bar.assigner, "assign"),
            (self.cell_bar.fixer, "fix"),
        ):
            button.clicked.connect(self.commands[name].trigger)
        start.canceller.clicked.connect(session.cancel)
        session.changed.connect(self._follow)
        session.stuck.connect(self._offer_reload)
        self.grid.moved.connect(lambda: self.values.show_column(self.grid.current_column))
        self.grid.edited.connect(self._on_edited)
        self.grid.customContextMenuRequested.connect(self._offer)
        self.rules.chosen.connect(lambda rule: self._show(Filter(rule, order=session.wanted.order)))
        self.values.chosen.connect(
            lambda of, text: self._show(Filter(value=(of.key, text), order=session.wanted.order))
        )
        self.values.replace_asked.connect(
            lambda of, text: self.attempt(partial(self.edits.replace, of, text, [text]))
        )
        self.filter_bar.search.textEdited.connect(lambda text: self._show(session.wanted._replace(text=text)))
        self.filter_bar.clearer.clicked.connect(lambda: self._show(Filter()))

    def _follow(self) -> None:
        session, state = self.session, self.session.state
        names = [each.name for each in state.files] if state else []
        names = names if len(names) == 1 else [e if is_url(e) else Path(e).name for e in session.locations]
        self.start.show_progress(listing(names, most=2) if session.loader.busy else "", session.failure)
        if self._pages.currentWidget() is not (page := self._work if state else self.start):
            self._pages.setCurrentWidget(page)
            self.grid.setFocus()
        self._work.setEnabled(not session.loader.busy)
        profile = self._profile.document.label(self._profile.profile) if self._profile else "SCART"
        title = (listing(names, most=2) if state else "Records", f" – {profile}")
        self.setWindowTitle("[*]".join(each.replace("[*]", "[*][*]") for each in title))
        self.setWindowModified(bool(self._unsaved()))
        ready = None if session.loader.busy else state
        possible = dict.fromkeys(("open", "folder", "address", "reading", "close"), True)
        if ready:
            possible |= {"undo": bool(ready.undo), "redo": bool(ready.redo), "recipe": bool(ready.steps)}
            possible |= {"assign": bool(ready.unmatched)}
        for name, action in self.commands.items():
            action.setEnabled(possible.get(name, ready is not None))
        for name, step in (("undo", ready and ready.undo), ("redo", ready and ready.redo)):
            self.commands[name].setText(f"&{name.title()}{f': {menu_text(step)}' if step else ''}")

    def _unsaved(self) -> list[str]:
        return (
            [each.name for each in self.session.state.files if each.is_unsaved] if self.session.state else []
        )

    def _reading(self) -> Reading:
        assert self._profile
        self.reading.reload()
        return self._profile._replace(options=self.reading.options())

    def _read_again(self) -> None:
        if self.session.state or self.session.loader.busy:
            self.session.read_again(self._reading())

    def _reload(self) -> None:
        self.open(self.session.locations)

    def _offer_reload(self, reason: str) -> None:
        said = f"{reason} Until you reload it, the earlier profile and reading options hold."
        self.banner.say(said, "warning", "Reload", self.commands["reload"].trigger)

    def _warn_of_files(self, numbers: list[int]) -> None:
        if numbers and (state := self.session.state):
            names = listing((each.name for at, each in enumerate(state.files) if at in numbers), most=3)
            reload = self.commands["reload"].trigger
            self.banner.say(f"Something else has changed {names}.", "warning", "Reload", reload)

    def _ask_files(self) -> None:
        self.open(ask_files(self, "Open Records", self.saver.folder, []))

    def _ask_folder(self) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self, "Open a Folder of Records", str(self.saver.folder)
        ):
            self.open([folder])

    def _ask_address(self) -> None:
        question = "The address of a file of records, or of an OAI-PMH repository:"
        if address := ask_url(self, "Open Address", question, "Open"):
            self.open([address])

    def _ask_reading(self) -> None:
        before, self.reading.folder = self.reading.options(), self.saver.folder
        self._reading_dialog.exec()
        if self.reading.options() != before:
            self._read_again()

    def _assign(self) -> None:
        dialog = AssignColumnsDialog(self, self.session.state.unmatched if self.session.state else [])
        if dialog.run():
            self.reading.folder = self.saver.folder
            self.reading.use(with_assignments(self.reading.crosswalk, dialog.assignments()))
            self._read_again()
            said = "To use these assignments again, save them as a crosswalk."
            self.banner.say(said, "info", "Save Crosswalk…", self.reading.save_action.trigger)

    def _save_as(self) -> str:
        """Of several files, the one that the current row is in."""
        row, state = self.grid.rows.row(self.grid.currentIndex().row()), self.session.state
        if not (state and (row or len(state.files) == 1)):
            raise ScartError("Select a record of the file that you want to save.")
        return self.saver.save_as(row.id[0] if row else 0)

    def _open_in_form(self) -> None:
        if (row := self.grid.rows.row(self.grid.currentIndex().row())) and (state := self.session.state):
            file = state.files[row.id[0]]
            if file.path is None or file.is_unsaved:
                raise ScartError(f"The entry form reads the file itself, so save {file.name} first.")
            resource = self.session.wait("Opening…", GridData.resource, row.id)
            self.form_asked.emit(file.path, resource, self.reading.options())

    def _step(self, step: Callable[[GridData], object]) -> None:
        self.banner.hide()
        self.session.wait("Changing the records…", step)

    def _show(self, wanted: Filter) -> None:
        self.grid.commit()
        self.grid.start_at_top(seeks_fault=wanted.rule != self.session.wanted.rule)
        self.session.show(wanted)

    def _sort(self, is_descending: bool) -> None:
        if shown := self.grid.current_column:
            self._show(self.session.wanted._replace(order=(shown.key, is_descending)))

    def _offer(self, point: QPoint) -> None:
        menu = QMenu(self)
        for section in (("fix", "form"), ("copy", "paste", "clear", "remove"), ("ascending", "descending")):
            menu.addActions([self.commands[name] for name in section])
            menu.addSeparator()
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(self.grid.viewport().mapToGlobal(point))

    def _on_edited(self, cell: CellRange, of: GridColumn, old: list[str], new: list[str]) -> None:
        """The edit waits until Qt has closed its editor."""
        self._typed.append(partial(self._edit_cell, cell, of, old, new))
        QTimer.singleShot(0, self, self._take_typed)

    def _finish_typing(self) -> None:
        self.grid.commit()
        self._take_typed()

    def _take_typed(self) -> None:
        while self._typed:
            try:
                self._typed.pop(0)()
            except ScartError as error:
                self.banner.say(str(error), "error")

    def _edit_cell(self, cell: CellRange, of: GridColumn, old: list[str], new: list[str]) -> None:
        """If one value gave way and other records have it too, the same is offered for them."""
        self.banner.hide()
        self._counter.cancel()
        gone, come = [each for each in old if each not in new], [each for each in new if each not in old]
        if said := self.edits.set_values(cell, new, f"Edit {of.name}"):
            self.banner.say(said, "warning")
        elif of.field and (len(gone) == 1 or not old):
            text = gone[0] if gone else ""
            times = partial(self.session.worker.call, GridData.times, of.key, text)
            self._counter.start(times, partial(self._offer_for_others, of, text, come), str)

    def _offer_for_others(self, of: GridColumn, old: str, new: list[str], others: int) -> None:
        if others:
            said = f"{count(others, 'other record has', 'other records have')} "
            said += f"{quoted(old, 60)} in {of.name}." if old else f"no {of.name}."
            fix = partial(self.attempt, partial(self.edits.replace, of, old, new))
            self.banner.say(said, "info", f"Change All {others:,} Too…", fix)
