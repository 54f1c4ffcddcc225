"""From choosing another vehicle, time or cost to the new route. Give it an OSM file."""

import sys
from datetime import datetime
from functools import partial
from typing import Any

from common import finish, seconds, verdict
from driver import Driver

from explorer.model.document import edits
from explorer.model.lanes import PROFILE, SEARCH

# Each leads to a profile that has not been shown before, so that none is answered from memory.
SWITCHES: list[dict[str, Any]] = [
    {"vehicle": "truck"},
    {"at": datetime(2026, 3, 2, 8)},
    {"vehicle": "car"},
    {"cost": "time"},
    {"cost": "length"},
    {"vehicle": "bicycle"},
    {"vehicle": "bus", "cost": "drive"},
    {"at": datetime(2026, 3, 2, 23)},
]


def main() -> None:
    driver = Driver(sys.argv[1])
    host = driver.host
    driver.route_across()
    route = host.searches.active.result.edge_numbers.tolist()
    host.editor.edit(
        "ban", lambda graph: edits.ban(graph, route[len(route) // 2 :][:2])
    )  # it must carry over
    driver.settle()
    driver.stall()

    def switch(change: dict[str, Any]) -> None:
        host.profiles.change(**change)
        driver.settle(PROFILE, SEARCH)

    to_route = []
    for change in SWITCHES:
        to_route.append(seconds(partial(switch, change)))
        to_picture = to_route[-1] + seconds(driver.settle)
        search = host.searches.active
        assert (
            search.graph.profile == host.panes.active.profile
            and search.result.legal
            and host.document.modified
        )
        print(f"{change}: route after {to_route[-1] * 1e3:.0f} ms, all quiet after {to_picture * 1e3:.0f} ms")
    verdict("switch to the new route, slowest ms", max(to_route) * 1e3, at_most=500)
    verdict("longest stall, ms", driver.stall() * 1e3, at_most=100)
    host.editor.undo()
    driver.window.close()
    finish()


if __name__ == "__main__":
    main()
