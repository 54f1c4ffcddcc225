"""The part of a project that says what the window shows: trip, contestants, camera and caption."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from explorer.engine.catalogue import Options
from explorer.engine.trip import Place, place_name
from explorer.formats.project.entries import Entry, as_entry
from explorer.formats.project.project import read_profile
from explorer.formats.project.roads import NoFit, Road, roads_of
from explorer.graph.graph import Graph
from explorer.model.document.setup import Contestant, Pace, Setup, Workspace
from explorer.support.errors import require_choice

_ROLES = ("sources", "targets", "stops")


def stored_setup(setup: Setup, graph: Graph) -> dict[str, Any]:
    """Returns the fields that say something."""
    pins = {role: [_stored_place(place, graph) for place in getattr(setup, role)] for role in _ROLES}
    trip: dict[str, Any] = {role: places for role, places in pins.items() if places}
    if setup.turn_at_stops not in (None, graph.lonlat):
        trip["turn_at_stops"] = setup.turn_at_stops
    fields = {
        "caption": setup.caption,
        "trip": trip,
        "workspace": setup.workspace,
        "contestants": [_stored_contestant(each, graph) for each in setup.contestants],
        "active": setup.active_row,
        "thesis_setting": setup.uses_thesis_setting,
        "pace": "" if setup.pace is Pace.AUTOMATIC else setup.pace,
        "paused": setup.is_paused,
        "camera": list(setup.camera),
    }
    return {name: value for name, value in fields.items() if value}


def read_setup(view: Entry, graph: Graph | None = None) -> Setup:
    """Raises LineError. With the graph, a pin follows its road to another id."""
    trip = view.take("trip", dict, Entry())
    sources, targets, stops = (_places(trip, role, graph) for role in _ROLES)
    contestants = read_contestants(view)
    workspace = view.take("workspace", str, Workspace.ROUTE)
    pace = view.take("pace", str, Pace.AUTOMATIC)
    with view.blamed():
        require_choice("workspace", workspace, Workspace)
        require_choice("pace", pace, Pace)
    return Setup(
        sources,
        targets,
        stops,
        contestants,
        min(max(view.take("active", int, 0), 0), max(len(contestants) - 1, 0)),
        Workspace(workspace),
        view.take("caption", str, ""),
        view.take("paused", bool, False),
        tuple(view.take_list("camera", float, 4 if view.get("camera") else None)),
        view.take("thesis_setting", bool, False),
        Pace(pace),
        trip.take("turn_at_stops", bool, None),
    )


def read_contestants(view: Entry) -> tuple[Contestant, ...]:
    return tuple(map(_contestant, view.take_list("contestants", dict)))


def _stored_contestant(contestant: Contestant, graph: Graph) -> dict[str, Any]:
    options = contestant.options._asdict()
    chosen = {name: value for name, value in options.items() if value != Options._field_defaults[name]}
    entry = {"method": contestant.options.method, **chosen}
    if graph.mapped and (profile := contestant.profile.settings()):  # any other has that of its source
        entry["profile"] = profile
    if not contestant.has_pane:
        entry["pane"] = False
    if contestant.shows_working_graph:
        entry["working_graph"] = True
    return entry


def _contestant(entry: Entry) -> Contestant:
    chosen = {name: entry.take(name, type(usual), usual) for name, usual in Options._field_defaults.items()}
    with entry.blamed():
        options = Options(**chosen).checked()
    profile = read_profile(entry.take("profile", dict, Entry()))
    return Contestant(
        options, profile, entry.take("pane", bool, True), entry.take("working_graph", bool, False)
    )


def _stored_place(place: Place | str, graph: Graph) -> str | dict[str, Any]:
    """Returns its name; or its fields, if it has a road to check or coordinates to fall back on."""
    if isinstance(place, str):
        return place
    if (name := place_name(graph, place)) != str(place) or (place.edge is None and place.point is None):
        return name
    entry: dict[str, Any] = {} if place.node is None else {"node": place.node}
    if place.edge is not None:
        road = roads_of(graph, [Road(place.edge, ())]).named(place.edge)
        ends = [road.nodes[0], road.nodes[-1]] if road else []
        entry = {
            "edge": place.edge,
            "nodes": ends,
            "fraction": place.fraction,
            "either_way": place.either_way,
        }
    return entry | ({"point": list(place.point)} if place.point else {})


def _places(trip: Entry, role: str, graph: Graph | None) -> tuple[Place | str, ...]:
    stored: Sequence[Any] = trip.take(role, list, [])
    if not all(isinstance(each, str | dict) for each in stored):
        raise trip.fault(f"each of the '{role}' must be a place, such as \"n7\"")
    return tuple(each if isinstance(each, str) else _place(as_entry(each), graph) for each in stored)


def _place(entry: Entry, graph: Graph | None) -> Place | str:
    coordinates = entry.take_list("point", float, 2 if entry.get("point") else None)
    point = (coordinates[0], coordinates[1]) if coordinates else None
    if entry.get("edge") is None:
        return Place(entry.take("node", int, None) if point else entry.take("node", int), point=point)
    road, fraction = Road.read(entry), entry.take("fraction", float)
    if not 0 <= fraction <= 1:
        raise entry.fault("'fraction' must be from 0 to 1")
    place = Place(None, road.edge, fraction, entry.take("either_way", bool, False), point)
    if graph is None:
        return place
    with suppress(NoFit):
        edge, *further = roads_of(graph, [road]).edges_of(road)
        if not further:
            return place._replace(edge=edge)
    return Place(point=point) if point else f"the road that was {road}"
