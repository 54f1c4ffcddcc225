"""Points of interest: the stations, airports, hospitals and the like that a search finds by name."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from explorer.formats.osm.objects import WAY, Block, Objects, degrees, find_all
from explorer.graph.names import one_line
from explorer.graph.source.mapped import POI_KINDS, Poi
from explorer.graph.space.geometry import great_circle

POI_TAGS = {
    "aeroway": {"aerodrome": "airport", "terminal": "airport terminal"},
    "railway": {"station": "station", "halt": "station"},
    "amenity": {
        **{kind: kind for kind in ("hospital", "university", "college", "theatre", "library")},
        "bus_station": "bus station",
        "ferry_terminal": "ferry terminal",
        "townhall": "town hall",
    },
    "tourism": {"museum": "museum", "zoo": "zoo", "theme_park": "theme park", "attraction": "attraction"},
    "leisure": {"stadium": "stadium"},
    "historic": {"castle": "castle"},
    "shop": {"mall": "shopping centre"},
}
_RULES = {
    key: {value: 1 + POI_KINDS.index(kind) for value, kind in kinds.items()}
    for key, kinds in POI_TAGS.items()
}
_NAME_KEYS = ("name", "name:en", "int_name", "official_name", "short_name", "alt_name", "iata")
_SAME_PLACE_METRES = 500


def is_poi(block: Block) -> np.ndarray:
    return block.classify(_RULES) > 0


def pois_of(strings: Sequence[str], nodes: Objects, ways: Objects, relations: Objects) -> tuple[Poi, ...]:
    """Each named place once, even if it is mapped as a node and an area, or as a station and a sight."""
    found = [poi for objects in (relations, ways, nodes) for poi in _read(objects, ways, strings)]
    terminals = [poi for poi in found if poi.kind == "airport terminal"]
    kept: dict[str, list[Poi]] = {}
    for poi in sorted(found, key=lambda poi: POI_KINDS.index(poi.kind)):
        if not poi.names:
            continue
        namesakes = kept.setdefault(poi.names[0].casefold(), [])
        for at, other in enumerate(namesakes):
            if _is_same_place(poi, other):
                namesakes[at] = other._replace(names=tuple(dict.fromkeys(other.names + poi.names)))
                break
        else:
            namesakes.append(_at_terminal(poi, terminals) if poi.kind == "airport" else poi)
    return tuple(poi for namesakes in kept.values() for poi in namesakes)


def _read(objects: Objects, ways: Objects, strings: Sequence[str]) -> Iterator[Poi]:
    kinds = Block(objects, strings).classify(_RULES)
    for row in np.flatnonzero(kinds).tolist():
        points = degrees(_places(objects, row, ways))
        points = points[~np.isnan(points[:, 0])]
        if not len(points):
            continue
        tags = objects.tags(row, strings)
        kind = POI_KINDS[kinds[row] - 1]
        if kind == "station" and tags.get("station") == "subway":
            kind = "metro station"
        names = (one_line(name).strip() for key in _NAME_KEYS for name in tags.get(key, "").split(";"))
        west, south = points.min(axis=0).tolist()
        east, north = points.max(axis=0).tolist()
        middle = ((west + east) / 2, (south + north) / 2)
        yield Poi(kind, tuple(dict.fromkeys(filter(None, names))), middle, (west, south, east, north))


def _places(objects: Objects, row: int, ways: Objects) -> np.ndarray:
    """The place of a node, or the places of the nodes of a way or of a relation's ways."""
    if len(objects.places):
        return objects.places[[row]]
    members = objects.members_of(row)
    if objects is ways:
        return ways.member_places[members]
    rows = find_all(ways.ids, objects.members[members][objects.member_types[members] == WAY])
    return ways.select(rows[rows >= 0]).member_places


def _covers(area: Poi, poi: Poi) -> bool:
    west, south, east, north = area.box
    return west <= poi.position[0] <= east and south <= poi.position[1] <= north


def _is_same_place(poi: Poi, other: Poi) -> bool:
    metres = great_circle(np.array(poi.position), np.array(other.position))
    return _covers(other, poi) or bool(metres < _SAME_PLACE_METRES)


def _at_terminal(airport: Poi, terminals: list[Poi]) -> Poi:
    """The airport placed at its main terminal, because its middle is on a runway."""
    own = (terminal for terminal in terminals if _covers(airport, terminal))
    main = max(own, key=lambda poi: (bool(poi.names), math.dist(poi.box[:2], poi.box[2:])), default=airport)
    return airport._replace(position=main.position)
