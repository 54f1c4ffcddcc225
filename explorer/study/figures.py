"""The counterparts of the thesis's Figures 5 to 21."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, BinaryIO, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from explorer.engine.catalogue import Options
from explorer.study.experiments import Experiment, ratio

Measure = Callable[[Experiment], float]

DIJKSTRA, EDGE_GRAPH, SPLITTING = Options("dijkstra"), Options("edge-graph"), Options()
MULTI_LABEL, NODE_EDGE = Options("multi-label"), Options("node-edge")
_STYLE: Any = {
    "text.parse_math": False,  # a graph's name is text
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e8ec",
    "legend.frameon": False,
}


class Chart(NamedTuple):
    title: str
    unit: str
    measures: dict[str, Measure]
    over_nodes: bool = False  # points over the graph's size, instead of bars for each graph


def offline(options: Options) -> Options:
    return options._replace(offline=True)


def relative(column: str, top: Options, bottom: Options) -> Measure:
    return lambda experiment: ratio(
        experiment.series[top].mean(column), experiment.series[bottom].mean(column)
    )


def _ratios(column: str, *pairs: tuple[Options, Options]) -> dict[str, Measure]:
    return {f"{top.label} / {bottom.label}": relative(column, top, bottom) for top, bottom in pairs}


def _times(
    variants: Sequence[Options], preparation: bool = False, per_node: bool = False
) -> dict[str, Measure]:
    def measure(options: Options) -> Measure:
        def of(experiment: Experiment) -> float:
            series = experiment.series[options]
            seconds = series.preparation_seconds if preparation else series.mean("seconds")
            return seconds * (1e9 / experiment.facts.nodes if per_node else 1e3)

        return of

    return {options.label: measure(options) for options in variants}


def _pairwise(a: Options, b: Options, c: Options) -> dict[str, Measure]:
    return _ratios("seconds", (b, a), (c, a), (c, b))


def redundant_share(experiment: Experiment) -> float:
    facts = experiment.facts
    return 100 * facts.redundant_split_nodes / (facts.nodes + facts.split_nodes)


_DYNAMIC, _ONLINE = (DIJKSTRA, MULTI_LABEL, NODE_EDGE), (DIJKSTRA, SPLITTING, EDGE_GRAPH)
_OFFLINE = tuple(map(offline, _ONLINE))
_OVER_DIJKSTRA = [(options, DIJKSTRA) for options in (MULTI_LABEL, NODE_EDGE, SPLITTING, EDGE_GRAPH)]
CHARTS = {
    5: Chart(
        "Nodes and edges", "count", {"Nodes": lambda e: e.facts.nodes, "Edges": lambda e: e.facts.edges}
    ),
    6: Chart("Edges a node", "ratio", {"Edges / nodes": lambda e: e.facts.edges / e.facts.nodes}),
    7: Chart("Bans a node", "%", {"Bans / nodes": lambda e: 100 * e.facts.bans / e.facts.nodes}),
    8: Chart("Redundant nodes of the split graph", "%", {"Redundant / all its nodes": redundant_share}),
    9: Chart("Time of the dynamic methods", "ms a query", _times(_DYNAMIC), True),
    10: Chart("Time a node of the dynamic methods", "ns", _times(_DYNAMIC, per_node=True), True),
    11: Chart("The dynamic methods compared", "ratio of times", _pairwise(*_DYNAMIC)),
    12: Chart("Time of the static methods, on-line", "ms a query", _times(_ONLINE), True),
    13: Chart("The static methods compared, on-line", "ratio of times", _pairwise(*_ONLINE)),
    14: Chart("Time of the static methods, off-line", "ms a query", _times(_OFFLINE), True),
    15: Chart("The static methods compared, off-line", "ratio of times", _pairwise(*_OFFLINE)),
    16: Chart(
        "On-line against off-line", "ratio of times", _ratios("seconds", *zip(_ONLINE, _OFFLINE, strict=True))
    ),
    17: Chart(
        "A static against a dynamic method",
        "ratio of times",
        _ratios("seconds", (offline(SPLITTING), MULTI_LABEL)),
    ),
    18: Chart("Time to build the working graph", "ms", _times(_OFFLINE, preparation=True), True),
    19: Chart(
        "Time a node to build the working graph",
        "ns",
        _times(_OFFLINE, preparation=True, per_node=True),
        True,
    ),
    20: Chart("States settled", "ratio", _ratios("settled", *_OVER_DIJKSTRA)),
    21: Chart("Edges relaxed", "ratio", _ratios("relaxed", *_OVER_DIJKSTRA)),
}


def draw(chart: Chart, experiments: Sequence[Experiment], stream: BinaryIO) -> None:
    ordered = sorted(experiments, key=lambda experiment: experiment.facts.nodes)
    count, rows = len(chart.measures), np.arange(len(ordered))
    nodes = np.array([experiment.facts.nodes for experiment in ordered])
    restricted = np.array([not experiment.setting.endswith("anywhere") for experiment in ordered])
    with matplotlib.rc_context(_STYLE):
        figure = Figure(
            (7.5, 5 if chart.over_nodes else 1.6 + len(ordered) * (0.22 + 0.11 * count)), layout="constrained"
        )
        axes = figure.subplots()
        for number, (label, measure) in enumerate(chart.measures.items()):
            values = np.array([measure(experiment) for experiment in ordered])
            if chart.over_nodes:
                for hollow in sorted(set(restricted.tolist())):
                    shown, fill = restricted == hollow, "none" if hollow else f"C{number}"
                    name = f"{label}, with a U-turn policy" if hollow else label
                    axes.plot(nodes[shown], values[shown], f"C{number}{'osd'[number]}", label=name, mfc=fill)
            else:
                bars = axes.barh(
                    rows + (number - (count - 1) / 2) * 0.8 / count, values, 0.8 / count, label=label
                )
                axes.bar_label(
                    bars, fmt="{:,.0f}" if chart.unit == "count" else "{:.2f}", padding=3, fontsize=7
                )
        if chart.over_nodes:
            axes.set(xscale="log", xlabel="nodes", ylabel=chart.unit)
            if chart.unit != "ns" and axes.dataLim.y1 > 0:
                axes.set_yscale("log")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter("{x:,.10g}")
                axis.set_minor_formatter("")
        else:
            axes.set_yticks(rows, [f"{e.graph[:48]}\n{e.setting}" for e in ordered])
            axes.set_xlabel(chart.unit)
            axes.margins(x=0.12)
            axes.invert_yaxis()
            axes.grid(axis="y", visible=False)
        figure.legend(loc="outside lower left")
        with warnings.catch_warnings(action="ignore"):  # a name may hold letters that the font lacks
            figure.savefig(stream, format="png", dpi=130)
