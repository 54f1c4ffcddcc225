"""Writing GraphML. Node ids are bare numbers, which is what OSMnx expects."""

import json
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from html import escape

import numpy as np

from explorer.formats.gpr.headers import profile_text
from explorer.formats.gpr.map_lines import map_lines
from explorer.formats.gpr.words import exact
from explorer.formats.gpr.writer import ban_lists, price_lists
from explorer.graph.graph import ACCESS_WORDS, ROAD_CLASSES, Graph
from explorer.graph.names import one_line
from explorer.graph.space.geometry import edge_line, step_lengths
from explorer.support.progress import Progress

Columns = Mapping[str, np.ndarray]  # further whole numbers, one for each node or edge
_METRES = {"m": 1.0, "dm": 0.1}

_KEY = re.compile(rb"<(?:\w+:)?key\s[^>]*>")
_KEY_NAME = re.compile(rb"""\b(?:attr\.name|yfiles\.type)\s*=\s*["']([^"']+)""")
_OWN_ATTRIBUTES = {
    *(
        "name",
        "unit",
        "attribution",
        "uturns",
        "crs",
        "skipped",
        "imported",
        "map",
        "x",
        "y",
        "label",
        "weight",
    ),
    *("highway", "geometry", "bans", "turn_costs", "ref", "passage", "shape_nodes", "edge_id"),
}


def foreign_attributes(opening: bytes) -> list[str]:
    """Returns the attributes that the start of a GraphML file declares, and that we would not write."""
    found = (_KEY_NAME.search(key) for key in _KEY.findall(opening))
    names = {name[1].decode(errors="replace") for name in found if name}
    worked_out = {"simplified", "length", "travel_time", "oneway"} if "uturns" in names else set()
    return sorted(names - _OWN_ATTRIBUTES - worked_out)


def _data(domain: str, values: Mapping[str, object]) -> str:
    present = ((name, str(value)) for name, value in values.items() if value != "")
    return "".join(
        f'<data key="{domain}_{name}">{escape(one_line(text), quote=False)}</data>' for name, text in present
    )


def _string_keys(**used: object) -> dict[str, str]:
    """The string keys to declare: those that the graph uses."""
    return {name: "string" for name, is_used in used.items() if is_used}


def write_graphml(
    graph: Graph,
    progress: Progress,
    node_columns: Columns | None = None,
    edge_columns: Columns | None = None,
    osmnx: bool = False,
) -> Iterator[str]:
    """The text, in pieces. For `osmnx`, every value is a text and edge ids are OSMnx's own keys."""
    network = graph.network
    node_columns, edge_columns = node_columns or {}, edge_columns or {}
    about = {
        "name": graph.name,
        "unit": graph.unit,
        "attribution": graph.attribution,
        "uturns": graph.uturns,
        "crs": "epsg:4326" if graph.lonlat else "",
        "skipped": json.dumps(graph.report.skipped) if graph.report.skipped else "",
        **({"imported": profile_text(graph.profile)} if graph.profile else {}),
        **({"simplified": "True"} if osmnx else {}),
    }
    background = "".join(map_lines(graph, progress))
    # igraph keeps the edges' order and attributes but not their ids; OSMnx has ids of its own.
    repeat_ids = osmnx or not np.array_equal(np.sort(network.edge_ids), np.arange(1, graph.edge_count + 1))
    keys = {
        "graph": dict.fromkeys(about, "string") | _string_keys(map=background),
        "node": {
            "x": "double",
            "y": "double",
            **_string_keys(label=graph.labels),
            **dict.fromkeys(node_columns, "long"),
        },
        "edge": {
            "weight": "double",
            **dict.fromkeys(("name", "highway", "geometry", "bans"), "string"),
            **_string_keys(
                turn_costs=graph.prices.size,
                ref=network.road_number.any(),
                passage=network.access.any(),
                shape_nodes=network.shape_ids.any(),
            ),
            **_string_keys(edge_id=repeat_ids, length=osmnx, travel_time=osmnx, oneway=osmnx),
            **dict.fromkeys(edge_columns, "long"),
        },
    }
    yield '<?xml version="1.0" encoding="utf-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for domain, kinds in keys.items():
        for name, kind in kinds.items():
            declared = "string" if osmnx else kind
            yield f'<key id="{domain}_{name}" for="{domain}" attr.name="{name}" attr.type="{declared}"/>\n'
    yield f'<graph edgedefault="directed">{_data("graph", about)}\n'
    if background:
        yield f'<data key="graph_map">{escape(background, quote=False)}</data>\n'
    yield from _nodes(graph, progress, node_columns)
    yield from _edges(graph, progress, edge_columns, osmnx, repeat_ids)
    yield "</graph>\n</graphml>\n"


def _nodes(graph: Graph, progress: Progress, columns: Columns) -> Iterator[str]:
    network = graph.network
    for done, node in enumerate(network.nodes_by_id):
        if done % 10_000 == 0:
            progress("Writing nodes", done / graph.node_count)
        place = dict(zip("xy", network.position[node].tolist(), strict=True)) if graph.has_coordinates else {}
        values = {
            **place,
            "label": graph.node_label(node),
            **{name: column[node] for name, column in columns.items()},
        }
        yield f'<node id="{network.node_ids[node]}">{_data("node", values)}</node>\n'


def _edges(
    graph: Graph, progress: Progress, columns: Columns, osmnx: bool, repeat_ids: bool
) -> Iterator[str]:
    network, bans, prices = graph.network, ban_lists(graph), price_lists(graph)
    parallel: Counter[tuple[int, int]] = Counter()
    for done, edge in enumerate(np.argsort(network.edge_ids)):
        if done % 10_000 == 0:
            progress("Writing edges", done / graph.edge_count)
        bend_ids = network.shape_ids[network.shape_first[edge] : network.shape_first[edge + 1]].tolist()
        line = edge_line(graph, edge).tolist() if bend_ids else []
        points = ", ".join(f"{exact(x)} {exact(y)}" for x, y in line)
        values = {
            "weight": float(network.cost[edge]),
            "name": graph.street_name(edge),
            "highway": ROAD_CLASSES[network.road_class[edge]],
            "geometry": points and f"LINESTRING ({points})",
            "bans": bans.get(edge, ""),
            "turn_costs": prices.get(edge, ""),
            "ref": graph.road_number(edge),
            "passage": ACCESS_WORDS[network.access[edge]],
            "shape_nodes": " ".join(map(str, bend_ids)) if any(bend_ids) else "",
            "edge_id": f"e{network.edge_ids[edge]}" if repeat_ids else "",
            **(_for_osmnx(graph, edge) if osmnx else {}),
            **{name: column[edge] for name, column in columns.items()},
        }
        name = f"e{network.edge_ids[edge]}"
        tail, head = graph.end_ids(edge)
        if osmnx:
            name = str(parallel[tail, head])
            parallel[tail, head] += 1
        yield f'<edge id="{name}" source="{tail}" target="{head}">{_data("edge", values)}</edge>\n'


def _for_osmnx(graph: Graph, edge: int) -> dict[str, object]:
    """What OSMnx's own functions look for on an edge."""
    network = graph.network
    cost = float(network.cost[edge])
    length = cost * _METRES.get(graph.unit, 1.0)
    if graph.has_coordinates and graph.unit not in _METRES:
        length = float(step_lengths(graph, edge_line(graph, edge)).sum())
    ways_back = (back for back in graph.exits(network.head[edge]) if network.head[back] == network.tail[edge])
    return {
        "length": length,
        "travel_time": cost if graph.unit == "s" else "",
        "oneway": not any(np.array_equal(graph.shape(back)[::-1], graph.shape(edge)) for back in ways_back),
    }
