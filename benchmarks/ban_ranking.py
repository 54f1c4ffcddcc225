"""Checking and ranking all the bans of an extract, beside lifting each ban and routing again.

python benchmarks/ban_ranking.py EXTRACT.osm.pbf
"""

import sys
import time

from common import finish, verdict

import explorer
from explorer.engine.queries import random_pairs
from explorer.features.mapper.logic.ban_costs import rank_bans
from explorer.features.mapper.logic.checks import find_problems
from explorer.support.progress import silent

_SAMPLED_BANS = 20
_SAMPLED_TRIPS = 50

if __name__ == "__main__":
    graph = explorer.load(sys.argv[1], cost="drive")
    rank_bans(sample := explorer.load("sample:helsinki"), silent)  # loads the compiled code
    find_problems(sample, silent)

    began = time.perf_counter()
    problems = find_problems(graph, silent)
    print(f"{len(problems):,} problems in {time.perf_counter() - began:.1f} s")
    began = time.perf_counter()
    costs = rank_bans(graph, silent)
    seconds = time.perf_counter() - began
    ranked = int((costs.detour >= 0).sum())
    verdict(f"seconds to rank {ranked:,} bans by {costs.trips:,} trips", seconds, at_most=10)

    # The plain way, on a sample, checks the detours and shows what the trees save.
    router = explorer.Router(graph)
    costliest = costs.costliest(graph)
    for ban in costliest[:: max(len(costliest) // _SAMPLED_BANS, 1)].tolist():
        run = [graph.edge_name(edge) for edge in graph.bans.run(ban)]
        move = (f"{run[0]}@1", graph.node_name(graph.network.head[graph.bans.run(ban)[-1]]))
        legal, lifted = router.route(*move), explorer.Router(graph.edited(allow=[run])).route(*move)
        assert not legal.found or legal.cost - lifted.cost <= costs.detour[ban] + 1e-6, run
    began = time.perf_counter()
    for pair in random_pairs(graph, _SAMPLED_TRIPS, 1):
        router.route(*map(graph.node_name, pair))
    one_pass = (time.perf_counter() - began) / _SAMPLED_TRIPS * costs.trips
    verdict("the ranking's time over that of routing the trips just once", seconds / one_pass, at_most=1)
    finish()
