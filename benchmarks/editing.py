"""From an edit of the route's roads to the new route on the screen; and stalls while opening the graph."""

import statistics
import sys
from collections.abc import Callable
from functools import partial

from common import finish, seconds, verdict
from driver import Driver

from explorer.graph.graph import Graph
from explorer.model.document import edits
from explorer.model.lanes import SEARCH

EDITS: dict[str, Callable[[list[int], Graph], Graph]] = {
    "a ban": lambda turn, graph: edits.ban(graph, turn),
    "a closed road": lambda turn, graph: edits.close(graph, turn[:1]),
    "a new cost": lambda turn, graph: edits.set_cost(graph, turn[:1], 600),
}


def main() -> None:
    driver = Driver(sys.argv[1])
    host = driver.host
    driver.route_across()
    verdict("longest stall while opening and routing, ms", driver.stall() * 1e3, at_most=100)

    def reroute(change: Callable[[Graph], Graph]) -> None:
        host.editor.edit("an edit", change)
        driver.settle(SEARCH)

    route = host.searches.active.result.edge_numbers.tolist()
    for name, edit in EDITS.items():
        to_route, to_picture = [], []
        for at in range(5, len(route) - 5, len(route) // 20):
            to_route.append(seconds(partial(reroute, partial(edit, route[at : at + 2]))))
            to_picture.append(to_route[-1] + seconds(driver.await_sharp))
            host.editor.undo()
            driver.settle()
        median = statistics.median(to_route) * 1e3
        verdict(
            f"{name} to the new route (median {median:.0f}), slowest ms", max(to_route) * 1e3, at_most=100
        )
        median, slowest = (1e3 * pick(to_picture) for pick in (statistics.median, max))
        print(f"  to the sharp picture of its search: median {median:.0f} ms, slowest {slowest:.0f} ms")
    driver.close()
    finish()


if __name__ == "__main__":
    main()
