"""From a lone pin, a selected ban or an edit to the painted colours of the roads. Give it an OSM file."""

import statistics
import sys
from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np
from common import finish, seconds, verdict
from driver import Driver
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from explorer.engine.catalogue import Options
from explorer.engine.router import Router
from explorer.engine.trip import Trip, node_place
from explorer.model.document import edits
from explorer.model.document.setup import Workspace
from explorer.model.workspace.display import View

ROUNDS = 8
LAYERS = ("within", "shadow", "no shadow")


def main() -> None:
    driver = Driver(sys.argv[1])
    host = driver.host
    graph, random = host.panes.graph, np.random.default_rng(1)
    nodes = random.choice(np.flatnonzero(host.panes.atlas.in_main), ROUNDS).tolist()
    runs = [graph.bans.run(ban) for ban in random.choice(graph.bans.size, ROUNDS, replace=False).tolist()]
    times: dict[str, list[float]] = defaultdict(list)

    def has_answer() -> bool:
        return any(layer.name in LAYERS for layer in host.scenes.current().feature_layers)

    def time_to_picture(name: str, act: Callable[[], object]) -> None:
        def act_and_wait() -> None:
            act()
            assert not has_answer(), "the last picture has stayed"
            while not has_answer():
                QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            driver.await_sharp()

        times[name].append(seconds(act_and_wait))
        driver.settle()

    pins = [node_place(graph, node) for node in nodes]
    for pin in pins:
        time_to_picture("within, to a pin", partial(host.editor.set_trip, Trip((), (pin,))))
        time_to_picture("within, from a pin", partial(host.editor.set_trip, Trip((pin,))))
    router, names = Router(graph), [graph.node_name(node) for node in nodes]
    costs = router.within(names[0], np.inf)
    assert np.allclose([costs.get(name, np.inf) for name in names], router.matrix(names[0], names)[0])
    frames_a_second = driver.limit_frames_a_second()
    host.mode.enter(Workspace.TURNS)
    for origin, trip in (("the source", Trip((pins[0],))), ("its approach", Trip())):
        host.editor.set_trip(trip)
        driver.settle()
        for run in runs:
            time_to_picture(f"a ban's shadow, from {origin}", partial(host.selection.mark, run))
            host.selection.clear()
            lift = partial(host.editor.edit, "lift a ban", partial(edits.allow, run=run))
            time_to_picture(f"an edit's shadow, from {origin}", lift)
            host.editor.undo()
            host.selection.clear()
            driver.settle()

    driver.show_methods(Options(), Options())
    host.profiles.change(1, vehicle="truck")
    driver.settle()
    host.display.view = View.DIFFERENCE
    for pin in pins:
        time_to_picture("a truck's shadow", partial(host.editor.set_trip, Trip((pin,))))

    for name, spent in times.items():
        what = f"{name} (first {1e3 * spent[0]:.0f}, median {1e3 * statistics.median(spent):.0f}), slowest ms"
        verdict(what, 1e3 * max(spent), at_most=200)
    verdict("dragging the limit, frames a second", frames_a_second, at_least=30)
    driver.close()
    finish()


if __name__ == "__main__":
    main()
