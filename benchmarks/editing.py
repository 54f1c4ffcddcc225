"""From banning a turn of the route to the new route on the screen; and stalls while opening the graph."""

import statistics
import sys

from common import seconds, verdict
from driver import Driver

from explorer.model import edits


def main() -> None:
    driver = Driver(sys.argv[1])
    session = driver.session
    driver.route_across()
    verdict("longest stall while opening and routing, ms", driver.stall() * 1e3, at_most=100)

    def ban(turn: list[int]) -> None:
        session.edit("ban", lambda graph: edits.ban(graph, turn))
        driver.settle("search", "map")

    route, times = session.run().result._edge_numbers.tolist(), []
    for at in range(5, len(route) - 5, len(route) // 20):
        times.append(seconds(lambda at=at: ban(route[at : at + 2])))
        session.travel(back=True)
        driver.settle()
    verdict(
        f"edit to picture (slowest {max(times) * 1e3:.0f}), median ms",
        statistics.median(times) * 1e3,
        at_most=100,
    )
    driver.window.close()


if __name__ == "__main__":
    main()
