"""Writing GPR: in full, or as plain Appendix C."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from explorer.formats.gpr.headers import quoted
from explorer.formats.gpr.reader import CLOSING, OPENING
from explorer.graph.arrays import owners, select_lists
from explorer.graph.automaton import BANNED, build_automaton
from explorer.graph.bans import BARRIER, new_bans
from explorer.graph.graph import ROAD_CLASSES, Graph
from explorer.graph.report import Report
from explorer.support.errors import InputError
from explorer.support.progress import Progress
from explorer.support.text import plural

_BATCH = 10_000


def exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(value).removesuffix(".0")


def ban_text(edge_ids: list[int], relation: int) -> str:
    """A ban as it stands on its first edge's line."""
    origin = " (barrier)" if relation == BARRIER else f" (relation {relation})" if relation else ""
    return " -> ".join(f"e{edge}" for edge in edge_ids[1:]) + origin


def ban_lists(graph: Graph) -> dict[int, str]:
    """What follows the '#', for each edge that starts a ban."""
    bans = graph.bans
    lists: dict[int, str] = {}
    ids, first = graph.network.edge_ids[bans.edges].tolist(), bans.first.tolist()
    for ban, (edge, relation) in enumerate(
        zip(bans.first_edges.tolist(), bans.relation.tolist(), strict=True)
    ):
        text = ban_text(ids[first[ban] : first[ban + 1]], relation)
        lists[edge] = text if edge not in lists else f"{lists[edge]}, {text}"
    return lists


def write_gpr(graph: Graph, progress: Progress) -> Iterator[str]:
    yield f"{OPENING}\n"
    for key, text in (("name", graph.name), ("unit", graph.unit), ("attribution", graph.attribution)):
        if text:
            yield f"{key}: {quoted(text)}\n"
    if graph.lonlat:
        yield "coordinates: lonlat\n"
    if graph.uturns != "anywhere":
        yield f"uturns: {graph.uturns}\n"
    yield from _node_lines(graph, progress)
    yield from _edge_lines(graph, progress, exact_text=exact)
    for what, reason, position in graph.report.skipped:
        place = " @ {} {}".format(*map(exact, position)) if position else ""
        yield f"skipped: {quoted(what)} {quoted(reason)}{place}\n"
    yield f"{CLOSING}\n"


def _isolated_nodes(graph: Graph) -> np.ndarray:
    used = np.zeros(graph.node_count, bool)
    used[graph.network.tail] = used[graph.network.head] = True
    return np.flatnonzero(~used)


def _node_lines(graph: Graph, progress: Progress) -> Iterator[str]:
    network = graph.network
    if not graph.has_coordinates:
        yield from (f"node: {graph.node_name(node)}\n" for node in _isolated_nodes(graph))
        return
    for start in range(0, graph.node_count, _BATCH):
        progress("Writing nodes", start / graph.node_count)
        nodes = network.nodes_by_id[start : start + _BATCH]
        rows = zip(network.node_ids[nodes].tolist(), *network.position[nodes].T.tolist(), strict=True)
        yield "".join([f"n{node} @ {exact(x)} {exact(y)}\n" for node, x, y in rows])


def _edge_lines(graph: Graph, progress: Progress, exact_text: Callable[[float], str]) -> Iterator[str]:
    network, bans = graph.network, ban_lists(graph)
    classes = [f" {name}" if name else "" for name in ROAD_CLASSES]
    streets = [f" {quoted(name)}" if name else "" for name in graph.street_names]
    by_id = np.argsort(network.edge_ids)
    for start in range(0, graph.edge_count, _BATCH):
        progress("Writing edges", start / graph.edge_count)
        edges = by_id[start : start + _BATCH]
        endings = [f" # {bans[edge]}\n" if edge in bans else "\n" for edge in edges.tolist()]
        for row in np.flatnonzero(network.shape_first[edges + 1] > network.shape_first[edges]).tolist():
            shape = "; ".join([f"{exact(x)} {exact(y)}" for x, y in graph.shape(edges[row]).tolist()])
            endings[row] = f" via {shape}{endings[row]}"
        ends = (network.node_ids[network.tail[edges]], network.node_ids[network.head[edges]])
        columns = (
            network.edge_ids[edges],
            network.cost[edges],
            *ends,
            network.road_class[edges],
            network.street[edges],
        )
        rows = zip(*(column.tolist() for column in columns), endings, strict=True)
        yield "".join(
            [
                f"e{edge} = {exact_text(cost)}: n{tail} -> n{head}{classes[kind]}{streets[street]}{ending}"
                for edge, cost, tail, head, kind, street, ending in rows
            ]
        )


def write_plain(graph: Graph, progress: Progress) -> Iterator[str]:
    """Of a graph from `reduced_to_plain`."""
    if graph.name:
        yield f"name: {quoted(graph.name.replace(chr(34), chr(39)))}\n"
    if graph.attribution:
        yield f"// {graph.attribution}\n"
    yield from _edge_lines(graph, progress, lambda cost: np.format_float_positional(cost, trim="-"))


def reduced_to_plain(graph: Graph, drop_long_bans: bool) -> tuple[Graph, list[str]]:
    """The graph as Appendix C can say it, and sentences on what that has cost."""
    network, bans = graph.network, graph.bans
    long = int(np.count_nonzero(bans.lengths > 2))
    if long and not drop_long_bans:
        raise InputError(
            f"Appendix C cannot say the graph's {plural(long, 'long ban')}, and without them routes would be "
            "illegal. Save as full GPR, or pass --drop-long-bans."
        )
    isolated = len(_isolated_nodes(graph))
    losses = {
        plural(long, "long ban"): long,
        "coordinates": graph.has_coordinates,
        "edge shapes": len(network.shape_points),
        "street names": network.street.any(),
        "road classes": network.road_class.any(),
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

    automaton = build_automaton(network, bans.select(np.flatnonzero(bans.lengths == 2)), graph.uturns)
    approaches = np.flatnonzero(automaton.next_state[: graph.edge_count] >= graph.node_count)
    first, exits = select_lists(network.first_out, network.head[approaches])
    approach = approaches[owners(first)]
    banned = (
        automaton.next_state[exits + automaton.shift[automaton.next_state[approach] - graph.node_count]]
        == BANNED
    )
    turns = new_bans(np.full(np.count_nonzero(banned), 2), np.column_stack([approach, exits])[banned].ravel())
    bare = network._replace(
        node_ids=node_ids,
        edge_ids=edge_ids,
        road_class=np.zeros_like(network.road_class),
        street=np.zeros_like(network.street),
        shape_first=np.zeros_like(network.shape_first),
    )
    return replace(graph, network=bare, bans=turns, uturns="anywhere", report=Report()), notes
