"""Point-to-point queries against rustworkx, igraph and NetworKit on the same split graph."""

import igraph
import networkit
import numpy as np
import rustworkx
from common import finish, graph_argument, race, single_state_pairs, split_graph, verdict

import explorer


def main() -> None:
    graph = graph_argument(__doc__)
    working, matrix = split_graph(graph)
    arcs = matrix.tocoo()
    triples = list(zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True))
    pairs = single_state_pairs(working, 40)
    named = [tuple(map(graph.node_name, pair)) for pair in pairs]

    rust = rustworkx.PyDiGraph()
    rust.add_nodes_from(range(working.states))
    rust.add_edges_from(triples)
    vertices = igraph.Graph(
        working.states, [arc[:2] for arc in triples], directed=True, edge_attrs={"weight": arcs.data}
    )
    kit = networkit.Graph(working.states, weighted=True, directed=True)
    for arc in triples:
        kit.addEdge(*arc)
    kit_search = networkit.distance.Dijkstra(kit, 0, storePaths=False)
    kit_both_ways = networkit.distance.BidirectionalDijkstra(kit, 0, 1, True)

    def kit_cost(source: int, target: int) -> float:
        kit_search.setSource(source)
        kit_search.setTarget(target)
        return kit_search.run().distance(target)

    def kit_both_ways_cost(source: int, target: int) -> float:
        kit_both_ways.setSource(source)
        kit_both_ways.setTarget(target)
        return kit_both_ways.run().getDistance()

    one_way, both_ways = explorer.Router(graph), explorer.Router(graph, speedup="bidirectional")
    unreachable = np.finfo(float).max  # as NetworKit says it
    theirs = [np.inf if (cost := kit_cost(*pair)) >= unreachable else cost for pair in pairs]
    for router in (one_way, both_ways):
        assert np.allclose([router.route(*pair).cost for pair in named], theirs)
    times = race(
        {
            "ours": lambda: [one_way.route(*pair).edges for pair in named],
            "ours, bidirectional": lambda: [both_ways.route(*pair).edges for pair in named],
            "rustworkx": lambda: [
                rustworkx.dijkstra_shortest_path_lengths(rust, s, float, goal=t) for s, t in pairs
            ],
            "igraph": lambda: [
                vertices.get_shortest_path(s, t, "weight", algorithm="dijkstra") for s, t in pairs
            ],
            "NetworKit": lambda: [kit_cost(*pair) for pair in pairs],
            "NetworKit, bidirectional": lambda: [kit_both_ways_cost(*pair) for pair in pairs],
        },
        rounds=3,
    )
    for name, total in times.items():
        print(f"{name}: {total / len(pairs) * 1e3:.2f} ms a query")
    fastest = min(times[peer] for peer in ("rustworkx", "igraph", "NetworKit"))
    verdict("fastest one-directional peer / ours", fastest / times["ours"], at_least=3)
    fastest = min(fastest, times["NetworKit, bidirectional"])
    verdict(
        "fastest peer of any kind / ours, bidirectional", fastest / times["ours, bidirectional"], at_least=3
    )
    finish()


if __name__ == "__main__":
    main()
