"""What each ban costs: the detour that it forces, and the share of random trips that it diverts."""

from typing import Any, NamedTuple

import numpy as np

from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.locating import Spot, edge_line, spot_on, step_lengths
from explorer.features.mapper.logic.diversions import diverted_shares
from explorer.graph import rules
from explorer.graph.bans import BARRIER
from explorer.graph.graph import Graph
from explorer.model.rules.junctions import run_name
from explorer.support.progress import Progress
from explorer.support.text import cost_text, distance

_LEAST_DETOUR = 1e-300  # puts "no way" after every real detour, and before "none"


class BanCosts(NamedTuple):
    """Each array has a value for each ban. A barrier's is NaN: it is a closed road, and not ranked."""

    detour: np.ndarray  # in the graph's unit; infinite if there is no way round
    metres: np.ndarray | None  # of that same detour, on a real map
    share: np.ndarray
    trips: int

    @property
    def shown_detour(self) -> np.ndarray:
        return self.detour if self.metres is None else self.metres

    @property
    def burden(self) -> np.ndarray:
        """The detour times the share of trips. A ban with no way round has none: the checks judge those."""
        return np.where(np.isinf(self.detour), 0, self.shown_detour) * self.share

    def by_burden(self) -> np.ndarray:
        """Returns all bans, the greatest burden first; then the longest detour; last, those not ranked."""
        detour = np.where(np.isinf(self.detour), _LEAST_DETOUR, self.shown_detour)
        return np.lexsort((-detour, -self.burden))

    def costliest(self, graph: Graph) -> np.ndarray:
        """Returns the bans that force a detour, by burden, and only the first of each relation."""
        order = self.by_burden()
        return first_of_each_relation(graph, order[self.detour[order] > 0])

    def detour_text(self, graph: Graph, ban: int) -> str:
        value = self.shown_detour.item(ban)
        if not np.isfinite(value):
            return "" if np.isnan(value) else "no way"
        if not value:
            return "none"
        if self.metres is None:
            return cost_text(value, graph.unit)
        return distance(round(value, -2 if value >= 1000 else 0))

    def share_text(self, ban: int) -> str:
        share = self.share.item(ban)
        return "" if np.isnan(share) else f"{share:.{1 if share >= 0.01 else 2}%}" if share else "0"

    def sentence(self, graph: Graph, ban: int) -> str:
        if np.isnan(detour := self.detour.item(ban)):
            return ""
        effect = f"forces a detour of {self.detour_text(graph, ban)}"
        if not detour or np.isinf(detour):
            effect = "leaves no way round" if detour else "forces no detour"
        elif self.metres is not None and graph.unit == "s":
            effect += f" ({cost_text(detour, 's')})"
        share = self.share_text(ban) if self.share[ban] else "none"
        return f"{effect}, and diverts {share} of {self.trips:,} random trips"

    def record(self, graph: Graph, ban: int) -> dict[str, Any]:
        """Returns one ban's cost as `check` prints it."""
        run, relation = graph.bans.run(ban), graph.bans.relation.item(ban)
        junction = graph.network.head[run[0]]
        x, y = graph.network.position[junction].tolist() if graph.has_coordinates else (None, None)
        name = f"{run_name(graph, run)} ({graph.bans.origin(ban)})"
        has_way_round = np.isfinite(self.detour[ban])
        return {
            "kind": "costly",
            "severity": "note",
            "message": f"The ban {name} {self.sentence(graph, ban)}.",
            "relation": relation or None,
            "x": x,
            "y": y,
            "edges": [f"e{edge}" for edge in graph.network.edge_ids[list(run)].tolist()],
            "detour": self.detour.item(ban) if has_way_round else None,
            "detour_metres": self.metres.item(ban) if has_way_round and self.metres is not None else None,
            "share": self.share.item(ban),
        }


def first_of_each_relation(graph: Graph, bans: np.ndarray) -> np.ndarray:
    """Returns the bans in the same order, without the later ones of a relation."""
    relation = graph.bans.relation[bans]
    is_kept = (relation == 0) | (relation == BARRIER)
    is_kept[np.unique(relation, return_index=True)[1]] = True
    return bans[is_kept]


def rank_bans(graph: Graph, progress: Progress, seed: int = 0) -> BanCosts:
    """Measures each detour from the end of a ban's first edge to that of its last, less the banned move."""
    detour, metres, share = np.full((3, graph.bans.size), np.nan)
    ranked = np.flatnonzero(graph.bans.relation != BARRIER)
    move_cost = np.full(graph.bans.size, np.inf)
    # Searching from both ends stops early where a ban closes off a small area, instead of covering the map.
    engine = Engine(graph, Options(speedup="bidirectional"), progress)
    for done, ban in enumerate(ranked.tolist()):
        progress("Measuring detours", done / len(ranked))
        run = graph.bans.run(ban)
        move_cost[ban] = _cost_if_allowed(graph, run)
        detour[ban], metres[ban] = _detour(engine, run, move_cost.item(ban))
    share[ranked], trips = diverted_shares(graph, ranked, move_cost[ranked], seed, progress)
    return BanCosts(detour, metres if graph.lonlat else None, share, trips)


def _cost_if_allowed(graph: Graph, run: tuple[int, ...]) -> float:
    """Returns the run's cost without its first edge, or infinity if another rule forbids it too."""
    for breach in rules.breaches(graph, run, graph.uturns):
        if breach.edges != run or graph.bans.relation[breach.ban] == BARRIER:
            return np.inf
    if len(run) == 2 and rules.policy_forbids(graph, run[0], run[1], graph.uturns):
        return np.inf
    turn_costs = sum(charge.cost for charge in rules.charges(graph, run))
    return float(graph.search_cost[list(run[1:])].sum() + turn_costs)


def _detour(engine: Engine, run: tuple[int, ...], move_cost: float) -> tuple[float, float]:
    """Returns the detour's cost and its metres."""
    graph = engine.graph
    if np.isinf(move_cost) or np.isinf(graph.search_cost[run[0]]):
        return 0.0, 0.0
    result = engine.between([(spot_on(graph, run[0], 1.0),)], [(Spot(graph.network.head.item(run[-1])),)])
    if not result.found:
        return np.inf, np.inf
    if result.cost <= move_cost:
        return 0.0, 0.0
    if not graph.lonlat:
        return result.cost - move_cost, 0.0
    move_metres = sum(step_lengths(graph, edge_line(graph, edge)).sum() for edge in run[1:])
    return result.cost - move_cost, max((result.length or 0.0) - move_metres, 0.0)
