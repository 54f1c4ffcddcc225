"""A method's pseudocode, with the current line lit and a dot on the others that the step ran."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QEvent, QRect, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.model.steps.pseudocode import CodeLine, CodePart
from explorer.ui.widgets.basics import set_height
from explorer.ui.widgets.guard import guarded
from explorer.ui.widgets.theme import current_theme

_MARGIN = 6
_GUTTER = 20
_INDENT = 13
_LEADING = 3
_WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignLeft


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
        bottom = max((box.bottom() for _, box in self._boxes()), default=0)
        set_height(self, bottom + _MARGIN + 2)

    def _boxes(self) -> Iterator[tuple[CodeLine, QRect]]:
        top = _MARGIN
        for line in self.lines:
            left = _GUTTER + _INDENT * line.depth
            room = QRect(left, top, max(self.width() - left - _MARGIN, 40), 1000)
            room.setHeight(self.fontMetrics().boundingRect(room, _WRAPPED, line.text).height())
            yield line, room
            top += room.height() + _LEADING

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme["border"])
            painter.setBrush(theme["panel"])
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6)
            for line, box in self._boxes():
                is_current = line.part == self.current
                if is_current:
                    painter.fillRect(1, box.top() - 1, self.width() - 2, box.height() + 3, theme["selected"])
                painter.setPen(theme["accent"])
                mark = "▶" if is_current else "•" if line.part in self.ran else ""
                gutter = QRect(2, box.top(), _GUTTER - 4, self.fontMetrics().height())
                painter.drawText(gutter, Qt.AlignmentFlag.AlignCenter, mark)
                painter.setPen(theme["text" if is_current or line.part in self.ran else "muted"])
                painter.drawText(box, _WRAPPED, line.text)
