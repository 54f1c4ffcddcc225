"""Other people's networks: a table beside pandas, and SUMO's network of an extract beside duarouter.

SUMO's programs come with PyPI's eclipse-sumo; give their folder with --sumo.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import osmium
import pandas
from common import finish, race, seconds, verdict

import explorer
from explorer.graph.synthetic.generator import generate

_NODES_OF_A_MILLION_EDGES = 450_000
_TRIPS = 1000
_PRINTED_TO = 0.011  # duarouter writes costs with two decimals


def table(folder: Path) -> None:
    network = generate(_NODES_OF_A_MILLION_EDGES, seed=1).network
    numbers = pandas.DataFrame(
        {
            "id": np.arange(1, len(network.head) + 1),
            "source": network.node_ids[network.tail],
            "target": network.node_ids[network.head],
            "cost": network.cost.round(3),
        }
    ).head(1_000_000)
    texts = numbers.assign(
        **{part: part[0].replace("t", "s") + numbers[part].astype(str) for part in ("id", "source", "target")}
    )
    for kind, rows in (("numbers", numbers), ("texts", texts)):
        rows.to_csv(path := folder / f"{kind}.csv", index=False)
        graph = explorer.load(path)
        assert graph.edge_count == len(rows) and np.isclose(graph.network.cost.sum(), rows["cost"].sum())
        times = race({"ours": lambda p=path: explorer.load(p), "pandas": lambda p=path: pandas.read_csv(p)})
        print(
            f"{len(rows):,} edges whose ids are {kind}: {times['ours']:.2f} s, pandas {times['pandas']:.2f} s"
        )
        verdict(f"reading and building / read_csv, {kind}", times["ours"] / times["pandas"], at_most=2)


def sumo(extract: str, programs: Path, folder: Path) -> None:
    net, trips_file, routes_file = folder / "city.net.xml", folder / "trips.xml", folder / "routes.xml"
    with osmium.SimpleWriter(folder / "city.osm") as writer:
        for each in osmium.FileProcessor(extract):
            writer.add(each)
    _run(programs / "netconvert", "--osm-files", folder / "city.osm", "--no-internal-links", "-o", net)
    graph = explorer.load(net)
    print(graph)
    edges = np.random.default_rng(1).integers(graph.edge_count, size=(_TRIPS, 2)).tolist()
    trips = [(graph.edge_name(start), graph.edge_name(end)) for start, end in edges]
    root = ElementTree.Element("routes")
    for number, (start, end) in enumerate(trips):
        ElementTree.SubElement(root, "trip", {"id": str(number), "depart": "0", "from": start, "to": end})
    ElementTree.ElementTree(root).write(trips_file)

    def duarouter(*more: str | Path) -> None:
        options = ("--weights.minor-penalty", "0", "--ignore-errors", "--write-costs", "--no-step-log")
        _run(programs / "duarouter", "-n", net, "-o", routes_file, *options, *more)

    ElementTree.ElementTree(ElementTree.Element("routes")).write(folder / "none.xml")
    loading = seconds(lambda: duarouter("-r", folder / "none.xml"))
    whole = seconds(lambda: duarouter("-r", trips_file))
    theirs = np.full(_TRIPS, np.inf)
    for vehicle in ElementTree.parse(routes_file).iter("vehicle"):
        theirs[int(vehicle.attrib["id"])] = float(vehicle[0].attrib["cost"])

    places = [(f"{start}@0", f"{end}@1") for start, end in trips]
    routers = []
    reading = seconds(lambda: explorer.load(net))
    preparing = seconds(lambda: routers.append(explorer.Router(graph, speedup="contraction")))

    def answer() -> list[tuple[float, list[str]]]:
        results = (routers[0].route(*ends) for ends in places)
        return [(result.cost, result.original_edges) for result in results]

    ours = np.array([cost for cost, _ in answer()])
    routing = race({"ours": answer}, rounds=3)["ours"]
    print(f"duarouter: {loading:.2f} s to load, {whole - loading:.2f} s to route")
    print(f"ours: {reading:.2f} s to load, {preparing:.2f} s to prepare, {routing:.2f} s to route")
    print(f"{np.isfinite(theirs).sum()} of {_TRIPS} trips have a route")
    verdict("trips with duarouter's cost", np.isclose(ours, theirs, 0, _PRINTED_TO).sum(), at_least=_TRIPS)
    verdict("routing with contraction / duarouter's", routing / (whole - loading), at_most=0.1)


def _run(*command: str | Path) -> None:
    subprocess.run(command, check=True, capture_output=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "extract", nargs="?", help="an OpenStreetMap file; without one, only the table is timed"
    )
    parser.add_argument("--sumo", type=Path, default=Path(), help="the folder of netconvert and duarouter")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        if arguments.extract:
            sumo(arguments.extract, arguments.sumo, Path(name))
        else:
            table(Path(name))
    finish()
