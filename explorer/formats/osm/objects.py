"""OSM objects in columns: what every form of file is read into."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import repeat
from typing import NamedTuple, Protocol

import numpy as np

from explorer.graph.arrays import offsets, owners, select_lists
from explorer.graph.source.profile import Box

NODE, WAY, RELATION = range(3)
TYPES = ("node", "way", "relation")
UNITS_A_DEGREE = 1e7
UNPLACED = 2**31 - 1  # both coordinates of a node whose place the file does not give


class Objects(NamedTuple):
    """Objects of one type. Keys, values and roles are indices into a list of strings.

    A way's members are its nodes. A column that does not apply to the type is empty.
    """

    ids: np.ndarray = np.zeros(0, np.int64)
    versions: np.ndarray = np.zeros(0, np.int32)
    deleted: np.ndarray = np.zeros(0, bool)
    first_tag: np.ndarray = np.zeros(1, np.int32)
    keys: np.ndarray = np.zeros(0, np.int32)
    values: np.ndarray = np.zeros(0, np.int32)
    first_member: np.ndarray = np.zeros(1, np.int32)
    members: np.ndarray = np.zeros(0, np.int64)
    member_types: np.ndarray = np.zeros(0, np.uint8)
    roles: np.ndarray = np.zeros(0, np.int32)
    member_places: np.ndarray = np.zeros((0, 2), np.int32)
    places: np.ndarray = np.zeros((0, 2), np.int32)

    @property
    def size(self) -> int:
        return len(self.ids)

    def row(self, object_id: int) -> int | None:
        """The row of the object with this id. The objects must be sorted by id."""
        return find(self.ids, object_id)

    def tags(self, row: int, strings: Sequence[str]) -> dict[str, str]:
        own = slice(self.first_tag[row], self.first_tag[row + 1])
        pairs = zip(self.keys[own].tolist(), self.values[own].tolist(), strict=True)
        return {strings[key]: strings[value] for key, value in pairs}

    def members_of(self, row: int) -> slice:
        return slice(self.first_member[row], self.first_member[row + 1])

    def position(self, row: int, of_node: int | None = None) -> tuple[float, float] | None:
        """A node's position. For a way, that of its node `of_node`, else of its first node that has one."""
        places = self.places[row : row + 1] if len(self.places) else self.member_places[self.members_of(row)]
        if of_node is not None:
            places = places[self.members[self.members_of(row)] == of_node]
        placed = ((x / UNITS_A_DEGREE, y / UNITS_A_DEGREE) for x, y in places.tolist() if x != UNPLACED)
        return next(placed, None)

    def with_member(self, is_wanted: np.ndarray) -> np.ndarray:
        """For each object, whether any of its members is marked."""
        marked_before = offsets(is_wanted)
        return np.diff(marked_before[self.first_member]) > 0

    def select(self, rows: np.ndarray) -> "Objects":
        first_tag, tags = select_lists(self.first_tag, rows)
        first_member, members = select_lists(self.first_member, rows)

        def taken(column: np.ndarray, chosen: np.ndarray) -> np.ndarray:
            return column.take(chosen, axis=0) if len(column) else column

        return Objects(
            self.ids[rows],
            self.versions[rows],
            self.deleted[rows],
            first_tag,
            self.keys[tags],
            self.values[tags],
            first_member,
            self.members[members],
            taken(self.member_types, members),
            taken(self.roles, members),
            taken(self.member_places, members),
            taken(self.places, rows),
        )

    def without_tags(self) -> "Objects":
        none = Objects()
        return self._replace(first_tag=np.zeros(self.size + 1, np.int32), keys=none.keys, values=none.values)

    def without_members(self) -> "Objects":
        return Objects(*self[:6], first_member=np.zeros(self.size + 1, np.int32), places=self.places)


def joined(parts: Sequence[Objects]) -> Objects:
    if any(len(part.member_places) for part in parts):
        parts = [
            part if len(part.member_places) else part._replace(member_places=nowhere(len(part.members)))
            for part in parts
        ]

    def column(name: str) -> np.ndarray:
        pieces = [getattr(part, name) for part in (Objects(), *parts)]
        if name.startswith("first_"):
            return offsets(np.concatenate([np.diff(piece) for piece in pieces]))
        return np.concatenate(pieces)

    return Objects(*map(column, Objects._fields))


def nowhere(count: int) -> np.ndarray:
    return np.full((count, 2), UNPLACED, np.int32)


def degrees(places: np.ndarray) -> np.ndarray:
    """Longitude and latitude; NaN where there is no place."""
    points = places / UNITS_A_DEGREE
    points[places[:, 0] == UNPLACED] = np.nan
    return points


def in_box(places: np.ndarray, box: Box) -> np.ndarray:
    west, south, east, north = (round(edge * UNITS_A_DEGREE) for edge in box)
    x, y = places.T
    between = (x >= west) & (x <= east) if west < east else (x >= west) | (x <= east)
    return between & (y >= south) & (y <= north)


def distinct(values: np.ndarray) -> np.ndarray:
    """As `np.unique`, but faster and without holding the GIL."""
    values = np.sort(values)
    return values[starts_of_runs(values)]


def starts_of_runs(values: np.ndarray) -> np.ndarray:
    """Whether each value differs from the one before it."""
    differs = np.ones(len(values), bool)
    differs[1:] = values[1:] != values[:-1]
    return differs


def find(sorted_ids: np.ndarray, wanted: int) -> int | None:
    at = int(sorted_ids.searchsorted(wanted)) if abs(wanted) < 2**63 else len(sorted_ids)
    return at if at < len(sorted_ids) and sorted_ids[at] == wanted else None


def find_all(sorted_ids: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """The index of each wanted id, or -1."""
    if not len(sorted_ids):
        return np.full(len(wanted), -1)
    ranks = sorted_ids[:-1].searchsorted(wanted)
    ranks[sorted_ids[ranks] != wanted] = -1
    return ranks


class Block(NamedTuple):
    """Some thousand objects of one type, with the strings that they use."""

    objects: Objects
    strings: Sequence[str]

    def with_key(self, is_wanted: Callable[[str], object]) -> np.ndarray:
        """For each object, whether it has such a key."""
        wanted = np.zeros(len(self.strings), bool)
        used = distinct(self.objects.keys)
        wanted[used] = [bool(is_wanted(self.strings[key])) for key in used.tolist()]
        return np.diff(offsets(wanted[self.objects.keys])[self.objects.first_tag]) > 0

    def classify(self, rules: Mapping[str, Mapping[str, int]]) -> np.ndarray:
        """For each object, `rules[key][value]` of its tags, or 0. The value "*" stands for all others.

        Among several keys that match, the one that is listed first decides.
        """
        objects = self.objects
        classes = np.zeros(objects.size, np.uint8)
        numbers = {key: number for number, key in enumerate(rules)}
        rule_of_string = np.fromiter(map(numbers.get, self.strings, repeat(-1)), np.int8, len(self.strings))
        rule_of_tag = rule_of_string[objects.keys]
        owner = owners(objects.first_tag)
        for key, by_value in reversed(list(rules.items())):
            tags = np.flatnonzero(rule_of_tag == numbers[key])
            values = objects.values[tags]
            used = distinct(values)
            class_of_value = np.zeros(len(self.strings), np.uint8)
            other = by_value.get("*", 0)
            class_of_value[used] = [by_value.get(self.strings[v].strip(), other) for v in used.tolist()]
            found = class_of_value[values]
            classes[owner[tags[found > 0]]] = found[found > 0]
        return classes


class OsmFile(Protocol):
    """A file that can be gone through several times, a block at a time."""

    warnings: list[str]

    @property
    def box(self) -> Box | None:
        """What the file says that it covers."""

    def blocks(self, object_type: int) -> Iterator[tuple[Block, float]]:
        """The blocks of one type, each with the share of the pass that is done."""
