"""A hierarchy with its weights, which the versions of a graph share.

Copying the weights would take far longer than a repair. So they are repaired in place, and repaired back
if an earlier version is queried again, as after an undo.
"""

from collections.abc import Callable
from functools import partial
from threading import RLock
from typing import NamedTuple

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.terminals import TERMINAL
from explorer.engine.search.working import widest
from explorer.engine.speedups.customizable import query
from explorer.engine.speedups.customizable.customization import (
    Ranges,
    Weights,
    customize,
    row_scratch,
    schedule,
)
from explorer.engine.speedups.customizable.dissection import Dissection
from explorer.engine.speedups.customizable.hierarchy import Hierarchy, Inputs, contract
from explorer.engine.speedups.customizable.repair import no_marks, repair
from explorer.engine.speedups.customizable.unpacking import PIECE, unpack
from explorer.engine.speedups.customizable.versions import States, Version, find_changes, weigh_inputs
from explorer.graph.graph import Graph
from explorer.support.jit import entry_point
from explorer.support.progress import Progress

# Beyond this share of the inputs, a repair takes about as long as customizing afresh.
_REPAIRED_SHARE = 0.001
_ALWAYS_REPAIRED = 200
_PIECES_EXPECTED = 1 << 14  # in a route


class Structure(NamedTuple):
    """The parts of a hierarchy that depend on no cost."""

    dissection: Dissection
    states: States
    hierarchy: Hierarchy
    inputs: Inputs
    first_out: np.ndarray  # of the topology
    input_of: np.ndarray  # for each of its arcs
    waves: list[Ranges]
    widest: int  # the most members that a block has


def structure_of(graph: Graph, dissection: Dissection, states: States, progress: Progress) -> Structure:
    topology = states.topology()
    hierarchy, inputs, input_of = contract(topology, states.order(dissection, graph), progress)
    waves = schedule(hierarchy.parent)
    most_members = widest(hierarchy.first_member)
    return Structure(dissection, states, hierarchy, inputs, topology.first_out, input_of, waves, most_members)


class Repair(NamedTuple):
    states: np.ndarray  # those whose arcs have changed
    weights: int


class Customized:
    """The weights for one version at a time. Hold `lock` around `switch_to` and while reading any array."""

    def __init__(self, structure: Structure, version: Version, progress: Progress) -> None:
        hierarchy, inputs = structure.hierarchy, structure.inputs
        self.structure = structure
        self.version = version
        self.lock = RLock()
        self.weights = Weights(np.empty(len(inputs.arc)), np.empty((2, hierarchy.first_arc[-1])))
        weigh_inputs(version.adapter, structure.first_out, structure.input_of, self.weights.input)
        customize(hierarchy, inputs, self.weights, structure.waves, structure.widest, progress)
        self.scratch = query.query_scratch(len(hierarchy.rank), structure.widest)
        self._row_scratch = row_scratch(hierarchy, structure.widest)
        self._marks = no_marks(hierarchy, structure.widest)
        self.arrays = (hierarchy, inputs, self.weights)
        # The types never change, so numba need not work them out for each call.
        nothing, none = np.zeros(0, TERMINAL), np.zeros(0, np.int32)
        self.answer: Callable[..., query.Answer] = _bound(
            query.answer, (*self.arrays, self.scratch), nothing, nothing, np.inf
        )
        self._pieces = np.empty(_PIECES_EXPECTED, PIECE)
        self._unpack = _bound(unpack, self.arrays, self._pieces, none, none)
        self._repair = _bound(repair, (*self.arrays, self._row_scratch, self._marks), none, none)
        self._switch(version, 0)  # loads the code, so that the first edit need not

    def unpack(self, links: np.ndarray) -> np.ndarray:
        edges = np.empty(len(self._pieces), np.int32)
        while (used := self._unpack(self._pieces, links, edges)) == NONE:
            self._pieces = np.empty(8 * len(self._pieces), PIECE)
            edges = np.empty(len(self._pieces), np.int32)
        return edges[:used].copy()

    def switch_to(self, version: Version) -> None:
        if version is not self.version:
            self._switch(version, len(self.weights.input))

    def repaired_for(self, version: Version) -> Repair | None:
        """Repair the weights for a new version. None if so much has changed that it needs its own."""
        with self.lock:
            return self._switch(
                version, max(_ALWAYS_REPAIRED, int(_REPAIRED_SHARE * len(self.weights.input)))
            )

    def _switch(self, version: Version, most: int) -> Repair | None:
        structure = self.structure
        suspects = structure.states.suspects(self.version, version)
        changed, weight = np.empty(most, np.int32), np.empty(most)
        first_out, input_of, known = structure.first_out, structure.input_of, self.weights.input
        count = find_changes(version.adapter, first_out, input_of, known, suspects, changed, weight)
        if count > most:
            return None
        self.version = version
        return self.set_inputs(changed[:count], weight[:count])

    def set_inputs(self, changed: np.ndarray, weight: np.ndarray) -> Repair:
        inputs, hierarchy = self.structure.inputs, self.structure.hierarchy
        self.weights.input[changed] = weight
        changed = np.sort(changed[changed < inputs.first[-2]])  # no route needs a loop
        ranks = (inputs.first.searchsorted(changed, "right") - 1).astype(np.int32)
        rows, weights = self._repair(changed, ranks)
        return Repair(hierarchy.state[self._marks.repaired[:rows]], weights)


def _bound(kernel: Callable, fixed: tuple, *others: object) -> Callable:
    return partial(entry_point(kernel, *fixed, *others), *fixed)
