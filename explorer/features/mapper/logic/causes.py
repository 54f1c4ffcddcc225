"""Why roads are cut off: the bans, and what else has a part in it."""

import numpy as np

from explorer.features.mapper.logic.traffic import Traffic
from explorer.graph import rules
from explorer.graph.arrays import group_by
from explorer.graph.bans import BARRIER
from explorer.graph.graph import Graph
from explorer.model.rules.junctions import road_name

_CAUSES_NAMED = 3


class Causes:
    def __init__(self, graph: Graph, traffic: Traffic) -> None:
        self._traffic = traffic
        self._bans = bans = graph.bans
        self._graph = graph
        self._last = group_by(bans.edges[bans.first[1:] - 1], graph.edge_count)
        self._last_but_one = group_by(bans.edges[bans.first[1:] - 2], graph.edge_count)

    def entering(self, edges: list[int]) -> list[int]:
        return self._crossing(self._last, edges, outside=-2)

    def leaving(self, edges: list[int]) -> list[int]:
        return self._crossing(self._last_but_one, edges, outside=-1)

    def _crossing(self, index: tuple[np.ndarray, np.ndarray], edges: list[int], outside: int) -> list[int]:
        (first, members), inside = index, set(edges)
        found = [ban for edge in edges for ban in members[first[edge] : first[edge + 1]].tolist()]
        found = [ban for ban in found if self._bans.relation[ban] != BARRIER]
        return [ban for ban in found if self._bans.run(ban)[outside] not in inside] or found

    def other_exit(self, edges: list[int]) -> str:
        """Returns words for a way on from the edges that only other vehicles have, or ""."""
        ids = self._graph.network.edge_ids[edges].tolist()
        turns = [(each, onward) for each in ids for onward in self._traffic.exits(each)]
        return self._for_others(turns, 1, "go on")

    def other_entry(self, edges: list[int], reached_without_bans: np.ndarray) -> str:
        """Returns words for a way into the edges that no sign bans, or "" if there is none."""
        graph, inside = self._graph, set(edges)
        ids = graph.network.edge_ids[edges].tolist()
        turns = [(approach, each) for each in ids for approach in self._traffic.approaches(each)]
        for approach, edge in (map(graph.find_edge, turn) for turn in turns):
            if approach is None or edge is None or approach in inside:
                continue
            ban = rules.banned_turns(graph, approach).get(edge)
            if ban is not None and self._bans.relation[ban] == BARRIER:
                return "a barrier closes another way in"
            if ban is None and not reached_without_bans[approach]:
                return f"the way in by {road_name(graph, approach)} is out of reach without any ban"
        return self._for_others(turns, 0, "come")

    def _for_others(self, turns: list[tuple[int, int]], outer: int, verb: str) -> str:
        """Returns words for one of these turns whose `outer` edge is open only to other vehicles, or ""."""
        mapped = self._graph.mapped
        for turn in turns:
            way = mapped.way_of(turn[outer]) if mapped and mapped.closure(turn[outer]) else None
            if way and (user := self._traffic.user_of(turn)):
                return f"{user} can {verb} by way {way.id}"
        return ""

    def named(self, bans: list[int]) -> str:
        names = list(dict.fromkeys(map(self._name, bans))) or ["the bans around it"]
        if len(names) > _CAUSES_NAMED:
            names[_CAUSES_NAMED:] = [f"{len(names) - _CAUSES_NAMED} more"]
        return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

    def _name(self, ban: int) -> str:
        if relation := self._bans.relation[ban]:
            return f"relation {relation}"
        return f"the ban {' → '.join(map(self._graph.edge_name, self._bans.run(ban)))}"
