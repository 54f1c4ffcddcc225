"""All commands of the window. Each has its keys and a row in the searchable list; some are also in menus."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QAbstractButton, QMenu, QPushButton, QWidget

from explorer.ui.host.command_list import CommandList
from explorer.ui.widgets.basics import tooltip
from explorer.ui.widgets.keys import keys_of

Rule = Callable[[], object]
Button = TypeVar("Button", bound=QAbstractButton)


@dataclass(frozen=True)
class Command:
    """`enabled` and `checked` are asked again whenever the state has changed."""

    name: str
    title: str
    act: Callable[[], object]
    keys: str = ""  # with spaces between alternatives
    enabled: Rule | None = None
    checked: Rule | None = None
    tip: str = ""  # one plain sentence, shown under the pointer


class Commands:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._commands: list[Command] = []
        self.actions: dict[str, QAction] = {}
        self.submenus: dict[str, QMenu] = {}  # whose entries come and go

    def add(self, *commands: Command) -> None:
        for command in commands:
            action = QAction(command.title, self._window, checkable=command.checked is not None)
            action.setShortcuts([QKeySequence(key) for key in command.keys.split()])
            action.setToolTip(tooltip(command.tip))
            action.triggered.connect(lambda _=False, command=command: self._run(command))
            self._window.addAction(action)  # so that its keys work, in a menu or not
            self.actions[command.name] = action
            self._commands.append(command)

    def _run(self, command: Command) -> None:
        command.act()
        self.refresh()

    def refresh(self) -> None:
        for command in self._commands:
            action = self.actions[command.name]
            action.setEnabled(command.enabled is None or bool(command.enabled()))
            action.setChecked(command.checked is not None and bool(command.checked()))

    def browse(self, title: str, prefix: str = "") -> None:
        """Opens the searchable list of the commands whose names begin so."""
        listed = [command for command in self._commands if command.name.startswith(prefix)]
        CommandList(self._window, title, [(self.actions[each.name], each.tip) for each in listed]).open()

    def button(self, name: str, title: str = "") -> QPushButton:
        """Returns a button that runs the command, and shows whether it is on."""
        return self.bind(name, QPushButton(title or self.actions[name].iconText()))

    def bind(self, name: str, button: Button) -> Button:
        action = self.actions[name]
        keys = f" ({keys_of(action)})" if action.shortcuts() else ""
        tip = next(command.tip for command in self._commands if command.name == name)
        button.setToolTip(tooltip(f"{action.iconText()}{keys}") + tooltip(tip))
        button.setCheckable(action.isCheckable())

        def follow() -> None:
            button.setChecked(action.isChecked())
            button.setEnabled(action.isEnabled())

        button.clicked.connect(action.trigger)
        button.clicked.connect(follow)
        action.changed.connect(follow)
        follow()
        return button
