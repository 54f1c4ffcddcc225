"""A frame of the map against one plain pyqtgraph curve of the same roads, in a window of the same size."""

import statistics
import sys

import numpy as np
from common import seconds, verdict
from driver import Driver
from PySide6.QtWidgets import QApplication


def plain_curve_seconds(driver: Driver) -> float:
    import pyqtgraph

    lines, plot = driver.session.opened.atlas.lines, pyqtgraph.PlotWidget()
    connected = np.ones(len(lines.points), bool)
    connected[lines.first[1:] - 1] = False
    plot.addItem(pyqtgraph.PlotCurveItem(*lines.points.T, connect=connected))
    plot.setAspectLocked()
    plot.resize(driver.window.panes.size())
    plot.show()

    def frame() -> None:
        plot.getViewBox().translateBy(x=driver.session.opened.atlas.typical_length)
        QApplication.processEvents()

    times = [seconds(frame) for _ in range(20)]
    plot.close()
    return statistics.median(times[5:])


def main() -> None:
    driver = Driver(sys.argv[1])
    driver.route_across()
    shown, sharp, peer = driver.frame_seconds(), driver.frame_seconds(sharp=True), plain_curve_seconds(driver)
    print(f"plain curve: {peer * 1e3:.0f} ms a frame")
    for name, spent in shown.items():
        verdict(f"{name} ({spent * 1e3:.1f} ms; {sharp[name] * 1e3:.1f} ms until sharp), curve / ours", peer / spent, at_least=8)
    driver.window.close()


if __name__ == "__main__":
    main()
