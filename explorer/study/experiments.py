"""Running every method, or every speed-up, on the same seeded queries."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.engine.engine import Engine
from explorer.engine.estimates import expected_seconds
from explorer.engine.queries import random_pairs
from explorer.engine.result import Result
from explorer.engine.statistics import Statistics, statistics
from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.bans import bans_of
from explorer.graph.graph import Graph
from explorer.graph.prices import Prices
from explorer.graph.synthetic.random_bans import with_random_bans
from explorer.support.progress import Progress, fixed_at, silent

QUERIES = 200
VARIANTS = [
    Options(name, offline=offline)
    for name, method in METHODS.items()
    for offline in (False, True)[: 1 + method.static]
]
WORKING_GRAPHS = ("node-splitting", "edge-graph")
SPEEDUPS_STUDIED = (*SPEEDUPS, "bidirectional+landmarks", "bidirectional+arc-flags", "landmarks+multi-level")
_LONGEST_PREPARATION = 600  # seconds


def speedup_variants(method: str) -> list[Options]:
    """Returns the method without a speed-up, and then with each one that is studied."""
    return [Options(method, speedup, offline=True).with_core_table() for speedup in SPEEDUPS_STUDIED]


class Sample(NamedTuple):
    cost: float
    legal: bool
    settled: int
    relaxed: int
    seconds: float
    cpu_seconds: float


class FixedEnd(NamedTuple):
    """The node, by number, that every query starts or ends at."""

    source: int | None = None
    target: int | None = None


NO_FIXED_END = FixedEnd()


@dataclass
class Series:
    """One variant's answers to all queries."""

    preparation_seconds: float
    states: int
    arcs: int
    prepared_bytes: int
    samples: list[Sample] = field(default_factory=list)
    compiled: bool = True  # false if any of its times is that of plain Python

    def add(self, result: Result) -> None:
        self.compiled &= result.compiled
        self.samples.append(
            Sample(
                result.cost, result.legal, result.settled, result.relaxed, result.seconds, result.cpu_seconds
            )
        )

    def column(self, name: str) -> np.ndarray:
        return np.array([getattr(sample, name) for sample in self.samples], float)

    def mean(self, name: str) -> float:
        return float(self.column(name).mean())


class Mistakes(NamedTuple):
    """How many queries a baseline got wrong, in each way."""

    illegal: int
    longer: int  # legal, but dearer than the best
    missed: int


@dataclass
class Experiment:
    graph: str
    setting: str
    facts: Statistics
    pairs: list[tuple[str, str]]
    series: dict[Options, Series] = field(default_factory=dict)
    left_out: list[Options] = field(default_factory=list)  # would take too long to prepare

    def mistakes(self, options: Options) -> Mistakes:
        exact = next(series for variant, series in self.series.items() if not METHODS[variant.method].flaw)
        best, cost = exact.column("cost"), self.series[options].column("cost")
        legal = self.series[options].column("legal") > 0
        dearer = legal & (cost > best * (1 + 1e-9))
        missed = dearer & (cost == math.inf)
        return Mistakes(int((~legal).sum()), int((dearer & ~missed).sum()), int(missed.sum()))

    def disagreements(self) -> list[str]:
        """A message for each query on which an exact variant's route is illegal or has another cost."""
        exact = {
            options: series for options, series in self.series.items() if not METHODS[options.method].flaw
        }
        reference = next(iter(exact.values())).samples
        return [
            f"{self.graph} ({self.setting}), {source} to {target}: {options.label} gives {sample.cost}"
            + (f", not {expected.cost}" if sample.legal else " by an illegal route")
            for options, series in exact.items()
            for (source, target), sample, expected in zip(self.pairs, series.samples, reference, strict=True)
            if not sample.legal or not math.isclose(sample.cost, expected.cost, rel_tol=1e-9)
        ]


def ratio(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.nan


def _start(graph: Graph, setting: str, pairs: list[tuple[int, int]]) -> Experiment:
    named = [(graph.node_name(source), graph.node_name(target)) for source, target in pairs]
    return Experiment(graph.name or "Untitled", setting, statistics(graph), named)


def _prepare(experiment: Experiment, graph: Graph, options: Options, progress: Progress) -> Engine:
    engine = Engine(graph, options, progress, use_cache=False)
    experiment.series[options] = Series(engine.preparation_seconds, *engine.size(), engine.prepared_bytes)
    experiment.series[options].compiled = engine.preparation_compiled
    return engine


def _takes_too_long(graph: Graph, options: Options, longest: float = _LONGEST_PREPARATION) -> bool:
    return expected_seconds(graph, options, silent, use_cache=False) > longest


def compare_methods(
    graph: Graph,
    queries: int,
    seed: int,
    progress: Progress,
    fixed: FixedEnd = NO_FIXED_END,
    extra: Sequence[Options] = (),
) -> Experiment:
    """Run every variant on the same queries, in turns, so that a busy machine slows them alike."""
    pairs = random_pairs(graph, queries, seed, *fixed)
    variants = list(dict.fromkeys([*VARIANTS, *extra]))
    engines: list[Engine] = []
    experiment = _start(graph, f"U-turns: {graph.uturns}", pairs)
    for done, options in enumerate(variants):
        report = fixed_at("Preparing the methods", done / len(variants), progress)
        if _takes_too_long(graph, options):
            experiment.left_out.append(options)
            continue
        engines.append(_prepare(experiment, graph, options, report))
        engines[-1].route([pairs[0][0]], [pairs[0][1]])  # untimed: the first search pays for fresh memory
    for done, (source, target) in enumerate(pairs):
        for turn in range(len(engines)):
            progress("Running the queries", (done + turn / len(engines)) / len(pairs))
            engine = engines[(done + turn) % len(engines)]
            experiment.series[engine.options].add(engine.route([source], [target]))
    return experiment


def with_random_turn_costs(graph: Graph, seed: int) -> Graph:
    """The graph with a random cost on every turn, of up to half the median edge's."""
    network = graph.network
    first, exits = select_lists(network.first_out, network.head)
    runs = np.column_stack([owners(first), exits]).ravel()
    dearest = float(np.median(network.cost)) / 2 if graph.edge_count else 0.0
    costs = np.random.default_rng(abs(seed)).uniform(0, dearest, len(exits))
    prices = Prices(offsets(np.full(len(exits), 2)), runs, costs, np.zeros(len(exits), np.int32))
    return replace(graph, prices=prices)


def rule_settings(graph: Graph, seed: int) -> dict[str, Graph]:
    """Returns the roads under five settings of bans and turn costs, in place of their own."""
    bare = replace(graph, bans=bans_of([]), prices=Prices(), uturns="anywhere")
    return {
        "no bans": bare,
        "5% bans": with_random_bans(bare, 0.05, seed),
        "20% bans": with_random_bans(bare, 0.2, seed),
        "U-turns banned": bare.with_bans(bare.bans, "never"),
        "turn costs": with_random_turn_costs(bare, seed),
    }


def compare_speedups(
    graph: Graph,
    queries: int,
    seed: int,
    progress: Progress,
    fixed: FixedEnd = NO_FIXED_END,
    methods: Sequence[str] = WORKING_GRAPHS,
    longest: float = _LONGEST_PREPARATION,
    speedups: Container[str] = SPEEDUPS_STUDIED,
) -> Iterator[Experiment]:
    """One experiment for each of the `rule_settings`."""
    pairs = random_pairs(graph, queries, seed, *fixed)
    variants = [
        options for method in methods for options in speedup_variants(method) if options.speedup in speedups
    ]
    for setting, roads in rule_settings(graph, seed).items():
        experiment = _start(roads, setting, pairs)
        for done, options in enumerate(variants):
            stage, share = f"Speed-ups, {setting}", done / len(variants)
            if _takes_too_long(roads, options, longest):
                experiment.left_out.append(options)
                continue
            engine = _prepare(experiment, roads, options, fixed_at(stage, share, progress))
            for source, target in pairs:
                progress(stage, share)
                experiment.series[options].add(engine.route([source], [target]))
        yield experiment
