"""Strong components, and what can be reached from where."""

from typing import Any

import numpy as np


def _matrix(first_out: np.ndarray, head: np.ndarray) -> Any:
    from scipy.sparse import csr_array  # slow to import, and not needed for the first picture

    size = len(first_out) - 1
    matrix = csr_array((np.ones(len(head)), head.copy(), first_out.copy()), shape=(size, size))
    matrix.sum_duplicates()  # SciPy's component search can loop for ever on parallel edges
    return matrix


def strong_components(first_out: np.ndarray, head: np.ndarray) -> np.ndarray:
    """Each node's component."""
    from scipy.sparse.csgraph import connected_components

    return connected_components(_matrix(first_out, head), connection="strong")[1]
