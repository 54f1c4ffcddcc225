"""What the relation of a ferry route says of its ways."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.formats.osm.objects import WAY
from explorer.formats.osm.rules import measures
from explorer.formats.osm.rules.conditions import Situation, Tags, value_of
from explorer.formats.osm.rules.tags import is_ferry, is_way_key, read_road
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.formats.osm.survey import Survey
from explorer.graph.graph import CLOSED

_SAILED_ROLES = ("", "forward", "backward", "route", "main")
_ON_LAND = ("highway", "man_made", "amenity", "public_transport")


class FerryRoute(NamedTuple):
    tags: Tags  # those that its ways inherit
    way_rows: list[int]
    seconds: float | None  # for all its ways together


def ferry_routes(survey: Survey) -> list[FerryRoute]:
    """Returns the routes, those that take more vehicles last, so that they prevail on a shared way."""
    return sorted(_routes(survey), key=lambda route: _vehicles_taken(route.tags))


def _routes(survey: Survey) -> Iterator[FerryRoute]:
    relations, strings = survey.ferry_routes, survey.strings
    for relation in range(relations.size):
        members = relations.members_of(relation)
        is_sailed = np.array(
            [strings[role].strip() in _SAILED_ROLES for role in relations.roles[members]], bool
        )
        way_ids = relations.members[members][is_sailed & (relations.member_types[members] == WAY)]
        rows = [survey.ways.row(way_id) for way_id in dict.fromkeys(way_ids.tolist())]
        afloat = [row for row in rows if row is not None and _is_afloat(survey.ways.tags(row, strings))]
        tags = relations.tags(relation, strings)
        inherited = {key: value for key, value in tags.items() if is_way_key(key) and key != "highway"}
        # With ways missing, there is no telling how much of the duration falls to the others.
        seconds = None if None in rows else measures.duration(value_of(tags, "duration"))
        yield FerryRoute(inherited, afloat, seconds)


def _is_afloat(tags: Tags) -> bool:
    return is_ferry(tags) or not any(key in tags for key in _ON_LAND)


def _vehicles_taken(tags: Tags) -> int:
    rulings = (read_road(tags, Situation(vehicle, None))[0] for vehicle in VEHICLES.values())
    return sum(ruling.access != CLOSED for ruling in rulings)
