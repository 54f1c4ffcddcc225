"""The window on 4,000,000 generated nodes: frames, stalls, picking, and dragging a pin."""

import statistics
import tempfile
import time
from pathlib import Path

import numpy as np
from common import finish, seconds, synthetic_file, verdict
from driver import Driver

from explorer.engine.catalogue import Options
from explorer.engine.trip import Trip, node_place
from explorer.model.document.open_document import TripChange
from explorer.model.lanes import SEARCH
from explorer.support import store


def main() -> None:
    path, started = synthetic_file(4_000_000), time.perf_counter()
    folder = tempfile.TemporaryDirectory()
    store.cache_folder = lambda: Path(folder.name)  # the first opening is the hard one
    driver = Driver(str(path))
    host, atlas, stalls = driver.host, driver.host.panes.atlas, {"opening": driver.stall()}
    print(f"open and drawn after {time.perf_counter() - started:.1f} s")
    host.editor.set_trip(Trip((node_place(host.panes.graph, 0),)))
    print(f"a lone pin's colours after {seconds(driver.settle):.1f} s")
    verdict("dragging their limit, frames a second", driver.limit_frames_a_second(), at_least=30)
    stalls["colouring by cost"] = driver.stall()
    methods = ["node-splitting", "edge-graph", "multi-label", "dijkstra", "node-edge", "naive"]
    for panes in (methods[:1], methods[:4], methods):
        driver.show_methods(*map(Options, panes))
        driver.route_across()
        stalls[f"searching in {len(panes)}"] = driver.stall()
        host.playback.seek(1)
        for name, spent in driver.frame_seconds().items():
            verdict(f"{name} in {len(panes)}, frames a second", 1 / spent, at_least=30)
        sharp = [1e3 * spent for spent in driver.sharp_seconds()]
        what = f"until sharp in {len(panes)} (slowest {max(sharp):.0f}), median ms"
        verdict(what, statistics.median(sharp), at_most=150 if len(panes) == 1 else 200)
        stalls[f"moving in {len(panes)}"] = driver.stall()
    for tab in ("Steps", "Contestants", "Crossing", "Bans", "Directions"):
        host.sidebar.show_tab(tab)
        driver.settle()
        stalls[f"the {tab} tab"] = driver.stall()

    driver.show_methods(Options(speedup="contraction"))
    spent = seconds(driver.settle)
    stalls["preparing contraction"] = driver.stall()
    print(f"contraction ready after {spent:.0f} s")

    def drag(target: int) -> None:
        place = node_place(host.panes.graph, target)
        host.editor.set_trip(host.document.trip._replace(targets=(place,)), TripChange.DRAGGED)
        driver.settle(SEARCH)

    targets = np.random.default_rng(1).choice(len(atlas.position), 40).tolist()
    verdict(
        "a dragged pin's new route, ms",
        1e3 * statistics.median(seconds(lambda t=t: drag(t)) for t in targets),
        at_most=100,
    )
    stalls["dragging"] = driver.stall()
    for name, stall in stalls.items():
        verdict(f"longest stall, {name}, ms", stall * 1e3, at_most=100)
    points = np.random.default_rng(1).uniform(*atlas.bounds, (300, 2))
    picks = [seconds(lambda point=point: atlas.nearest_node(point)) for point in points]
    verdict("slowest pick, ms", max(picks) * 1e3, at_most=10)
    driver.close()
    finish()


if __name__ == "__main__":
    main()
