from pathlib import Path

import pytest

from explorer.formats.gpr.reader import read_gpr
from explorer.formats.source import Source
from explorer.graph.draft import build_graph
from explorer.graph.graph import ROAD_CLASSES
from explorer.support.progress import silent

ROADS = Path(__file__).resolve().parents[2] / "shared" / "roads"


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
