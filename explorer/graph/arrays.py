"""Helpers for lists of lists stored as `first` offsets into one flat array."""

from collections.abc import Sequence

import numpy as np

from explorer.support.jit import inline, kernel

_COMPARED_ONE_BY_ONE = 12  # up to this many whole-array comparisons beat a binary search for each value


def offsets(counts: np.ndarray) -> np.ndarray:
    first = np.zeros(len(counts) + 1, np.int32)
    np.cumsum(counts, out=first[1:])
    return first


def flattened(lists: Sequence[Sequence], dtype: type) -> tuple[np.ndarray, np.ndarray]:
    """The offsets of the lists, and all their items in one array."""
    first = offsets(np.array([len(each) for each in lists], int))
    return first, np.array([item for each in lists for item in each], dtype)


def inverse(permutation: np.ndarray) -> np.ndarray:
    """The position of each number in the permutation."""
    positions = np.empty(len(permutation), np.int32)
    positions[permutation] = np.arange(len(permutation), dtype=np.int32)
    return positions


def owners(first: np.ndarray) -> np.ndarray:
    """For each flat position, the list that it belongs to."""
    lists = np.empty(first[-1], np.int32)
    _count_up(np.ascontiguousarray(first, np.int32), np.arange(len(first) - 1, dtype=np.int32), 0, lists)
    return lists


def select_lists(first: np.ndarray, chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The offsets of the chosen lists laid end to end, and the flat positions that fill them."""
    begins = first[chosen].astype(np.int32, copy=False)
    new_first = offsets(first[1:][chosen] - begins)
    positions = np.empty(new_first[-1], np.int32)
    _count_up(new_first, begins, 1, positions)
    return new_first, positions


@kernel
def _count_up(first: np.ndarray, starts: np.ndarray, step: int, flat: np.ndarray) -> None:
    """Fill each list, counting from its start by `step`. `np.repeat` would hold the GIL."""
    for number, start in enumerate(starts):
        for at in range(first[number], first[number + 1]):
            flat[at] = start + step * (at - first[number])


@kernel
def raise_to(highest: np.ndarray, keys: np.ndarray, values: np.ndarray) -> None:
    """As `np.maximum.at`, but without holding the GIL, which would stall the window."""
    for at, key in enumerate(keys):
        highest[key] = max(highest[key], values[at])


@inline
def count_below(ascending: np.ndarray, value: int) -> int:
    """As `np.searchsorted`, whose compiled form makes numba import SciPy whenever it is loaded."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) >> 1
        if ascending[middle] < value:
            low = middle + 1
        else:
            high = middle
    return low


def among(values: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """As `np.isin`, but without holding the GIL."""
    if len(wanted) <= _COMPARED_ONE_BY_ONE:
        found = np.zeros(len(values), bool)
        for value in wanted:
            found |= values == value
        return found
    wanted = np.sort(wanted)
    return wanted[wanted[:-1].searchsorted(values)] == values


def group_by(keys: np.ndarray, groups: int) -> tuple[np.ndarray, np.ndarray]:
    """Offsets and members of each group, in their original order: a counting sort."""
    first, members = np.zeros(groups + 2, np.int32), np.empty(len(keys), np.int32)
    _distribute(np.ascontiguousarray(keys, np.int32), first, members)
    return first[:-1], members


@kernel
def _distribute(keys: np.ndarray, first: np.ndarray, members: np.ndarray) -> None:
    for key in keys:
        first[key + 2] += 1
    for group in range(2, len(first)):
        first[group] += first[group - 1]
    for position, key in enumerate(keys):
        members[first[key + 1]] = position
        first[key + 1] += 1
