"""Every command with its key, and the menus that hold them."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDockWidget, QMainWindow, QMenu

from explorer.formats.samples import PREFIX, SAMPLES
from explorer.graph.policies import UTURN_POLICIES
from explorer.model.focus import DIFFERENCE, HEAT, LONG_BAN, ROUTE, SEARCH, TURNS
from explorer.model.playback import Playback
from explorer.model.runs import Pins
from explorer.model.session import MOST_PANES, Change
from explorer.ui import dialogs
from explorer.ui.files import Files
from explorer.ui.finder import Finder
from explorer.ui.stage import Stage
from explorer.ui.widgets import menu_text

_POLICIES = dict(zip(UTURN_POLICIES, ("Allowed &anywhere", "Only at &dead ends", "&Never"), strict=True))
_PANELS = {
    "compare": ("&Compare", "Ctrl+1"),
    "inside": ("&Inside", "Ctrl+2"),
    "bans": ("&Bans", "Ctrl+3"),
    "route": ("&Directions", "Ctrl+4"),
    "junction": ("&Junction", "Ctrl+5"),
}
Rule = Callable[[], object]


class Commands:
    """Each action says when it is enabled and when checked; `refresh` asks them all."""

    def __init__(
        self,
        window: QMainWindow,
        stage: Stage,
        files: Files,
        docks: Mapping[str, QDockWidget],
        study: Callable[[], None],
    ) -> None:
        self._window, self._files, self._docks = window, files, docks
        self._stage, self._session = stage, stage.session
        self.actions: dict[str, QAction] = {}
        self._rules: list[tuple[QAction, Rule | None, Rule | None]] = []
        self.finder = Finder(stage)
        bar = window.menuBar()
        self._file_menu(bar.addMenu("&File"), study)
        self._edit_menu(bar.addMenu("&Edit"))
        self._route_menu(bar.addMenu("&Route"))
        self._playback_menu(bar.addMenu("&Playback"))
        self._view_menu(bar.addMenu("&View"))
        menu = bar.addMenu("&Help")
        self._add(menu, "keys", "&Keys", "F1", lambda: dialogs.show_keys(window, self.actions.values()))
        self._add(menu, "about", "&About", "", lambda: dialogs.show_about(window))
        self._session.listen(~Change.TIME, self.refresh)
        stage.theme_changed.connect(self.refresh)
        for dock in docks.values():
            dock.visibilityChanged.connect(lambda _: self.refresh())

    def _add(
        self,
        menu: QMenu,
        name: str,
        title: str,
        keys: str,
        act: Callable[[], object],
        enabled: Rule | None = None,
        checked: Rule | None = None,
    ) -> QAction:
        action = self.actions[name] = QAction(title, self._window, checkable=checked is not None)
        action.setShortcuts([QKeySequence(key) for key in keys.split()])
        action.setToolTip(
            action.iconText()
            + (f" ({action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})" if keys else "")
        )
        action.triggered.connect(lambda: act())
        action.triggered.connect(lambda: self.refresh())
        self._rules.append((action, enabled, checked))
        action.setIconVisibleInMenu(False)
        menu.addAction(action)
        return action

    def refresh(self) -> None:
        for action, enabled, checked in self._rules:
            action.setEnabled(enabled is None or bool(enabled()))
            action.setChecked(checked is not None and bool(checked()))
        document = self._session.document
        for name, history in (
            ("undo", document.done if document else []),
            ("redo", document.undone if document else []),
        ):
            self.actions[name].setText(
                f"&{name.title()} {menu_text(history[-1][1][:60]) if history else ''}".strip()
            )

    def _is_open(self) -> bool:
        return self._session.document is not None

    def _has_answer(self) -> bool:
        return self._session.answer is not None

    def _file_menu(self, menu: QMenu, study: Callable[[], None]) -> None:
        files, add = self._files, self._add
        add(menu, "open", "&Open…", "Ctrl+O", files.open)
        self.recent = menu.addMenu("Open &recent")
        self.recent.aboutToShow.connect(self._list_recent)
        samples = menu.addMenu("Open a sa&mple")
        for name, (title, *_) in SAMPLES.items():
            add(samples, PREFIX + name, title, "", partial(files.open, PREFIX + name))
        add(menu, "generate", "&Generate a network…", "Ctrl+G", files.generate)
        menu.addSeparator()
        add(menu, "save", "&Save", "Ctrl+S", files.save, self._is_open)
        add(menu, "save-as", "Save &as…", "Ctrl+Shift+S", lambda: files.save(choose=True), self._is_open)
        export = menu.addMenu("&Export")
        add(
            export,
            "export-view",
            "The &view as PNG…",
            "Ctrl+E",
            lambda: files.export_picture(False),
            self._is_open,
        )
        add(
            export,
            "export-replay",
            "The re&play as an animation…",
            "",
            lambda: files.export_picture(True),
            self._has_answer,
        )
        add(
            export,
            "export-route",
            "The &route as GeoJSON or GPX…",
            "",
            files.export_route,
            lambda: self._session.answer and self._session.answer.graph.lonlat,
        )
        add(export, "export-table", "The &table of methods as CSV…", "", files.export_table, self._has_answer)
        add(export, "export-plain", "Plain Appendix &C…", "", files.export_plain, self._is_open)
        for method, title in (("node-splitting", "&split graph"), ("edge-graph", "&edge graph")):
            add(
                export,
                f"export-{method}",
                f"The {title} as GraphML…",
                "",
                partial(files.export_working_graph, method),
                self._is_open,
            )
        add(menu, "study", "Run the s&tudy…", "", study, self._is_open)
        menu.addSeparator()
        add(menu, "quit", "&Quit", "Ctrl+Q", self._window.close)

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._files.recent():
            self.recent.addAction(menu_text(path), partial(self._files.open, path))
        if self.recent.isEmpty():
            self.recent.addAction("None yet").setEnabled(False)

    def _edit_menu(self, menu: QMenu) -> None:
        session, focus, add = self._session, self._stage.focus, self._add
        add(
            menu,
            "undo",
            "&Undo",
            "Ctrl+Z",
            lambda: session.travel(back=True),
            lambda: session.document and session.document.done,
        )
        add(
            menu,
            "redo",
            "&Redo",
            "Ctrl+Shift+Z Ctrl+Y",
            lambda: session.travel(back=False),
            lambda: session.document and session.document.undone,
        )
        menu.addSeparator()
        for tool, title, key in (
            (ROUTE, "&Place pins", "R"),
            (TURNS, "Inspect and edit &turns", "T"),
            (LONG_BAN, "Draw a &long ban", "L"),
        ):
            add(
                menu,
                tool,
                title,
                key,
                partial(focus.choose_tool, tool),
                self._is_open,
                partial(self._looks, "tool", tool),
            )
        policies = menu.addMenu("U-turn p&olicy")
        for policy, title in _POLICIES.items():
            add(
                policies,
                f"uturns-{policy}",
                title,
                "",
                partial(session.set_policy, policy),
                self._is_open,
                partial(self._has_policy, policy),
            )
        menu.addSeparator()
        add(menu, "find", "&Find", "Ctrl+F /", self._find, self._is_open)
        add(menu, "cancel", "&Cancel", "Esc", self._escape)

    def _looks(self, name: str, value: object) -> bool:
        return getattr(self._stage.focus.look, name) == value

    def _has_policy(self, policy: str) -> bool:
        return self._session.document is not None and self._session.document.graph.uturns == policy

    def _find(self) -> None:
        self.finder.setFocus()
        self.finder.selectAll()

    def _escape(self) -> None:
        focus = self._stage.focus
        if focus.look.drafts:
            focus.set(drafts=[])
        elif focus.look.tool != ROUTE or focus.look.lit or focus.look.junction is not None:
            focus.set(tool=ROUTE, junction=None, approach=None, lit=())
        else:
            self._session.cancel()
        self._stage.map_wanted.emit()

    def _route_menu(self, menu: QMenu) -> None:
        session, add = self._session, self._add
        add(
            menu,
            "swap",
            "&Swap source and target",
            "X",
            lambda: session.set_pins(Pins(*session.pins[::-1])),
            lambda: any(session.pins),
        )
        add(
            menu, "clear", "&Clear the pins", "C", lambda: session.set_pins(Pins()), lambda: any(session.pins)
        )
        add(
            menu,
            "detour",
            "&Why this detour?",
            "W",
            self._explain_detour,
            self._is_open,
            lambda: session.explains_detour,
        )
        menu.addSeparator()
        add(
            menu,
            "add-pane",
            "&Add a pane",
            "N",
            session.add_pane,
            lambda: self._is_open() and len(session.panes) < MOST_PANES,
        )
        add(menu, "one-pane", "Back to &one pane", "Shift+N", self._one_pane, lambda: len(session.panes) > 1)

    def _explain_detour(self) -> None:
        self._session.explain_detour(not self._session.explains_detour)
        if self._session.explains_detour:
            self._show_panel("route", True)

    def _one_pane(self) -> None:
        self._session.set_panes([self._session.panes[self._session.active_pane]])

    def _playback_menu(self, menu: QMenu) -> None:
        controls: dict[str, tuple[str, str, Callable[[Playback], object]]] = {
            "play": ("&Play or pause", "P", Playback.toggle),
            "forward": ("Step &forward", ".", lambda playback: playback.step(True)),
            "back": ("Step &back", ",", lambda playback: playback.step(False)),
            "start": ("To the &start", "Home", lambda playback: playback.seek(0)),
            "end": ("Skip to the &end", "End", lambda playback: playback.seek(1)),
            "later": ("Scrub f&orward", "PgDown", lambda playback: playback.seek(playback.share + 0.05)),
            "earlier": ("Scrub b&ack", "PgUp", lambda playback: playback.seek(playback.share - 0.05)),
            "faster": ("Fas&ter", "]", lambda playback: playback.change_speed(True)),
            "slower": ("Slo&wer", "[", lambda playback: playback.change_speed(False)),
        }
        for name, (title, key, act) in controls.items():
            self._add(menu, name, title, key, partial(self._stage.control, act), self._has_answer)
        self.actions["play"].setToolTip("Play or pause (Space or P)")
        menu.addSeparator()
        self._add(
            menu, "blocked", "&Next blocked turn", "B", self._stage.jump_to_blocked_turn, self._has_answer
        )

    def _view_menu(self, menu: QMenu) -> None:
        stage, focus, add = self._stage, self._stage.focus, self._add
        add(menu, "fit", "&Fit the graph", "F", stage.fit, self._is_open)
        add(
            menu,
            "fit-route",
            "Fit the r&oute",
            "Shift+F",
            stage.show_route,
            self._has_answer,
        )
        add(menu, "zoom-in", "Zoom i&n", "+ =", lambda: stage.zoom(1.5), self._is_open)
        add(menu, "zoom-out", "&Zoom out", "-", lambda: stage.zoom(1 / 1.5), self._is_open)
        menu.addSeparator()
        for view, title, key in (
            (SEARCH, "&Search", "1"),
            (DIFFERENCE, "Diffe&rence", "2"),
            (HEAT, "&Heat", "3"),
        ):
            add(
                menu,
                view,
                title,
                key,
                partial(focus.choose_view, view),
                self._is_open,
                partial(self._looks, "view", view),
            )
        menu.addSeparator()
        for flag, title, key in (
            ("bans", "Forbidden &turns", "V"),
            ("policy_uturns", "&U-turns that the policy bans", "U"),
            ("legend", "Le&gend", "G"),
        ):
            add(menu, flag, title, key, partial(self._flip, flag), None, partial(self._looks, flag, True))
        add(
            menu,
            "light",
            "&Light theme",
            "Ctrl+T",
            lambda: stage.set_theme("dark" if stage.theme.name == "light" else "light"),
            None,
            lambda: stage.theme.name == "light",
        )
        menu.addSeparator()
        for name, (title, key) in _PANELS.items():
            add(
                menu,
                f"{name}-panel",
                title,
                key,
                partial(self._toggle_panel, name),
                None,
                partial(self._shows_panel, name),
            )

    def _flip(self, flag: str) -> None:
        self._stage.focus.set(**{flag: not getattr(self._stage.focus.look, flag)})

    def _shows_panel(self, name: str) -> bool:
        return bool(self._docks[name].property("on_screen"))

    def _show_panel(self, name: str, shown: bool) -> None:
        self._docks[name].setVisible(shown)
        self._docks[name].raise_()

    def _toggle_panel(self, name: str) -> None:
        shown = not self._shows_panel(name)
        self._show_panel(name, shown)
        if name == "compare" and shown and len(self._session.panes) == 1 and self._is_open():
            self._session.add_pane()
