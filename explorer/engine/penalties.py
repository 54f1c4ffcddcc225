"""Routes that pay penalties, put together from searches that pay none.

No search drives a penalised edge. If it finds no route, one end of the trip is *flooded*: plain Dijkstra
settles all that the end reaches, and the penalised edges at the rim give new terminals, of a higher *tier*.
The method then searches between those. Penalties are counted in whole numbers beside the cost, so they
take none of its digits.

With all tiers below `a` flooded at one end and below `b` at the other, every route of at most `a + b`
penalties is one search from a tier to a tier. Either end will do, so the one in the smaller area is flooded.
"""

import math
from collections.abc import Callable
from functools import cached_property
from time import perf_counter, thread_time
from typing import NamedTuple

import numpy as np

from explorer.engine.metric import metric_of
from explorer.engine.result import Effort
from explorer.engine.search import dijkstra
from explorer.engine.search.guides import UNGUIDED
from explorer.engine.search.labels import MADE, RELAXED, SETTLED, Scratch, forget, trail
from explorer.engine.search.searcher import NO_LINKS, Outcome
from explorer.engine.search.steering import FORWARD
from explorer.engine.search.terminals import TERMINAL, no_goals, terminals
from explorer.engine.search.working import StoredGraph, Working, transposed, widest
from explorer.graph.arrays import select_lists
from explorer.graph.graph import Graph
from explorer.support.progress import Progress, silent

# States settled and arcs relaxed, after which a flood gives up so that the other end is tried.
_FIRST_BUDGET = 4096
_BUDGET_GROWTH = 4
_FLOODED_BEFORE = -1.0  # as a state's best cost, it turns every offer away


class Score(NamedTuple):
    """What a route is judged by, in this order."""

    penalties: float  # a whole number, or infinite
    cost: float

    def cost_to_beat(self, penalties: float) -> float:
        """The cost below which a route with so many penalties is better than this."""
        if penalties == self.penalties:
            return self.cost
        return math.inf if penalties < self.penalties else 0.0


NO_ROUTE = Score(math.inf, math.inf)


class Flood(NamedTuple):
    """A tree of cheapest ways from some tiers."""

    roots: list["Tier"]
    state: np.ndarray  # for each label from here on
    parent: np.ndarray
    edge: np.ndarray
    cost: np.ndarray


class Tier(NamedTuple):
    """Terminals at one end that have all paid the same number of penalties."""

    penalties: int
    terminals: np.ndarray  # TERMINAL
    flood: Flood | None = None  # that found them; None for the end's own
    rim_label: np.ndarray = NO_LINKS  # for each terminal: the flood's label before its penalised edge
    rim_edge: np.ndarray = NO_LINKS

    def cost_at(self, state: int) -> float:
        return self.terminals["cost"][self.terminals["state"] == state].min(initial=math.inf)

    def way_to(self, state: int) -> tuple[np.ndarray, int]:
        """The edges from the end to this terminal, outwards, and the state that they begin in."""
        tier, edges = self, NO_LINKS
        while flood := tier.flood:
            at = (tier.terminals["state"] == state).argmax()
            flooded, root = trail(flood.parent, flood.edge, tier.rim_label.item(at))
            edges = np.concatenate([flooded, tier.rim_edge[at : at + 1], edges])
            state = flood.state.item(root)
            tier = flood.roots[int(np.argmin([each.cost_at(state) for each in flood.roots]))]
        return edges, state


class Flooder:
    """Floods a working graph in one direction."""

    def __init__(self, arcs: StoredGraph, penalties: np.ndarray) -> None:
        """The arcs have their true costs; `penalties` are those of each edge."""
        self._cost = arcs.cost
        self._penalties = penalties[arcs.edge]
        self._free = arcs._replace(cost=np.where(self._penalties, np.inf, arcs.cost))
        self._may_pay = np.zeros(len(arcs.state_node), bool)  # whether a penalised arc leaves the state
        self._may_pay[arcs.first_out.searchsorted(np.flatnonzero(self._penalties), "right") - 1] = True
        self._scratch = Scratch(len(arcs.state_node), widest(arcs.first_out))
        self._no_goals = no_goals(len(arcs.state_node))
        self.flood([Tier(0, np.zeros(0, TERMINAL))], [], 1, silent)  # so that no time includes loading code

    def flood(
        self, roots: list[Tier], earlier: list[Flood], budget: int, progress: Progress
    ) -> tuple[Flood, list[Tier]] | None:
        """The flood and the tiers at its rim; None if it is over the budget. It avoids the earlier ones."""
        scratch, counts = self._scratch, self._scratch.labels.counts
        starts = roots[0].terminals if len(roots) == 1 else np.concatenate([root.terminals for root in roots])

        def is_over_budget() -> bool:
            return counts.item(SETTLED) + counts.item(RELAXED) >= budget

        def advance(stop_at: int) -> bool:
            memory = scratch.labels, scratch.queues[0]
            has_ended = dijkstra.advance(self._free, UNGUIDED, self._no_goals, *memory, min(stop_at, budget))
            return has_ended or is_over_budget()

        counts[MADE] = 0
        scratch.reserve(len(starts))
        try:
            for each in earlier:
                scratch.labels.best[each.state] = _FLOODED_BEFORE
            dijkstra.begin(starts, UNGUIDED, scratch.labels, scratch.queues[0])
            scratch.run(advance, progress)
            if is_over_budget():
                return None
            labels, made = scratch.labels, counts.item(MADE)
            columns = (labels.slot, labels.parent, labels.edge, labels.cost)
            flood = Flood(roots, *(each[:made].copy() for each in columns))
            return flood, self._rim(flood)
        finally:
            forget(scratch.labels)
            for each in earlier:
                scratch.labels.best[each.state] = np.inf

    def _rim(self, flood: Flood) -> list[Tier]:
        """The cheapest way over a penalised edge to each state that has not been flooded."""
        labels, graph = self._scratch.labels, self._free
        settled = labels.taken[: labels.counts[SETTLED]]
        settled = settled[self._may_pay[labels.slot[settled]]]
        first, arcs = select_lists(graph.first_out, labels.slot[settled])
        leaving = np.flatnonzero(labels.best[graph.head[arcs]] == np.inf)
        label, arcs = settled[first.searchsorted(leaving, "right") - 1], arcs[leaving]
        cost, head, penalties = labels.cost[label] + self._cost[arcs], graph.head[arcs], self._penalties[arcs]
        order = np.lexsort((cost, penalties, head))
        is_best = np.ones(len(order), bool)
        is_best[1:] = head[order[1:]] != head[order[:-1]]
        best = order[is_best]
        tiers = []
        for count in sorted(set(penalties[best].tolist())):
            chosen = best[penalties[best] == count]
            ends = terminals(head[chosen], cost[chosen])
            paid = flood.roots[0].penalties + count
            tiers.append(Tier(paid, ends, flood, label[chosen], graph.edge[arcs[chosen]]))
        return tiers


class WholeGraph:
    """A method's states with all their arcs, the penalised ones too. Each part is built on first use."""

    def __init__(self, graph: Graph, build_turns_only: Callable[[], Working]) -> None:
        self._graph = graph
        self._build_turns_only = build_turns_only
        self._flooders: dict[int, Flooder] = {}
        self.public_roads = metric_of(graph).public_roads

    @cached_property
    def turns_only(self) -> Working:
        """The working graph in which an arc costs just its turn."""
        return self._build_turns_only()

    def flooder(self, direction: int) -> Flooder:
        if direction not in self._flooders:
            assert self.public_roads is not None
            arcs = self.turns_only.stored
            arcs = arcs._replace(cost=arcs.cost + self._graph.network.cost[arcs.edge])
            arcs = arcs if direction == FORWARD else transposed(arcs)[0]
            self._flooders[direction] = Flooder(arcs, self.public_roads.penalties)
        return self._flooders[direction]


class End:
    """The starts or the goals of a search, and the tiers that flooding has added to them."""

    def __init__(self, whole: WholeGraph, direction: int, by_penalties: dict[int, list[tuple]]) -> None:
        self._whole = whole
        self._direction = direction
        self._floods: list[Flood] = []
        own = sorted(by_penalties.items()) or [(0, [])]
        self.tiers = [Tier(penalties, np.array(listed, TERMINAL)) for penalties, listed in own]
        # The lowest tier that is left to flood. Without penalised edges there is nothing to find.
        self.unflooded = own[0][0] if by_penalties and whole.public_roads else math.inf
        self.budget = _FIRST_BUDGET

    def flood(self, progress: Progress) -> Effort:
        """Flood the next tier, or else raise the budget. Returns the time taken."""
        flooder = self._whole.flooder(self._direction)
        cpu_started, started = thread_time(), perf_counter()
        roots = [tier for tier in self.tiers if tier.penalties == self.unflooded]
        if found := flooder.flood(roots, self._floods, self.budget, progress):
            self._floods.append(found[0])
            self.tiers += found[1]
            higher = (tier.penalties for tier in self.tiers if tier.penalties > self.unflooded)
            self.unflooded = min(higher, default=math.inf)
        else:
            self.budget *= _BUDGET_GROWTH
        return Effort(seconds=perf_counter() - started, cpu_seconds=thread_time() - cpu_started)


def flood_smaller(source: End, target: End, progress: Progress) -> Effort:
    """Flood one tier, at whichever end that takes less. Returns the time taken."""
    effort, known = Effort(), source.unflooded + target.unflooded
    while source.unflooded + target.unflooded == known:
        effort = effort.plus((source if source.budget <= target.budget else target).flood(progress))
    return effort


def joined(start: Tier, outcome: Outcome, goal: Tier) -> Outcome:
    """The outcome of a search between two tiers, taken on to the ends themselves."""
    if not (start.flood or goal.flood):
        return outcome
    before, first_state = start.way_to(outcome.first_state)
    after, last_state = goal.way_to(outcome.last_state)
    links = np.concatenate([before, outcome.links, after[::-1]])
    return outcome._replace(links=links, first_state=first_state, last_state=last_state)
