"""A 4-ary heap of (key, item) in two plain arrays, written to avoid unpredictable branches.

The three slots after the last entry always hold infinity, so a parent has four children to compare.
Keys are the bits of costs, which sort alike because no cost is negative, and compare faster.
There is no decrease-key: a better entry is pushed, and the searches skip the one it outdates.
"""

import numpy as np

from explorer.support.hints import either, natural
from explorer.support.jit import inline

PADDING = 4
_INFINITY = int(np.float64(np.inf).view(np.int64))


@inline
def clear(keys: np.ndarray) -> None:
    for slot in range(PADDING):
        keys[slot] = _INFINITY


@inline
def least_key(keys: np.ndarray) -> float:
    return np.int64(keys[0]).view(np.float64)


@inline
def push(keys: np.ndarray, items: np.ndarray, size: int, cost: float, item: int) -> None:
    """Add to a heap that holds `size` entries."""
    slot, key = natural(size), np.float64(cost).view(np.int64)
    keys[slot + PADDING] = _INFINITY
    while slot:
        parent = natural((slot - 1) >> 2)
        if keys[parent] <= key:
            break
        keys[slot], items[slot] = keys[parent], items[parent]
        slot = parent
    keys[slot], items[slot] = key, item


@inline
def pop(keys: np.ndarray, items: np.ndarray, size: int) -> int:
    """Remove the smallest of `size` entries and return its item."""
    smallest, last = items[0], natural(size - 1)
    key, item = keys[last], items[last]
    keys[last] = _INFINITY
    slot = 0
    while 4 * slot + 1 < last:
        child = natural(4 * slot + 1)
        a, b, c, d = keys[child], keys[child + 1], keys[child + 2], keys[child + 3]
        left, left_key = child + (b < a), either(b < a, b, a)
        right, right_key = child + 2 + (d < c), either(d < c, d, c)
        best, best_key = (
            either(right_key < left_key, right, left),
            either(right_key < left_key, right_key, left_key),
        )
        if key <= best_key:
            break
        keys[natural(slot)], items[natural(slot)] = best_key, items[natural(best)]
        slot = best
    if last:
        keys[natural(slot)], items[natural(slot)] = key, item
    return smallest
