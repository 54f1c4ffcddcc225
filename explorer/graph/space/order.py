"""Numbering points along a Hilbert curve, so that neighbours on the map are neighbours in memory."""

import numpy as np

from explorer.support.jit import kernel

_BITS = 15


def hilbert_order(position: np.ndarray) -> np.ndarray:
    x, y = position[:, 0], position[:, 1]
    extent = max(float(np.ptp(x)), float(np.ptp(y)), 1e-200)
    keys = np.empty(len(position), np.int64)
    _hilbert_keys(np.ascontiguousarray(position), x.min(), y.min(), ((1 << _BITS) - 1) / extent, keys)
    keys.sort()
    return (keys & 0xFFFFFFFF).astype(np.int32)


@kernel
def _hilbert_keys(position: np.ndarray, left: float, bottom: float, scale: float, keys: np.ndarray) -> None:
    """The place on the curve above the point's own number: plain sorting is the fastest there is."""
    for point in range(len(position)):
        x, y = int((position[point, 0] - left) * scale), int((position[point, 1] - bottom) * scale)
        key = 0
        for bit in range(_BITS - 1, -1, -1):
            right, up = (x >> bit) & 1, (y >> bit) & 1
            key = key << 2 | (3 * right) ^ up
            mirror, swap = -(right & (up ^ 1)), (x ^ y) & (up - 1)
            x, y = x ^ mirror ^ swap, y ^ mirror ^ swap
        keys[point] = key << 32 | point
