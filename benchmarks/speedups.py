"""How many times fewer states each speed-up settles than plain node splitting, and its preparation."""

import math

from common import finish, graph_argument, verdict

from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine
from explorer.engine.estimates import expected_seconds
from explorer.engine.queries import random_pairs
from explorer.support.progress import THREADS, silent

FLOORS = {
    "bidirectional": 1.2,
    "astar": 1.2,
    "landmarks": 6,
    "containers": 5,
    "arc-flags": 10,
    "reach": 3,
    "reach-landmarks": 12,
    "multi-level": 5,
    "highway": 5,
    "contraction": 20,
    "bidirectional+landmarks": 10,
    "bidirectional+arc-flags": 20,
    "landmarks+multi-level": 20,
}
# In units of 1,000 random plain searches. These aims are for Milan.
PREPARATION = {"arc-flags": 2, "reach": 8, "containers": 25}


def main() -> None:
    graph = graph_argument(__doc__)
    pairs, plain = random_pairs(graph, 500, seed=1), Engine(graph, Options())
    expected = [plain.route([source], [target]) for source, target in pairs]
    for speedup, floor in FLOORS.items():
        options = Options(speedup=speedup).with_core_table()
        estimate = expected_seconds(graph, options, silent, use_cache=False)
        engine = Engine(graph, options, use_cache=False)
        results = [engine.route([source], [target]) for source, target in pairs]
        assert all(
            math.isclose(a.cost, b.cost) and a.legal for a, b in zip(results, expected, strict=True)
        ), speedup
        faster = sum(r.seconds for r in expected) / sum(r.seconds for r in results)
        gain = sum(r.settled for r in expected) / sum(r.settled for r in results)
        prepared = f"prepared in {engine.preparation_seconds:.1f} s, expected {estimate:.1f}"
        verdict(
            f"{speedup} ({faster:.1f}x faster, {prepared})",
            gain,
            at_least=floor,
        )
        if speedup in PREPARATION:
            unit = 1000 * sum(r.seconds for r in expected) / len(expected)
            verdict(
                f"{speedup}, preparation on {THREADS} threads / 1,000 searches",
                engine.preparation_seconds / unit,
                at_most=PREPARATION[speedup],
            )
    finish()


if __name__ == "__main__":
    main()
