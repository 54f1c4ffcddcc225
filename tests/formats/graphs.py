"""All that a graph says, and random graphs and edits that use all of it."""

import numpy as np
from hypothesis import strategies as st

from explorer.graph import commands
from explorer.graph.arrays import flattened, offsets
from explorer.graph.bans import BARRIER
from explorer.graph.draft import Draft, build_graph
from explorer.graph.graph import ROAD_CLASSES
from explorer.graph.names import one_line
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.source import background
from explorer.graph.source.profile import Profile
from explorer.graph.source.report import Skipped
from explorer.model.document import edits
from tests.helpers import contents


def priced_runs(graph):
    runs = map(graph.prices.run, range(graph.prices.size))
    return {tuple(map(graph.edge_name, run)): graph.price_of(run) for run in runs if graph.price_of(run)}


def points_of(outlines, number):
    """The points of a background line, or of an area's ring."""
    return outlines.points[outlines.first_point[number] : outlines.first_point[number + 1]]


def rings_of(areas, area):
    return [points_of(areas, ring) for ring in range(*areas.first_ring[area : area + 2])]


def everything(graph):
    network, (areas, lines, places), closed = graph.network, graph.background, graph.closed_roads
    return {
        **contents(graph),
        "labels": dict(graph.labels),
        "prices": priced_runs(graph),
        "edge details": {
            graph.edge_name(edge): (
                graph.road_number(edge),
                int(network.access[edge]),
                network.shape_ids[network.shape_first[edge] : network.shape_first[edge + 1]].tolist(),
            )
            for edge in range(graph.edge_count)
        },
        "areas": [
            (int(areas.kind[a]), [ring.tolist() for ring in rings_of(areas, a)]) for a in range(areas.size)
        ],
        "lines": [(int(lines.kind[line]), points_of(lines, line).tolist()) for line in range(lines.size)],
        "places": list(zip(*(column.tolist() for column in places[:3]), places.names, strict=True)),
        "profile": graph.profile,
        "turning places": graph.turning_places.tolist(),
        "layout": [
            graph.road_layout.roundabouts.tolist(),
            graph.road_layout.links.tolist(),
            graph.road_layout.keeps_left,
        ],
        "tunnels": graph.road_layout.tunnels.tolist(),
        "restrictions": dict(graph.restrictions),
        "barred": {
            int(edge): (
                closed.closures[closed.closure[row]],
                closed.points[closed.first[row] : closed.first[row + 1]].tolist(),
            )
            for row, edge in enumerate(closed.edge_ids)
        },
    }


AWKWARD = ['"', '""', "“a”", "// b", "# e1", "<&>]]>", "['a', 'b']", "closed", "1,250", "\\", "7", " a "]
texts = (st.sampled_from(AWKWARD) | st.text(max_size=6)).map(one_line)
ids = st.integers(-9, 9) | st.integers(-(2**63) + 1, 2**63 - 1)
costs = st.floats(0, 1e100) | st.integers(0, 9).map(float)
coordinates = st.floats(-90, 90) | st.integers(-(9 * 10**8), 9 * 10**8).map(lambda steps: steps / 1e7)
points = st.tuples(coordinates, coordinates)
outlines = st.lists(points, min_size=1, max_size=4)


@st.composite
def graphs(draw):
    nodes = draw(st.lists(ids, unique=True, max_size=4))
    edges = draw(st.lists(ids, unique=True, max_size=7 if nodes else 0))

    def column(values, dtype=np.int64, count=None):
        return np.array([draw(values) for _ in range(len(edges) if count is None else count)], dtype)

    def runs():
        for edge in draw(st.lists(st.integers(0, len(edges) - 1), max_size=3)) if edges else ():
            run = [edge]
            for _ in range(draw(st.integers(1, 3))):
                if onward := np.flatnonzero(draft.tail_ids == draft.head_ids[run[-1]]).tolist():
                    run.append(draw(st.sampled_from(onward)))
            if len(run) > 1:
                yield [edges[each] for each in run]

    def flattened(lists):
        return offsets(np.array([len(each) for each in lists], int)), np.array(
            [e for each in lists for e in each], np.int64
        )

    ends = st.sampled_from(nodes or [0])
    draft = Draft(
        np.array(edges, np.int64), column(ends), column(ends), column(costs, float), may_be_empty=True
    )
    draft.node_ids = np.array(nodes, np.int64)
    draft.node_position = np.full((len(nodes), 2), np.nan)
    if nodes and draw(st.booleans()):
        draft.lonlat = draw(st.booleans())
        draft.node_position = column(points, float, len(nodes))
        draft.shape_first = offsets(column(st.integers(0, 2)))
        draft.shape_points = column(points, float, draft.shape_first[-1]).reshape(-1, 2)
        draft.shape_ids = column(ids, count=draft.shape_first[-1])
    draft.street_names, draft.road_numbers = ("", draw(texts)), ("", draw(texts))
    draft.street, draft.road_number = column(st.integers(0, 1)), column(st.integers(0, 1))
    draft.road_class = column(st.integers(0, len(ROAD_CLASSES) - 1))
    draft.access = column(st.integers(0, 2))
    draft.ban_first, draft.ban_edge_ids = flattened(list(runs()))
    draft.ban_relation = column(ids | st.just(BARRIER), count=len(draft.ban_first) - 1)
    draft.price_first, draft.price_edge_ids = flattened(list(runs()))
    draft.price_cost = column(costs, float, len(draft.price_first) - 1)
    draft.labels = {node: label for node in nodes if (label := draw(texts).strip())}
    draft.name, draft.unit, draft.attribution = draw(texts) + "x", draw(texts), draw(texts)
    draft.uturns = draw(st.sampled_from(UTURN_POLICIES))
    draft.skipped = draw(st.lists(st.builds(Skipped, texts, texts, st.none() | points), max_size=2))
    draft.profile = draw(
        st.sampled_from(
            [None, Profile(), Profile.of("drive", "bus", "2026-03-02 08:00:05", True, "1,2,3.5,4")]
        )
    )
    areas = st.tuples(st.sampled_from(background.AREA_KINDS), st.lists(outlines, min_size=1, max_size=2))
    places = st.tuples(st.sampled_from(background.PLACE_KINDS), texts, points, st.integers(0, 10**8))
    draft.background = background.Background(
        background.areas_of(draw(st.lists(areas, max_size=2))),
        lines_of(draw(st.lists(st.tuples(st.sampled_from(background.LINE_KINDS), outlines), max_size=2))),
        background.places_of(draw(st.lists(places, max_size=2))),
    )
    return build_graph(draft)


def random_edit(graph, rng):
    """A command of any kind that fits the graph."""
    network = graph.network
    cost = rng.choice([0, 1, 2.5, 1.125, 1e-7, 1234567.891])
    place = (rng.randrange(-80, 80) / 8, rng.uniform(-9, 9))
    label = rng.choice(["", "A", *AWKWARD])
    choices = [
        commands.AddNode(edits.new_node_id(graph), *place, label),
        commands.SetUturns(rng.choice(UTURN_POLICIES)),
    ]
    if graph.node_count:
        node, other = (int(rng.choice(network.node_ids)) for _ in range(2))
        choices += [
            commands.MoveNode(node, *place),
            commands.LabelNode(node, label),
            commands.DeleteNode(node),
        ]
        choices += [commands.AddEdge(edits.new_edge_id(graph), node, other, cost)] * 3
    if graph.edge_count:
        walk = [rng.randrange(graph.edge_count)]
        for _ in range(rng.choice([1, 1, 2, 3])):
            if exits := graph.exits(network.head[walk[-1]]):
                walk.append(rng.choice(exits))
        if graph.bans.size and rng.random() < 0.3:
            walk = graph.bans.run(rng.randrange(graph.bans.size))
        run = tuple(network.edge_ids[list(walk)].tolist())
        choices += [
            commands.SetCost(run[0], cost),
            commands.SetAccess(run[0], rng.randrange(3)),
            commands.DeleteEdge(run[0]),
        ]
        if len(run) > 1:
            choices += [commands.Ban(run), commands.Allow(run), commands.SetPrice(run, cost)] * 2
    return rng.choice(choices)


def lines_of(lines):
    """From each line's kind and points."""
    lines = list(lines)
    kinds = np.array([background.LINE_KINDS.index(kind) for kind, _ in lines], np.uint8)
    first, points = flattened([points for _, points in lines], np.float64)
    return background.Lines(kinds, first, points.reshape(-1, 2))
