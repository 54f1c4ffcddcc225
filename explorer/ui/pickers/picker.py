"""Choices as a drop-down list, or as a button with a menu of ticks."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QStandardItem, QStandardItemModel, QWheelEvent
from PySide6.QtWidgets import QComboBox, QMenu, QSizePolicy, QToolButton

from explorer.ui.widgets.basics import IconButton, menu_text, tooltip
from explorer.ui.widgets.guard import guarded


class Choice(NamedTuple):
    value: Any
    title: str
    sentence: str  # what it does, or why it cannot be had
    is_chosen: bool
    choose: Callable[[], object]
    is_possible: bool = True


@guarded
class Picker(QComboBox):
    opening = Signal()

    def __init__(self, name: str, choices: Callable[[], list[Choice]]) -> None:
        super().__init__(maxVisibleItems=20)
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self._list_choices = choices
        self._choices: list[Choice] = []
        self.activated.connect(self._choose)

    def _choose(self, row: int) -> None:
        self._choices[row].choose()
        self.refresh()  # a choice that asked a question may have come to nothing

    def refresh(self) -> None:
        choices = self._list_choices()
        model = cast(QStandardItemModel, self.model())
        if [choice.value for choice in choices] != [choice.value for choice in self._choices]:
            self.clear()
            for choice in choices:
                # PySide does not notice the end of an item that Qt made, and mistakes other objects for it.
                item = QStandardItem(choice.title)
                item.setData(choice.value, Qt.ItemDataRole.UserRole)
                model.appendRow(item)
        self._choices = choices
        for row, choice in enumerate(choices):
            item = model.item(row)
            item.setText(choice.title)
            item.setEnabled(choice.is_possible)
            item.setToolTip(tooltip(choice.sentence))
            if choice.is_chosen:
                self.setToolTip(tooltip(choice.sentence))
                if not self.view().isVisible():  # or the row under the pointer would lose its highlight
                    self.setCurrentIndex(row)

    def showPopup(self) -> None:
        self.opening.emit()
        self.refresh()
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the sidebar, and must not choose on its way


class TickMenuButton(IconButton):
    def __init__(self, icon: str, name: str, choices: Callable[[], list[Choice]]) -> None:
        super().__init__(icon, name)
        self.setAccessibleName(name)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._choices = choices
        self.setMenu(QMenu(self, toolTipsVisible=True))
        self.menu().aboutToShow.connect(self._list_choices)

    def _list_choices(self) -> None:
        self.menu().clear()
        for choice in self._choices():
            action = self.menu().addAction(menu_text(choice.title))
            action.setData(choice.value)
            action.setCheckable(True)
            action.setChecked(choice.is_chosen)
            action.setEnabled(choice.is_possible)
            action.setToolTip(tooltip(choice.sentence))
            action.triggered.connect(lambda _=False, choose=choice.choose: choose())
