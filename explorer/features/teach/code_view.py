"""The pseudocode in the sidebar. It is as high as its lines need."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.model.steps.pseudocode import CodeLine, CodePart
from explorer.ui.paint.code import code_height, paint_code
from explorer.ui.widgets.basics import set_height
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.theme import current_theme


@guarded
class CodeView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.lines: Sequence[CodeLine] = ()
        self.current: CodePart | None = None
        self.ran: Sequence[CodePart] = ()
        self.setAccessibleName("Pseudocode")
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def show_code(self, lines: Sequence[CodeLine], current: CodePart | None, ran: Sequence[CodePart]) -> None:
        self.lines = lines
        self.ran = ran
        self.light(current)
        self._fit()

    def light(self, part: CodePart | None) -> None:
        self.current = part
        self.setAccessibleDescription(next((line.text for line in self.lines if line.part == part), ""))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._fit()

    def _fit(self) -> None:
        set_height(self, code_height(self.fontMetrics(), self.width(), self.lines))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_code(painter, current_theme(), self.width(), self.lines, self.current, self.ran)
