"""How long a speed-up will take to prepare.

The catalogue's formula knows only the graph's size. Networks of one size differ severalfold, as do machines,
so where the answer matters, two regions of the graph are prepared as a sample.
"""

import math
from time import perf_counter

from explorer.engine.building import build_searcher, load_code
from explorer.engine.catalogue import SPEEDUPS, Options
from explorer.engine.speedups.preparation import Preparation
from explorer.graph.graph import Graph
from explorer.graph.region import region_of
from explorer.support.dispatch import compiled_only
from explorer.support.memo import memo_by
from explorer.support.progress import Progress, silent
from explorer.support.text import duration

SAMPLED_FROM_SECONDS = 0.8  # by the formula
_WARN_FROM_SECONDS = 20
_FORMULA_ERROR = 8  # the most by which it has been too low on real roads
_STEEP_EXPONENT = 1.25
_STEEPEST_EXPONENT = 2.0
_SAMPLE_SECONDS = 0.15  # by the formula, for the larger region
_REGION_RATIO = 4
_LEAST_NODES = 200  # in the smaller region


def rough_seconds(graph: Graph, options: Options) -> float:
    """Returns the formula's answer, without the cache. It takes no time."""
    return Preparation(graph, options, silent, use_cache=False).seconds_by_formula()


def expected_seconds(graph: Graph, options: Options, progress: Progress, use_cache: bool = True) -> float:
    """Returns the time for what the cache does not hold. It may take a second, and compile the speed-up."""
    uncached = Preparation(graph, options, progress, use_cache).seconds_by_formula()
    if not uncached or rough_seconds(graph, options) < SAMPLED_FROM_SECONDS:
        return uncached
    return uncached * _sample_over_formula(graph, options, progress)


def preparation_warning(graph: Graph, options: Options, progress: Progress = silent) -> str:
    """Returns a warning if the preparation is long and grows much faster than the graph; or nothing."""
    if (
        _exponent(options) < _STEEP_EXPONENT
        or rough_seconds(graph, options) * _FORMULA_ERROR < _WARN_FROM_SECONDS
    ):
        return ""
    if (seconds := expected_seconds(graph, options, progress)) <= _WARN_FROM_SECONDS:
        return ""
    return (
        f"Preparing '{SPEEDUPS[options.speedup].name}' grows quadratically with the graph at worst, "
        f"and will take roughly {duration(seconds)} for this one."
    )


def _exponent(options: Options) -> float:
    efforts = (SPEEDUPS[name].effort for name in SPEEDUPS[options.speedup].parts)
    return max((effort.exponent for effort in efforts if effort), default=1.0)


@memo_by(lambda options, progress: options, keep=64)
def _sample_over_formula(graph: Graph, options: Options, progress: Progress) -> float:
    formula, exponent = rough_seconds(graph, options), _exponent(options)
    nodes = int(graph.node_count * (_SAMPLE_SECONDS / formula) ** (1 / exponent))
    if not graph.has_coordinates or nodes < _REGION_RATIO * _LEAST_NODES:
        return 1.0
    load_code(options, must_compile=True)
    smaller, larger = (
        _seconds_on(region_of(graph, size), options, progress) for size in (nodes // _REGION_RATIO, nodes)
    )
    # What every preparation costs, however small, hides some of the growth. So the formula's is the least.
    growth = min(max(math.log(larger / smaller, _REGION_RATIO), exponent), _STEEPEST_EXPONENT)
    return larger * (graph.node_count / nodes) ** growth / formula


def _seconds_on(region: Graph, options: Options, progress: Progress) -> float:
    preparation = Preparation(
        region, options, lambda *_: progress("Estimating the time", None), use_cache=False
    )
    started = perf_counter()
    with compiled_only():
        build_searcher(preparation)
    return perf_counter() - started
