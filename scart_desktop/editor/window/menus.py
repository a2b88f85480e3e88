"""A window's commands, and the menus and tool bars that offer them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QObject, QPoint, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QAbstractScrollArea, QMenu, QPushButton, QSizePolicy, QToolBar, QWidget

from scart_desktop.editor.actions.agency import change_agency
from scart_desktop.editor.actions.standards import add_standard
from scart_desktop.editor.actions.versions.commands import new_from_profile, new_from_records
from scart_desktop.editor.widgets.dialogs import SPREADSHEETS, ask_files
from scart_desktop.editor.widgets.icons import icon
from scart_desktop.editor.widgets.theme import APPEARANCES, TIGHT, menu_text, plain_tip, primary_button
from scart_desktop.editor.window import about
from scart_desktop.editor.window.frame import DocumentFrame
from vocab.editing.drop_plan import Side
from vocab.formats.exports import EXPORTS
from vocab.model import Agency, Change, Item, Obligation, Profile, Usage

_Key = QKeySequence.StandardKey
Command = Callable[[], object]

#: The commands on each view's tool bar and in its context menu.
_PAGE_TOOLS = (
    ("usage", "group", "shape", "profile"),
    ("element", "class", "set"),
    ("value", "narrower", "scheme"),
)
_ON_SELECTION = ("cut", "copy", "rename", "delete", "up", "down")


class Menus(QObject):
    def __init__(self, window: DocumentFrame, reset_layout: Command, offer_languages: Command) -> None:
        super().__init__(window)
        self.actions: dict[str, QAction] = {}
        self._window, self._application, self._session = window, window.application, window.session
        self._last_change = Change()
        self._file_menu()
        self._edit_menu()
        self._add_menu()
        self._view_menu(reset_layout, offer_languages)
        self._document_menu()
        self.window_menu = self._menu("&Window")
        self.window_menu.aboutToShow.connect(self._list_windows)
        self._list_windows()
        menu = self._menu("&Help")
        self._add(menu, "example", "&Worked Example", self._application.open_example, picture="example")
        self._add(menu, "guide", "&Dragging and Keys", partial(about.show_guide, window), _Key.HelpContents)
        self._add(menu, "about", "&About SCART", partial(about.show_about, window))
        self._tool_bars()
        self._session.changed.connect(self._remember)
        for signal in (self._session.history.indexChanged, window.workspace.moved):
            signal.connect(self._enable)
        self._enable()

    def _file_menu(self) -> None:
        window, application, menu = self._window, self._application, self._menu("&File")
        self._add(menu, "new", "&New…", application.ask_new, _Key.New, "new")
        self._add(menu, "draft", "New from Recor&ds…", partial(new_from_records, window, application))
        self._add(menu, "derive", "New &Based on a Profile…", partial(new_from_profile, window, application))
        self._add(menu, "open", "&Open…", application.ask_open, _Key.Open, "open")
        recent = menu.addMenu("Open &Recent")
        recent.aboutToShow.connect(partial(self._list_recent, recent))
        self._add(menu, "records", "Check and &Mend Records…", window.records.open, "Ctrl+R", "good")
        menu.addSeparator()
        self._add(menu, "save", "&Save", window.file_actions.save, _Key.Save, "save")
        self._add(menu, "save-as", "Save &As…", window.file_actions.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        imports = menu.addMenu(icon("import"), "&Import")
        self._add(
            imports,
            "import-table",
            "Profile from a &Spreadsheet (DCTAP)…",
            partial(application.ask_import, "table"),
        )
        self._add(imports, "import-shacl", "Profile from S&HACL…", partial(application.ask_import, "rdf"))
        self._add(
            imports,
            "import-rdf",
            "&Vocabulary (RDFS, OWL, SKOS, MEG)…",
            partial(application.ask_import, "rdf"),
        )
        self._add(imports, "import-url", "From the &Web…", application.ask_address)
        imports.addSeparator()
        self._add(imports, "import-codes", "&Code List into This Document…", self._import_codes)
        exports = menu.addMenu(icon("export"), "&Export")
        for name, export in sorted(EXPORTS.items(), key=lambda each: each[1].is_native):
            self._add(exports, f"export-{name}", f"{export.title}…", partial(self._export, name))
        exports.insertSeparator(self.actions["export-turtle"])
        self._add(menu, "standard", "Add a S&tandard…", partial(add_standard, window, application))
        self._add(menu, "publish", "&Publish…", self._publish, "Ctrl+Shift+P")
        menu.addSeparator()
        self._add(menu, "close", "&Close", window.close, "Ctrl+W")
        self._add(menu, "quit", "&Quit", application.quit, "Ctrl+Q")

    def _edit_menu(self) -> None:
        workspace, selection, menu = (
            self._window.workspace,
            self._window.selection_actions,
            self._menu("&Edit"),
        )
        history = self._session.history
        self._add(menu, "undo", "&Undo", partial(self._step, history.undo), _Key.Undo, "undo")
        self._add(menu, "redo", "&Redo", partial(self._step, history.redo), _Key.Redo, "redo")
        menu.addSeparator()
        self._add(menu, "cut", "Cu&t", selection.cut, _Key.Cut)
        self._add(menu, "copy", "&Copy", selection.copy, _Key.Copy, "copy")
        self._add(menu, "paste", "&Paste", selection.paste, _Key.Paste)
        self._add(menu, "delete", "&Delete", selection.delete, _Key.Delete, "delete")
        self._add(menu, "all", "Select &All", lambda: workspace.tree.selectAll(), _Key.SelectAll)
        menu.addSeparator()
        self._add(menu, "rename", "Re&label", lambda: workspace.tree.rename_current())
        self._obligations = menu.addMenu("&Obligation")
        for each in Obligation:
            self._add(
                self._obligations, each.value, f"&{each.title()}", partial(selection.set_obligation, each)
            )
        self._add(menu, "up", "&Move Up", partial(selection.move, Side.BEFORE), "Alt+Up", "up")
        self._add(menu, "down", "Move Do&wn", partial(selection.move, Side.AFTER), "Alt+Down", "down")
        menu.addSeparator()
        self._add(menu, "search", "&Search Registry", self._window.focus_search, _Key.Find, "search")
        self._add(menu, "filter", "&Filter This View", lambda: workspace.page.filter.setFocus(), "Ctrl+L")
        # In a dock these keys have other work to do.
        for name in (*_ON_SELECTION, "paste", "all"):
            self.actions[name].setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            workspace.addAction(self.actions[name])

    def _add_menu(self) -> None:
        add, menu = self._window.add_actions, self._menu("&Add")
        self._add(menu, "usage", "&Element to Profile…", add.usage, "Ctrl+E", "add", "Add Element")
        self._add(menu, "group", "&Group…", add.group, "Ctrl+G", "group")
        self._add(menu, "shape", "S&hape…", add.shape, picture="shape")
        self._add(menu, "named", "Na&me Inside This Element", add.named_values, picture="agency")
        self._add(menu, "profile", "Application &Profile…", add.profile, None, "profile", "Profile")
        menu.addSeparator()
        self._add(menu, "element", "&New Element…", add.element, "Ctrl+Shift+E", "add")
        self._add(menu, "class", "&Class…", add.class_, picture="class")
        self._add(menu, "set", "Element &Set…", add.element_set, picture="set")
        menu.addSeparator()
        self._add(menu, "value", "&Value…", add.value, "Ctrl+K", "add", "Add Value")
        self._add(
            menu, "narrower", "Na&rrower Value…", partial(add.value, narrower=True), "Ctrl+Shift+K", "value"
        )
        self._add(menu, "scheme", "Enc&oding Scheme…", add.scheme, None, "scheme", "Scheme")

    def _view_menu(self, reset_layout: Command, offer_languages: Command) -> None:
        window, workspace, menu = self._window, self._window.workspace, self._menu("&View")
        for number, page in enumerate(workspace.pages, 1):
            command, kind = partial(workspace.open_view, page), page.outline.kinds[0].kind
            self._add(menu, f"view-{kind}", page.outline.title.title(), command, f"Ctrl+{number}", kind)
        self._add(menu, "diagram", "&Diagram", self._toggle_diagram, "Ctrl+4", "diagram")
        self.actions["diagram"].setCheckable(True)
        menu.addSeparator()
        self._add(menu, "expand", "E&xpand Headings", lambda: workspace.tree.fold_headings(True), "Ctrl+]")
        self._add(
            menu, "collapse", "&Collapse Headings", lambda: workspace.tree.fold_headings(False), "Ctrl+["
        )
        menu.addSeparator()
        self._add(menu, "inspector", "&Inspector", self._go_to_inspector, "Ctrl+I", "inspect")
        self._add(menu, "try", "&Try It", partial(window.open_dock, window.records_dock), "Ctrl+T", "try")
        self._add(
            menu, "problems", "&Problems", partial(window.open_dock, window.problems_dock), "Ctrl+Shift+M"
        )
        floats = menu.addMenu(icon("float"), "&Float or Dock")
        for dock in (window.search_dock, window.inspector_dock, window.records_dock, window.problems_dock):
            self._add(floats, f"float-{dock.windowTitle()}", dock.windowTitle(), dock.toggle_floating)
        self._add(menu, "layout", "&Reset Layout", reset_layout)
        menu.addSeparator()
        self._add(menu, "language", "&Language of Labels…", offer_languages, picture="language")
        appearances = menu.addMenu("&Appearance")
        group = QActionGroup(appearances)
        for name in APPEARANCES:
            self._add(appearances, name, name.title(), partial(self._application.set_appearance, name))
            self.actions[name].setCheckable(True)
            group.addAction(self.actions[name])
        appearances.aboutToShow.connect(self._check_appearance)

    def _document_menu(self) -> None:
        window, versions, menu = self._window, self._window.version_actions, self._menu("&Document")
        self._add(menu, "agency", "Describe the &Agency", self._go_to_agency, picture="agency")
        command = partial(change_agency, window, self._session, self._application.preferences)
        self._add(menu, "change-agency", "&Change Agency…", command)
        menu.addSeparator()
        self._add(menu, "changes", "What Changed Since &Publishing…", versions.compare_with_published)
        self._add(menu, "compare", "Compare &With…", versions.compare_with_another)
        menu.addSeparator()
        self._add(menu, "build-on", "&Build on Another Profile…", versions.build_on_another)
        self._add(menu, "upgrade", "&Upgrade Parent Profile…", versions.upgrade_parent)

    def _tool_bars(self) -> None:
        window = self._window
        bar = QToolBar("Tool Bar", movable=False, iconSize=QSize(20, 20))
        bar.setObjectName("tools")
        bar.addActions(self._named(("new", "open", "save")))
        bar.addSeparator()
        bar.addActions(self._named(("undo", "redo")))
        bar.addSeparator()
        bar.addActions(self._named(("up", "down", "delete")))
        gap, publish = QWidget(), primary_button("Publish…")
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        publish.clicked.connect(self.actions["publish"].trigger)
        bar.addWidget(gap)
        records = QPushButton(icon("good"), "Check and Mend Records…")
        records.clicked.connect(self.actions["records"].trigger)
        bar.addWidget(records)
        bar.addWidget(QWidget(minimumWidth=TIGHT))
        bar.addWidget(publish)
        window.addToolBar(bar)
        for page, names in zip(window.workspace.pages, _PAGE_TOOLS, strict=True):
            page.tools.addActions(self._named(names))
            page.tree.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
            page.tree.customContextMenuRequested.connect(partial(self._offer, page.tree, names))
        window.workspace.profiles.tools.addSeparator()
        window.workspace.profiles.tools.addAction(self.actions["diagram"])

    def _menu(self, title: str) -> QMenu:
        return self._window.menuBar().addMenu(title)

    def _add(
        self,
        menu: QMenu,
        name: str,
        text: str,
        command: Command,
        key: str | QKeySequence.StandardKey | None = None,
        picture: str = "",
        short: str = "",
    ) -> None:
        action = self.actions[name] = QAction(text, self._window)
        action.triggered.connect(lambda: self._window.attempt(command))
        action.setIconText(short or text.replace("&", "").removesuffix("…"))
        if isinstance(key, str):
            action.setShortcut(key)
        elif key is not None:
            action.setShortcuts(key)
        if picture:
            action.setIcon(icon(picture))
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        verb = "Add: " if menu.title() == "&Add" else ""
        action.setToolTip(f"{verb}{text.replace('&', '').removesuffix('…')}{f' ({keys})' if keys else ''}")
        menu.addAction(action)

    def _named(self, names: Iterable[str]) -> list[QAction]:
        return [self.actions[name] for name in names]

    def _offer(self, view: QAbstractScrollArea, names: Iterable[str], point: QPoint) -> None:
        menu = QMenu(view)
        for section in (("rename", "cut", "copy", "paste", "delete"), ("up", "down")):
            menu.addActions(self._named(section))
            menu.addSeparator()
        if self._obligations.isEnabled():
            # PySide would hand the lasting submenu over to this menu, and forget it when this one goes.
            menu.addMenu("&Obligation").addActions(self._named(Obligation))
            names = ("named", *names)
        menu.addMenu(icon("add"), "&Add").addActions(self._named(names))
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(view.viewport().mapToGlobal(point))

    def _toggle_diagram(self) -> None:
        """From another view, the key shows the diagram whether or not it was open."""
        from scart_desktop.editor.diagram.pane import DiagramPane

        window, workspace = self._window, self._window.workspace
        is_wanted = window.diagram is None or not window.diagram.isVisible()
        workspace.open_view(workspace.profiles)
        if window.diagram is None:
            window.diagram = DiagramPane(workspace)
            view = window.diagram.view
            view.customContextMenuRequested.connect(partial(self._offer, view, _PAGE_TOOLS[0]))
        window.diagram.setVisible(is_wanted)
        self.actions["diagram"].setChecked(is_wanted)

    def _enable(self) -> None:
        history, item = self._session.history, self._window.workspace.current_item()
        for name, is_possible, step in (
            ("undo", history.canUndo(), history.undoText()),
            ("redo", history.canRedo(), history.redoText()),
        ):
            self.actions[name].setEnabled(is_possible)
            self.actions[name].setText(f"&{name.title()}{': ' if step else ''}{step}")
            self.actions[name].setToolTip(plain_tip(f"{name.title()} {step.replace('&&', '&')}"))
        self._obligations.setEnabled(isinstance(item, Usage))
        self.actions["named"].setEnabled(isinstance(item, Usage))
        for action in self._named(_ON_SELECTION):
            action.setEnabled(item is not None)
        self.actions["delete"].setText(
            "Revert to &Inherited" if getattr(item, "tightens", None) else "&Delete"
        )

    def _remember(self, change: Change) -> None:
        self._last_change = change

    def _step(self, step: Command) -> None:
        """Undo or redo, and show what that changed."""
        self._last_change = Change()
        step()
        own: Iterable[Item] = (item for item in self._last_change.put if not item.borrowed)
        if (
            item := next(iter(own), None)
        ) and self._window.workspace.current_item() not in self._last_change.put[:50]:
            self._session.reveal(item)

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self._application.preferences.recent_files():
            menu.addAction(menu_text(str(path)), partial(self._application.open_soon, [path]))
        if menu.isEmpty():
            menu.addAction("Nothing yet").setEnabled(False)

    def _list_windows(self) -> None:
        menu = self.window_menu
        menu.clear()
        menu.addAction("&Welcome", self._application.show_welcome)
        menu.addSeparator()
        for window in self._application.windows:
            name = menu_text(window.session.name[:80]) + ("*" if window.session.is_modified else "")
            action = menu.addAction(name, window.bring_forward)
            action.setCheckable(True)
            action.setChecked(window is self._window)

    def _check_appearance(self) -> None:
        for name in APPEARANCES:
            self.actions[name].setChecked(name == self._application.preferences.text("appearance", "system"))

    def _import_codes(self) -> None:
        folder = self._application.preferences.folder()
        for path in ask_files(self._window, "Import a Code List", folder, [SPREADSHEETS]):
            self._window.add_actions.code_list(path)

    def _export(self, name: str) -> None:
        self._window.file_actions.export(EXPORTS[name], self._window.workspace.current_top(Profile))

    def _publish(self) -> None:
        from scart_desktop.editor.actions.publish import PublishDialog

        PublishDialog(self._window, self._session, self._window.watcher, self._application).run()

    def _go_to_inspector(self) -> None:
        self._window.open_dock(self._window.inspector_dock)
        self._window.inspector.go_to("label")

    def _go_to_agency(self) -> None:
        self._session.reveal(Agency(iri=self._session.document.agency or ""), "label")
