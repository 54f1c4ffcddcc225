"""The study's output: CSV files, and an HTML report with its figures."""

import html
import math
import os
import platform
from collections.abc import Iterable, Sequence
from pathlib import Path

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.statistics import Statistics
from explorer.study import figures
from explorer.study.experiments import WORKING_GRAPHS, Experiment, Sample, ratio, speedup_variants
from explorer.study.figures import DIJKSTRA, EDGE_GRAPH, MULTI_LABEL, NODE_EDGE, SPLITTING, offline, relative
from explorer.support.atomic import atomic_write, write_text
from explorer.support.clock import MEASURES_CPU
from explorer.support.errors import InputError
from explorer.support.progress import Progress
from explorer.support.text import csv_text, duration

_CPU_FINDING = (
    "CPU time, on-line / off-line splitting",
    "about 1.2",
    relative("cpu_seconds", SPLITTING, offline(SPLITTING)),
)
# What is compared, the thesis's own figure, and how we measure it.
FINDINGS = (
    ("Time, edge graph / splitting, on-line", "2.5 to 3", relative("seconds", EDGE_GRAPH, SPLITTING)),
    (
        "Time, edge graph / splitting, off-line",
        "about 2.5",
        relative("seconds", offline(EDGE_GRAPH), offline(SPLITTING)),
    ),
    ("Time, splitting / identity, on-line", "1.2", relative("seconds", SPLITTING, DIJKSTRA)),
    (
        "Time, splitting / identity, off-line",
        "below 1.2",
        relative("seconds", offline(SPLITTING), offline(DIJKSTRA)),
    ),
    ("Time, on-line / off-line splitting", "about 1.2", relative("seconds", SPLITTING, offline(SPLITTING))),
    ("Time, node-edge / multi-label", "about 1.5", relative("seconds", NODE_EDGE, MULTI_LABEL)),
    (
        "Time, off-line splitting / multi-label",
        "about 1.5",
        relative("seconds", offline(SPLITTING), MULTI_LABEL),
    ),
    *([_CPU_FINDING] if MEASURES_CPU else []),
    ("States, splitting / multi-label", "above 1", relative("settled", SPLITTING, MULTI_LABEL)),
    ("States, edge graph / splitting", "far above 1", relative("settled", EDGE_GRAPH, SPLITTING)),
    ("Redundant split nodes, %", "mostly below 1", figures.redundant_share),
)
TEXT_FILES = ("report.html", "graphs.csv", "summary.csv", "queries.csv")
_STYLE = (
    "body{font:15px/1.5 system-ui,sans-serif;max-width:64em;margin:2em auto;padding:0 1em;color:#1a212c}"
    "table{border-collapse:collapse;display:block;overflow-x:auto}"
    "td,th{padding:.25em .7em;border-bottom:1px solid #dde;text-align:right}"
    "td:first-child,th:first-child{text-align:left}img{max-width:100%}"
)


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None


def write_report(
    folder: Path, methods: Sequence[Experiment], speedups: Sequence[Experiment], progress: Progress
) -> None:
    make_folder(folder)
    _write_tables(folder, [*methods, *speedups])
    faults = [fault for experiment in [*methods, *speedups] for fault in experiment.disagreements()]
    agreement = "All exact methods agree on every query, by legal routes."
    if faults:
        agreement = "The exact methods DISAGREE:"
    machine = f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores"
    parts = [
        '<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>GPR Explorer study</title>',
        f"<style>{_STYLE}</style>",
        _tag("h1", "Shortest paths under forbidden turns: a study"),
        _tag(
            "p",
            "After section 6 of Kirill Müller, "
            "“Berechnung kürzester Pfade unter Beachtung von Abbiegeverboten” (2005).",
        ),
        _tag("p", f"{len(methods[0].pairs)} seeded queries a graph. Ratios are of mean values. {machine}."),
        _tag("p", agreement),
        *(_tag("p", fault) for fault in faults),
        _tag("h2", "Beside the thesis's figures"),
        _table(
            ["", "Thesis", *(f"{e.graph} ({e.setting})" for e in methods)],
            ([title, theirs, *(f"{measure(e):.2f}" for e in methods)] for title, theirs, measure in FINDINGS),
        ),
        _tag("p", "The identity adapter is the baseline Dijkstra, which ignores bans."),
    ]
    for done, (number, chart) in enumerate(figures.CHARTS.items()):
        progress("Drawing the figures", done / len(figures.CHARTS))
        with atomic_write(folder / f"figure-{number:02}.png") as stream:
            figures.draw(chart, methods, stream)
        parts += [
            _tag("h2", f"Figure {number}: {chart.title}"),
            f'<img src="figure-{number:02}.png" alt="{chart.title}">',
        ]
    for name in dict.fromkeys(experiment.graph for experiment in speedups):
        settings = [experiment for experiment in speedups if experiment.graph == name]
        for method in WORKING_GRAPHS:
            variants = speedup_variants(method)[1:]
            parts += [
                _tag("h2", f"Speed-ups on {name}: {METHODS[method].title.lower()}"),
                _tag("p", "Times fewer states settled, preparation time, and prepared data."),
                _table(
                    ["", *(e.setting for e in settings)],
                    ([o.speedup, *(gain(e, o) for e in settings)] for o in variants),
                ),
            ]
    write_text(folder / "report.html", "\n".join([*parts, "</html>\n"]))


def gain(experiment: Experiment, options: Options) -> str:
    if options in experiment.left_out:
        return "too slow to prepare"
    series = experiment.series[options]
    plain = experiment.series[options._replace(speedup="none", core_table=False)]
    fewer = ratio(plain.mean("settled"), series.mean("settled"))
    return f"{fewer:.1f}× · {duration(series.preparation_seconds)} · {series.prepared_bytes / 1e6:.1f} MB"


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html.escape(text)}</{name}>"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [
        "".join(_tag("th", cell) for cell in headings),
        *("".join(_tag("td", cell) for cell in row) for row in rows),
    ]
    return "<table>" + "\n".join(f"<tr>{line}</tr>" for line in lines) + "</table>"


def _write_tables(folder: Path, experiments: Sequence[Experiment]) -> None:
    which = ("graph", "setting", "method", "baseline", "speedup", "offline")
    means = ("settled", "relaxed", "seconds", "cpu_seconds")
    graphs: list[Sequence[object]] = [("graph", "setting", *Statistics._fields)]
    summary: list[Sequence[object]] = [
        (*which, "preparation_seconds", "states", "arcs", "prepared_bytes", *(f"mean_{m}" for m in means))
    ]
    queries: list[Sequence[object]] = [(*which, "source", "target", *Sample._fields)]
    for experiment in experiments:
        about = (experiment.graph, experiment.setting)
        graphs.append((*about, *experiment.facts))
        for options, series in experiment.series.items():
            is_baseline = bool(METHODS[options.method].flaw)
            key = (*about, options.method, is_baseline, options.speedup, options.offline)
            sizes = (series.states, series.arcs, series.prepared_bytes)
            summary.append((*key, series.preparation_seconds, *sizes, *map(series.mean, means)))
            for pair, (cost, *rest) in zip(experiment.pairs, series.samples, strict=True):
                queries.append((*key, *pair, "" if cost == math.inf else cost, *rest))
    for name, rows in (("graphs", graphs), ("summary", summary), ("queries", queries)):
        write_text(folder / f"{name}.csv", csv_text(rows))
