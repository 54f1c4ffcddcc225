"""The commands that are always at hand, and their icons."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from explorer.ui.stage import Stage
from explorer.ui.widgets.basics import tooltip
from explorer.ui.widgets.keys import keys_of

# Command, icon and label.
_TOOLS = (
    ("route", "route", "Route"),
    ("turns", "turns", "Turns"),
    ("long-ban", "long-ban", "Long ban"),
    ("draw", "draw", "Draw"),
)
_PLAIN = tuple((name, name, "") for name in ("swap", "fit", "undo", "redo"))
_PANELS = (
    ("add-pane", "add", "Pane"),
    ("compare-panel", "compare", "Compare"),
    ("inside-panel", "inside", "Inside"),
    ("bans-panel", "ban", "Bans"),
    ("route-panel", "list", "Directions"),
)


class Toolbar(QToolBar):
    def __init__(self, stage: Stage, actions: Mapping[str, QAction], finder: QWidget) -> None:
        super().__init__("Tools", movable=False, iconSize=QSize(18, 18))
        self.setObjectName("tools")
        self.toggleViewAction().setVisible(False)
        self._stage = stage
        self._commands = actions
        self._icons: dict[QAction, str] = {}
        self._put(("open", "open", ""))
        self.addSeparator()
        tools = self._put(*_TOOLS)
        self.addSeparator()
        self._put(*_PLAIN)
        self._stretch()
        self.addWidget(finder)
        self._stretch()
        self._labelled = [self._put(*_PANELS), tools]  # in the order in which they lose their labels
        stage.theme_changed.connect(self._set_icons)

    def _put(self, *entries: tuple[str, str, str]) -> list[QToolButton]:
        buttons = []
        for name, icon, label in entries:
            action = self._commands[name]
            self.addAction(action)
            self._icons[action] = icon
            action.setToolTip(tooltip(f"{action.iconText()} ({keys_of(action)})") + action.property("tip"))
            action.setIconText(label)
            if isinstance(button := self.widgetForAction(action), QToolButton):
                buttons.append(button)
        return buttons

    def _stretch(self) -> None:
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)

    def _set_icons(self) -> None:
        for action, icon in self._icons.items():
            action.setIcon(self._stage.theme.icon(icon))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Labels give way before any button does."""
        for group in self._labelled:
            _set_style(group, Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for group in self._labelled:
            if self.sizeHint().width() > self.width():
                _set_style(group, Qt.ToolButtonStyle.ToolButtonIconOnly)
        super().resizeEvent(event)


def _set_style(buttons: list[QToolButton], style: Qt.ToolButtonStyle) -> None:
    for button in buttons:
        button.setToolButtonStyle(style)
