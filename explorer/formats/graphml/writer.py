"""Writing GraphML. Node ids are bare numbers, which is what OSMnx expects."""

import json
from collections.abc import Iterator, Mapping
from html import escape

import numpy as np

from explorer.formats.gpr.words import exact
from explorer.formats.gpr.writer import ban_lists
from explorer.formats.source import one_line
from explorer.graph.graph import ROAD_CLASSES, Graph
from explorer.support.progress import Progress

Columns = Mapping[str, np.ndarray]  # further whole numbers, one for each node or edge


def _data(domain: str, values: Mapping[str, object]) -> str:
    present = ((name, str(value)) for name, value in values.items() if value != "")
    return "".join(
        f'<data key="{domain}_{name}">{escape(one_line(text), quote=False)}</data>' for name, text in present
    )


def write_graphml(
    graph: Graph, progress: Progress, node_columns: Columns | None = None, edge_columns: Columns | None = None
) -> Iterator[str]:
    network, bans = graph.network, ban_lists(graph)
    node_columns, edge_columns = node_columns or {}, edge_columns or {}
    about = {
        "name": graph.name,
        "unit": graph.unit,
        "attribution": graph.attribution,
        "uturns": graph.uturns,
        "crs": "epsg:4326" if graph.lonlat else "",
        "skipped": json.dumps(graph.report.skipped) if graph.report.skipped else "",
    }
    keys = {
        "graph": dict.fromkeys(about, "string"),
        "node": {"x": "double", "y": "double", **dict.fromkeys(node_columns, "long")},
        "edge": {
            "weight": "double",
            **dict.fromkeys(("name", "highway", "geometry", "bans"), "string"),
            **dict.fromkeys(edge_columns, "long"),
        },
    }
    yield '<?xml version="1.0" encoding="utf-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    for domain, kinds in keys.items():
        for name, kind in kinds.items():
            yield f'<key id="{domain}_{name}" for="{domain}" attr.name="{name}" attr.type="{kind}"/>\n'
    yield f'<graph edgedefault="directed">{_data("graph", about)}\n'
    for done, node in enumerate(network.nodes_by_id):
        if done % 10_000 == 0:
            progress("Writing nodes", done / graph.node_count)
        place = dict(zip("xy", network.position[node].tolist(), strict=True)) if graph.has_coordinates else {}
        extra = {name: column[node] for name, column in node_columns.items()}
        yield f'<node id="{network.node_ids[node]}">{_data("node", place | extra)}</node>\n'
    for done, edge in enumerate(np.argsort(network.edge_ids)):
        if done % 10_000 == 0:
            progress("Writing edges", done / graph.edge_count)
        tail, head, geometry = network.tail[edge], network.head[edge], ""
        if len(shape := graph.shape(edge)):
            points = np.vstack([network.position[tail], shape, network.position[head]]).tolist()
            geometry = "LINESTRING ({})".format(", ".join(f"{exact(x)} {exact(y)}" for x, y in points))
        values = {
            "weight": float(network.cost[edge]),
            "name": graph.street_name(edge),
            "highway": ROAD_CLASSES[network.road_class[edge]],
            "geometry": geometry,
            "bans": bans.get(edge, ""),
            **{name: column[edge] for name, column in edge_columns.items()},
        }
        ends = f'source="{network.node_ids[tail]}" target="{network.node_ids[head]}"'
        yield f'<edge id="{graph.edge_name(edge)}" {ends}>{_data("edge", values)}</edge>\n'
    yield "</graph>\n</graphml>\n"
