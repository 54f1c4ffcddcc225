"""A 500 by 500 matrix of driving times against OSRM's table, and both contractions, on the same extract.

Both answer on one thread. OSRM is timed in its own process, before its answer becomes Python numbers.
"""

import argparse
import json
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from common import finish, seconds, verdict
from driving import Osrm

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.graph.components import strong_components
from explorer.graph.graph import Graph
from explorer.support.progress import THREADS

SIDE = 500
ROUNDS = 7


def random_edges(graph: Graph) -> np.ndarray:
    """Two rows of edges without bends, in the main network."""
    network = graph.network
    component = strong_components(network.first_out, network.head)
    in_main = component == np.bincount(component).argmax()
    straight = np.diff(network.shape_first) == 0
    usable = np.flatnonzero(in_main[network.tail] & in_main[network.head] & straight)
    return np.random.default_rng(1).choice(usable, (2, SIDE))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="a Python that has osrm-bindings")
    parser.add_argument("extract", type=Path, help="an .osm.pbf file; the target is for Milan")
    arguments = parser.parse_args()
    graph = explorer.load(arguments.extract, cost="drive")
    network, edges = graph.network, random_edges(graph)
    points = (network.position[network.tail[edges]] + network.position[network.head[edges]]) / 2
    places = {
        "coordinates": [[f"@{x},{y}" for x, y in side] for side in points.tolist()],
        "nodes": [[graph.node_name(node) for node in side] for side in network.tail[edges]],
    }
    router, plain = explorer.Router(graph, speedup="contraction"), explorer.Router(graph)
    for sources, targets in places.values():
        assert np.allclose(router.matrix(sources, targets)[::50], plain.matrix(sources[::50], targets))

    with tempfile.TemporaryDirectory() as folder:
        Osrm(arguments.python, arguments.extract, folder).extract()
        data = str(Path(folder, "map.osrm"))
        contract = [arguments.python, "-m", "osrm", "contract", "--threads", str(THREADS), data]
        their_preparation = seconds(lambda: subprocess.run(contract, capture_output=True, check=True))
        engine = Engine(graph, Options(speedup="contraction", core_table=True), use_cache=False)
        command = [arguments.python, str(Path(__file__).with_name("osrm_table.py")), data]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as osrm:

            def ask(question: str) -> str:
                assert osrm.stdin and osrm.stdout
                print(question, file=osrm.stdin, flush=True)
                return osrm.stdout.readline()

            their_costs = np.array(json.loads(ask(json.dumps(points.tolist()))), float)
            rounds = [
                [
                    float(ask("")),
                    *(seconds(lambda ends=ends: router.matrix(*ends)) for ends in places.values()),
                ]
                for _ in range(ROUNDS)
            ]

    with np.errstate(all="ignore"):
        alike = np.abs(router.matrix(*places["coordinates"]) / their_costs - 1) < 0.1
    verdict("entries within 10% of OSRM's, %", 100 * alike.mean(), at_least=85)
    theirs, *ours = map(statistics.median, zip(*rounds, strict=True))
    for kind, time in zip(places, ours, strict=True):
        verdict(
            f"matrix of {kind}, {time * 1e3:.0f} ms / OSRM's table, {theirs * 1e3:.0f} ms",
            time / theirs,
            at_most=0.5,
        )
    print(
        f"contraction on {THREADS} threads: ours {engine.preparation_seconds:.1f} s "
        f"({engine.prepared_bytes / 1e6:.0f} MB), OSRM's {their_preparation:.1f} s with reading and writing"
    )
    finish()


if __name__ == "__main__":
    main()
