"""Writing GPR: in full, or as plain Appendix C."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from explorer.formats.gpr.headers import header_lines
from explorer.formats.gpr.map_lines import map_lines
from explorer.formats.gpr.reader import CLOSING, OPENING
from explorer.formats.gpr.words import exact, quoted
from explorer.graph.arrays import offsets
from explorer.graph.bans import BARRIER, Bans, new_bans
from explorer.graph.commands import DeleteEdge
from explorer.graph.edits.editing import apply
from explorer.graph.graph import ACCESS_WORDS, CLOSED, DESTINATION, ROAD_CLASSES, Graph
from explorer.graph.prices import Prices
from explorer.graph.source.report import Report
from explorer.graph.turns import forbidden_turns
from explorer.support.errors import InputError
from explorer.support.progress import Progress
from explorer.support.text import plural

_BATCH = 10_000


def ban_lists(graph: Graph) -> dict[int, str]:
    """The bans as they stand on their first edge's line, for each edge that starts one."""
    origins = [
        " (barrier)" if relation == BARRIER else f" (relation {relation})" if relation else ""
        for relation in graph.bans.relation.tolist()
    ]
    return _lists(graph, graph.bans, origins)


def price_lists(graph: Graph) -> dict[int, str]:
    return _lists(graph, graph.prices, [f" = {exact(cost)}" for cost in graph.prices.cost.tolist()])


def run_lists(graph: Graph) -> dict[int, str]:
    """What follows the '#', for each edge that starts a ban or a priced run."""
    lists = ban_lists(graph)
    for edge, prices in price_lists(graph).items():
        lists[edge] = f"{lists[edge]}, {prices}" if edge in lists else prices
    return lists


def _lists(graph: Graph, runs: Bans | Prices, endings: list[str]) -> dict[int, str]:
    names = [f"e{edge}" for edge in graph.network.edge_ids[runs.edges].tolist()]
    first = runs.first.tolist()
    entries: dict[int, list[str]] = {}
    for run, edge in enumerate(runs.first_edges.tolist()):
        entries.setdefault(edge, []).append(
            " -> ".join(names[first[run] + 1 : first[run + 1]]) + endings[run]
        )
    return {edge: ", ".join(texts) for edge, texts in entries.items()}


def write_gpr(graph: Graph, progress: Progress) -> Iterator[str]:
    yield f"{OPENING}\n"
    yield from header_lines(graph)
    declared = graph.network.nodes_by_id
    if not graph.has_coordinates:
        declared = declared[needs_a_line(graph)[declared]]
    for start in range(0, len(declared), _BATCH):
        progress("Writing nodes", start / len(declared))
        yield "".join(node_lines(graph, declared[start : start + _BATCH]))
    yield from _all_edge_lines(EdgeLines(graph), progress)
    yield from map_lines(graph, progress)
    for what, reason, position in graph.report.skipped:
        place = " @ {} {}".format(*map(exact, position)) if position else ""
        yield f"skipped: {quoted(what)} {quoted(reason)}{place}\n"
    yield f"{CLOSING}\n"


def _is_isolated(graph: Graph) -> np.ndarray:
    isolated = np.ones(graph.node_count, bool)
    isolated[graph.network.tail] = isolated[graph.network.head] = False
    return isolated


def needs_a_line(graph: Graph) -> np.ndarray:
    """For each node, whether it needs a line of its own: it has coordinates, a label or no edge."""
    if graph.has_coordinates:
        return np.ones(graph.node_count, bool)
    return _is_isolated(graph) | np.isin(graph.network.node_ids, np.array(list(graph.labels), np.int64))


def node_lines(graph: Graph, nodes: np.ndarray) -> list[str]:
    ids, labels = graph.network.node_ids[nodes].tolist(), graph.labels
    if not graph.has_coordinates:
        return [f"n{node} {quoted(labels[node])}\n" if node in labels else f"node: n{node}\n" for node in ids]
    endings = [f" {quoted(labels[node])}\n" if node in labels else "\n" for node in ids]
    rows = zip(ids, *graph.network.position[nodes].T.tolist(), endings, strict=True)
    return [f"n{node} @ {exact(x)} {exact(y)}{ending}" for node, x, y, ending in rows]


class EdgeLines:
    def __init__(self, graph: Graph, cost_text: Callable[[float], str] = exact) -> None:
        self.graph = graph
        self.runs = run_lists(graph)
        self._cost_text = cost_text
        self._classes = [f" {name}" if name else "" for name in ROAD_CLASSES]
        self._streets = [f" {quoted(name)}" if name else "" for name in graph.street_names]

    def of(self, edges: np.ndarray) -> list[str]:
        network, runs = self.graph.network, self.runs
        endings = [f" # {runs[edge]}\n" if edge in runs else "\n" for edge in edges.tolist()]
        has_shape = network.shape_first[edges + 1] > network.shape_first[edges]
        for row in np.flatnonzero(has_shape | (network.road_number[edges] + network.access[edges] > 0)):
            endings[row] = self._rarer_parts(edges[row]) + endings[row]
        columns = (
            network.edge_ids[edges],
            network.cost[edges],
            network.node_ids[network.tail[edges]],
            network.node_ids[network.head[edges]],
            network.road_class[edges],
            network.street[edges],
        )
        cost_text, classes, streets = self._cost_text, self._classes, self._streets
        rows = zip(*(column.tolist() for column in columns), endings, strict=True)
        return [
            f"e{edge} = {cost_text(cost)}: n{tail} -> n{head}{classes[kind]}{streets[street]}{ending}"
            for edge, cost, tail, head, kind, street, ending in rows
        ]

    def _rarer_parts(self, edge: int) -> str:
        network, text = self.graph.network, ""
        if number := self.graph.road_number(edge):
            text += f" ref {quoted(number)}"
        if access := network.access[edge]:
            text += f" {ACCESS_WORDS[access]}"
        bends = slice(network.shape_first[edge], network.shape_first[edge + 1])
        rows = zip(network.shape_points[bends].tolist(), network.shape_ids[bends].tolist(), strict=True)
        points = [f"{exact(x)} {exact(y)}" + (f" n{node}" if node else "") for (x, y), node in rows]
        return f"{text} via {'; '.join(points)}" if points else text


def _all_edge_lines(lines: EdgeLines, progress: Progress) -> Iterator[str]:
    by_id = np.argsort(lines.graph.network.edge_ids)
    for start in range(0, len(by_id), _BATCH):
        progress("Writing edges", start / len(by_id))
        yield "".join(lines.of(by_id[start : start + _BATCH]))


def write_plain(graph: Graph, progress: Progress) -> Iterator[str]:
    """The text in Appendix C's grammar, for a graph from `reduced_to_plain`."""
    if graph.name:
        yield f"name: {quoted(graph.name.replace(chr(34), chr(39)))}\n"
    if graph.attribution:
        yield f"// {graph.attribution}\n"
    yield from _all_edge_lines(
        EdgeLines(graph, lambda cost: np.format_float_positional(cost, trim="-")), progress
    )


def reduced_to_plain(graph: Graph, drop_long_bans: bool) -> tuple[Graph, list[str]]:
    """The graph cut down to what Appendix C can express, and notes on what was lost."""
    closed = graph.network.edge_ids[graph.network.access == CLOSED].tolist()
    graph = apply(graph, map(DeleteEdge, closed))
    network, bans = graph.network, graph.bans
    if not graph.edge_count:
        raise InputError("Appendix C cannot say a graph without edges. Save as full GPR.")
    long = int(np.count_nonzero(bans.lengths > 2))
    if long and not drop_long_bans:
        raise InputError(
            f"Appendix C cannot say the graph's {plural(long, 'long ban')}, and without them routes would be "
            "illegal. Save as full GPR, or pass --drop-long-bans."
        )
    isolated = int(_is_isolated(graph).sum())
    losses = {
        plural(long, "long ban"): long,
        plural(graph.prices.size, "turn cost"): graph.prices.size,
        plural(len(closed), "closed edge"): closed,
        "the rule that keeps through traffic off some roads": (network.access == DESTINATION).any(),
        "coordinates": graph.has_coordinates,
        "edge shapes": len(network.shape_points),
        "street names": network.street.any(),
        "road classes": network.road_class.any(),
        "road numbers": network.road_number.any(),
        "labels": graph.labels,
        "the background": not graph.background.is_empty,
        "the import's settings": graph.profile,
        "the bans' origins": bans.relation.any(),
        "the unit": graph.unit,
        "the import report": graph.report.skipped,
        f"{plural(isolated, 'node')} without edges": isolated,
    }
    dropped = [name for name, present in losses.items() if present]
    notes = [f"Dropped {', '.join(dropped)}."] if dropped else []
    if graph.uturns != "anywhere":
        notes.append(f"The U-turn policy '{graph.uturns}' is written out as turn bans.")
    node_ids, edge_ids = network.node_ids, network.edge_ids
    if min(node_ids.min(), edge_ids.min(initial=0)) < 0:
        notes.append("Ids are renumbered, because some were negative.")
        node_ids, edge_ids = np.argsort(np.argsort(node_ids)) + 1, np.argsort(np.argsort(edge_ids)) + 1

    approach, exits = forbidden_turns(graph)
    turns = new_bans(offsets(np.full(len(exits), 2)), np.column_stack([approach, exits]).ravel())
    bare = network._replace(
        node_ids=node_ids,
        edge_ids=edge_ids,
        road_class=np.zeros_like(network.road_class),
        street=np.zeros_like(network.street),
        road_number=np.zeros_like(network.road_number),
        access=np.zeros_like(network.access),
        shape_first=np.zeros_like(network.shape_first),
    )
    plain = replace(graph, network=bare, bans=turns, prices=Prices(), uturns="anywhere", report=Report())
    return plain, notes
