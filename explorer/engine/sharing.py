"""Indexes over a graph's arrays. Edited graphs share most arrays, and so share these."""

import weakref
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

Index = TypeVar("Index")

_indexes: dict[tuple, Any] = {}


def shared_by(array: np.ndarray, name: str, build: Callable[[], Index], *others: np.ndarray) -> Index:
    """The result of `build()`, cached for as long as all the arrays live. It must not refer to them."""
    key = (name, id(array), *map(id, others))
    if (index := _indexes.get(key)) is None:
        index = _indexes[key] = build()
        for source in (array, *others):
            weakref.finalize(source, _indexes.pop, key, None)
    return index
