"""GPR's lines for what a map shows besides the graph: background, barred roads, restrictions, layout."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from explorer.formats.gpr.outlines import Outlines, outline_texts
from explorer.formats.gpr.own_lines import OwnLines, own_lines
from explorer.formats.gpr.words import Words, exact, quoted
from explorer.graph.arrays import among, offsets, select_lists
from explorer.graph.draft import coordinate_range
from explorer.graph.graph import Graph
from explorer.graph.source.background import (
    AREA_KINDS,
    LINE_KINDS,
    PLACE_KINDS,
    Areas,
    Background,
    Lines,
    places_of,
)
from explorer.graph.source.mapped import ClosedEdges, Closure, Member, Recorded, Restriction, RoadLayout
from explorer.support.errors import LineError
from explorer.support.progress import Progress

KEYS = (
    "area",
    "line",
    "place",
    "barred",
    "restriction",
    "roundabout",
    "link",
    "tunnel",
    "traffic",
    "turning",
    "own",
)
_MEMBER_TYPES = ("node", "way", "relation")
_RESTRICTION_PARTS = ("@", "version", "tag", *_MEMBER_TYPES, "move", "bans", "lifted", "fault", "hitch")
_HOLE = re.compile(r"hole\s+", re.IGNORECASE)
_AFTER_POINTS = "expected points as 'X Y; X Y' or 'X Y by DX DY DX DY'"
_BATCH = 2000
_IDS_A_LINE = 12


class MapLines:
    """Collects what the lines of `KEYS` say as they are read."""

    def __init__(self) -> None:
        self._area_kinds: list[int] = []
        self._ring_counts: list[int] = []
        self._rings = Outlines()
        self._line_kinds: list[int] = []
        self._lines = Outlines()
        self._places: list[tuple[str, str, tuple[float, float], int]] = []
        self._positions: list[tuple[int, tuple[float, float]]] = []  # with their lines, to check at the end
        self._closures: dict[Closure, int] = {}
        self._barred: dict[int, int] = {}  # from edge id to closure
        self._barred_lines = Outlines()
        self._restrictions: dict[int, Restriction] = {}
        self._listed_edges: dict[str, set[int]] = {"roundabout": set(), "link": set(), "tunnel": set()}
        self._keeps_left = False
        self._own = OwnLines()
        self._turning_places: set[int] = set()

    def read(self, key: str, words: Words) -> None:
        if key == "area":
            self._read_area(words)
        elif key == "line":
            self._line_kinds.append(LINE_KINDS.index(words.choice(LINE_KINDS)))
            self._lines.read(words)
        elif key == "place":
            self._read_place(words)
        elif key == "barred":
            self._read_barred(words)
        elif key == "own":
            self._own.read(words)
        elif key == "traffic":
            self._keeps_left = words.choice(("left", "right")) == "left"
            words.end()
        elif key == "turning":
            while not words.done:
                self._turning_places.add(words.integer("n"))
        elif key in self._listed_edges:
            while not words.done:
                self._listed_edges[key].add(words.integer("e"))
        else:
            self._read_restriction(words)
        words.end(_AFTER_POINTS)

    def _read_area(self, words: Words) -> None:
        self._area_kinds.append(AREA_KINDS.index(words.choice(AREA_KINDS)))
        self._rings.read(words)
        self._ring_counts.append(1)
        while words.take(_HOLE):
            self._rings.read(words)
            self._ring_counts[-1] += 1

    def _read_position(self, words: Words) -> tuple[float, float]:
        self._positions.append((words.line, position := words.point()))
        return position

    def _read_place(self, words: Words) -> None:
        kind = words.choice(PLACE_KINDS)
        name = words.text()
        words.choice(["@"])
        position = self._read_position(words)
        population = 0
        if not words.done:
            words.choice(["population"])
            population = max(words.integer(), 0)
            words.end()
        self._places.append((kind, name, position, population))

    def _read_barred(self, words: Words) -> None:
        edge = words.integer("e")
        if edge in self._barred:
            raise LineError(words.line, f"the barred road e{edge} is defined twice")
        closure = Closure(words.text(), words.text(), words.text())
        self._barred[edge] = self._closures.setdefault(closure, len(self._closures))
        self._barred_lines.read(words)

    def _read_restriction(self, words: Words) -> None:
        relation = words.integer()
        if relation in self._restrictions:
            raise LineError(words.line, f"the restriction {relation} is defined twice")
        found = Restriction(relation, 0, {}, (), words.text(), "", "", (), (), None)
        members = []
        runs: dict[str, list[tuple[int, ...]]] = {"move": [], "bans": []}
        while not words.done:
            part = words.choice(_RESTRICTION_PARTS)
            if part == "@":
                found = found._replace(position=self._read_position(words))
            elif part == "version":
                found = found._replace(version=words.integer())
            elif part == "tag":
                key = words.text()
                found.tags[key] = words.text()
            elif part in _MEMBER_TYPES:
                members.append(Member(part, words.integer(), words.text()))
            elif part in runs:
                runs[part].append(tuple(iter(lambda: words.optional_integer("e"), None)))
            elif part == "lifted":
                found = found._replace(why_not=words.text())
            elif part == "fault":
                found = found._replace(fault=words.text())
            else:
                found = found._replace(hitch=words.text())
        self._restrictions[relation] = found._replace(
            members=tuple(members), moves=tuple(runs["move"]), banned=tuple(runs["bans"])
        )

    def draft_fields(self, lonlat: bool) -> dict[str, Any]:
        bound, rule = coordinate_range(lonlat)
        for line, (x, y) in self._positions:
            if abs(x) > bound[0] or abs(y) > bound[1]:
                raise LineError(line, f"the coordinates {rule}")
        first_ring = offsets(np.array(self._ring_counts, int))
        areas = Areas(np.array(self._area_kinds, np.uint8), first_ring, *self._rings.arrays(lonlat))
        lines = Lines(np.array(self._line_kinds, np.uint8), *self._lines.arrays(lonlat))
        roundabouts, links, tunnels = (np.array(sorted(ids), np.int64) for ids in self._listed_edges.values())
        layout = RoadLayout(roundabouts, links, tunnels, self._keeps_left)
        return {
            "background": Background(areas, lines, places_of(self._places)),
            "recorded": Recorded(self._restrictions, self._closed_edges(lonlat), layout),
            **self._own.draft_fields(),
            "turning_places": np.array(sorted(self._turning_places), np.int64),
        }

    def _closed_edges(self, lonlat: bool) -> ClosedEdges:
        ids = np.array(list(self._barred), np.int64)
        closure = np.array(list(self._barred.values()), np.int32)
        first, points = self._barred_lines.arrays(lonlat)
        closed = ClosedEdges(ids, np.zeros(len(ids), bool), closure, tuple(self._closures), first, points)
        return _selected(closed, np.argsort(ids))


def _selected(closed: ClosedEdges, rows: np.ndarray) -> ClosedEdges:
    first, points = select_lists(closed.first, rows)
    return ClosedEdges(
        closed.edge_ids[rows],
        closed.reverse_is_open[rows],
        closed.closure[rows],
        closed.closures,
        first,
        closed.points[points],
    )


def map_lines(graph: Graph, progress: Progress) -> Iterator[str]:
    """The graph's map lines, joined in batches."""
    lines = _map_lines(graph)
    while batch := "".join(islice(lines, _BATCH)):
        progress("Writing the background", None)
        yield batch


def _map_lines(graph: Graph) -> Iterator[str]:
    yield from own_lines(graph)
    yield from map(_restriction_line, graph.restrictions.values())
    yield from _barred_lines(graph.closed_roads)
    yield from _layout_lines(graph.road_layout)
    yield from _id_lines("turning", "n", graph.turning_places)
    areas, lines, places = graph.background
    for kind, position, population, name in zip(*(c.tolist() for c in places[:3]), places.names, strict=True):
        size = f" population {population}" if population else ""
        yield f"place: {PLACE_KINDS[kind]} {quoted(name)} @ {exact(position[0])} {exact(position[1])}{size}\n"
    for kind, points in zip(lines.kind.tolist(), outline_texts(lines.first_point, lines.points), strict=True):
        if points:
            yield f"line: {LINE_KINDS[kind]} {points}\n"
    rings = outline_texts(areas.first_point, areas.points)
    for kind, count in zip(areas.kind.tolist(), np.diff(areas.first_ring).tolist(), strict=True):
        if points := " hole ".join(filter(None, islice(rings, count))):
            yield f"area: {AREA_KINDS[kind]} {points}\n"


def _layout_lines(layout: RoadLayout) -> Iterator[str]:
    if layout.keeps_left:
        yield "traffic: left\n"
    yield from _id_lines("roundabout", "e", layout.roundabouts)
    yield from _id_lines("link", "e", layout.links)
    yield from _id_lines("tunnel", "e", layout.tunnels)


def _id_lines(key: str, letter: str, ids: np.ndarray) -> Iterator[str]:
    for start in range(0, len(ids), _IDS_A_LINE):
        yield f"{key}:{''.join(f' {letter}{each}' for each in ids[start : start + _IDS_A_LINE].tolist())}\n"


def _barred_lines(closed: ClosedEdges) -> Iterator[str]:
    """One line for a road that is closed both ways. The wrong way of a one-way is not drawn."""
    ids = closed.edge_ids
    repeats_its_reverse = (ids % 2 == 0) & among(ids - 1, ids)
    closed = _selected(closed, np.flatnonzero(~closed.reverse_is_open & ~repeats_its_reverse))
    reasons = [" ".join(map(quoted, closure)) for closure in closed.closures]
    outlines = outline_texts(closed.first, closed.points)
    rows = zip(closed.edge_ids.tolist(), closed.closure.tolist(), outlines, strict=True)
    for edge, closure, points in rows:
        if points:
            yield f"barred: e{edge} {reasons[closure]} {points}\n"


def _restriction_line(restriction: Restriction) -> str:
    parts = [f"restriction: {restriction.id} {quoted(restriction.value)}"]
    if restriction.position:
        parts.append("@ {} {}".format(*(exact(float(value)) for value in restriction.position)))
    if restriction.version:
        parts.append(f"version {restriction.version}")
    parts += [f"tag {quoted(key)} {quoted(value)}" for key, value in restriction.tags.items()]
    parts += [f"{member.type} {member.ref} {quoted(member.role)}" for member in restriction.members]
    for word, runs in (("move", restriction.moves), ("bans", restriction.banned)):
        parts += [word + "".join(f" e{edge}" for edge in run) for run in runs]
    if restriction.why_not:
        parts.append(f"lifted {quoted(restriction.why_not)}")
    if restriction.fault:
        parts.append(f"fault {quoted(restriction.fault)}")
    if restriction.hitch:
        parts.append(f"hitch {quoted(restriction.hitch)}")
    return " ".join(parts) + "\n"
