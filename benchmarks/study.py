"""The rows of the tables in docs/study.md. A graph is a file, or NODES:BAN_SHARE for a generated one."""

import argparse
import sys
from dataclasses import replace

from explorer.engine.catalogue import Options
from explorer.formats.files import read_graph
from explorer.graph.graph import Graph
from explorer.graph.synthetic.generator import generate
from explorer.study.experiments import (
    SPEEDUPS_STUDIED,
    Experiment,
    compare_methods,
    compare_speedups,
    speedup_variants,
)
from explorer.study.report import FINDINGS, gain
from explorer.support.progress import silent


def graph_named(name: str) -> Graph:
    nodes, _, share = name.partition(":")
    graph = (
        generate(int(nodes), seed=1, ban_share=float(share))
        if nodes.isdigit()
        else read_graph(name, None, silent)
    )
    return replace(graph, name=name.rpartition("/")[2])


def row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def check(experiment: Experiment) -> None:
    if faults := experiment.disagreements():
        sys.exit(faults[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="+")
    parser.add_argument("--queries", type=int, default=50)
    parser.add_argument("--uturns", default="anywhere")
    parser.add_argument(
        "--speedups", type=float, metavar="SECONDS", help="those expected to prepare this quickly"
    )
    parser.add_argument("--only", nargs="+", default=SPEEDUPS_STUDIED[1:], metavar="SPEEDUP")
    arguments = parser.parse_args()
    if not arguments.speedups:
        row("Graph", *(title for title, _, _ in FINDINGS), "Building the split graph, ns a node")
    for graph in map(graph_named, arguments.graphs):
        if arguments.speedups:
            settings = compare_speedups(
                graph,
                arguments.queries,
                1,
                silent,
                methods=["node-splitting"],
                longest=arguments.speedups,
                speedups=["none", *arguments.only],
            )
            variants = [each for each in speedup_variants("node-splitting") if each.speedup in arguments.only]
            row(graph.name, *(each.speedup for each in variants))
            for experiment in settings:
                check(experiment)
                row(experiment.setting, *(gain(experiment, options) for options in variants))
        else:
            experiment = compare_methods(
                graph.with_bans(graph.bans, arguments.uturns), arguments.queries, 1, silent
            )
            check(experiment)
            building = experiment.series[Options(offline=True)].preparation_seconds / graph.node_count
            row(
                graph.name,
                *(f"{measure(experiment):.2f}" for _, _, measure in FINDINGS),
                f"{building * 1e9:.0f}",
            )


if __name__ == "__main__":
    main()
