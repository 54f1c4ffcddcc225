"""Our driving time and import beside the real OSRM's, on the same extracts.

Trips join two random junctions that can reach each other. One that OSRM cannot start or end at, because
it moves the end by more than a metre or finds no route, is another trip, and is replaced.
"""

import argparse
import json
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np
from common import finish, race, seconds, verdict

import explorer
from explorer.formats.files import read_graph
from explorer.graph.components import strong_components
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.support.progress import silent

TRIPS = 300
DRIVING = Profile("drive")


class Osrm:
    def __init__(self, python: str, extract: Path, folder: str) -> None:
        self._python = python
        self._extract = shutil.copyfile(extract, Path(folder, "map.osm.pbf"))
        self._data = str(Path(folder, "map.osrm"))
        package = self._run("-c", "import osrm; print(osrm.__path__[0])").strip()
        self._profile = str(Path(package, "share", "profiles", "car.lua"))

    def _run(self, *arguments: str, given: str = "") -> str:
        command = [self._python, *arguments]
        return subprocess.run(command, input=given, capture_output=True, text=True, check=True).stdout

    def extract(self) -> None:
        self._run("-m", "osrm", "extract", "-p", self._profile, str(self._extract))

    def routes(self, trips: np.ndarray) -> list[dict | None]:
        for step in ("partition", "customize"):
            self._run("-m", "osrm", step, self._data)
        script = str(Path(__file__).with_name("osrm_routes.py"))
        return json.loads(self._run(script, self._data, given=json.dumps(trips.tolist())))


def compare_routes(graph: Graph, osrm: Osrm, seed: int) -> None:
    network = graph.network
    component = strong_components(network.first_out, network.head)
    main = np.flatnonzero(component == np.bincount(component).argmax())
    pairs = np.random.default_rng(seed).choice(main, (2 * TRIPS, 2))
    router = explorer.Router(graph)
    same_route, time_ratios = [], []
    replaced = 0
    for (source, target), theirs in zip(pairs.tolist(), osrm.routes(network.position[pairs]), strict=True):
        if len(same_route) == TRIPS:
            break
        if not theirs or theirs["moved_metres"] > 1 or source == target:
            replaced += 1
            continue
        ours = router.route(graph.node_name(source), graph.node_name(target))
        on_theirs = {f"n{node}" for node in theirs["nodes"]}
        same_route.append(ours.found and np.mean([node in on_theirs for node in ours.nodes]) >= 0.9)
        time_ratios.append(ours.cost / theirs["seconds"] if ours.found else np.inf)
    print(f"{len(same_route)} trips, {replaced} replaced; median time / theirs {np.median(time_ratios):.3f}")
    verdict("trips on OSRM's route, %", 100 * np.mean(same_route), at_least=88)
    verdict("times within 10%, %", 100 * np.mean(np.abs(np.array(time_ratios) - 1) <= 0.1), at_least=93)


def time_a_switch(graph: Graph) -> None:
    """What a user waits for who picks another vehicle: its graph, a new engine and a route."""
    ends = graph.node_name(graph.node_count // 3), graph.node_name(2 * graph.node_count // 3)
    truck = Profile.of("drive", "truck", "2026-03-02 08:00")
    spent = race({"switch": lambda: explorer.Router(graph.mapped.graph_for(truck)).route(*ends)}, rounds=3)
    verdict("switch to a truck at 8:00 and route, s", spent["switch"], at_most=0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="a Python that has osrm-bindings")
    parser.add_argument("extracts", nargs="+", type=Path, help=".osm.pbf files")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    for extract in arguments.extracts:
        graph = read_graph(extract, DRIVING, silent, use_cache=False)  # compiles
        print(graph)
        with tempfile.TemporaryDirectory() as folder:
            osrm = Osrm(arguments.python, extract, folder)
            theirs = seconds(osrm.extract)
            ours = seconds(lambda extract=extract: read_graph(extract, DRIVING, silent, use_cache=False))
            verdict(f"import, {ours:.2f} s / osrm extract, {theirs:.2f} s", ours / theirs, at_most=0.33)
            compare_routes(graph, osrm, arguments.seed)
        time_a_switch(graph)
    finish()


if __name__ == "__main__":
    main()
