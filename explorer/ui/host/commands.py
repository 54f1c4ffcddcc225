"""Commands, and the places in the menus where they can stand. `menus` holds the commands themselves."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from explorer.model.messages import Change
from explorer.ui.pickers.place_field import Finder
from explorer.ui.widgets.basics import tooltip

if TYPE_CHECKING:
    from explorer.app.window import Window

Rule = Callable[[], object]


class Section(Enum):
    """A run of commands between two separators, as its menu and a name. They appear in this order."""

    OPEN = ("&File", "open")
    SAVE = ("&File", "save")
    EXPORT = ("&File", "export")  # inside the submenu
    QUIT = ("&File", "quit")
    HISTORY = ("&Edit", "history")
    TOOLS = ("&Edit", "tools")
    EDITS = ("&Edit", "edits")
    FIND = ("&Edit", "find")
    PINS = ("&Route", "pins")
    EXPLAIN = ("&Route", "explain")
    PANES = ("&Route", "panes")
    TIMELINE = ("&Playback", "timeline")
    STEPS = ("&Playback", "steps")
    CAMERA = ("&View", "camera")
    VIEWS = ("&View", "views")
    LAYERS = ("&View", "layers")  # inside the submenu
    LOOK = ("&View", "look")
    PANELS = ("&View", "panels")
    HELP = ("&Help", "help")


_SUBMENUS = {Section.EXPORT: "&Export", Section.LAYERS: "Show on the &map"}


@dataclass(frozen=True)
class Command:
    """`enabled` and `checked` are asked again after every change in the session."""

    name: str
    title: str
    act: Callable[[], object]
    keys: str = ""  # with spaces between alternatives
    enabled: Rule | None = None
    checked: Rule | None = None
    tip: str = ""  # one plain sentence, shown under the pointer


class Commands:
    def __init__(self, window: "Window") -> None:
        self.window = window
        self.stage = window.stage
        self.session = window.session
        self.files = window.files
        self.finder = Finder(window.stage)
        self.recent: QMenu | None = None
        self.actions: dict[str, QAction] = {}
        self._commands: list[Command] = []
        self._ends: dict[Section, tuple[QMenu, QAction]] = {}
        self._make_menus()
        self.session.listen(~Change.TIME, self.refresh)
        self.stage.theme_changed.connect(self.refresh)

    def _make_menus(self) -> None:
        menus: dict[str, QMenu] = {}
        for section in Section:
            title = section.value[0]
            if title not in menus:
                menus[title] = self.window.menuBar().addMenu(title)
            menu = menus[title].addMenu(_SUBMENUS[section]) if section in _SUBMENUS else menus[title]
            menu.setToolTipsVisible(True)
            self._ends[section] = (menu, menu.addSeparator())

    def add(self, place: Section | QMenu, *commands: Command) -> None:
        """At the end of a section, or of a menu from `submenu`."""
        for command in commands:
            action = self._action(command)
            if isinstance(place, Section):
                menu, end = self._ends[place]
                menu.insertAction(end, action)
            else:
                place.addAction(action)

    def submenu(self, section: Section, title: str) -> QMenu:
        menu, end = self._ends[section]
        made = QMenu(title, menu, toolTipsVisible=True)
        menu.insertMenu(end, made)
        return made

    def _action(self, command: Command) -> QAction:
        action = QAction(command.title, self.window, checkable=command.checked is not None)
        action.setShortcuts([QKeySequence(key) for key in command.keys.split()])
        action.setToolTip(tooltip(command.tip))
        action.setProperty("tip", tooltip(command.tip))
        action.setIconVisibleInMenu(False)
        action.triggered.connect(lambda: command.act())
        action.triggered.connect(lambda: self.refresh())
        self.window.addAction(action)  # so that its key works while the menu bar is hidden
        self.actions[command.name] = action
        self._commands.append(command)
        return action

    def refresh(self) -> None:
        for command in self._commands:
            action = self.actions[command.name]
            action.setEnabled(command.enabled is None or bool(command.enabled()))
            action.setChecked(command.checked is not None and bool(command.checked()))

    # Rules that many commands share

    def is_open(self) -> bool:
        return self.session.document is not None

    def has_answer(self) -> bool:
        return self.session.answer is not None

    def tool(self, tool: str, title: str, keys: str = "", tip: str = "") -> Command:
        """Chooses what a click on the map does."""
        focus = self.stage.focus
        return Command(
            tool,
            title,
            lambda: focus.choose_tool(tool),
            keys,
            self.is_open,
            lambda: focus.look.tool == tool,
            tip,
        )

    def switch(self, flag: str, title: str, keys: str = "", tip: str = "") -> Command:
        """Flips a flag of the focus's `Look`."""
        focus = self.stage.focus

        def is_on() -> bool:
            return bool(getattr(focus.look, flag))

        return Command(flag, title, lambda: focus.set(**{flag: not is_on()}), keys, None, is_on, tip)
