"""Strong components, by Tarjan's method. SciPy's would hold the GIL for half a second on a country."""

import numpy as np

from explorer.support.jit import kernel

_NONE = -1


def strong_components(first_out: np.ndarray, head: np.ndarray) -> np.ndarray:
    """Each node's component."""
    component, entered = np.full((2, len(first_out) - 1), _NONE, np.int32)
    _label(first_out, head, component, entered, np.empty((4, len(component)), np.int32))
    return component


@kernel
def _label(
    first_out: np.ndarray, head: np.ndarray, component: np.ndarray, entered: np.ndarray, scratch: np.ndarray
) -> None:
    lowest, next_arc, parent, pending = scratch[0], scratch[1], scratch[2], scratch[3]
    clock = waiting = components = 0
    for root in range(len(component)):
        node, parent[root] = root if entered[root] == _NONE else _NONE, _NONE
        while node != _NONE:
            if entered[node] == _NONE:
                entered[node] = lowest[node] = clock
                next_arc[node], pending[waiting] = first_out[node], node
                clock, waiting = clock + 1, waiting + 1
            if next_arc[node] < first_out[node + 1]:
                other = head[next_arc[node]]
                if entered[other] == _NONE:
                    parent[other], node = node, other
                    continue  # the arc is looked at again on the way back
                if component[other] == _NONE:
                    lowest[node] = min(lowest[node], lowest[other])
                next_arc[node] += 1
                continue
            if lowest[node] == entered[node]:
                while component[node] == _NONE:
                    waiting -= 1
                    component[pending[waiting]] = components
                components += 1
            node = parent[node]
