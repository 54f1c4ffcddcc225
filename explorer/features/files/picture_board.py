"""Beside the maps of a slide: the step's number, the pseudocode and the queue, as large as they fit."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFontMetrics, QPainter

from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps.board import Board, board_at
from explorer.model.steps.queues import QueueTable
from explorer.ui.paint import symbols
from explorer.ui.paint.code import code_height, paint_code
from explorer.ui.widgets.theme import Theme

_ROWS = 4  # of a queue
_LINES_A_PAGE = 30  # at the largest type
_SMALLEST = 7  # pixels
_LEADING = 1.12
_NARROWEST = 0.72
_ELIDE = Qt.TextElideMode.ElideRight


def paint_board(
    painter: QPainter, theme: Theme, size: tuple[int, int], search: PaneSearch, position: int, name: str
) -> None:
    """`name` is that of the search's pane, if there are several."""
    board = board_at(search, position, _ROWS)
    margin = size[0] // 32
    width = size[0] - 2 * margin
    type_size = _fitting_size(board, width, size[1] - 2 * margin)
    metrics = QFontMetrics(symbols.font(type_size))
    line = round(_LEADING * metrics.height())
    painter.save()
    painter.setRenderHint(symbols.SMOOTH)
    painter.translate(margin, margin)
    painter.setFont(symbols.font(1.25 * type_size, bold=True))
    heading = f"{name}: " * bool(name) + f"Step {position:,} of {search.trace.steps:,}"
    _write(painter, theme, QRect(0, 0, width, line), heading, "text")
    painter.setFont(symbols.font(type_size))
    painter.translate(0, 1.6 * line)
    paint_code(painter, theme, width, board.code, board.narration.current, board.narration.ran)
    painter.translate(0, code_height(metrics, width, board.code) + 0.4 * line)
    column = width // len(board.queues)
    for side, queue in enumerate(board.queues):
        _paint_queue(painter, theme, QRect(side * column, 0, column - margin, line), queue)
    for row, text in enumerate(filter(None, (board.best, board.turn)), _ROWS + 2):
        _write(painter, theme, QRect(0, row * line, width, line), text, "text")
    painter.restore()


def _fitting_size(board: Board, width: int, height: int) -> int:
    """Returns the largest type that fits. It is the same for every step of a search."""
    other_lines = 2 + (_ROWS + 2) + len(board.queues)
    for size in range(height // _LINES_A_PAGE, _SMALLEST, -1):
        metrics = QFontMetrics(symbols.font(size))
        if code_height(metrics, width, board.code) + other_lines * _LEADING * metrics.height() <= height:
            return size
    return _SMALLEST


def _paint_queue(painter: QPainter, theme: Theme, first_line: QRect, queue: QueueTable) -> None:
    """The column of names takes the room that the others leave. Side by side, only the last follows it."""
    _write(painter, theme, first_line, queue.title, "muted")
    rows = [queue.headings, *queue.rows]
    if queue.name != "Queue":
        rows = [(*row[:2], *row[2:][-1:]) for row in rows]
    metrics = QFontMetrics(painter.font())
    widths = [
        max(metrics.horizontalAdvance(f"{cell}  ") for cell in cells) for cells in zip(*rows, strict=True)
    ]
    widths[1] = max(first_line.width() - sum(widths) + widths[1], first_line.width() // 3)
    for number, row in enumerate(rows):
        role = "muted" if not number else "accent" if number == 1 and queue.is_next else "text"
        cell = first_line.translated(0, (number + 1) * first_line.height())
        for text, width in zip(row, widths, strict=True):
            cell.setWidth(min(width, first_line.right() + 1 - cell.left()))
            _write(painter, theme, cell, text, role)
            cell.moveLeft(cell.left() + width)


def _write(painter: QPainter, theme: Theme, box: QRect, text: str, role: str) -> None:
    """Writes one line. One that is too long is narrowed a little before it is cut short."""
    metrics = QFontMetrics(painter.font())
    text = metrics.elidedText(text, _ELIDE, int(box.width() / _NARROWEST))
    painter.save()
    painter.setPen(theme[role])
    painter.translate(box.left(), box.top() + metrics.ascent())
    painter.scale(min(box.width() / max(metrics.horizontalAdvance(text), 1), 1), 1)
    painter.drawText(0, 0, text)
    painter.restore()
