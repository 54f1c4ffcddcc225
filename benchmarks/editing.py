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
        driver.settle("search")

    route, to_route, to_picture = session.run().result._edge_numbers.tolist(), [], []
    for at in range(5, len(route) - 5, len(route) // 20):
        to_route.append(seconds(lambda at=at: ban(route[at : at + 2])))
        to_picture.append(to_route[-1] + seconds(lambda: driver.settle("search", "map")))
        session.travel(back=True)
        driver.settle()
    for what, times in {"route": to_route, "sharp picture of the search": to_picture}.items():
        median = statistics.median(times) * 1e3
        verdict(f"edit to the new {what} (median {median:.0f}), slowest ms", max(times) * 1e3, at_most=100)
    driver.window.close()


if __name__ == "__main__":
    main()
