"""What lies within a limit, or in a shadow, as a file: the roads in GeoJSON, or the nodes in CSV."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.engine.cost_field import CostField
from explorer.engine.locating import edge_part
from explorer.engine.stretches import Stretches, cost_stretches, extra_cost, graded, shadow_stretches
from explorer.formats.routes import Track, require_lonlat, write_tracks
from explorer.graph.graph import Graph
from explorer.graph.space.geometry import edge_line
from explorer.support.atomic import write_text
from explorer.support.errors import InputError
from explorer.support.progress import Progress
from explorer.support.text import csv_text

_STRETCHES_A_REPORT = 2000


def wants_lines(path: str) -> bool:
    """Returns whether the name asks for GeoJSON. Raises InputError unless it asks for that or for CSV."""
    if path != "-" and not path.lower().endswith((".geojson", ".csv")):
        raise InputError(f"{path}: the name must end in .geojson or .csv")
    return path.lower().endswith(".geojson")


def write_within(field: CostField, ends: list[float], path: str, progress: Progress) -> None:
    """`ends` are those of the bands. The last is the limit."""
    if not wants_lines(path):
        rows = ((name, _cell(cost)) for name, cost in field.costs_within(ends[-1]).items())
        write_text(path, csv_text([("node", "cost"), *rows]))
        return
    stretches, band = graded(cost_stretches(field), np.array(ends))
    inside = np.flatnonzero(band < len(ends))
    band_ends = np.take(ends, band[inside]).tolist()

    def costs(number: int, at_start: float, at_end: float) -> dict[str, Any]:
        return {"from_cost": _number(at_start), "to_cost": _number(at_end), "band": band_ends[number]}

    _write_lines(field.graph, stretches.select(inside), costs, path, progress)


def write_shadow(before: CostField, after: CostField, path: str, progress: Progress) -> None:
    if not wants_lines(path):
        write_text(path, csv_text([("node", "cost_before", "cost", "extra"), *_changed_nodes(before, after)]))
        return

    def extras(_: int, at_start: float, at_end: float) -> dict[str, Any]:
        change = "dearer" if at_start + at_end > 0 else "cheaper"
        change = {math.inf: "cut off", -math.inf: "newly reached"}.get(at_start, change)
        return {"change": change, "from_extra": _number(at_start), "to_extra": _number(at_end)}

    stretches, _ = graded(shadow_stretches(before, after), np.zeros(1))
    _write_lines(after.graph, stretches, extras, path, progress)


def _changed_nodes(before: CostField, after: CostField) -> list[tuple[object, ...]]:
    """Returns a row for each node of the second graph that costs more or less there, the worst first."""
    graph, old_cost = after.graph, np.full(after.graph.node_count, np.inf)
    _, old, new = np.intersect1d(before.graph.network.node_ids, graph.network.node_ids, return_indices=True)
    old_cost[new] = before.node_cost[old]
    extra = extra_cost(old_cost, after.node_cost)
    nodes = np.flatnonzero(extra)
    return [
        (graph.node_name(node), *(_cell(costs.item(node)) for costs in (old_cost, after.node_cost, extra)))
        for node in nodes[np.argsort(-extra[nodes], kind="stable")].tolist()
    ]


def _write_lines(
    graph: Graph,
    stretches: Stretches,
    describe: Callable[[int, float, float], dict[str, Any]],
    path: str,
    progress: Progress,
) -> None:
    require_lonlat(graph, path)
    tracks = []
    for number, (edge, start, end, *values) in enumerate(
        zip(*(each.tolist() for each in stretches), strict=True)
    ):
        if number % _STRETCHES_A_REPORT == 0:
            progress("Writing the roads", number / len(stretches.edge))
        line = edge_line(graph, edge) if (start, end) == (0, 1) else edge_part(graph, edge, start, end)
        place = {"edge": graph.edge_name(edge), "from_fraction": _number(start), "to_fraction": _number(end)}
        tracks.append(Track(graph.street_name(edge), line.round(7), {**place, **describe(number, *values)}))
    write_tracks(graph, tracks, path)


def _number(value: float) -> float | None:
    """Returns it to twelve digits, since the last few come from rounding; None if it is infinite."""
    return float(f"{value:.12g}") if math.isfinite(value) else None


def _cell(value: float) -> float | str:
    return "" if (number := _number(value)) is None else number
