"""Speed-ups as parts of one search (thesis 2.3.2).

A part may replace the graph that is searched, supply a potential, or prune. Pruning parts agree with each
other because none of them breaks a tie: each keeps every shortest path of the searched graph that it can.
"""

from dataclasses import fields
from importlib import import_module
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import SPEEDUPS
from explorer.engine.search.guides import Guide, NoPotential, NoPruning, Potential, Pruning
from explorer.engine.search.steering import BACKWARD, FORWARD, Insight, Side, Steering
from explorer.engine.search.working import Adapter, StoredGraph, Working
from explorer.engine.speedups.preparation import Preparation
from explorer.graph.arrays import owners
from explorer.support.jit import with_methods


class ArcList(NamedTuple):
    """The arcs of one direction, numbered as in its search, which follows them from tail to head."""

    tail: np.ndarray  # int32
    head: np.ndarray  # int32
    cost: np.ndarray  # float64
    link: np.ndarray  # int32


class SearchedGraph(Steering):
    """A working graph, or one with shortcuts between its states."""

    name = ""  # tells the cache whose arcs a part has labelled

    def adapter(self, direction: int) -> Adapter:
        return self.working.adapter if direction == FORWARD else self._reverse[0]

    def arc_list(self, direction: int) -> ArcList:
        stored = self.adapter(direction)
        assert isinstance(stored, StoredGraph)
        return ArcList(owners(stored.first_out), stored.head, stored.cost, stored.edge)

    def aim(self, end_states: np.ndarray) -> None:
        """Called before each search, with the states that it must be able to reach."""


class Part:
    """One speed-up in a combination, made by its module's `add_to`. `far` are the states to be reached."""

    prepared_bytes = 0

    def potential(self, direction: int, far: np.ndarray) -> Potential | None:
        """This part's potential, if any. It must be consistent."""
        return None

    def pruning(
        self, direction: int, near: np.ndarray, far: np.ndarray, bound: Potential | None
    ) -> Pruning | None:
        """This part's pruning, if any. `near` are the direction's terminals, `bound` another's potential."""
        return None

    def insight(self, goal_states: np.ndarray) -> Insight | None:
        return None


@with_methods
class BothPrunings(NamedTuple):
    first: Pruning
    second: Pruning

    def admits(self, arc: int, head: int, cost: float) -> bool:
        return self.first.admits(arc, head, cost) and self.second.admits(arc, head, cost)


@with_methods
class AveragePotential(NamedTuple):
    """Half the difference of two potentials, so both sides search one reweighted graph (Ikeda, 1994)."""

    ahead: Potential
    behind: Potential

    def estimate(self, state: int) -> float:
        ahead = self.ahead.estimate(state)
        return (ahead - self.behind.estimate(state)) / 2 if ahead < np.inf else np.inf


class Combination(Steering):
    def __init__(self, working: Working, preparation: Preparation) -> None:
        super().__init__(working)
        speedup = SPEEDUPS[preparation.options.speedup]
        self.preparation = preparation
        self.directions = (FORWARD, BACKWARD) if speedup.two_way else (FORWARD,)
        self.searched = SearchedGraph(working)
        modules = [SPEEDUPS[name].module for name in speedup.parts if SPEEDUPS[name].module]
        self._parts: list[Part] = [  # last first, since those at the end replace the searched graph
            import_module(f"explorer.engine.speedups.{module}").add_to(self) for module in reversed(modules)
        ][::-1]
        self.halves = self.searched.halves
        self.prepared_bytes = sum(part.prepared_bytes for part in self._parts)

    def largest_degree(self, direction: int) -> int:
        return self.searched.largest_degree(direction)

    def _potential(self, direction: int, far: np.ndarray) -> Potential | None:
        offered = (part.potential(direction, far) for part in self._parts)
        return next((potential for potential in offered if potential is not None), None)

    def _pruning(self, direction: int, near: np.ndarray, far: np.ndarray, bound: Potential | None) -> Pruning:
        offered = (part.pruning(direction, near, far, bound) for part in self._parts)
        prunings = [pruning for pruning in offered if pruning is not None]
        return BothPrunings(*prunings) if len(prunings) > 1 else prunings[0] if prunings else NoPruning()

    def forward(self, starts: np.ndarray, goal_states: np.ndarray) -> Side:
        self.searched.aim(goal_states)
        bound = self._potential(FORWARD, goal_states)
        pruning = self._pruning(FORWARD, starts, goal_states, bound)
        return Side(self.searched.adapter(FORWARD), Guide(bound or NoPotential(), pruning))

    def both(self, starts: np.ndarray, goals: np.ndarray) -> tuple[Side, Side]:
        near = (starts, goals)
        far = (goals["state"].copy(), starts["state"].copy())
        self.searched.aim(np.concatenate(far))
        bounds = [self._potential(direction, far[direction]) for direction in self.directions]

        def side(direction: int) -> Side:
            ahead, behind = bounds[direction], bounds[1 - direction]
            potential = AveragePotential(ahead, behind) if ahead and behind else NoPotential()
            pruning = self._pruning(direction, near[direction], far[direction], ahead)
            return Side(self.searched.adapter(direction), Guide(potential, pruning))

        return side(FORWARD), side(BACKWARD)

    def frozen(self, adapter: Adapter, reached: np.ndarray) -> Adapter:
        return self.searched.frozen(adapter, reached)

    def unpack(self, links: np.ndarray) -> np.ndarray:
        return self.searched.unpack(links)

    def insight(self, goal_states: np.ndarray) -> Insight | None:
        """The parts' insights merged. Where two would draw the same thing, only the first is shown."""
        shown: dict = {}
        captions = []
        for insight in filter(None, (part.insight(goal_states) for part in self._parts)):
            values = ((field, getattr(insight, field.name)) for field in fields(insight)[1:])
            drawn = {field.name: value for field, value in values if value is not field.default}
            if not drawn.keys() & shown.keys():
                shown |= drawn
                captions.append(insight.caption)
        return Insight(". ".join(captions), **shown) if captions else None
