"""The pixels under the roads: land, water, parks, rail and buildings."""

import numpy as np

from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.scenery import scenery
from explorer.support.memo import Derived
from explorer.support.progress import Progress
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.style import Sheet
from explorer.ui.raster import fills
from explorer.ui.raster.pixels import Paint, Placement


@Derived
def _latest(atlas: Atlas) -> dict[tuple, np.ndarray]:
    """All panes share one camera, and a new search leaves the ground as it is."""
    return {}


def ground(
    frame: Frame, sheets: list[Sheet], place: Placement, size: tuple[int, int], progress: Progress
) -> np.ndarray:
    latest = _latest(frame.atlas)
    key = (frame.theme, tuple(sheets), place, size)
    if (image := latest.get(key)) is None:
        image = _drawn(frame, sheets, place, size, progress)
        latest.clear()
        latest[key] = image
    return image


def _drawn(
    frame: Frame, sheets: list[Sheet], place: Placement, size: tuple[int, int], progress: Progress
) -> np.ndarray:
    image = np.full(size, frame.theme["map"].rgb(), np.uint32)
    changes = np.zeros((size[0], size[1] + 2), np.float32)  # untouched pages are free
    low = np.array([place.left - 4, -place.top - size[0] - 4]) / place.scale
    high = np.array([place.left + size[1] + 4, -place.top + 4]) / place.scale
    shapes = scenery(frame.atlas, frame.graph)
    view = frame.viewport
    for sheet in (sheet for sheet in sheets if sheet.kind in shapes):
        progress("", None)
        chosen = shapes[sheet.kind].within(low, high, sheet.least_extent / view.scale)
        paint = Paint(image, frame.theme[sheet.kind].rgb(), sheet.opacity)
        if len(chosen) and sheet.width:
            width = sheet.width * view.density
            paint = paint._replace(opacity=min(width, 1.0) * sheet.opacity)
            fills.trace(
                paint, place, shapes[sheet.kind], chosen, max(width, 1.0) / 2, sheet.dash * view.density
            )
        elif len(chosen):
            fills.fill(paint, place, shapes[sheet.kind], chosen, changes)
    return image
