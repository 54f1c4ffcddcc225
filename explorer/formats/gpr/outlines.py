"""The points of background lines and rings: `X Y; X Y; …`, or `X Y by DX DY DX DY …` in small steps."""

import re
from collections.abc import Iterator

import numpy as np

from explorer.formats.gpr.words import Words, exact
from explorer.graph.arrays import offsets, owners
from explorer.graph.draft import coordinate_range
from explorer.support.errors import LineError

STEPS_A_UNIT = 10**7  # as fine as OpenStreetMap's coordinates
_LARGEST_STEPPED = 1000.0  # so that steps have at most eleven digits, and their sums are exact
_STEPS = re.compile(r"by((?:\s+[-+]?[0-9]{1,11}\s+[-+]?[0-9]{1,11})++)\s*", re.IGNORECASE)
_SEMICOLON = re.compile(r";\s*")
_BATCH = 2000


class Outlines:
    """Collects outlines as they are read. Steps stay text until the end, and are then parsed in bulk."""

    def __init__(self) -> None:
        self._lines: list[int] = []
        self._sizes: list[int] = []
        self._is_stepped: list[bool] = []
        self._steps: list[str] = []
        self._points: list[tuple[float, float]] = []

    def read(self, words: Words) -> None:
        x, y = words.point()
        steps = words.take(_STEPS)
        if steps and max(abs(x), abs(y)) > _LARGEST_STEPPED:
            raise LineError(words.line, f"steps can only follow coordinates within ±{_LARGEST_STEPPED:g}")
        if steps:
            numbers = steps[1].split()
            self._steps.append(f"{round(x * STEPS_A_UNIT)} {round(y * STEPS_A_UNIT)} {' '.join(numbers)}")
            self._sizes.append(1 + len(numbers) // 2)
        else:
            points = [(x, y)]
            while words.take(_SEMICOLON):
                points.append(words.point())
            self._points += points
            self._sizes.append(len(points))
        self._is_stepped.append(bool(steps))
        self._lines.append(words.line)

    def arrays(self, lonlat: bool) -> tuple[np.ndarray, np.ndarray]:
        """Each outline's offset, and the points."""
        sizes, is_stepped = np.array(self._sizes, int), np.array(self._is_stepped, bool)
        first = offsets(sizes)
        points = np.zeros((first[-1], 2))
        if not len(sizes):
            return first, points
        outline = owners(first)
        points[~is_stepped[outline]] = np.reshape(self._points, (-1, 2))
        if self._steps:
            points[is_stepped[outline]] = self._summed_steps(sizes[is_stepped]) / STEPS_A_UNIT
        bound, rule = coordinate_range(lonlat)
        for point in np.nonzero(np.abs(points) > bound)[0][:1]:
            raise LineError(self._lines[outline[point]], f"the coordinates {rule}")
        return first, points

    def _summed_steps(self, sizes: np.ndarray) -> np.ndarray:
        batches = (" ".join(self._steps[at : at + _BATCH]) for at in range(0, len(self._steps), _BATCH))
        steps = np.concatenate([np.fromstring(text, np.int64, sep=" ") for text in batches]).reshape(-1, 2)
        first = offsets(sizes)
        sums = np.cumsum(steps, axis=0)
        before = sums[first[:-1]] - steps[first[:-1]]
        return sums - before[owners(first)]


def outline_texts(first: np.ndarray, points: np.ndarray) -> Iterator[str]:
    """The text of each outline, in steps wherever that is exact."""
    grid = np.rint(points.clip(-_LARGEST_STEPPED, _LARGEST_STEPPED) * STEPS_A_UNIT).astype(np.int64)
    off_grid_before = offsets((grid / STEPS_A_UNIT != points).any(axis=1)).tolist()
    steps = np.diff(grid, axis=0)
    for start, end in zip(first[:-1].tolist(), first[1:].tolist(), strict=True):
        if end - start > 1 and off_grid_before[start] == off_grid_before[end]:
            x, y = points[start].tolist()
            yield f"{exact(x)} {exact(y)} by {' '.join(map(str, steps[start : end - 1].ravel().tolist()))}"
        else:
            yield "; ".join([f"{exact(x)} {exact(y)}" for x, y in points[start:end].tolist()])
