from itertools import pairwise
from pathlib import Path

import pytest

from explorer.formats.gpr.reader import read_gpr
from explorer.formats.samples import SAMPLES
from explorer.formats.source import Source
from explorer.graph.draft import build_graph
from explorer.graph.graph import ROAD_CLASSES
from explorer.model.workspace.lessons import lesson_of
from explorer.support.progress import silent

ROADS = Path(__file__).resolve().parents[2] / "shared" / "roads"
LESSONS = {name: lesson_of(f"sample:{name}") for name in SAMPLES}


def sample_trip(name):
    return LESSONS[name].sources[0], LESSONS[name].targets[0]


def real_roads(name):
    if not (ROADS / name).exists():
        pytest.skip("the real road networks are not here")
    return ROADS / name


def graph_of(text):
    return build_graph(read_gpr(Source("test", text.encode()), silent))


def ban_runs(graph):
    return sorted(tuple(map(graph.edge_name, graph.bans.run(ban))) for ban in range(graph.bans.size))


def contents(graph):
    """All that a graph says, in terms of ids."""
    network = graph.network
    places = network.position.tolist() or [None] * graph.node_count
    return {
        "about": (graph.name, graph.unit, graph.attribution, graph.lonlat, graph.uturns),
        "nodes": dict(zip(network.node_ids.tolist(), places, strict=True)),
        "edges": {
            graph.edge_name(edge): (
                graph.node_name(network.tail[edge]),
                graph.node_name(network.head[edge]),
                float(network.cost[edge]),
                ROAD_CLASSES[network.road_class[edge]],
                graph.street_name(edge),
                graph.shape(edge).tolist(),
            )
            for edge in range(graph.edge_count)
        },
        "bans": ban_runs(graph),
        "origins": sorted(graph.bans.relation.tolist()),
        "skipped": graph.report.skipped,
    }


def ban_nodes(graph):
    """Each ban as the ids of the nodes that it passes, sorted."""
    runs = map(graph.bans.run, range(graph.bans.size))
    return sorted((graph.end_ids(run[0])[0], *(graph.end_ids(edge)[1] for edge in run)) for run in runs)


def edges_through(graph, *nodes):
    """The names of the edges that lead through the nodes with these ids."""
    by_ends = {graph.end_ids(edge): graph.edge_name(edge) for edge in range(graph.edge_count)}
    return [by_ends[pair] for pair in pairwise(nodes)]
