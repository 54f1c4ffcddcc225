"""Compiling the drawing kernels ahead of the first frame."""

import numpy as np

from explorer.model.atlas import Atlas
from explorer.ui.map import pixels, surface


def warm_up(atlas: Atlas) -> None:
    """Call each drawing kernel on nothing, so that a worker does the compiling."""
    nothing, numbers, points = np.zeros(0, np.int32), np.zeros(3), np.zeros((0, 2))
    image, plane, place = (
        np.zeros((0, 0), np.uint32),
        np.zeros((0, 0), np.uint8),
        pixels.Placement(1.0, 0.0, 0.0),
    )
    planes = surface.Planes(plane, plane, plane, np.zeros((0, 0, 0), np.int32))
    style = surface.Style(numbers, numbers, numbers, nothing, nothing, nothing, np.zeros(0, np.float32))
    timing = surface.Timing(surface.BY_ROAD, (nothing, nothing, nothing), nothing, nothing)
    surface.rasterise(atlas.lines, np.zeros(0, np.intp), place, style, timing, planes)
    palette = np.zeros((1, 1), np.uint32)
    surface.time_spans(planes, planes.when)
    surface.colour(planes, np.zeros((0, 0), np.bool_), palette, palette, np.zeros(3, np.int64), 1.0, image)
    paint = pixels.Paint(image, 0, 1.0)
    covered = np.zeros((0, 0), np.float32)
    for brush in (pixels.Coat(paint, covered), pixels.Wipe(covered)):
        pixels.stroke(brush, 0, 0, place, points, 1.0, 0.0)
    pixels.discs(paint, place, points, 1.0)
    pixels.arcs(paint, place, points, points, 1.0)
