"""Compiling the drawing kernels ahead of the first frame. Until they are ready, Qt draws a small map."""

import time
from collections.abc import Callable
from threading import Event

import numba
import numpy as np

from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.scenery import shapes_of
from explorer.support import uncompiled
from explorer.support.jobs import Jobs, Lane
from explorer.ui.raster import fills, pixels, road_kernels, tiles

_WARM_UP = Lane("warm-up")
_SMALL_POINTS = 30_000
_RETRY_SECONDS = 3.0
_compiled = Event()


def _is_small(atlas: Atlas) -> bool:
    return len(atlas.lines.points) <= _SMALL_POINTS


def uses_kernels(atlas: Atlas) -> bool:
    return not atlas.is_diagram and (_compiled.is_set() or not _is_small(atlas))


def warm_up(atlas: Atlas) -> None:
    """Call each drawing kernel on next to nothing, so that a worker does the loading or compiling."""
    if _compiled.is_set() or atlas.is_diagram or numba.config.DISABLE_JIT:
        return
    before = uncompiled.calls()
    # A kernel with large arrays waits for the compiler, as a large map must.
    size = (0, 0) if _is_small(atlas) else (1024, 1024)
    nothing = np.zeros(0, np.int32)
    numbers = np.zeros(0)
    points = np.zeros((0, 2))
    chosen = np.zeros(0, np.intp)
    image = np.zeros(size, np.uint32)
    plane = np.zeros(size, np.uint8)
    place = pixels.Placement(1.0, 0.0, 0.0)
    planes = road_kernels.Planes(plane, plane, plane, plane, np.zeros((0, 0, 0), np.int32))
    style = road_kernels.RoadStyle(
        numbers, numbers, numbers, numbers, 1.0, nothing, nothing, nothing, np.zeros(0, np.float32)
    )
    timing = road_kernels.ReachTimes(False, (nothing, nothing), nothing, nothing)
    road_kernels.rasterise(atlas.lines, chosen, place, style, timing, planes)
    road_kernels.mark(points, points, np.zeros((0, 3), np.int32), place, 1.0, 1.0, planes)
    road_kernels.time_spans(planes, planes.when)
    palette = np.zeros((1, 1), np.uint32)
    no_tiles = np.zeros((size[0], 0), np.bool_)
    road_kernels.colour(planes, image, no_tiles, palette, palette, np.zeros(3, np.int64), 1.0, 256, image)
    paint = pixels.Paint(image, 0, 1.0)
    changes = np.zeros((size[0], size[1] + 2), np.float32)
    tiled = tiles.TiledPaint(image, 0, 1.0, no_tiles)
    pixels.stroke(pixels.Coat(tiled, plane), 0, 0, place, points, 1.0, 0.0)
    pixels.discs(tiled, place, points, 1.0)
    tiles.end_coat(plane, no_tiles, no_tiles)
    tiles.clear(image, no_tiles)
    shapes = shapes_of(nothing, points, chosen)
    fills.fill(paint, place, shapes, chosen, changes)
    fills.trace(paint, place, shapes, chosen, 1.0, 0.0)
    if uncompiled.calls() == before:
        _compiled.set()


class CompilerWatch:
    """Checks now and then whether the process that compiles on a first start has finished."""

    def __init__(self, jobs: Jobs | None, redraw: Callable[[], None]) -> None:
        self._jobs = jobs
        self._redraw = redraw
        self._last = time.monotonic()

    def __call__(self, atlas: Atlas) -> None:
        if self._jobs and not atlas.is_diagram and time.monotonic() - self._last > _RETRY_SECONDS:
            self._last = time.monotonic()
            self._jobs.submit(_WARM_UP, "", lambda _: warm_up(atlas), lambda _: self._redraw())
