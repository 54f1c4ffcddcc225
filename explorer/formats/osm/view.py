"""An extract as one profile sees it: its graph, and all that `graph.mapped` answers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from explorer.formats.osm.access import Access
from explorer.formats.osm.edits.effects import Effects, needless_edits
from explorer.formats.osm.edits.finding import way_id_of
from explorer.formats.osm.extract import Extract
from explorer.formats.osm.objects import degrees
from explorer.formats.osm.pieces import run_through
from explorer.formats.osm.report import report_on
from explorer.formats.osm.restrictions import judge
from explorer.formats.osm.rules.tags import is_link, is_tunnel
from explorer.formats.osm.turns import turn_prices, with_barrier_bans
from explorer.graph.arrays import among, flattened
from explorer.graph.commands import Command, EdgeIds
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import DESTINATION, Graph
from explorer.graph.source.mapped import ClosedEdges, Closure, Restriction, RoadLayout, Way
from explorer.graph.source.profile import Profile
from explorer.graph.source.report import OSM_CREDIT
from explorer.graph.source.work import Edit
from explorer.support.errors import InputError, LineError
from explorer.support.progress import Progress, silent


def graph_of(extract: Extract, profile: Profile, progress: Progress) -> Graph:
    """The extract's graph for this profile. Raises LineError if it has no roads there."""
    profile = replace(profile, cost=profile.cost or "time", bbox=extract.bbox)
    return View(extract, profile, progress).graph(progress)


class View:
    def __init__(self, extract: Extract, profile: Profile, progress: Progress) -> None:
        self.extract = extract
        self.pois = extract.survey.pois
        self._profile = profile
        progress("Applying the rules", None)
        self._access = Access(extract, profile)
        self.restrictions: dict[int, Restriction] = {}
        for done, move in enumerate(extract.moves):
            progress("Applying restrictions", done / len(extract.moves))
            self.restrictions[move.id] = judge(move, self._access)

    def graph(self, progress: Progress) -> Graph:
        arcs = np.flatnonzero(self._access.is_open)
        if not len(arcs):
            where = "the box" if self.extract.bbox else "the file"
            vehicle = self._profile.vehicle
            raise LineError(
                1, f"{where} holds no road that a {vehicle} may use, or lacks the nodes of its ways"
            )
        progress("Building the graph", None)
        bans: dict[tuple[int, ...], int] = {}
        for restriction in self.restrictions.values():
            for run in restriction.banned:
                bans.setdefault(run, restriction.id)
        draft = self._draft(arcs)
        draft.access = self._access.of_arcs(arcs)
        draft.ban_first, draft.ban_edge_ids = flattened(list(bans), np.int64)
        draft.ban_relation = np.array(list(bans.values()), np.int64)
        graph = self._with_shapes(build_graph(draft))
        del draft
        progress("Building the graph", None)
        graph = self._with_turn_costs(with_barrier_bans(graph, self._access.barrier_ids))
        return replace(graph, report=report_on(self.extract, self._access, self.restrictions), mapped=self)

    def _draft(self, arcs: np.ndarray) -> Draft:
        extract, pieces = self.extract, self.extract.pieces
        way = pieces.way[arcs >> 1]
        nodes = pieces.nodes_of(arcs)
        return Draft(
            arcs + 1,
            pieces.tail_ids[arcs],
            pieces.head_ids(arcs),
            self._access.costs(arcs),
            road_class=extract.road_class[way],
            street=extract.streets.of_row[way],
            street_names=extract.streets.texts,
            road_number=extract.road_numbers.of_row[way],
            road_numbers=extract.road_numbers.texts,
            node_ids=pieces.point_ids[nodes],
            node_position=degrees(pieces.places[nodes]),
            name=extract.name,
            unit="m" if self._profile.cost == "length" else "s",
            attribution=OSM_CREDIT,
            lonlat=True,
            uturns="dead-ends",
            turning_places=extract.turning_places[among(extract.turning_places, pieces.point_ids[nodes])],
            background=extract.survey.background,
            profile=self._profile,
        )

    def _with_shapes(self, graph: Graph) -> Graph:
        """The graph with its bends. They are most of its memory, so they are made once, in final order."""
        pieces = self.extract.pieces
        first, bends = pieces.points_of(graph.network.edge_ids - 1, with_ends=False)
        points = degrees(pieces.places.take(bends, axis=0))
        network = graph.network._replace(
            shape_first=first, shape_points=points, shape_ids=pieces.point_ids[bends]
        )
        return replace(graph, network=network)

    def _with_turn_costs(self, graph: Graph) -> Graph:
        if self._profile.cost != "drive":
            return graph
        prices = turn_prices(graph.network, self.extract, self._access, self._profile.left_hand)
        return replace(graph, prices=prices)

    def graph_for(self, profile: Profile, progress: Progress = silent) -> Graph:
        try:
            return graph_of(self.extract, profile, progress)
        except LineError as error:
            raise InputError(f"{self.extract.name}: {error.cause}") from None

    @cached_property
    def _effects(self) -> Effects:
        return Effects(self.extract, self._access, self._profile.vehicle, self.restrictions)

    def commands_for(self, edits: Sequence[Edit]) -> list[Command]:
        return self._effects.commands_for(edits) if edits else []

    def needless(self, edits: Sequence[Edit]) -> set[Edit]:
        return needless_edits(self.extract, edits)

    @cached_property
    def _closed_arcs(self) -> np.ndarray:
        """The closed arcs to show. A path counts only if the vehicle may drive it the other way."""
        is_open = self._access.is_open.reshape(-1, 2)
        is_road = is_open.any(axis=1) | ~self.extract.is_path[self.extract.pieces.way]
        return np.flatnonzero(~is_open & is_road[:, None])

    @cached_property
    def closed(self) -> ClosedEdges:
        arcs, pieces = self._closed_arcs, self.extract.pieces
        numbers: dict[Closure, int] = {}
        roads = self._access.road_of_arc[arcs]
        closure_of_road = np.zeros(len(self._access.roads), np.int32)
        for road in np.flatnonzero(np.bincount(roads)).tolist():
            if cause := self._access.roads[road].cause:
                closure_of_road[road] = numbers.setdefault(cause, len(numbers))
        first, points = pieces.points_of(arcs, with_ends=True)
        return ClosedEdges(
            arcs + 1,
            self._access.is_open[arcs ^ 1],
            closure_of_road[roads],
            tuple(numbers),
            first,
            degrees(pieces.places.take(points, axis=0)),
        )

    @cached_property
    def layout(self) -> RoadLayout:
        extract = self.extract
        arcs = np.flatnonzero(self._access.is_open)
        way = extract.pieces.way[arcs >> 1]
        roundabouts = arcs[extract.is_roundabout[way]]
        links = arcs[extract.way_tags.column(is_link, bool)[way]]
        tunnels = arcs[extract.way_tags.column(is_tunnel, bool)[way]]
        return RoadLayout(
            roundabouts + 1, links + 1, tunnels + 1, self._profile.left_hand or extract.keeps_left
        )

    @cached_property
    def barriers(self) -> Mapping[int, Closure]:
        causes = (
            (node_id, self._access.at_node(node_id).cause) for node_id in self._access.barrier_ids.tolist()
        )
        return {node_id: cause for node_id, cause in causes if cause}

    @cached_property
    def _opened(self) -> Graph:
        arcs = np.sort(np.concatenate([np.flatnonzero(self._access.is_open), self._closed_arcs]))
        return self._with_turn_costs(self._with_shapes(build_graph(self._draft(arcs))))

    def opened(self) -> Graph:
        return self._opened

    def _has_edge(self, edge_id: int) -> bool:
        return 0 < edge_id <= len(self._access.is_open)

    def closure(self, edge_id: int) -> Closure | None:
        if not self._has_edge(edge_id) or self._access.is_open[edge_id - 1]:
            return None
        return self._access.roads[self._access.road_of_arc[edge_id - 1]].cause

    def destination_only_tag(self, edge_id: int) -> str:
        if not (ends := self.ends_of(edge_id)):
            return ""
        on_road = self._access.roads[self._access.road_of_arc[edge_id - 1]]
        rulings = (on_road, self._access.at_node(ends[0]))
        return next((each.cause.tag for each in rulings if each.cause and each.access == DESTINATION), "")

    def way(self, way_id: int) -> Way | None:
        row = self.extract.survey.ways.row(way_id)
        return None if row is None else self._way(row)

    def way_of(self, edge_id: int) -> Way | None:
        return self._way(self.extract.pieces.way[(edge_id - 1) >> 1]) if self._has_edge(edge_id) else None

    def way_ids(self, edge_ids: Sequence[int]) -> list[int]:
        return [way_id_of(self.extract, each - 1) if self._has_edge(each) else 0 for each in edge_ids]

    def _way(self, row: int) -> Way:
        ways = self.extract.survey.ways
        nodes = ways.members_of(row)
        return Way(
            ways.ids.item(row),
            max(ways.versions.item(row), 0),
            ways.tags(row, self.extract.survey.strings),
            tuple(ways.members[nodes].tolist()),
            degrees(ways.member_places[nodes]),
        )

    def edges_of(self, way_id: int) -> list[int]:
        row = self.extract.survey.ways.row(way_id)
        return [] if row is None else [arc + 1 for arc in self.extract.pieces.arcs_of(row)]

    def current_run(self, run: EdgeIds) -> EdgeIds:
        pieces, arcs = self.extract.pieces, [edge_id - 1 for edge_id in run]
        if not all(map(self._has_edge, run)) or pieces.is_connected(arcs):
            return run
        arcs = run_through([pieces.released_parts(arc) for arc in arcs])
        return tuple(arc + 1 for arc in arcs) if pieces.is_connected(arcs) else run

    def ends_of(self, edge_id: int) -> tuple[int, int] | None:
        tails = self.extract.pieces.tail_ids
        return (tails.item(edge_id - 1), tails.item((edge_id - 1) ^ 1)) if self._has_edge(edge_id) else None

    def node_position(self, node_id: int) -> tuple[float, float] | None:
        survey = self.extract.survey
        if (row := survey.nodes.row(node_id)) is not None and (position := survey.nodes.position(row)):
            return position
        points = degrees(survey.ways.member_places[survey.ways.members == node_id]).tolist()
        return next(((x, y) for x, y in points if not np.isnan(x)), None)
