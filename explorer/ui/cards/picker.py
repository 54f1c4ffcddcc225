"""A drop-down list of choices."""

from typing import cast

from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox

from explorer.ui.cards.choices import Choice
from explorer.ui.widgets import tooltip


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
