import numpy as np
import pytest
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import pdist

from explorer.engine.statistics import statistics
from explorer.graph.components import strong_components
from explorer.graph.space.geometry import flat_positions, great_circle
from explorer.graph.synthetic.generator import generate
from tests.helpers import contents, graph_of
from tests.oracle import random_model


def test_strong_components_are_scipy_s():
    for seed in range(100):
        graph = graph_of(random_model(seed).text())
        network, size = graph.network, graph.node_count
        ours = strong_components(network.first_out, network.head)
        matrix = csr_array((np.ones(graph.edge_count), (network.tail, network.head)), shape=(size, size))
        theirs = connected_components(matrix, connection="strong")[1]
        assert np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs), seed


@pytest.mark.parametrize(
    "pairs",
    [
        [(0, leaf) for leaf in range(1, 9)],
        [(n, n + 1) for n in range(6)],
        [(n, (n + 1) % 12) for n in range(12)] + [(20, 21), (22, 22)],
        [(n, n + step) for n in range(36) for step in (1, 6) if n + step < 36 and (step == 6 or n % 6 < 5)],
    ],
)
def test_an_automatic_layout_keeps_nodes_apart_and_edges_short(pairs):
    graph = graph_of("\n".join(f"e{at}: n{a} -> n{b}" for at, (a, b) in enumerate(pairs)))
    position, network = flat_positions(graph), graph.network
    assert pdist(position).min() > 0.5
    assert np.linalg.norm(position[network.tail] - position[network.head], axis=1).max() < 1.6


def test_a_large_layout_and_one_of_many_fragments_are_finite_and_spread():
    grid = [
        (n, n + step)
        for n in range(900)
        for step in (1, 30)
        if n + step < 900 and (step == 30 or n % 30 < 29)
    ]
    pairs = grid + [(n, n + 1) for n in range(1000, 2000, 2)]
    assert (
        pdist(
            flat_positions(graph_of("\n".join(f"e{at}: n{a} -> n{b}" for at, (a, b) in enumerate(pairs))))
        ).min()
        > 0.01
    )


@pytest.mark.parametrize("longitude", [24.9, 179.995])
def test_longitude_and_latitude_are_drawn_undistorted(longitude):
    east = (longitude + 0.02 + 180) % 360 - 180
    graph = graph_of(f"coordinates: lonlat\nn1 @ {longitude} 60\nn2 @ {east} 60\nn3 @ {longitude} 60.01")
    on_globe = pdist(graph.network.position, lambda a, b: great_circle(a, b))
    assert pdist(flat_positions(graph)) == pytest.approx(on_globe, rel=1e-3)


@pytest.mark.parametrize("nodes", [2, 3, 17, 299, 300, 301, 450, 1000])
def test_the_generator_makes_exactly_so_many_connected_nodes(nodes):
    for seed in range(8):
        facts = statistics(generate(nodes, seed))
        assert (facts.nodes, facts.strong_components) == (nodes, 1)


@pytest.mark.parametrize("nodes", [1000, 30_000])
def test_a_generated_network_is_like_the_thesis_s(nodes):
    graph = generate(nodes, seed=1)
    facts, pairs = (
        statistics(graph),
        set(zip(graph.network.tail.tolist(), graph.network.head.tolist(), strict=True)),
    )
    assert 2.1 <= facts.edges / nodes <= 2.4
    assert facts.bans == nodes // 20 and 0 < facts.long_bans < facts.bans / 4
    assert any((b, a) not in pairs for a, b in pairs)
    assert len(set(graph.network.road_class.tolist())) >= 4
    assert "ynthetic" in graph.name and "ynthetic" in graph.attribution


def test_the_seed_decides_the_network():
    assert contents(generate(500, 7)) == contents(generate(500, 7))
    assert contents(generate(500, 7))["edges"] != contents(generate(500, 8))["edges"]
