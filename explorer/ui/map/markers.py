"""All markers of a frame, from back to front."""

from collections.abc import Callable, Sequence

from explorer.ui.map.frame import Frame
from explorer.ui.map.handles import handles
from explorer.ui.map.marker import Marker
from explorer.ui.map.move_grip import move_grips
from explorer.ui.map.pins import pins

_KINDS: tuple[Callable[[Frame], Sequence[Marker]], ...] = (handles, move_grips, pins)


def place_markers(frame: Frame) -> list[Marker]:
    """Those in view. Their room is noted in the frame, so that no label hides behind them."""
    markers = [marker for kind in _KINDS for marker in kind(frame) if frame.viewport.shows(marker.spot, 60)]
    frame.taken.extend(marker.box for marker in markers)
    return markers
