"""What a layer of the map is."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtGui import QPainter

from explorer.ui.paint.frame import Frame


class Layer(NamedTuple):
    """Painting code in screen points. In the window a graphics item hosts it; exports call it directly."""

    name: str
    paint: Callable[[Frame, QPainter], None]
    shown: Callable[[Frame], bool] = lambda _: True
    covers: Callable[[Frame], bool] = lambda _: False  # it is opaque, so all beneath it is left out


class Stack(NamedTuple):
    layers: list[Layer]
    shows_roads: bool


def stack_of(layers: Sequence[Layer], frame: Frame) -> Stack:
    """What can be seen in this frame."""
    shown = [layer for layer in layers if layer.shown(frame)]
    covering = [depth for depth, layer in enumerate(shown) if layer.covers(frame)]
    return Stack(shown[max(covering, default=0) :], shows_roads=not covering)
