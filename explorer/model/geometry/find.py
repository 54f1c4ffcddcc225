"""What a typed text means on the map: an id, coordinates, a town, a point of interest or a street."""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from explorer.engine.locating import location_at
from explorer.engine.nearest import edges_near
from explorer.engine.trip import Place
from explorer.graph.graph import Graph
from explorer.graph.names import folded
from explorer.graph.source.background import PLACE_KINDS
from explorer.graph.source.mapped import POI_KINDS, Poi
from explorer.graph.space.geometry import compass_point
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.coordinates import readings
from explorer.model.geometry.places import dropped_pin, place_of_node
from explorer.support.limits import LARGEST_ID
from explorer.support.memo import memo
from explorer.support.text import distance

_MATCHES = 30
_NAMESAKES = 400
_GUESSES = 3  # at typos, ahead of the names that only hold the text in the middle of a word
_LEAST_LIKENESS = 75  # of 100: about one wrong letter in four
_GAP_METRES = 200.0  # pieces of one name this close are one street: two carriageways, or across a square
_LABEL, _PLACE, _POI, _STREET, _NUMBER = range(5)  # in the order of the matches
# How much of the map to show around a place, in metres.
_PLACE_RADIUS = {"city": 4000, "island": 4000, "town": 1500, "village": 800, "suburb": 800}
_POI_RADIUS = 200


class Match(NamedTuple):
    title: str
    detail: str
    point: np.ndarray  # in the plane: where a pin or a mark goes
    outline: np.ndarray  # the points to bring into view
    edges: tuple[int, ...] = ()
    node: int | None = None


class _Meaning(NamedTuple):
    kind: int  # _LABEL, _PLACE and so on
    rank: int  # within its kind: a city before a hamlet, an airport before a museum
    which: int  # a node's id, or an index into the places, points of interest, streets or road numbers


class _NameIndex(NamedTuple):
    folded: list[str]
    meanings: list[_Meaning]


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", folded(text)))


def find(graph: Graph, atlas: Atlas, text: str) -> list[Match]:
    """Returns what the text may mean, the best match first."""
    matches = [*_by_id(graph, atlas, text), *_by_coordinates(graph, atlas, text)]
    by_name = _by_name(graph, atlas, _words(text[:200]), guess=not matches and "," not in text)
    matches += islice(by_name, _MATCHES)
    return matches or _by_address(graph, atlas, text[:200])


def _by_address(graph: Graph, atlas: Atlas, text: str) -> list[Match]:
    """Returns the matches for "street, town": the streets of that name, the nearest to the town first."""
    name, comma, town = text.partition(",")
    streets = _by_name(graph, atlas, _words(name), guess=True) if comma else iter(())
    found = list(islice(streets, _NAMESAKES))
    if found and (place := next(_by_name(graph, atlas, _words(town), guess=True), None)):
        best_title = min(found, key=lambda match: _words(match.title) != _words(name)).title
        found.sort(key=lambda match: (match.title != best_title, math.dist(match.point, place.point)))
    return found[:_MATCHES]


def pin_place(graph: Graph, atlas: Atlas, match: Match) -> Place:
    """Returns where a match's pin goes. A street's stands on that street, even in a tunnel."""
    if match.node is not None:
        return place_of_node(graph, match.node)
    if atlas.is_diagram or not graph.has_coordinates:
        return place_of_node(graph, atlas.nearest_node(match.point))
    x, y = atlas.projection.unproject(match.point).tolist()
    if not match.edges:
        return Place(point=(x, y))
    elsewhere = np.ones(graph.edge_count, bool)
    elsewhere[list(match.edges)] = False
    near = next(edges_near(graph, x, y, elsewhere), None)
    return dropped_pin(graph, (x, y), location_at(graph, near)) if near else Place(point=(x, y))


def _node_match(atlas: Atlas, node: int, title: str, detail: str) -> Match:
    return Match(title, detail, atlas.position[node], atlas.position[[node]], node=node)


def _road_match(atlas: Atlas, edges: np.ndarray, title: str, detail: str) -> Match:
    ends = atlas.position[np.concatenate([atlas.network.tail[edges], atlas.network.head[edges]])]
    middles = (ends[: len(edges)] + ends[len(edges) :]) / 2
    line = atlas.line_of([edges[np.hypot(*(middles - middles.mean(axis=0)).T).argmin()]])
    point = (line[(len(line) - 1) // 2] + line[(len(line) + 1) // 2]) / 2
    return Match(title, detail, point, np.vstack([ends, line]), tuple(edges.tolist()))


def _by_own_id(graph: Graph, atlas: Atlas, text: str) -> Iterator[Match]:
    for node in map(graph.find_node, graph.own_nodes.find(text)):
        if node is not None:
            yield _node_match(atlas, node, text, graph.node_label(node) or "node")
    if edges := [edge for edge in map(graph.find_edge, graph.own_edges.find(text)) if edge is not None]:
        yield _road_match(atlas, np.array(edges[:1]), text, graph.street_name(edges[0]) or "edge")


def _by_id(graph: Graph, atlas: Atlas, text: str) -> Iterator[Match]:
    own = list(_by_own_id(graph, atlas, text.strip()))
    yield from own
    typed = re.fullmatch(r"([ne]?)(-?[0-9]{1,19})", text.strip().lower())
    if own or typed is None or abs(wanted := int(typed[2])) > LARGEST_ID:
        return
    if typed[1] != "e":
        if (node := graph.find_node(wanted)) is not None:
            yield _node_match(atlas, node, graph.node_name(node), graph.node_label(node) or "node")
        for edge, bend in graph.find_bends(wanted)[:1]:
            point = atlas.projection.project(graph.shape(edge)[bend])
            street = graph.street_name(edge) or graph.edge_name(edge)
            yield Match(f"n{wanted}", f"point of {street}", point, point[None])
    if typed[1] != "n" and (found := graph.find_edge(wanted)) is not None:
        yield _road_match(atlas, np.array([found]), f"e{wanted}", graph.street_name(found) or "edge")


def _by_coordinates(graph: Graph, atlas: Atlas, text: str) -> Iterator[Match]:
    """Yields the readings that lie on the map, or else the nearest one, marked as outside."""
    found = []
    for x, y in readings(text) if graph.has_coordinates else []:
        if graph.lonlat and (abs(x) > 180 or abs(y) > 90):
            continue
        point = atlas.projection.project(np.array([x, y]))
        gap = float(np.hypot(*(point - point.clip(*atlas.bounds))))
        title = f"{x:.10g}, {y:.10g}"
        if graph.lonlat:
            title = f"{abs(y):.8g}° {'NS'[y < 0]}, {abs(x):.8g}° {'EW'[x < 0]}"
        outline = np.array([point, point.clip(*atlas.bounds)])
        found.append((gap, Match(title, "outside this map" if gap else "coordinates", point, outline)))
    found.sort(key=lambda entry: entry[0])
    return (match for rank, (gap, match) in enumerate(found) if not rank or not gap)


def _pois(graph: Graph) -> tuple[Poi, ...]:
    return graph.mapped.pois if graph.mapped else ()


@memo
def _names(graph: Graph) -> _NameIndex:
    names = _NameIndex([], [])

    def add(name: str, kind: int, which: int, rank: int = 0) -> None:
        if name:
            names.folded.append(_words(name))
            names.meanings.append(_Meaning(kind, rank, which))

    for node_id, label in graph.labels.items():
        add(label, _LABEL, node_id)
    for which, name in enumerate(graph.background.places.names):
        add(name, _PLACE, which, graph.background.places.kind.item(which))
    for which, poi in enumerate(_pois(graph)):
        for name in (*poi.names, f"{poi.names[0]} {poi.kind}"):  # people type "Linate airport"
            add(name, _POI, which, POI_KINDS.index(poi.kind))
    numbers = set(graph.road_numbers)  # a road without a name goes by its number, and is listed once
    for which, name in enumerate(graph.street_names):
        if name not in numbers:
            add(name, _STREET, which)
    for which, name in enumerate(graph.road_numbers):
        add(name, _NUMBER, which)
    return names


def _starts_words(name: str, wanted: str) -> bool:
    return all(f" {word}" in f" {name}" for word in wanted.split()) or name == wanted.replace(" ", "")


def _containing(names: _NameIndex, wanted: str) -> list[int]:
    """Returns the names that hold every typed word: towns, then points of interest, then streets.

    Names that hold a word only in the middle of one of their own come after all others.
    """
    words = wanted.split()
    longest = max(words, key=len)
    joined = "".join(words)
    hits = [
        at
        for at, name in enumerate(names.folded)
        if (longest in name and all(word in name for word in words)) or name.replace(" ", "") == joined
    ]

    def rank(at: int) -> tuple:
        name = f" {names.folded[at]} "
        is_whole = name.replace(" ", "") == joined
        has_phrase = f" {wanted} " in name
        starts = is_whole or _starts_words(name, wanted)
        kind, rank_in_kind, _ = names.meanings[at]
        # The street "Via Roma", typed in full, comes before the museum "Via Romagnosi".
        is_complete = is_whole or (has_phrase and kind <= _POI)
        group = (not starts, kind > _PLACE, not is_complete, kind)
        return *group, not is_whole, not has_phrase, rank_in_kind, len(name), name

    return sorted(hits, key=rank)


def _resembling(names: _NameIndex, wanted: str) -> list[int]:
    """Returns the names that hold the text but for a few wrong, missing or swapped letters."""
    from rapidfuzz import fuzz, process
    from rapidfuzz.distance import OSA

    def likeness(name: str) -> float:
        words = name.split()
        count = wanted.count(" ") + 1
        parts = [name, *(" ".join(words[at : at + count]) for at in range(len(words)))]
        parts += [part[: len(wanted)] for part in parts if len(wanted) > 5]  # still being typed
        return 100 * max(OSA.normalized_similarity(wanted, part) for part in parts)

    def rank(at: int) -> tuple[float, int, int, int]:
        name = names.folded[at]
        return -likeness(name), names.meanings[at].kind, abs(len(name) - len(wanted)), at

    # cdist frees the GIL.
    rough = process.cdist([wanted], names.folded, scorer=fuzz.partial_ratio, score_cutoff=60)[0]
    candidates = np.argsort(-rough, kind="stable")[: min(np.count_nonzero(rough), 2000)].tolist()
    scored = sorted(map(rank, candidates))
    return [at for score, *_, at in scored if -score >= max(_LEAST_LIKENESS, -scored[0][0] - 10)]


def _by_name(graph: Graph, atlas: Atlas, wanted: str, guess: bool) -> Iterator[Match]:
    if not wanted:
        return
    names = _names(graph)
    hits = _containing(names, wanted)
    is_exact = hits and _starts_words(names.folded[hits[0]], wanted)
    if guess and not is_exact and len(wanted) > 3 and names.folded:
        alike = _resembling(names, wanted)
        hits = [*alike[:_GUESSES], *hits, *alike]
    network, places = graph.network, graph.background.places
    for kind, _, which in dict.fromkeys(names.meanings[at] for at in hits):
        if kind == _LABEL and (node := graph.find_node(which)) is not None:
            yield _node_match(atlas, node, graph.labels[which], graph.node_name(node))
        elif kind == _PLACE:
            point = atlas.projection.project(places.position[which])
            place_kind = PLACE_KINDS[places.kind[which]]
            radius = _PLACE_RADIUS.get(place_kind, 400) * graph.lonlat
            yield Match(places.names[which], place_kind, point, np.array([point - radius, point + radius]))
        elif kind == _POI:
            yield _poi_match(graph, atlas, _pois(graph)[which])
        elif kind == _STREET:
            yield from _streets(graph, atlas, which)
        elif kind == _NUMBER and len(edges := np.flatnonzero(network.road_number == which)):
            yield _road_match(atlas, edges, graph.road_numbers[which], "road")


def _poi_match(graph: Graph, atlas: Atlas, poi: Poi) -> Match:
    """Returns its match. The detail is its kind, and where it lies if others of that kind share its name."""
    point = atlas.projection.project(np.array(poi.position))
    corners = atlas.projection.project(np.reshape(poi.box, (2, 2)))
    detail = poi.kind
    if sum(other.kind == poi.kind and other.names[0] == poi.names[0] for other in _pois(graph)) > 1:
        detail += f" {_whereabouts(graph, atlas, point, exact=True)}"
    return Match(poi.names[0], detail, point, np.vstack([corners, point - _POI_RADIUS, point + _POI_RADIUS]))


def _streets(graph: Graph, atlas: Atlas, street: int) -> Iterator[Match]:
    """Yields each separate street of this name, the largest first."""
    edges = np.flatnonzero(graph.network.street == street)
    if not len(edges):
        return
    piece = _pieces(atlas, edges, _GAP_METRES if graph.lonlat else 2 * atlas.typical_length)
    sizes = np.bincount(piece)
    used = set()
    for number in np.argsort(-sizes, kind="stable"):
        match = _road_match(atlas, edges[piece == number], graph.street_names[street], "")
        where = _whereabouts(graph, atlas, match.point, exact=False)
        if where in used or (not where and len(sizes) > 1):
            where = _whereabouts(graph, atlas, match.point, exact=True)
        used.add(where)
        yield match._replace(detail=f"street {where}".strip())


def _pieces(atlas: Atlas, edges: np.ndarray, gap: float) -> np.ndarray:
    """Returns a number for each edge, the same for those that touch or nearly do."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    ends = atlas.position[np.concatenate([atlas.network.tail[edges], atlas.network.head[edges]])]
    # One point a cell, or a name that a whole town shares would make millions of pairs.
    cells, cell_of = np.unique(np.round(4 * ends / gap), axis=0, return_inverse=True)
    cell_of = cell_of.reshape(2, -1)
    links = np.hstack([KDTree(cells).query_pairs(4, output_type="ndarray").T, cell_of])
    touching = coo_array((np.ones(links.shape[1], bool), tuple(links)), shape=(len(cells), len(cells)))
    return connected_components(touching, directed=False)[1][cell_of[0]]


def _whereabouts(graph: Graph, atlas: Atlas, point: np.ndarray, exact: bool) -> str:
    """Returns "near Town", or if `exact` "2 km east of Town", or of the map's middle if it has no town."""
    places = graph.background.places
    settlements = np.flatnonzero(places.kind <= PLACE_KINDS.index("suburb"))
    origin = atlas.bounds.mean(axis=0)
    name = "the middle"
    if len(settlements):
        spots = atlas.projection.project(places.position[settlements])
        nearest = np.hypot(*(spots - point).T).argmin()
        origin = spots[nearest]
        name = places.names[settlements[nearest]]
    if not exact:
        return f"near {name}" if len(settlements) else ""
    across, up = point - origin
    side = compass_point(math.degrees(math.atan2(up, across)))
    how_far = f"{distance(float(f'{math.hypot(across, up):.2g}'))} " * graph.lonlat
    return f"{how_far}{side} of {name}"
