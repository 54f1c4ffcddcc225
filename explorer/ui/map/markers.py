"""All markers of a frame, from back to front."""

from collections.abc import Callable, Sequence

from explorer.features.draw.move_grip import move_grips
from explorer.features.turns.handles import handles
from explorer.ui.layers.pins import pins
from explorer.ui.map.marker import Marker
from explorer.ui.paint.frame import Frame

_KINDS: tuple[Callable[[Frame], Sequence[Marker]], ...] = (handles, move_grips, pins)


def place_markers(frame: Frame) -> list[Marker]:
    """Those in view. Their room is noted in the frame, so that no label hides behind them."""
    markers = [marker for kind in _KINDS for marker in kind(frame) if frame.viewport.shows(marker.spot, 60)]
    frame.taken.extend(marker.box for marker in markers)
    return markers
