"""Reading speed, memory and short queries, from 40,000 to 4,000,000 generated nodes."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time

import numpy as np
from common import finish, race, synthetic_file, verdict

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.engine import Engine

_READ = """
import json, resource, sys, time
from explorer.formats.files import read_graph
from explorer.support.progress import silent
def peak(): return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024
read_graph("sample:helsinki", None, silent)
before, started = peak(), time.perf_counter()
read_graph(sys.argv[1], None, silent, use_cache=False)
print(json.dumps([time.perf_counter() - started, peak() - before]))
"""
# A small process in between, because a child's peak starts from its parent's.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=sys.stderr)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024)
"""
_SHORT = 500  # states


def _fresh(*arguments: str, cache: str | None = None) -> subprocess.CompletedProcess:
    environment = os.environ | ({"GPR_EXPLORER_CACHE": cache} if cache else {})
    command = [sys.executable, "-c", _PEAK, sys.executable, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, env=environment)


def reading() -> None:
    per_byte = []
    for nodes in (400_000, 4_000_000):
        path = synthetic_file(nodes)
        seconds, memory = min(json.loads(_fresh("-c", _READ, str(path)).stderr) for _ in range(3))
        print(
            f"{nodes:,}: {path.stat().st_size / 1e6:.0f} MB in {seconds:.2f} s, using {memory / 1e6:.0f} MB"
        )
        verdict("reading, MB/s", path.stat().st_size / 1e6 / seconds, at_least=50)
        per_byte.append(np.array([seconds, memory]) / path.stat().st_size)
    for what, growth in zip(("time", "memory"), per_byte[1] / per_byte[0], strict=True):
        verdict(f"{what} a byte, 4M / 400,000 nodes", growth, at_most=1.25)


def peak_memory() -> None:
    route = ("-m", "explorer", "route", str(synthetic_file(4_000_000)), "--random", "3", "--seed", "1")
    with tempfile.TemporaryDirectory() as cache:
        verdict(
            "load and route at 4M with an empty cache, GB",
            int(_fresh(*route, cache=cache).stdout) / 1e9,
            at_most=3,
        )
        verdict("the same from the cache, GB", int(_fresh(*route, cache=cache).stdout) / 1e9, at_most=3)


def speedup_memory() -> None:
    for speedup in ("landmarks", "multi-level", "contraction"):
        route = (
            "-m",
            "explorer",
            "route",
            str(synthetic_file(4_000_000)),
            "--random",
            "20",
            "--speedup",
            speedup,
            "--json",
        )
        with tempfile.TemporaryDirectory() as cache:
            started, done = time.perf_counter(), _fresh(*route, cache=cache)
            spent, query = (
                time.perf_counter() - started,
                np.median([json.loads(line)["seconds"] for line in done.stderr.splitlines()]),
            )
        verdict(
            f"{speedup} at 4M ({spent:.0f} s from nothing, {query * 1e3:.2f} ms a query), GB",
            int(done.stdout) / 1e9,
            at_most=8,
        )


def short_queries() -> None:
    runners = {}
    for nodes in (40_000, 4_000_000):
        graph = explorer.load(synthetic_file(nodes))
        engine, router, pairs = Engine(graph, Options()), explorer.Router(graph), []
        for source in np.random.default_rng(1).choice(nodes, 20).tolist():
            trace = engine.traced_route([source], [])[1]
            pairs.append((graph.node_name(source), graph.node_name(trace.node[trace.taken[:_SHORT][-1]])))
        runners[str(nodes)] = lambda router=router, pairs=pairs: [router.route(*pair).edges for pair in pairs]
    small, large = race(runners, rounds=51).values()
    verdict(
        f"a query of {_SHORT} states ({large / 20 * 1e6:.0f} µs), 4M / 40,000 nodes", large / small, at_most=2
    )


def continent() -> None:
    route = ("-m", "explorer", "route", str(synthetic_file(18_000_000)), "--random", "20", "--json")
    with tempfile.TemporaryDirectory() as cache:
        started = time.perf_counter()
        done = _fresh(*route, "--speedup", "contraction", cache=cache)
    records = [json.loads(line) for line in done.stderr.splitlines() if line.startswith("{")]
    assert len(records) == 20 and all(record["legal"] for record in records)
    query = np.median([record["seconds"] for record in records])
    spent = time.perf_counter() - started
    what = f"load, contract and route at 18M ({spent:.0f} s, {query * 1e3:.2f} ms a query), GB"
    verdict(what, int(done.stdout) / 1e9, at_most=14)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--continent", action="store_true", help="instead, contract 18,000,000 nodes")
    if parser.parse_args().continent:
        continent()
    else:
        reading()
        peak_memory()
        short_queries()
        speedup_memory()
    finish()
