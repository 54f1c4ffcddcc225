"""The commands that are always at hand, and their icons."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSizePolicy, QToolBar, QToolButton, QWidget

from explorer.ui.stage import Stage

# Command, icon and label.
_TOOLS = (("route", "route", "Route"), ("turns", "turns", "Turns"), ("long-ban", "long-ban", "Long ban"))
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
        self._stage, self._commands = stage, actions
        self._icons: dict[QAction, str] = {}
        self._put(("open", "open", ""))
        for group in (_TOOLS, _PLAIN):
            self.addSeparator()
            self._put(*group)
        self._stretch()
        self.addWidget(finder)
        self._stretch()
        self._put(*_PANELS)
        stage.theme_changed.connect(self._dress)

    def _put(self, *entries: tuple[str, str, str]) -> None:
        for name, icon, label in entries:
            self.addAction(action := self._commands[name])
            self._icons[action] = icon
            if isinstance(button := self.widgetForAction(action), QToolButton) and label:
                action.setIconText(label)
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _stretch(self) -> None:
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)

    def _dress(self) -> None:
        for action, icon in self._icons.items():
            action.setIcon(self._stage.theme.icon(icon))
