"""Our directions beside OSRM's, on random trips by driving time for which both take the very same roads.

OSRM tells leaving a roundabout as a step of its own. Those are not counted among its steps.
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import finish, verdict
from driving import DRIVING, Osrm

import explorer
from explorer.formats.files import read_graph
from explorer.graph.components import strong_components
from explorer.graph.graph import Graph
from explorer.support.progress import silent

TRIPS = 600
ROUNDABOUTS = ("roundabout", "rotary", "roundabout turn")
LEAVING = ("exit roundabout", "exit rotary")

Steps = list[dict]


def on_the_same_roads(graph: Graph, osrm: Osrm, seed: int) -> Iterator[tuple[Steps, Steps]]:
    """Yields our steps and theirs, where their route passes just our junctions, in the same order."""
    network = graph.network
    component = strong_components(network.first_out, network.head)
    main = np.flatnonzero(component == np.bincount(component).argmax())
    pairs = np.random.default_rng(seed).choice(main, (TRIPS, 2))
    junctions = set(network.node_ids.tolist())
    router = explorer.Router(graph)
    for (source, target), theirs in zip(pairs.tolist(), osrm.routes(network.position[pairs]), strict=True):
        ours = router.route(graph.node_name(source), graph.node_name(target))
        if not theirs or theirs["moved_metres"] > 1 or len(ours.nodes) < 3:
            continue
        # OSRM lists both ends of the segments that it starts and ends on, so the ends are left out.
        inner = " ".join(ours.nodes[1:-1])
        if inner in " ".join(f"n{node}" for node in theirs["nodes"] if node in junctions):
            yield ours.steps, one_step_a_roundabout(theirs["steps"])


def one_step_a_roundabout(steps: Steps) -> Steps:
    """Drops OSRM's steps for leaving one. If a trip starts on one, that step is the only one, and stays."""
    depart, second, *rest = steps
    if second["type"] in LEAVING:
        second = {**second, "type": "roundabout"}
    return [depart, second, *(step for step in rest if step["type"] not in LEAVING)]


def exits(steps: Steps) -> list[int]:
    return [step["exit"] for step in steps if step["type"] in ROUNDABOUTS and step.get("exit")]


def compare(trips: list[tuple[Steps, Steps]]) -> None:
    same_exits = [exits(ours) == exits(theirs) for ours, theirs in trips if exits(ours) or exits(theirs)]
    our_counts, their_counts = np.array([(len(ours), len(theirs)) for ours, theirs in trips]).T
    print(f"{len(trips)} of {TRIPS} trips on the same roads, {len(same_exits)} of them with roundabouts")
    print(f"{our_counts.mean():.1f} steps a trip, to their {their_counts.mean():.1f}")
    print(f"no more steps than theirs in {np.mean(our_counts <= their_counts):.1%} of the trips")
    if same_exits:
        verdict("trips with all of OSRM's roundabout exits, %", 100 * np.mean(same_exits), at_least=90)
    verdict("steps / OSRM's", our_counts.sum() / their_counts.sum(), at_most=1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="a Python that has osrm-bindings")
    parser.add_argument("extracts", nargs="+", type=Path, help=".osm.pbf files")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    for extract in arguments.extracts:
        graph = read_graph(extract, DRIVING, silent)
        print(graph)
        with tempfile.TemporaryDirectory() as folder:
            osrm = Osrm(arguments.python, extract, folder)
            osrm.extract()
            compare(list(on_the_same_roads(graph, osrm, arguments.seed)))
    finish()


if __name__ == "__main__":
    main()
