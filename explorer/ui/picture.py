"""The view as an image or an animation, with or without a window."""

from dataclasses import replace
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from explorer.model.playback import REPLAY_SECONDS, Playback
from explorer.model.runs import figures
from explorer.support.atomic import atomic_write
from explorer.support.errors import InputError
from explorer.support.progress import Progress
from explorer.support.text import cost_text
from explorer.ui.map import symbols
from explorer.ui.map.frame import Scene
from explorer.ui.map.painter import MapPainter
from explorer.ui.map.viewport import Viewport

CAPTION = 46
_INTERSECT = Qt.ClipOperation.IntersectClip  # PySide6 sets a name up on first use, unsafely in a worker
_FRAME_SECONDS = 0.08
_LAST_FRAME_SECONDS = 2.5


def grid_shape(panes: int) -> tuple[int, int]:
    """Columns and rows."""
    return (2, 2) if panes == 4 else (panes, 1)


class Picture:
    """Each pane under a caption that names its method."""

    def __init__(self, scene: Scene, viewport: Viewport, arrangement: tuple[int, int] | None = None) -> None:
        self._scene = scene
        self._viewport = viewport
        self._arrangement = arrangement or grid_shape(scene.panes)
        self._painter = MapPainter()

    def draw(self, playback: Playback) -> Image.Image:
        scene, view = replace(self._scene, playback=playback), self._viewport
        (columns, rows), caption = self._arrangement, CAPTION if scene.answer else 0
        size = (round(side * view.density) for side in (columns * view.width, rows * (view.height + caption)))
        image = QImage(next(size), next(size), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(view.density)
        image.fill(scene.theme["panel"])
        with QPainter(image) as painter:
            for pane in range(scene.panes):
                row, column = divmod(pane, columns)
                painter.save()
                painter.translate(column * view.width, row * (view.height + caption) + caption)
                painter.setClipRect(
                    QRectF(0, -caption, view.width - (column < columns - 1), view.height + caption)
                )
                self._caption(painter, pane)
                painter.setClipRect(QRectF(0, 0, view.width, view.height), _INTERSECT)
                self._painter.paint(scene.frame(pane, view), painter)
                painter.restore()
        return Image.frombytes(
            "RGB", (image.width(), image.height()), bytes(image.constBits()), "raw", "BGRX"
        )

    def _caption(self, painter: QPainter, pane: int) -> None:
        if (answer := self._scene.answer) is None:
            return
        run, theme = answer.runs[pane], self._scene.theme
        title = (
            f"{'ABCD'[pane]}: " * (len(answer.runs) > 1)
            + f"{run.options.label} — {cost_text(run.result.cost, answer.graph.unit)}"
        )
        remark = answer.remark(run)
        lines = ((title, "text", 13, -26), (remark or figures(run), "warning" if remark else "muted", 11, -9))
        for text, role, size, baseline in lines:
            painter.setFont(symbols.font(size, bold=role == "text"))
            painter.setPen(theme[role])
            painter.drawText(
                10,
                baseline,
                painter.fontMetrics().elidedText(
                    text, Qt.TextElideMode.ElideRight, int(self._viewport.width) - 20
                ),
            )

    def save(self, path: str, progress: Progress) -> None:
        """A GIF plays the whole replay; a PNG shows this moment."""
        ending = Path(path).suffix.lower()
        if ending not in (".png", ".gif"):
            raise InputError(f"{path}: a picture's name must end in .png, or in .gif for the replay")
        with atomic_write(path) as stream:
            if ending == ".png":
                self.draw(self._scene.playback).save(stream, "PNG")
                return
            frames = self._replay(progress)
            lengths = [round(1000 * s) for s in [*[_FRAME_SECONDS] * (len(frames) - 1), _LAST_FRAME_SECONDS]]
            frames[0].save(stream, "GIF", save_all=True, append_images=frames[1:], duration=lengths, loop=0)

    def _replay(self, progress: Progress) -> list[Image.Image]:
        playback, runs = Playback(), self._scene.answer.runs if self._scene.answer else []
        playback.axis = self._scene.playback.axis
        playback.load(runs, play=False)
        palette = self.draw(playback).quantize(
            255, Image.Quantize.FASTOCTREE
        )  # one for all frames, so none flickers
        playback.load(runs, play=True)
        frames: list[Image.Image] = []
        while not frames or playback.playing:
            progress("Drawing the replay", min(len(frames) * _FRAME_SECONDS / (REPLAY_SECONDS + 1), 1.0))
            playback.advance(_FRAME_SECONDS)
            frames.append(self.draw(playback).quantize(palette=palette, dither=Image.Dither.NONE))
        return frames
