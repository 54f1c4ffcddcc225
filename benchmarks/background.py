"""Frames on a country with water, woods, buildings and names: copies of a small extract, side by side."""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from common import finish, verdict
from driver import Driver
from large_extract import write_copies
from PySide6.QtWidgets import QApplication

from explorer.engine.trip import Trip, node_place
from explorer.model.document.open_document import TripChange


def main() -> None:
    copies = int(sys.argv[2]) if len(sys.argv) > 2 else 30
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "country.osm.pbf")
        write_copies(Path(sys.argv[1]), copies, path)
        driver = Driver(str(path))
        graph, atlas = driver.host.panes.graph, driver.host.panes.atlas
        print(f"{graph}, {graph.background.areas.size:,} areas, {graph.background.places.size:,} places")
        main_nodes = np.flatnonzero(atlas.in_main)  # the copies do not touch
        source, target = (node_place(graph, int(node)) for node in main_nodes[[0, -1]])
        driver.host.editor.set_trip(Trip((source,), (target,)), TripChange.ADJUSTED)
        driver.settle()
        driver.stall()
        for name, spent in driver.frame_seconds().items():
            verdict(f"{name} from afar, frames a second", 1 / spent, at_least=30)
        town = np.median(atlas.position[atlas.in_main], axis=0)
        for metres in (20, 3, 1):
            driver.host.camera.restore((*atlas.position[atlas.nearest_node(town)], 1 / metres))
            driver.settle()
            verdict(f"panning at {metres} m a point, frames a second", panning(driver), at_least=30)
        verdict("longest stall, ms", driver.stall() * 1e3, at_most=100)
        driver.window.close()
    finish()


def panning(driver: Driver) -> float:
    started = time.perf_counter()
    for frame in range(80):
        driver.host.camera.pan(12 if frame < 40 else -12, 5 if frame < 40 else -5)
        QApplication.processEvents()
    return 80 / (time.perf_counter() - started)


if __name__ == "__main__":
    main()
