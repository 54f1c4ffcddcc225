"""When the search reaches each road, and the colours that it then takes. Raster and vectors share this."""

from functools import cache

import numpy as np

from explorer.engine.search.searcher import Insight
from explorer.model.workspace.display import View
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.style import boldness, mixed
from explorer.ui.raster.road_kernels import AGES, ReachTimes
from explorer.ui.widgets.theme import Theme

FRESH_SHARE = 0.22  # of the steps so far: these still glow
_LEAST_FADING = 0.4
NO_TIMES = np.zeros(0, np.int32)


def positions(frame: Frame) -> tuple[int, ...]:
    """Returns the search's position in each channel."""
    if frame.view == View.DIFFERENCE:
        return tuple(map(frame.scene.playback.position, frame.rivals))
    return (frame.position,) * 3


def ageing(position: int) -> float:
    """Returns by how many shades a road's colour fades in one step."""
    return AGES / max(FRESH_SHARE * position, 1.0)


def reach_times(frame: Frame) -> ReachTimes:
    if frame.search is None:
        times = []
    elif frame.view == View.DIFFERENCE:
        times = [rival.node_settled for rival in frame.rivals]
    else:
        times = [frame.search.node_settled] if frame.view == View.HEAT else [*frame.search.reached]
    first, second = [*times, NO_TIMES, NO_TIMES][:2]
    network = frame.atlas.network
    return ReachTimes(frame.view in (View.DIFFERENCE, View.HEAT), (first, second), network.tail, network.head)


def shown_insight(frame: Frame) -> Insight:
    return (frame.display.prepared and frame.search and frame.search.insight) or Insight()


def palette(frame: Frame) -> np.ndarray:
    """Returns a colour for each set of channels and each age. A small search fades less."""
    return _palette(frame.theme, frame.view, round(max(boldness(frame) ** -0.5, _LEAST_FADING), 1))


@cache
def _palette(theme: Theme, view: str, fading: float) -> np.ndarray:
    if view == View.DIFFERENCE:
        ends = [(role, role) for role in ("map", "only_a", "only_b", "both")]
    elif view == View.HEAT:
        ends = [(role, role) for role in ("map", "once", "twice", "twice", *["often"] * 4)]
    else:
        ends = [(f"{role}_fresh", role) for role in ("forward", "forward", "backward", "forward")]
    shares = np.linspace(0, fading, AGES).tolist()
    return np.array(
        [[mixed(theme[new], theme[old], at).rgb() for at in shares] for new, old in ends], np.uint32
    )
