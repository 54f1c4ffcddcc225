"""A table of turns as bans and priced runs. A path's direction follows from how its edges meet."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from explorer.formats.networks.columns import FROM_EDGE, PATH, TO_EDGE, TURN_COST, TURN_NODE
from explorer.formats.networks.ids import as_texts
from explorer.formats.tables.table import Table, text_of
from explorer.graph.arrays import among, offsets, owners, select_lists
from explorer.graph.bans import TABLE_ROWS, UNLISTED, Bans, bans_of, new_bans
from explorer.graph.graph import CLOSED, Graph
from explorer.graph.prices import prices_of
from explorer.graph.source.report import Report, Skipped
from explorer.support import limits
from explorer.support.errors import printable
from explorer.support.progress import Progress
from explorer.support.text import plural

Run = tuple[int, ...]  # edge numbers

_IN_LIST = re.compile(r'"((?:[^"\\]|\\.)*)"|\'([^\']*)\'|([^,;]+)')
_TURNS_NAMED = 3


class Turns(NamedTuple):
    table: Table
    # It lists the allowed turns. All others are banned: "everywhere", or only at the nodes that it "names".
    bans_others: str = ""


def with_turns(graph: Graph, turns: Turns, known_ids: np.ndarray, progress: Progress) -> Graph:
    """`known_ids` are the own ids of all rows of edges, even of those that have no direction left."""
    table = turns.table
    paths, costs = _paths(table), _costs(table)
    matcher = _Matcher(graph, paths, known_ids)
    nodes = table.texts(table.find(*TURN_NODE))
    stated: list[tuple[Run, float, int]] = []
    skipped = []
    for row, (path, cost, number) in enumerate(zip(paths, costs.tolist(), table.rows.tolist(), strict=True)):
        if row % 10_000 == 0:
            progress("Reading the turns", row / len(paths))
        runs = matcher.runs(path, nodes[row])
        stated += [(run, cost, number) for run in runs]
        if not runs and (reason := matcher.why_not(path, bool(turns.bans_others))):
            skipped.append(Skipped(f"turn {printable(' → '.join(path), 200)} in row {number}", reason))
    graph = _with_allowed(graph, stated, turns, nodes) if turns.bans_others else _with_stated(graph, stated)
    if not skipped:
        return graph
    named = "; ".join(f"{each.what}: {each.reason}" for each in skipped[:_TURNS_NAMED])
    more = "; see the import report" if len(skipped) > _TURNS_NAMED else ""
    warning = f"{plural(len(skipped), 'turn')} of {table.name} could not be applied: {named}{more}."
    return replace(graph, report=Report((*skipped, *graph.report.skipped), (*graph.report.warnings, warning)))


def _paths(table: Table) -> list[list[str]]:
    path, start, end = (table.find(*aliases) for aliases in (PATH, FROM_EDGE, TO_EDGE))
    if not (path or (start and end) or not table.headings):
        raise table.general_fault("a table of turns needs a column 'path', or 'from_edge' and 'to_edge'")
    listed = map(_path_in, table.values(path)) if path else [[]] * len(table)
    pairs = zip(table.texts(start), table.texts(end), strict=True)
    paths = [each or list(pair) for each, pair in zip(listed, pairs, strict=True)]
    for row, each in enumerate(paths):
        if not all(each):
            raise table.fault(row, path or (end if each[0] else start), "an edge's id is missing")
        if len(each) > limits.BAN_EDGES:
            raise table.fault(row, path, f"it has more than {limits.BAN_EDGES:,} edges, which is the limit")
    return paths


def _path_in(value: Any) -> list[str]:
    """Reads a list, and such texts as {4,7}, [4, 7], 4 -> 7 and 4 7."""
    if isinstance(value, list | tuple | np.ndarray):
        return [text_of(each).strip() for each in value]
    text = text_of(value).strip()
    is_bracketed = text[:1] + text[-1:] in ("{}", "[]", "()")
    inner = text[1:-1] if is_bracketed else re.sub(r"->|→", ",", text)
    items = _IN_LIST.findall(re.sub(r"""([,;])\s+(?=["'])""", r"\1", inner.strip()))
    names = [re.sub(r"\\(.)", r"\1", quoted) or single or bare.strip() for quoted, single, bare in items]
    is_spaced = len(names) == 1 and items[0][2] and re.fullmatch(r"[-\d\s]+", names[0])
    return names[0].split() if is_spaced else names


def _costs(table: Table) -> np.ndarray:
    """Returns infinity for a ban."""
    if not (heading := table.find(*TURN_COST)):
        return np.full(len(table), np.inf)
    costs = table.numbers(heading, may_be_absent=True)
    for row in np.flatnonzero((costs < 0) | ((costs > limits.COST) & (costs < np.inf)))[:1]:
        raise table.fault(
            row, heading, f"a turn's cost must be from 0 to {limits.COST:g}, or Infinity or empty for a ban"
        )
    return np.where(np.isnan(costs), np.inf, costs)


class _Matcher:
    def __init__(self, graph: Graph, paths: list[list[str]], known_ids: np.ndarray) -> None:
        self._graph = graph
        self._known_ids = known_ids
        self._known: set[bytes] | None = None
        ids = {name: graph.own_edges.find(name) for name in {name for path in paths for name in path}}
        flat = [each for found in ids.values() for each in found if abs(each) <= limits.LARGEST_ID]
        number = dict(zip(flat, graph.find_edges(flat).tolist(), strict=True))
        self._edges = {
            name: [number[e] for e in found if number.get(e, -1) >= 0] for name, found in ids.items()
        }

    def runs(self, path: Sequence[str], node: str) -> list[Run]:
        """Returns each way of driving these roads in a row. A `node` says where the first one ends."""
        graph, network = self._graph, self._graph.network
        runs: list[Run] = [(edge,) for edge in self._edges[path[0]]]
        if node:
            runs = [run for run in runs if graph.node_name(network.head[run[0]]) == node]
        for name in path[1:]:
            runs = [
                (*run, e)
                for run in runs[:2]
                for e in self._edges[name]
                if network.tail[e] == network.head[run[-1]]
            ]
        return runs

    def why_not(self, path: Sequence[str], may_be_closed: bool) -> str:
        """Returns nothing if the turn cannot be driven anyway, and that is no fault."""
        if self._known is None:
            self._known = set(as_texts(self._known_ids).tolist())
        if unknown := [name for name in path if name.encode(errors="replace") not in self._known]:
            return f"there is no edge '{printable(unknown[0], 60)}'"
        if may_be_closed and not all(self._edges[name] for name in path):
            return ""
        return "its edges cannot be driven in a row"


def _with_stated(graph: Graph, stated: list[tuple[Run, float, int]]) -> Graph:
    """A path of one edge adds to that edge, or closes it."""
    cost, access = graph.network.cost.copy(), graph.network.access.copy()
    for (edge,), price, _ in (each for each in stated if len(each[0]) == 1):
        if price == np.inf:
            access[edge] = CLOSED
        else:
            cost[edge] = min(cost[edge] + price, limits.COST)
    banned = {run: number for run, price, number in reversed(stated) if len(run) > 1 and price == np.inf}
    bans = bans_of(banned)._replace(line=TABLE_ROWS + np.array(list(banned.values()), np.int32))
    prices = prices_of((run, price) for run, price, _ in stated if len(run) > 1 and 0 < price < np.inf)
    network = graph.network._replace(cost=cost, access=access)
    return replace(graph, network=network, bans=bans.sorted(), prices=prices)


def _with_allowed(
    graph: Graph, stated: list[tuple[Run, float, int]], turns: Turns, nodes: list[str]
) -> Graph:
    """A turn may be listed once for each lane. The cheapest counts, and one without a cost is free."""
    price: dict[Run, float] = {}
    for run, cost, _ in stated:
        price[run] = min(price.get(run, np.inf), cost)
    network = graph.network
    approaches = np.arange(graph.edge_count)
    if turns.bans_others == "names":
        ids = [
            node_id
            for name in set(nodes)
            for node_id in graph.own_nodes.find(name)
            if abs(node_id) <= limits.LARGEST_ID
        ]
        approaches = np.flatnonzero(among(network.node_ids[network.head], np.array(ids, np.int64)))
    allowed = np.array(
        [approach << 32 | onward for (approach, onward), cost in price.items() if cost < np.inf], np.int64
    )
    prices = prices_of((run, cost) for run, cost in price.items() if 0 < cost < np.inf)
    return replace(graph, bans=_all_turns_but(graph, approaches, allowed), prices=prices)


def _all_turns_but(graph: Graph, approaches: np.ndarray, allowed: np.ndarray) -> Bans:
    first, onward = select_lists(graph.network.first_out, graph.network.head[approaches])
    approach = approaches[owners(first)]
    is_banned = ~among(approach << 32 | onward, allowed)
    runs = np.column_stack([approach[is_banned], onward[is_banned]])
    bans = new_bans(offsets(np.full(len(runs), 2)), runs.ravel())
    return bans._replace(line=np.full(len(runs), UNLISTED, np.int32))
