"""When the search reaches each road, and the colours that it then takes. Raster and vectors share this."""

from functools import cache

import numpy as np

from explorer.engine.search.searcher import Insight
from explorer.model.search.pane_search import heat_levels
from explorer.model.workspace.display import View
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.style import mixed
from explorer.ui.raster.road_kernels import AGES, ReachTimes
from explorer.ui.widgets.theme import Theme

FRESH_SHARE = 0.22  # of the steps so far: these still glow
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


def heat_times(frame: Frame) -> list[np.ndarray]:
    """Returns when each node turns warm, and hot, for the second and third channel."""
    if frame.view != View.HEAT or frame.search is None:
        return []
    return [frame.search.settled_again(times) for times in heat_levels(frame.scene.searches)]


def shown_insight(frame: Frame) -> Insight:
    return (frame.display.prepared and frame.search and frame.search.insight) or Insight()


@cache
def palette(theme: Theme, view: str) -> np.ndarray:
    """Returns a colour for each set of channels and each age."""
    if view == View.DIFFERENCE:
        ends = [(role, role) for role in ("map", "only_a", "only_b", "both")]
    elif view == View.HEAT:
        ends = [(role, role) for role in ("map", "once", "twice", "twice", *["often"] * 4)]
    else:
        ends = [(f"{role}_fresh", role) for role in ("forward", "forward", "backward", "forward")]
    shares = np.linspace(0, 1, AGES).tolist()
    return np.array(
        [[mixed(theme[new], theme[old], at).rgb() for at in shares] for new, old in ends], np.uint32
    )
