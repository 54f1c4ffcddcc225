"""OSRM's table. `matrix.py` runs this with the Python that has osrm-bindings.

Reads a JSON line of sources and targets, and writes their durations. Each further line times one table.
"""

import json
import sys
import time

import osrm

if __name__ == "__main__":
    engine = osrm.OSRM(storage_config=sys.argv[1], algorithm="CH", use_shared_memory=False)
    sources, targets = json.loads(sys.stdin.readline())
    question = osrm.TableParameters(
        coordinates=[tuple(point) for point in sources + targets],
        sources=list(range(len(sources))),
        destinations=list(range(len(sources), len(sources) + len(targets))),
        generate_hints=False,
    )
    durations = [
        [cell if isinstance(cell, float) else None for cell in row]
        for row in engine.Table(question)["durations"]
    ]
    print(json.dumps(durations), flush=True)
    for _ in sys.stdin:
        started = time.perf_counter()
        engine.Table(question)
        print(time.perf_counter() - started, flush=True)
