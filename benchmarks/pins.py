"""How often two points dropped near junctions have a route by the real OSRM, and none here.

Each point lies up to 50 m east or west, and north or south, of a random junction. Nothing is timed.
"""

import argparse
import tempfile
import warnings
from pathlib import Path

import numpy as np
from common import finish, verdict
from driving import TRIPS, Osrm

import explorer
from explorer.graph.graph import Graph
from explorer.graph.space.geometry import EARTH_RADIUS

SCATTER = np.degrees(50 / EARTH_RADIUS)


def dropped_pairs(graph: Graph, seed: int) -> np.ndarray:
    rng = np.random.default_rng(seed)
    points = graph.network.position[rng.integers(graph.node_count, size=(TRIPS, 2))]
    offsets = rng.uniform(-SCATTER, SCATTER, points.shape)
    offsets[..., 0] /= np.cos(np.radians(points[..., 1]))
    return (points + offsets).round(7)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="a Python that has osrm-bindings")
    parser.add_argument("extracts", nargs="+", type=Path, help=".osm.pbf files")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    for extract in arguments.extracts:
        graph = explorer.load(extract, cost="drive")
        pairs, router = dropped_pairs(graph, arguments.seed), explorer.Router(graph)
        with tempfile.TemporaryDirectory() as folder:
            osrm = Osrm(arguments.python, extract, folder)
            osrm.extract()
            connected = [
                pair for pair, theirs in zip(pairs.tolist(), osrm.routes(pairs), strict=True) if theirs
            ]
        trips = ([f"@{x},{y}" for x, y in pair] for pair in connected)
        missed = [trip for trip in trips if not router.route(*trip).found]
        print(f"{graph}: OSRM connects {len(connected)} of {TRIPS} pairs")
        for source, target in missed:
            print(f"  no route: --from {source} --to {target}")
        verdict("of those, without a route here", len(missed), at_most=1)
    finish()


if __name__ == "__main__":
    main()
