"""The panes as one picture, with or without a window."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.model.search.answer import Answer, figures
from explorer.model.search.pane_search import Run
from explorer.model.search.playback import Playback
from explorer.model.steps.narration import narrate
from explorer.support.text import cost_text
from explorer.ui.layers.legend import legend_height, paint_legend
from explorer.ui.map.painter import MapPainter
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame, Scene
from explorer.ui.paint.viewport import Size, Viewport
from explorer.ui.pickers.choices import profile_words

CAPTION = 46
_SENTENCE = 34
_WRAPPED = Qt.TextFlag.TextWordWrap
_INTERSECT = Qt.ClipOperation.IntersectClip  # PySide6 sets a name up on first use, unsafely in a worker
_ELIDE = Qt.TextElideMode.ElideRight


def grid_shape(panes: int) -> tuple[int, int]:
    """Columns and rows."""
    return (2, 2) if panes == 4 else (panes, 1)


@dataclass(frozen=True)
class Sheet:
    """Where the panes lie in a picture: each under its caption, and the legend below them all."""

    columns: int
    rows: int
    caption: int
    legend: int
    narrates: bool = False  # each caption ends with a sentence on the step

    @classmethod
    def of(cls, scene: Scene, arrangement: tuple[int, int] | None = None, narrates: bool = False) -> "Sheet":
        columns, rows = arrangement or grid_shape(scene.panes)
        caption = round((CAPTION + narrates * _SENTENCE) * scene.look.type_scale) if scene.answer else 0
        return cls(
            columns, rows, caption, legend_height(scene.look.type_scale) if scene.look.legend else 0, narrates
        )

    def size(self, pane: Size) -> tuple[int, int]:
        return round(self.columns * pane[0]), round(self.rows * (pane[1] + self.caption) + self.legend)

    def pane_size(self, size: Size) -> Size:
        return size[0] / self.columns, max((size[1] - self.legend) / self.rows - self.caption, 1)


class Picture:
    def __init__(self, scene: Scene, viewport: Viewport, sheet: Sheet) -> None:
        self.scene = scene
        self.viewport = viewport
        self.size = sheet.size((viewport.width, viewport.height))
        self._sheet = sheet
        self._painter = MapPainter()

    def paint(self, painter: QPainter, playback: Playback, is_vector: bool = False) -> None:
        scene = replace(self.scene, playback=playback, is_vector=is_vector)
        view, sheet = self.viewport, self._sheet
        painter.fillRect(0, 0, *self.size, scene.theme["panel"])
        frames = [scene.frame(pane, view) for pane in range(scene.panes)]
        for frame in frames:
            row, column = divmod(frame.pane, sheet.columns)
            width = view.width - (column < sheet.columns - 1)  # a line between neighbours
            painter.save()
            painter.translate(round(column * view.width), round(row * (view.height + sheet.caption)))
            painter.setClipRect(QRectF(0, 0, width, view.height + sheet.caption))
            self._paint_caption(frame, painter)
            painter.translate(0, sheet.caption)
            painter.setClipRect(QRectF(0, 0, width, view.height), _INTERSECT)
            self._painter.paint(frame, painter)
            painter.restore()
        if sheet.legend:
            painter.save()
            painter.translate(0, self.size[1] - sheet.legend)
            paint_legend(frames, painter, self.size[0])
            painter.restore()

    def _paint_caption(self, frame: Frame, painter: QPainter) -> None:
        if (answer := frame.scene.answer) is None or frame.run is None:
            return
        title, counts, remark = caption_of(answer, frame.run, frame.position)
        if frame.graph.profile:
            profiles = [run.graph.profile for run in answer.runs if run.graph.profile]
            title = " · ".join([*profile_words(frame.graph.profile, profiles), title])
        if frame.scene.panes > 1:
            title = f"{'ABCD'[frame.pane]}: {title}"
        scale = frame.look.type_scale
        lines = ((title, "text", 13, 20), (remark or counts, "warning" if remark else "muted", 11, 37))
        for text, role, size, baseline in lines:
            painter.setFont(symbols.font(size * scale, bold=role == "text"))
            painter.setPen(frame.theme[role])
            text = painter.fontMetrics().elidedText(text, _ELIDE, int(frame.viewport.width) - 20)
            painter.drawText(10, round(baseline * scale), text)
        if self._sheet.narrates:
            painter.setFont(symbols.font(12 * scale))
            painter.setPen(frame.theme["text"])
            room = QRectF(10, (CAPTION - 4) * scale, frame.viewport.width - 20, (_SENTENCE + 2) * scale)
            painter.drawText(room, _WRAPPED, narrate(frame.run, frame.position).sentence)


def caption_of(answer: Answer, run: Run, position: int) -> tuple[str, str, str]:
    """Title, counts and warning. The outcome is not given away before the search has ended."""
    trace = run.trace
    if position < trace.steps:
        return run.options.label, f"{position:,} settled · {trace.queue_sizes[position]:,} in the queue", ""
    outcome = cost_text(run.result.cost, run.graph.unit)
    return f"{run.options.label} — {outcome}", figures(run), answer.remark(run)
