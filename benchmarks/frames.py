"""A frame of the map against one plain pyqtgraph curve of the same roads, in a window of the same size."""

import statistics
import sys
import time
from collections.abc import Callable

import numpy as np
from common import finish, verdict
from driver import Driver
from PySide6.QtWidgets import QApplication


def plain_curve(driver: Driver) -> Callable[[], float]:
    import pyqtgraph

    class Curve(pyqtgraph.PlotCurveItem):
        painted = 0

        def paint(self, *arguments: object) -> None:
            super().paint(*arguments)
            self.painted += 1

    atlas, plot = driver.host.panes.atlas, pyqtgraph.PlotWidget()
    connected = np.ones(len(atlas.lines.points), bool)
    connected[atlas.lines.first[1:] - 1] = False
    plot.addItem(curve := Curve(*atlas.lines.points.T, connect=connected))
    plot.setAspectLocked()
    plot.resize(driver.window.grid.size())

    def frame() -> float:
        """One turn of the event loop may paint it twice, or not at all, so count the paintings."""
        before, started = curve.painted, time.perf_counter()
        plot.getViewBox().translateBy(x=atlas.typical_length)
        while curve.painted == before:
            QApplication.processEvents()
        return (time.perf_counter() - started) / (curve.painted - before)

    def measure() -> float:
        plot.show()
        times = [frame() for _ in range(15)]
        plot.hide()
        return statistics.mean(times[5:])

    return measure


def main() -> None:
    driver = Driver(sys.argv[1])
    driver.route_across()
    curve = plain_curve(driver)
    rounds = [(curve(), driver.frame_seconds()) for _ in range(7)]  # in turns, as the machine's pace varies
    sharp = [1e3 * spent for _ in range(3) for spent in driver.sharp_seconds()]
    print(f"plain curve: {statistics.median(peer for peer, _ in rounds) * 1e3:.0f} ms a frame")
    for name in rounds[0][1]:
        spent = statistics.median(ours[name] for _, ours in rounds)
        what = f"{name} ({spent * 1e3:.1f} ms), curve / ours"
        verdict(what, statistics.median(peer / ours[name] for peer, ours in rounds), at_least=8)
    verdict(
        f"until sharp after zooming (slowest {max(sharp):.0f}), median ms",
        statistics.median(sharp),
        at_most=60,
    )
    driver.close()
    finish()


if __name__ == "__main__":
    main()
