"""Networks that a program holds: columns, and NetworkX graphs. Neither library is imported."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np

from explorer.formats.networks.importer import Tables, graph_from
from explorer.formats.networks.turns import Turns
from explorer.formats.tables.table import table_of, text_of
from explorer.graph.edits.edit_list import unedited
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.graph.source.report import OSM_CREDIT
from explorer.support.errors import InputError, printable
from explorer.support.progress import silent

_EDGE_DETAILS = ("name", "ref", "highway", "geometry")


def from_edges(
    edges: Any,
    /,
    turns: Any = None,
    nodes: Any = None,
    *,
    cost: str | None = None,
    columns: Mapping[str, str] | None = None,
    crs: object = None,
) -> Graph:
    """A graph from a table of edges, with those of turns and nodes. Each is a DataFrame or a dict of columns.

    `cost`, `columns` and `crs` are as for `load`.
    """
    tables = Tables(
        table_of(edges, "edges"),
        None if turns is None else Turns(table_of(turns, "turns")),
        None if nodes is None else table_of(nodes, "nodes"),
    )
    graph = graph_from(tables, Profile.of(cost, columns=columns, crs=crs), silent)
    graph.report.warn()
    return unedited(graph)


def from_networkx(graph: Any, weight: str | None = "length", bans: Iterable[Sequence] | None = None) -> Graph:
    """A graph from one of NetworkX's, such as OSMnx makes. With no `weight`, each edge costs 1.

    A ban lists the nodes that it passes; or its edges, as (u, v), as (u, v, key), or by their attribute `id`.
    """
    if not all(hasattr(graph, name) for name in ("is_multigraph", "edges", "nodes")):
        raise InputError(f"expected a graph of NetworkX, not {type(graph).__name__}")
    if len(set(map(text_of, graph.nodes))) < len(graph.nodes):
        raise InputError("two nodes have the same text, such as 1 and '1'")
    keyed = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    edges = {tuple(edge): data for *edge, data in keyed}
    ids = _edge_ids(edges)
    cost = np.array([_weight(edge, data, weight) for edge, data in edges.items()])
    columns = {
        "id": list(ids.values()),
        "source": [edge[0] for edge in edges],
        "target": [edge[1] for edge in edges],
        "cost": cost,
        **({} if graph.is_directed() else {"reverse_cost": cost}),
        **{key: [data.get(key) for data in edges.values()] for key in _EDGE_DETAILS},
    }
    turns = table_of(_turns(graph, ids, () if bans is None else bans), "bans")
    is_from_osmnx = "osmnx" in str(graph.graph.get("created_with", "")).lower()
    tables = Tables(
        table_of(columns, "edges"),
        Turns(turns),
        table_of([_node(node, data) for node, data in graph.nodes(data=True)], "nodes"),
        str(graph.graph.get("crs") or ""),
        {"travel_time": "s", "length": "m" if is_from_osmnx else ""}.get(weight or "", ""),
        "anywhere",
        printable(str(graph.graph.get("name") or "")),
        OSM_CREDIT if is_from_osmnx else "",
    )
    imported = graph_from(tables, Profile(), silent)
    imported.report.warn()
    return unedited(imported)


def _edge_ids(edges: Mapping[tuple, Mapping]) -> dict[tuple, str]:
    """Returns each edge's attribute `id`, if those tell them apart; or else such as "(1, 2, 0)"."""
    own = {edge: text_of(data.get("id")) for edge, data in edges.items()}
    if all(own.values()) and len(set(own.values())) == len(own):
        return own
    return {
        edge: str(tuple(each.item() if isinstance(each, np.generic) else each for each in edge))
        for edge in edges
    }


def _weight(edge: tuple, data: Mapping, weight: str | None) -> float:
    if weight is None:
        return 1.0
    if weight not in data:
        others = ", ".join(map(str, data)) or "none"
        raise InputError(
            f"the edge {edge} has no '{weight}'; choose a `weight` (its attributes: {printable(others)})"
        )
    try:
        if (cost := float(data[weight])) >= 0:
            return cost
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"the edge {edge} has the '{weight}' {printable(repr(data[weight]))}; a cost is 0 or more"
    )


def _node(node: object, data: Mapping) -> dict[str, Any]:
    if "lon" in data and "x" not in data:
        return {"id": node, "lon": data["lon"], "lat": data.get("lat")}
    x, y, *_ = data["pos"] if "pos" in data and "x" not in data else (data.get("x"), data.get("y"))
    return {"id": node, "x": x, "y": y}


def _turns(graph: Any, ids: Mapping[tuple, str], bans: Iterable[Sequence]) -> dict[str, list]:
    """Returns a table of turns. A ban by nodes holds for all parallel edges."""
    joining = defaultdict(list)
    for edge, edge_id in ids.items():
        for ends in {edge[:2]} if graph.is_directed() else {edge[:2], edge[1::-1]}:
            joining[ends].append(edge_id)
            if len(edge) > 2:
                joining[*ends, edge[2]].append(edge_id)
    paths, via = [], []
    for ban in bans:
        if isinstance(ban, str) or not isinstance(ban, Iterable) or len(ban := list(ban)) < 2:
            raise InputError(f"a ban lists three nodes or two edges, or more; not {printable(repr(ban))}")
        are_nodes = len(ban) > 2 and any(each in graph for each in ban)
        steps = list(pairwise(ban)) if are_nodes else [tuple(e) if isinstance(e, list) else e for e in ban]
        for path in product(*(joining.get(step) or [text_of(step)] for step in steps)):
            paths.append(list(path))
            via.append(steps[0][1] if steps[0] in joining else "")
    return {"path": paths, "via_node": via}
