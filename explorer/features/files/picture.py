"""The panes as one picture, with or without a window."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.model.search.answer import Answer, figures
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.playback import Playback
from explorer.model.search.summary import PANE_LETTERS, profile_words
from explorer.model.steps.narration import narrate
from explorer.support.text import cost_text
from explorer.ui.layers.legend import legend_height, paint_legend
from explorer.ui.map.painter import MapPainter
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Scene
from explorer.ui.paint.grid import grid_size, pane_boxes
from explorer.ui.paint.viewport import Size, Viewport

CAPTION = 46
_SENTENCE = 34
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

    @classmethod
    def of(cls, scene: Scene, rows: tuple[int, ...], narrates: bool) -> "PageLayout":
        scale = scene.display.type_scale
        caption = round((CAPTION + narrates * _SENTENCE) * scale) if scene.searches else 0
        return cls(rows, caption, legend_height(scale) if scene.display.legend else 0, narrates)

    def page_size(self, pane: Size) -> tuple[int, int]:
        """Returns the size at which the smallest map is as large as this."""
        width, height = grid_size(self.rows, (pane[0], pane[1] + self.caption))
        return width, height + self.legend

    def boxes(self, size: tuple[int, int]) -> list[tuple[int, int, int, int]]:
        return pane_boxes(self.rows, (size[0], size[1] - self.legend))

    def pane_size(self, size: tuple[int, int]) -> Size:
        """Returns the size of the smallest map on a page of this size."""
        _, _, width, height = self.boxes(size)[0]
        return width, max(height - self.caption, 1)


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
        if self._layout.legend:
            painter.save()
            painter.translate(0, self.size[1] - self._layout.legend)
            paint_legend(frames, painter, self.size[0])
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
        scale = frame.display.type_scale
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
            painter.drawText(room, _WRAPPED, narrate(frame.search, frame.position).sentence)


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
    return f"{search.options.label} — {outcome}", figures(search), answer.remark(search)
