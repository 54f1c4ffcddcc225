"""The edge ids that version 1.0 gave an extract, which its journals of unsaved edits name.

It numbered only the edges that were open to a car, so the rules here are its own, and must not change.
"""

from collections.abc import Callable, Sequence

import numpy as np

from explorer.formats.osm.pieces import Cuts, cut_into_pieces, run_through
from explorer.formats.osm.rules.conditions import Tags
from explorer.formats.osm.rules.measures import parts
from explorer.formats.osm.rules.tags import ROAD_SPEEDS
from explorer.formats.osm.view import View
from explorer.graph.graph import Graph

_ROADS = set(ROAD_SPEEDS) - {"winter_road", "ice_road"}
_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
_CLOSED = {"no", "private", "permit", "delivery", "agricultural", "forestry", "emergency"}
_PASSABLE = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_PASSABLE |= {"toll_booth", "cattle_grid", "entrance", "no"}


def released_runs(graph: Graph) -> Callable[[Sequence[Sequence[int]]], tuple[int, ...] | None]:
    """For a graph read from OSM, a function from a run of [id, tail id, head id] to today's edge ids.

    It gives None for a run that the file no longer has. The edges that it gives may be closed today.
    """
    view = graph.mapped
    assert isinstance(view, View)
    extract, survey, today = view.extract, view.extract.survey, view.extract.pieces
    is_open = np.array(list(map(_open_directions, extract.way_tags.sets)), bool)[extract.way_tags.of_row]
    barrier_ids = survey.nodes.ids[extract.node_tags.column(_blocks, bool)]
    cuts = Cuts(is_open.any(axis=1), barrier_ids)
    then = cut_into_pieces(survey.ways, cuts, cuts)
    arc_of_edge = np.flatnonzero(is_open[then.way])

    def arcs_today(edge_id: int, tail_id: int, head_id: int) -> list[int]:
        if not 0 < edge_id <= len(arc_of_edge):
            return []
        arc = arc_of_edge.item(edge_id - 1)
        way = then.way.item(arc >> 1)
        if (then.tail_ids[arc], then.tail_ids[arc ^ 1]) != (tail_id, head_id) or not today.arcs_of(way):
            return []
        # Both cuts count the points of a way alike, from its first piece.
        shift = today.start[today.arcs_of(way)[0] >> 1] - then.start[then.arcs_of(way)[0] >> 1]
        start, end = then.start[arc >> 1] + shift, then.end[arc >> 1] + shift
        same_way = today.arcs_of(way)[arc & 1 :: 2]
        found = [each for each in same_way if today.start[each >> 1] < end and today.end[each >> 1] > start]
        return found[::-1] if arc & 1 else found

    def translate(run: Sequence[Sequence[int]]) -> tuple[int, ...] | None:
        edges = [arcs_today(*edge) for edge in run]
        if len(edges) < 2 or not all(edges):
            return None
        arcs = run_through(edges)
        return tuple(arc + 1 for arc in arcs) if today.is_connected(arcs) else None

    return translate


def _first(tags: Tags, *keys: str) -> str | None:
    return next((tags[key].strip() for key in keys if key in tags), None)


def _admits(value: str) -> bool:
    return not value or any(part not in _CLOSED for part in parts(value))


def _open_directions(tags: Tags) -> list[bool]:
    highway = tags.get("highway", "construction").strip()
    oneway = _first(tags, *(f"oneway:{key}" for key in _KEYS[:3]), "oneway")
    never = (("area", "yes"), ("impassable", "yes"), ("service", "emergency_access"))
    is_no_road = highway in ("construction", "proposed") or any(tags.get(k) == v for k, v in never)
    if is_no_road or oneway == "reversible":
        return [False, False]
    keys, otherwise = (_KEYS, "") if highway in _ROADS else (_KEYS[:2], "no")
    is_open = [
        _admits(_first(tags, *(name for key in keys for name in (f"{key}:{direction}", key))) or otherwise)
        for direction in ("forward", "backward")
    ]
    implied = highway == "motorway" or tags.get("junction") in ("roundabout", "circular")
    if oneway in ("-1", "reverse"):
        is_open[0] = False
    elif oneway in ("yes", "true", "1") or (implied and oneway not in ("no", "false", "0")):
        is_open[1] = False
    return is_open


def _blocks(tags: Tags) -> bool:
    if "barrier" not in tags:
        return False
    if access := _first(tags, *_KEYS):
        return not _admits(access)
    barrier = tags["barrier"].strip()
    low_kerb = barrier == "kerb" and tags.get("kerb") in ("lowered", "flush", "no")
    rising_bollard = barrier == "bollard" and tags.get("bollard") == "rising"
    return tags.get("locked") == "yes" or not (barrier in _PASSABLE or low_kerb or rising_bollard)
