"""What all vehicles may do, whichever is chosen. Edges go by id, since the graph lacks closed ones."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from explorer.formats.osm.edits.finding import extract_of
from explorer.formats.osm.edits.rewriting import arc_rules, rewrites
from explorer.formats.osm.objects import UNITS_A_DEGREE, in_box
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.formats.osm.view import View
from explorer.graph import rules
from explorer.graph.edits.edit_list import edits_of
from explorer.graph.graph import Graph
from explorer.graph.source.mapped import Mapped, Restriction
from explorer.support.progress import Progress

# Mappers give these lanes against a one-way, and restrictions to go with those.
_WITHOUT_A_PROFILE = ("taxi", "moped", "mofa", "motorcycle", "emergency")


class Traffic:
    """Only an extract knows other vehicles, closed roads and bounds. Any other graph speaks for itself."""

    def __init__(self, graph: Graph, progress: Progress) -> None:
        self._graph = graph
        self._extract = extract_of(graph) if graph.mapped else None
        self.chosen = graph.profile.vehicle if graph.profile else ""
        self.views: dict[str, Mapped] = {}  # by vehicle, the chosen one first
        if self._extract and graph.mapped and graph.profile:
            self.views[self.chosen] = graph.mapped
            for vehicle in (each for each in VEHICLES if each != self.chosen):
                self.views[vehicle] = View(self._extract, replace(graph.profile, vehicle=vehicle), progress)

    def others_restrictions(self) -> Iterator[tuple[str, list[Restriction]]]:
        """Yields each other vehicle with the restrictions that bind it, less those that the user changed."""
        if self._extract is None:
            return
        changed = {each.before.id for each in rewrites(self._extract, edits_of(self._graph)) if each.before}
        for vehicle, view in self.views.items():
            if vehicle != self.chosen:
                in_force = (each for each in view.restrictions.values() if each.in_force)
                yield vehicle, [each for each in in_force if each.id not in changed]

    def views_bound_by(self, tags: Mapping[str, str]) -> list[Mapped]:
        """Returns the view of each vehicle that a restriction binds, exceptions and hours aside."""
        said = {key.removesuffix(":conditional") for key in tags}
        bound = []
        for vehicle, view in self.views.items():
            keys = {"restriction", *(f"restriction:{key}" for key in VEHICLES[vehicle].keys)}
            if tags.get("type", "").strip() in keys and said & keys:
                bound.append(view)
        return bound

    def depends_on_time(self, edge_id: int) -> bool:
        return self._extract is not None and arc_rules(self._extract).depends_on_time(edge_id - 1)

    def contraflow_user(self, edge_id: int) -> str:
        """Returns a vehicle without a profile, such as "taxi", that may drive the way in both directions."""
        way = self._graph.mapped.way_of(edge_id) if self._graph.mapped else None
        tags = way.tags if way else {}
        return next((each for each in _WITHOUT_A_PROFILE if tags.get(f"oneway:{each}") == "no"), "")

    @cached_property
    def _banned(self) -> dict[str, set[tuple[int, ...]]]:
        return {
            vehicle: {run for each in view.restrictions.values() for run in each.banned}
            for vehicle, view in self.views.items()
        }

    def user_of(self, run: tuple[int, ...]) -> str:
        """Returns somebody, such as "buses", who may drive an edge or a turn of the extract; or ""."""
        for vehicle, view in self.views.items():
            if not any(map(view.closure, run)) and run not in self._banned[vehicle]:
                return VEHICLES[vehicle].plural
        closed = filter(self.views[self.chosen].closure, run)
        return next((f"{user} traffic" for user in map(self.contraflow_user, closed) if user), "")

    def exits(self, edge_id: int, with_paths: bool = False) -> list[int]:
        """Returns the edges that go on from this one without turning back, open or not."""
        graph, extract = self._graph, self._extract
        if extract is None:
            edge = graph.find_edge(edge_id)
            if edge is None:
                return []
            onward = (
                each
                for each in graph.exits(graph.network.head[edge])
                if not rules.is_uturn(graph, edge, each)
            )
            return [graph.network.edge_ids.item(each) for each in onward]
        if not (ends := self.views[self.chosen].ends_of(edge_id)):
            return []
        arcs = (
            arc
            for arc in extract.pieces.exits(ends[1])
            if with_paths or not extract.is_path[extract.pieces.way[arc >> 1]]
        )
        return [arc + 1 for arc in arcs if arc + 1 != reverse_of(edge_id)]

    def approaches(self, edge_id: int) -> list[int]:
        """Returns the edges that have this one among their `exits`; none outside an extract."""
        return list(map(reverse_of, self.exits(reverse_of(edge_id)))) if self._extract else []

    def usable(self, edge_ids: list[int]) -> list[int]:
        """Returns those that somebody may drive."""
        return [edge_id for edge_id in edge_ids if self._extract is None or self.user_of((edge_id,))]

    def is_beyond_bounds(self, positions: np.ndarray) -> np.ndarray:
        """Returns, for rows of longitude and latitude, whether roads may be missing from the file there."""
        is_beyond = np.zeros(len(positions), bool)
        for box in filter(None, (self._extract.bbox, self._extract.survey.bounds) if self._extract else ()):
            is_beyond |= ~in_box((positions * UNITS_A_DEGREE).round(), box)
        return is_beyond

    def lies_beyond_bounds(self, restriction: Restriction) -> bool:
        return (
            restriction.position is not None
            and self.is_beyond_bounds(np.array([restriction.position])).item()
        )


def reverse_of(edge_id: int) -> int:
    """An odd edge id of an extract and the next are the two directions of one road."""
    return edge_id + 1 if edge_id % 2 else edge_id - 1
