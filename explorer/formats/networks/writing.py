"""Writing a graph as a table or as GeoJSON, with its turns and nodes in tables beside it."""

import json
import os
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from explorer.formats.gpr.words import exact
from explorer.formats.networks.reading import path_beside
from explorer.formats.output import Location, file_type, write_pieces
from explorer.graph.graph import ACCESS_WORDS, ROAD_CLASSES, Graph
from explorer.graph.space.geojson import line_geometry
from explorer.graph.space.geometry import edge_line
from explorer.support.atomic import check_output
from explorer.support.errors import InputError
from explorer.support.progress import Progress
from explorer.support.text import csv_text

_BATCH = 10_000
Row = dict[str, Any]


def write_network(graph: Graph, path: Location, progress: Progress) -> None:
    """The files beside it are written even if empty, so that no older ones are taken for its own."""
    is_geojson = file_type(path) == ".geojson"
    if is_geojson and not graph.lonlat:
        raise InputError(
            f"{os.fspath(path)}: GeoJSON needs longitude and latitude, which this graph does not have"
        )
    turns, nodes = path_beside(path, "turns"), path_beside(path, "nodes")
    for each in (path, turns, nodes):
        check_output(each)
    rows = _edge_rows(graph, progress)
    if is_geojson:
        write_pieces(path, _geojson(graph, rows), must_load=True)
    else:
        delimiter = "\t" if file_type(path) == ".tsv" else ","
        write_pieces(
            path, _table(map(_with_wkt, rows), ["id", "source", "target", "cost"], delimiter), must_load=True
        )
    write_pieces(turns, _table(_turn_rows(graph), ["path", "via_node", "cost"]))
    write_pieces(nodes, _table(_node_rows(graph), ["id"]))


def _id(text: str, our_id: int) -> str | int:
    """Returns a number where the own id is one, so that it is written as one."""
    return our_id if text in ("", str(our_id)) else -our_id if text == str(-our_id) else text


def _node_id(graph: Graph, node: int) -> str | int:
    our_id = graph.network.node_ids.item(node)
    return _id(graph.own_nodes.name(our_id) or (f"n{our_id} (drawn)" if graph.own_nodes else ""), our_id)


def _edge_id(graph: Graph, edge: int) -> str | int:
    our_id = graph.network.edge_ids.item(edge)
    return _id(graph.own_edges.name(our_id) or (f"e{our_id} (drawn)" if graph.own_edges else ""), our_id)


def _edge_rows(graph: Graph, progress: Progress) -> Iterator[Row]:
    """Yields a row for each own id: one edge, or both directions of a road."""
    network = graph.network
    by_id: dict[str | int, list[int]] = {}
    for edge in np.lexsort((network.edge_ids < 0, np.abs(network.edge_ids))).tolist():
        by_id.setdefault(_edge_id(graph, edge), []).append(edge)
    has_reverses = len(by_id) < graph.edge_count
    wanted = {
        "reverse_cost": has_reverses,
        "name": network.street.any(),
        "ref": network.road_number.any(),
        "highway": network.road_class.any(),
        "passage": network.access.any(),
        "reverse_passage": network.access.any() and has_reverses,
        "uturns": graph.uturns != ("never" if has_reverses else "anywhere"),
        "unit": graph.unit,
        "attribution": graph.attribution,
        "geometry": graph.has_coordinates,
    }
    for done, (own_id, (edge, *reverse)) in enumerate(by_id.items()):
        if done % _BATCH == 0:
            progress("Writing edges", done / len(by_id))
        row = {
            "id": own_id,
            "source": _node_id(graph, network.tail[edge]),
            "target": _node_id(graph, network.head[edge]),
            "cost": network.cost.item(edge),
            "reverse_cost": network.cost.item(reverse[0]) if reverse else -1,
            "name": graph.street_name(edge),
            "ref": graph.road_number(edge),
            "highway": ROAD_CLASSES[network.road_class[edge]],
            "passage": ACCESS_WORDS[network.access[edge]],
            "reverse_passage": ACCESS_WORDS[network.access[reverse[0]]] if reverse else "",
            "uturns": graph.uturns,
            "unit": graph.unit,
            "attribution": "" if done else graph.attribution,
            "geometry": edge_line(graph, edge) if graph.has_coordinates else None,
        }
        yield {heading: value for heading, value in row.items() if wanted.get(heading, True)}


def _with_wkt(row: Row) -> Row:
    if "geometry" not in row:
        return row
    points = ", ".join(f"{exact(x)} {exact(y)}" for x, y in row["geometry"].tolist())
    return row | {"geometry": f"LINESTRING ({points})"}


def _turn_rows(graph: Graph) -> Iterator[Row]:
    """`via_node` tells which direction is meant where both have one id."""
    bans = ((graph.bans.run(ban), "Infinity") for ban in range(graph.bans.size))
    prices = ((graph.prices.run(price), cost) for price, cost in enumerate(graph.prices.cost.tolist()))
    for run, cost in chain(bans, prices):
        ids = (json.dumps(_edge_id(graph, edge), ensure_ascii=False) for edge in run)
        yield {
            "path": f"{{{','.join(ids)}}}",
            "via_node": _node_id(graph, graph.network.head[run[0]]),
            "cost": cost,
        }


def _node_rows(graph: Graph) -> Iterator[Row]:
    network, turning_places = graph.network, set(graph.turning_places.tolist())
    axes = ("lon", "lat") if graph.lonlat else ("x", "y")
    for node in network.nodes_by_id.tolist():
        row: Row = {"id": _node_id(graph, node)}
        if graph.has_coordinates:
            row |= dict(zip(axes, network.position[node].tolist(), strict=True))
        if graph.labels:
            row["name"] = graph.node_label(node)
        if turning_places:
            row["turning_place"] = "yes" if network.node_ids[node] in turning_places else ""
        yield row


def _table(rows: Iterator[Row], headings_if_empty: list[str], delimiter: str = ",") -> Iterator[str]:
    batch = list(islice(rows, _BATCH))
    yield csv_text([list(batch[0]) if batch else headings_if_empty], delimiter)
    while batch:
        yield csv_text((list(row.values()) for row in batch), delimiter)
        batch = list(islice(rows, _BATCH))


def _geojson(graph: Graph, rows: Iterator[Row]) -> Iterator[str]:
    about = {"type": "FeatureCollection", "name": graph.name, "attribution": graph.attribution}
    yield json.dumps(about, ensure_ascii=False).removesuffix("}") + ', "features": [\n'
    for done, row in enumerate(rows):
        geometry = line_geometry(row.pop("geometry"), lonlat=True)
        row.pop("attribution", None)
        feature = {"type": "Feature", "properties": row, "geometry": geometry}
        yield (",\n" if done else "") + json.dumps(feature, ensure_ascii=False)
    yield "\n]}\n"
