"""A field for what a turn or a run costs."""

from collections.abc import Callable

from PySide6.QtWidgets import QLineEdit

from explorer.model.document import edits
from explorer.model.messages import Messages
from explorer.support.errors import InputError
from explorer.ui.widgets.basics import having, tooltip


class PriceField(QLineEdit):
    """It keeps every digit of a price that is not retyped."""

    def __init__(self, name: str, tip: str, messages: Messages, keep: Callable[[float], None]) -> None:
        super().__init__(placeholderText="0")
        having(self, accessibleName=name, maximumWidth=60, toolTip=tooltip(tip))
        self._messages = messages
        self._keep = keep
        self._price: float | None = None
        self.editingFinished.connect(self._finish)

    def show_price(self, price: float | None) -> None:
        self._price = price
        self.setText(f"{price:.6g}" if price else "")
        self.setEnabled(price is not None)

    def _finish(self) -> None:
        if not self.isModified():
            return
        self.setModified(False)
        try:
            price = edits.read_cost(self.text() or "0")
        except InputError as error:
            self.show_price(self._price)
            self._messages.complain(str(error))
        else:
            self._keep(price)
