"""Small things on the map that can be clicked or dragged."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.ui.paint.frame import Box, Frame


@dataclass(frozen=True, eq=False)
class Marker:
    """Each gets a graphics item of its own. The current tool decides what a click or a drag on it means."""

    spot: np.ndarray  # on the screen

    cursor = Qt.CursorShape.PointingHandCursor

    def outline(self) -> QRectF:
        """Where it takes the mouse, measured from its spot."""
        raise NotImplementedError

    def paint(self, frame: Frame, painter: QPainter) -> None:
        """In screen points, as a layer does."""
        raise NotImplementedError

    @property
    def box(self) -> Box:
        outline = self.outline().translated(*self.spot)
        return outline.x(), outline.y(), outline.width(), outline.height()
