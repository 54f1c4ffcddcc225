"""Choices as a drop-down list, or as a button with a menu of ticks."""

from collections.abc import Callable
from typing import cast

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox, QMenu, QToolButton

from explorer.ui.pickers.choices import Choice, fill_menu
from explorer.ui.widgets.basics import tooltip


class Picker(QComboBox):
    def __init__(self, name: str) -> None:
        super().__init__(maxVisibleItems=20)
        self.setAccessibleName(name)
        self.setMinimumWidth(70)
        self._choices: list[Choice] = []
        self.activated.connect(self._choose)

    def _choose(self, row: int) -> None:
        self._choices[row].choose()
        self.offer(self._choices)  # a choice that asked a question may have come to nothing

    def offer(self, choices: list[Choice]) -> None:
        if [choice.title for choice in choices] != [choice.title for choice in self._choices]:
            self.clear()
            for choice in choices:
                self.addItem(choice.title, choice.value)
        self._choices = choices
        for row, choice in enumerate(choices):
            item = cast(QStandardItemModel, self.model()).item(row)
            item.setEnabled(choice.possible)
            item.setToolTip(tooltip(choice.sentence))
            if choice.chosen:
                self.setCurrentIndex(row)
                self.setToolTip(tooltip(choice.sentence))

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()


class ChoicesButton(QToolButton):
    def __init__(self, name: str, choices: Callable[[], list[Choice]]) -> None:
        super().__init__()
        self.setText(name)
        self.setToolTip(name)
        self.setIconSize(QSize(18, 18))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._choices = choices
        self.ticks = QMenu(self)
        self.ticks.aboutToShow.connect(self._list_choices)
        self.setMenu(self.ticks)

    def _list_choices(self) -> None:
        self.ticks.clear()
        fill_menu(self.ticks, self._choices())
