"""Giving our ids to a table's own. Whole numbers stay what they are, and texts are counted from 1."""

import numpy as np

from explorer.formats.tables.cells import numbered
from explorer.graph.source.own_ids import OwnIds


def as_texts(ids: np.ndarray) -> np.ndarray:
    if ids.dtype.kind == "S":
        return ids
    return ids.astype(f"S{max(len(str(ids.min(initial=0))), len(str(ids.max(initial=0))))}")


def our_ids(*columns: np.ndarray) -> tuple[list[np.ndarray], OwnIds]:
    """Returns each column of own ids as ours, and what leads back."""
    if all(column.dtype.kind == "i" for column in columns):
        return list(columns), OwnIds(are_numbers=True)
    numbers, texts = numbered(np.concatenate([as_texts(column) for column in columns]))
    ends = np.cumsum([len(column) for column in columns])
    return np.split(numbers + 1, ends[:-1]), OwnIds(np.arange(1, len(texts) + 1), texts)


def first_repeat(ids: np.ndarray) -> tuple[int, int] | None:
    """Returns the first row whose id an earlier one has, and that one."""
    if np.all(ids[1:] > ids[:-1]):
        return None
    order = np.argsort(ids, kind="stable")
    repeats = np.flatnonzero(ids[order[1:]] == ids[order[:-1]])
    if not len(repeats):
        return None
    at = repeats[order[repeats + 1].argmin()]
    return order.item(at + 1), order.item(at)
