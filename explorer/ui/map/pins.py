"""The pins of the trip."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.ui.map import symbols
from explorer.ui.map.frame import Frame
from explorer.ui.map.marker import Marker


@dataclass(frozen=True, eq=False)
class Pin(Marker):
    role: str  # "sources" or "targets"
    number: int
    lift: float  # the pin stands on its node's rim

    cursor = Qt.CursorShape.OpenHandCursor

    def outline(self) -> QRectF:
        half = max(13, self.lift)
        return QRectF(-half, -34 - self.lift, 2 * half, 39 + 2 * self.lift)

    def paint(self, frame: Frame, painter: QPainter) -> None:
        symbols.pin(painter, frame.theme, self.spot - (0, self.lift), self.role.removesuffix("s"))


def pins(frame: Frame) -> list[Pin]:
    found = [
        Pin(frame.spot(node), role, number, frame.node_radius)
        for role in ("sources", "targets")
        for number, node in enumerate(getattr(frame.scene.pins, role))
    ]
    if (node := frame.look.next_source) is not None:
        found.append(Pin(frame.spot(node), "sources", 0, frame.node_radius))
    return found
