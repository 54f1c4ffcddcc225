"""The map without a scene, from the same layers: for exports and `render`."""

from PySide6.QtGui import QImage, QPainter

from explorer.support.progress import silent
from explorer.ui.layers.stack import LayerStack, place_markers
from explorer.ui.paint.frame import Frame
from explorer.ui.raster.road_raster import Surface, plan


class MapPainter:
    """For any number of moments of one scene, each pane with a camera that stands still."""

    def __init__(self) -> None:
        self._stack = LayerStack()
        self._surfaces: dict[int, Surface] = {}

    def paint(self, frame: Frame, painter: QPainter) -> None:
        markers = place_markers(frame)
        layers, has_raster = self._stack.visible(frame)
        painter.fillRect(0, 0, *frame.viewport.pixels, frame.theme["map"])
        if has_raster:
            self._paint_raster(frame, painter)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for paint in (
            *(layer.paint for layer in layers if layer.paint),
            *(marker.paint for marker in markers),
        ):
            painter.save()
            paint(frame, painter)
            painter.restore()

    def _paint_raster(self, frame: Frame, painter: QPainter) -> None:
        if frame.pane not in self._surfaces:
            self._surfaces[frame.pane] = plan(frame, 0.0)[1](silent)
        surface = self._surfaces[frame.pane]
        surface.catch_up(frame)
        height, width = surface.image.shape
        image = QImage(surface.image.data, width, height, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(frame.viewport.density)
        left, top = frame.viewport.corner_pixel
        painter.drawImage(0, 0, image, left - int(surface.place.left), top - int(surface.place.top))
