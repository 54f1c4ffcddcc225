"""Collecting into blocks the objects of a file that is read one object at a time."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from explorer.formats.osm.objects import NODE, TYPES, UNITS_A_DEGREE, UNPLACED, WAY, Block, Objects
from explorer.graph.arrays import offsets
from explorer.graph.source.profile import Box

Place = tuple[int, int]

NO_PLACE = (UNPLACED, UNPLACED)
STAND_IN = -1  # the version of what is only known from a relation's geometry: any real one is newer
_BLOCK_OBJECTS = 8000
_FIRST_MADE_UP_ID = -(10**15)  # far from the small negative ids of editors


@dataclass(slots=True)
class Element:
    type: int
    id: int
    version: int = 0
    deleted: bool = False
    place: Place = NO_PLACE
    tags: dict[str, str] = field(default_factory=dict)
    nodes: list[tuple[int | None, Place]] = field(default_factory=list)  # Overpass may leave out either
    members: list[tuple[int, int, str]] = field(default_factory=list)  # type, id and role


def read_id(value: object, what: str) -> int:
    """The id as a number. Raises ValueError with the cause, as do `read_version` and `read_place`."""
    try:
        if isinstance(value, str | int) and abs(number := int(value)) < 2**63:
            return number
    except ValueError:
        pass
    raise ValueError(f"the {what} has no valid id")


def read_version(value: object) -> int:
    if value is None:
        return 0
    if str(value).isascii() and str(value).isdigit() and len(str(value)) < 10:
        return int(str(value))
    raise ValueError(f"the version '{value}' is not a valid number")


def read_place(attributes: dict) -> Place:
    if attributes.get("lon") is None or attributes.get("lat") is None:
        return NO_PLACE
    return _coordinate(attributes, "lon", 180), _coordinate(attributes, "lat", 90)


def _coordinate(attributes: dict, key: str, bound: int) -> int:
    try:
        value = float(attributes[key])
    except (TypeError, ValueError, OverflowError):
        raise ValueError(f"the {key} '{attributes[key]}' is not a number") from None
    if not abs(value) <= bound:
        raise ValueError(f"the coordinates are out of range: {key} must be within ±{bound}")
    return round(value * UNITS_A_DEGREE)


class ListedFile:
    def __init__(self) -> None:
        self.warnings: list[str] = []
        self._boxes: list[Box] = []
        self._blocks: list[list[Block]] = [[] for _ in TYPES]
        self._filling = [_Columns() for _ in TYPES]
        self._made_up_ids: dict[Place, int] = {}
        self._lacks_node_ids = False

    @property
    def box(self) -> Box | None:
        return self._boxes[0] if len(self._boxes) == 1 else None

    def add(self, element: Element) -> None:
        if any(node_id is None for node_id, _ in element.nodes):
            self._name_nodes(element)
        self._filling[element.type].add(element)
        if len(self._filling[element.type].ids) >= _BLOCK_OBJECTS:
            self._finish_block(element.type)

    def add_bounds(self, bounds: dict) -> None:
        """Note the file's bounding box. It only helps to fill the sea, so a bad one is ignored."""
        try:
            west, south, east, north = (float(bounds[k]) for k in ("minlon", "minlat", "maxlon", "maxlat"))
        except (LookupError, TypeError, ValueError, OverflowError):
            return
        if -180 <= west < east <= 180 and -90 <= south < north <= 90:
            self._boxes.append((west, south, east, north))

    def add_remark(self, remark: str) -> None:
        if "error" in remark:
            self.warnings.append(f"The download may be incomplete. It says: {' '.join(remark.split())[:200]}")

    def blocks(self, object_type: int) -> Iterator[tuple[Block, float]]:
        if self._filling[object_type].ids:
            self._finish_block(object_type)
        blocks = self._blocks[object_type]
        return ((block, done / len(blocks)) for done, block in enumerate(blocks))

    def _name_nodes(self, way: Element) -> None:
        """Make up ids for a way's points that lack one. Points in the same place get the same id."""
        ids = self._made_up_ids
        way.nodes = [
            (ids.setdefault(place, _FIRST_MADE_UP_ID - len(ids)) if node_id is None else node_id, place)
            for node_id, place in way.nodes
        ]
        if "highway" in way.tags and not self._lacks_node_ids:
            self._lacks_node_ids = True
            self.warnings.append(
                "Its ways have points but no node ids, so roads are joined where their points coincide. "
                "Ask Overpass for 'out body geom' to get the ids, which restrictions need."
            )

    def _finish_block(self, object_type: int) -> None:
        self._blocks[object_type].append(self._filling[object_type].block())
        self._filling[object_type] = _Columns()


class _Columns:
    def __init__(self) -> None:
        self._strings: dict[str, int] = {}
        self.ids = array("q")
        self._versions = array("i")
        self._deleted = array("B")
        self._places = array("i")
        self._tag_counts = array("i")
        self._tags = array("i")
        self._member_counts = array("i")
        self._members = array("q")
        self._member_places = array("i")
        self._member_types = array("B")
        self._roles = array("i")

    def _number(self, text: str) -> int:
        return self._strings.setdefault(text, len(self._strings))

    def add(self, element: Element) -> None:
        self.ids.append(element.id)
        self._versions.append(element.version)
        self._deleted.append(element.deleted)
        self._tag_counts.append(len(element.tags))
        for tag in element.tags.items():
            self._tags.extend(map(self._number, tag))
        members_before = len(self._members)
        if element.type == NODE:
            self._places.extend(element.place)
        elif element.type == WAY:
            for node_id, place in element.nodes:
                self._members.append(node_id or 0)
                self._member_places.extend(place)
        else:
            for member_type, member_id, role in element.members:
                self._member_types.append(member_type)
                self._members.append(member_id)
                self._roles.append(self._number(role))
        self._member_counts.append(len(self._members) - members_before)

    def block(self) -> Block:
        tags = np.array(self._tags, np.int32)
        objects = Objects(
            np.array(self.ids, np.int64),
            np.array(self._versions, np.int32),
            np.array(self._deleted, bool),
            offsets(np.array(self._tag_counts)),
            tags[::2],
            tags[1::2],
            offsets(np.array(self._member_counts)),
            np.array(self._members, np.int64),
            np.array(self._member_types, np.uint8),
            np.array(self._roles, np.int32),
            np.array(self._member_places, np.int32).reshape(-1, 2),
            np.array(self._places, np.int32).reshape(-1, 2),
        )
        return Block(objects, list(self._strings))
