"""A 4-ary heap of (key, item) in two plain arrays, written to avoid unpredictable branches.

The three slots after the last entry always hold infinity, so a parent has four children to compare.
There is no decrease-key: a better entry is pushed, and the searches skip the one it outdates.
"""

import numpy as np

from explorer.support.jit import inline

PADDING = 4
# Unsigned indices spare the check for negative ones that numba adds to every access.
_ZERO, _ONE, _TWO, _THREE, _FOUR = (np.uint64(value) for value in range(5))


@inline
def clear(keys: np.ndarray) -> None:
    for slot in range(PADDING):
        keys[slot] = np.inf


@inline
def push(keys: np.ndarray, items: np.ndarray, size: int, key: float, item: int) -> None:
    """Add to a heap that holds `size` entries."""
    slot = np.uint64(size)
    keys[slot + _FOUR] = np.inf
    while slot > _ZERO:
        parent = (slot - _ONE) >> _TWO
        if keys[parent] <= key:
            break
        keys[slot], items[slot] = keys[parent], items[parent]
        slot = parent
    keys[slot], items[slot] = key, item


@inline
def pop(keys: np.ndarray, items: np.ndarray, size: int) -> int:
    """Remove the smallest of `size` entries and return its item."""
    smallest, last = items[0], np.uint64(size - 1)
    key, item = keys[last], items[last]
    keys[last] = np.inf
    slot, child = _ZERO, _ONE
    while child < last:
        a, b, c, d = keys[child], keys[child + _ONE], keys[child + _TWO], keys[child + _THREE]
        left, right = child + np.uint64(b < a), child + _TWO + np.uint64(d < c)
        left_key, right_key = min(a, b), min(c, d)
        best_key = min(left_key, right_key)
        if key <= best_key:
            break
        best = left + (right - left) * np.uint64(right_key < left_key)
        keys[slot], items[slot] = best_key, items[best]
        slot, child = best, best * _FOUR + _ONE
    if last > _ZERO:
        keys[slot], items[slot] = key, item
    return smallest
