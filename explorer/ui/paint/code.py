"""Pseudocode, with the current line lit and a dot on the others that the step ran."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from explorer.model.steps.pseudocode import CodeLine, CodePart
from explorer.ui.widgets.theme import Theme

WRAPPED = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignLeft
_CENTRED = Qt.AlignmentFlag.AlignCenter  # PySide6 sets a name up on first use, which is not safe in a worker
_MARGIN = 6
_LEADING = 3
_GUTTER = 1.3  # in heights of a line
_INDENT = 0.75


def _boxes(metrics: QFontMetrics, width: int, lines: Sequence[CodeLine]) -> Iterator[QRect]:
    top = _MARGIN
    for line in lines:
        left = round((_GUTTER + _INDENT * line.depth) * metrics.height())
        room = QRect(left, top, max(width - left - _MARGIN, 40), 1000)
        room.setHeight(metrics.boundingRect(room, WRAPPED, line.text).height())
        yield room
        top += room.height() + _LEADING


def code_height(metrics: QFontMetrics, width: int, lines: Sequence[CodeLine]) -> int:
    return max((box.bottom() for box in _boxes(metrics, width, lines)), default=0) + _MARGIN + 2


def paint_code(
    painter: QPainter,
    theme: Theme,
    width: int,
    lines: Sequence[CodeLine],
    current: CodePart | None,
    ran: Sequence[CodePart],
) -> None:
    """Paints it from the origin, in the painter's font."""
    metrics = QFontMetrics(painter.font())
    painter.setPen(theme["border"])
    painter.setBrush(theme["panel"])
    painter.drawRoundedRect(QRectF(0.5, 0.5, width - 1, code_height(metrics, width, lines) - 1), 6, 6)
    for line, box in zip(lines, _boxes(metrics, width, lines), strict=True):
        is_current = line.part == current
        if is_current:
            painter.fillRect(1, box.top() - 1, width - 2, box.height() + 3, theme["selected"])
        painter.setPen(theme["accent"])
        gutter = QRect(2, box.top(), round(_GUTTER * metrics.height()) - 4, metrics.height())
        painter.drawText(gutter, _CENTRED, "▶" if is_current else "•" if line.part in ran else "")
        painter.setPen(theme["text" if is_current or line.part in ran else "muted"])
        painter.drawText(box, WRAPPED, line.text)
