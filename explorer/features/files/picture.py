"""The panes as one picture, with or without a window."""

from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.features.files.picture_board import paint_board
from explorer.model.search.answer import Answer, figures
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.playback import Playback
from explorer.model.search.summary import PANE_LETTERS, alternative_text, profile_words
from explorer.model.steps.narration import narrate, numbered
from explorer.support.text import cost_text
from explorer.ui.layers.legend import legend_height, paint_legend
from explorer.ui.map.painter import MapPainter
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Scene
from explorer.ui.paint.grid import best_rows, grid_size, pane_boxes
from explorer.ui.paint.viewport import Size, Viewport

CAPTION = 46
_SENTENCE = 48
_BOARD_SHARE = 0.4  # of a page's width
_ROOM_TYPE_SCALE = 1.45  # on a page of this height:
_ROOM_HEIGHT = 720
_WRAPPED = Qt.TextFlag.TextWordWrap
_INTERSECT = Qt.ClipOperation.IntersectClip  # PySide6 sets a name up on first use, unsafely in a worker
_ELIDE = Qt.TextElideMode.ElideRight


@dataclass(frozen=True)
class PageLayout:
    """Where the panes lie in a picture: each under its caption, and the legend below them all."""

    rows: tuple[int, ...]  # how many panes each has
    caption: int
    legend: int
    narrates: bool  # each caption ends with a sentence on the step
    explains: bool = False  # the active pane's pseudocode and queue stand at the left

    @classmethod
    def of(cls, scene: Scene, rows: tuple[int, ...], narrates: bool, explains: bool = False) -> "PageLayout":
        scale = scene.display.type_scale
        caption = round((CAPTION + narrates * _SENTENCE) * scale) if scene.searches else 0
        return cls(
            rows,
            caption,
            legend_height(scale) if scene.display.legend else 0,
            narrates,
            explains and bool(scene.active.search),
        )

    def board_width(self, size: tuple[int, int]) -> int:
        return round(_BOARD_SHARE * size[0]) * self.explains

    def page_size(self, pane: Size) -> tuple[int, int]:
        """Returns the size at which the smallest map is as large as this."""
        width, height = grid_size(self.rows, (pane[0], pane[1] + self.caption))
        return width, height + self.legend

    def boxes(self, size: tuple[int, int]) -> list[tuple[int, int, int, int]]:
        board = self.board_width(size)
        boxes = pane_boxes(self.rows, (size[0] - board, size[1] - self.legend))
        return [(left + board, top, width, height) for left, top, width, height in boxes]

    def pane_size(self, size: tuple[int, int]) -> Size:
        """Returns the size of the smallest map on a page of this size."""
        _, _, width, height = self.boxes(size)[0]
        return width, max(height - self.caption, 1)


def for_a_room(scene: Scene, size: tuple[int, int]) -> Scene:
    """Returns the scene in type that an audience can read on a page of this size."""
    scale = _ROOM_TYPE_SCALE * min(size[1], size[0] * 3 / 4) / _ROOM_HEIGHT
    return replace(
        scene, display=replace(scene.display, type_scale=scale if len(scene.panes) < 3 else 0.7 * scale)
    )


def rows_beside_board(scene: Scene, size: tuple[int, int], bounds: np.ndarray) -> tuple[int, ...]:
    caption = round((CAPTION + _SENTENCE) * scene.display.type_scale)
    return best_rows(len(scene.panes), ((1 - _BOARD_SHARE) * size[0], size[1]), caption, bounds)


class Picture:
    def __init__(self, scene: Scene, viewport: Viewport, layout: PageLayout, size: tuple[int, int]) -> None:
        """Of the viewport, each pane takes the place and the scale."""
        self.scene = scene
        self.size = size
        self.density = viewport.density
        self._layout = layout
        self._boxes = layout.boxes(size)
        self.viewports = [
            viewport._replace(width=width, height=max(height - layout.caption, 1)).snapped()
            for _, _, width, height in self._boxes
        ]
        self._painter = MapPainter()

    def paint(self, painter: QPainter, playback: Playback, is_vector: bool = False) -> None:
        scene = replace(self.scene, playback=playback, is_vector=is_vector)
        painter.fillRect(0, 0, *self.size, scene.theme["panel"])
        frames = [Frame(scene, pane, viewport) for pane, viewport in enumerate(self.viewports)]
        for frame, (left, top, width, height) in zip(frames, self._boxes, strict=True):
            painter.save()
            painter.translate(left, top)
            painter.setClipRect(QRectF(0, 0, width, height))
            self._paint_caption(frame, painter)
            painter.translate(0, self._layout.caption)
            painter.setClipRect(QRectF(0, 0, width, frame.viewport.height), _INTERSECT)
            self._painter.paint(frame, painter)
            painter.restore()
        board, active = self._layout.board_width(self.size), frames[scene.active_pane]
        if board and active.search:
            name = PANE_LETTERS[active.pane] * (len(frames) > 1)
            paint_board(painter, scene.theme, (board, self.size[1]), active.search, active.position, name)
        if self._layout.legend:
            painter.save()
            painter.translate(board, self.size[1] - self._layout.legend)
            paint_legend(frames, painter, self.size[0] - board)
            painter.restore()

    def _paint_caption(self, frame: Frame, painter: QPainter) -> None:
        if (answer := frame.scene.answer) is None or frame.search is None:
            return
        title, counts, remark = caption_of(answer, frame.search, frame.position)
        if frame.graph.profile:
            profiles = [pane.graph.profile for pane in frame.scene.panes if pane.graph.profile]
            title = " · ".join([*profile_words(frame.graph.profile, profiles), title])
        if len(frame.scene.panes) > 1:
            title = f"{PANE_LETTERS[frame.pane]}: {title}"
        scale = frame.scene.display.type_scale
        lines = ((title, "text", 13, 20), (remark or counts, "warning" if remark else "muted", 11, 37))
        for text, role, size, baseline in lines:
            painter.setFont(symbols.font(size * scale, bold=role == "text"))
            painter.setPen(frame.theme[role])
            text = painter.fontMetrics().elidedText(text, _ELIDE, int(frame.viewport.width) - 20)
            painter.drawText(10, round(baseline * scale), text)
        if self._layout.narrates:
            painter.setFont(symbols.font(12 * scale))
            painter.setPen(frame.theme["text"])
            room = QRectF(10, (CAPTION - 4) * scale, frame.viewport.width - 20, (_SENTENCE + 2) * scale)
            painter.drawText(room, _WRAPPED, numbered(narrate(frame.search, frame.position), frame.position))


def caption_of(answer: Answer, search: PaneSearch, position: int) -> tuple[str, str, str]:
    """Returns title, counts and warning. The outcome is not given away before the search has ended."""
    trace = search.trace
    if position < trace.steps:
        return (
            search.options.label,
            f"{position:,} settled · {trace.queue_sizes[position]:,} in the queue",
            "",
        )
    outcome = cost_text(search.result.cost, search.graph.unit)
    if search.alternative:
        return outcome, alternative_text(answer, search), ""
    return f"{search.options.label} — {outcome}", figures(search), answer.remark(search)
