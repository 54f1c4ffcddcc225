"""The pixels under the roads: land, water, parks, rail and buildings."""

import numpy as np

from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.scenery import scenery
from explorer.support.memo import memo_by
from explorer.support.progress import Progress
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.style import SceneryStyle
from explorer.ui.raster import fills
from explorer.ui.raster.pixels import Paint, Placement


def _ground_key(
    frame: Frame, styles: list[SceneryStyle], place: Placement, size: tuple, _: Progress
) -> tuple:
    return frame.theme, tuple(styles), place, size


# All panes share one camera and have at most two sizes. A new search leaves the ground as it is.
@memo_by(_ground_key, keep=2)
def ground(
    atlas: Atlas,
    frame: Frame,
    scenery_styles: list[SceneryStyle],
    place: Placement,
    size: tuple[int, int],
    progress: Progress,
) -> np.ndarray:
    image = np.full(size, frame.theme["map"].rgb(), np.uint32)
    changes = np.zeros((size[0], size[1] + 2), np.float32)  # untouched pages are free
    low = np.array([place.left - 4, -place.top - size[0] - 4]) / place.scale
    high = np.array([place.left + size[1] + 4, -place.top + 4]) / place.scale
    shapes = scenery(atlas, frame.graph)
    view = frame.viewport
    for kind, least_extent, line_width, dash, opacity in scenery_styles:
        if kind not in shapes:
            continue
        progress("", None)
        chosen = shapes[kind].within(low, high, least_extent / view.scale)
        paint = Paint(image, frame.theme[kind].rgb(), opacity)
        if len(chosen) and line_width:
            width = line_width * view.density
            paint = paint._replace(opacity=min(width, 1.0) * opacity)
            fills.trace(paint, place, shapes[kind], chosen, max(width, 1.0) / 2, dash * view.density)
        elif len(chosen):
            fills.fill(paint, place, shapes[kind], chosen, changes)
    return image
