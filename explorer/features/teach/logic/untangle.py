"""Places for the copies of a node, chosen so that the arcs between them can be told apart."""

from itertools import combinations

import numpy as np

from explorer.model.geometry.curves import nearest_on_segments

_BEARINGS = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_RING = np.column_stack([np.cos(_BEARINGS), np.sin(_BEARINGS)])
_SPOTS = np.concatenate([radius * _RING for radius in (0.3, 0.42, 0.56)])  # in lengths of a usual road
_ROUNDS = 3
_PUSHES = 25
_PARTINGS = 60
_STATE_GAP = 0.34
_NAME_SHAPE = np.array([0.6, 1.0])  # a name is wider than it is high
_ARC_GAP = 0.15
_STRAY_WEIGHT = 4.5  # the weight of staying near the preferred place
_NEARBY = 1.6


def untangled(home: np.ndarray, preferred: np.ndarray, movable: np.ndarray, arcs: np.ndarray) -> np.ndarray:
    """Moves each movable state to the spot around its `home` that crowds and crosses least.

    States start at their `preferred` place, which also breaks ties. `arcs` has a row (tail, head) for
    each arc. Lengths are in units of a usual road.
    """
    places = preferred.copy()
    arcs = arcs[arcs[:, 0] != arcs[:, 1]]
    for _ in range(_ROUNDS):
        for state in np.flatnonzero(movable).tolist():
            spots = home[state] + _SPOTS
            strays = np.hypot(*(spots - preferred[state]).T)
            trouble = _trouble(spots, state, places, arcs) + _STRAY_WEIGHT * strays
            places[state] = spots[trouble.argmin()]
        for pair in map(list, combinations(np.flatnonzero(movable).tolist(), 2)):
            if (home[pair[0]] == home[pair[1]]).all():  # neither can pass the other by itself
                swapped = places.copy()
                swapped[pair] = places[pair[::-1]]
                if _trouble_of(pair, swapped, preferred, arcs) < _trouble_of(pair, places, preferred, arcs):
                    places = swapped
    return places


def _trouble_of(states: list[int], places: np.ndarray, preferred: np.ndarray, arcs: np.ndarray) -> float:
    strays = np.hypot(*(places[states] - preferred[states]).T).sum()
    crowding = sum(_trouble(places[[state]], state, places, arcs).item() for state in states)
    return _STRAY_WEIGHT * strays + crowding


def _trouble(spots: np.ndarray, state: int, places: np.ndarray, arcs: np.ndarray) -> np.ndarray:
    """Returns how badly the state would crowd and cross others at each spot."""
    near = np.hypot(*(places - places[state]).T) < _NEARBY
    near[state] = False
    own = (arcs == state).any(axis=1)
    partners = arcs[own].sum(axis=1) - state
    foreign = arcs[~own & near[arcs].any(axis=1)]
    others = np.flatnonzero(near)
    starts = places[foreign[:, 0]]
    ends = places[foreign[:, 1]]

    apart = np.linalg.norm((spots[:, None] - places[others]) * _NAME_SHAPE, axis=-1)
    trouble = 12 * _closeness(apart, _STATE_GAP).sum(axis=1)
    trouble += 5 * _closeness(_gaps(spots[:, None], starts, ends), _ARC_GAP).sum(axis=1)
    for partner in partners:
        passed = places[others[others != partner]]
        trouble += 5 * _closeness(_gaps(passed, spots[:, None], places[partner]), _ARC_GAP).sum(axis=1)
        unrelated = (foreign != partner).all(axis=1)
        crossings = _cross(spots[:, None], places[partner], starts[unrelated], ends[unrelated])
        trouble += 0.6 * crossings.sum(axis=1)
        # Arcs that meet at a state need an angle between them, or their costs cannot be read.
        siblings = foreign[~unrelated].sum(axis=1) - partner
        middles = (places[siblings] + places[partner]) / 2
        trouble += 1.5 * _closeness(_gaps(middles, spots[:, None], places[partner]), _ARC_GAP).sum(axis=1)
    return trouble


def _closeness(distance: np.ndarray, enough: float) -> np.ndarray:
    return np.maximum(1 - distance / enough, 0)


def _gaps(points: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Returns the distances from points to segments."""
    return np.linalg.norm(points - nearest_on_segments(points, starts, ends), axis=-1)


def _side(start: np.ndarray, end: np.ndarray, point: np.ndarray) -> np.ndarray:
    span = end - start
    offset = point - start
    return span[..., 0] * offset[..., 1] - span[..., 1] * offset[..., 0]


def _cross(start: np.ndarray, end: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    parts_them = _side(start, end, starts) * _side(start, end, ends) < 0
    return parts_them & (_side(starts, ends, start) * _side(starts, ends, end) < 0)


def parted(places: np.ndarray, halves: np.ndarray) -> np.ndarray:
    """Pushes boxes of these half sizes apart, each pair along the axis on which it overlaps least."""
    places = places.copy()
    one, other = np.triu_indices(len(places), 1)
    for _ in range(_PARTINGS):
        offsets = places[one] - places[other]
        depths = halves[one] + halves[other] - np.abs(offsets)
        if not len(pairs := np.flatnonzero((depths > 0).all(axis=1))):
            break
        axis = depths[pairs].argmin(axis=1)
        pushes = np.where(offsets[pairs, axis] < 0, -0.55, 0.55) * depths[pairs, axis]
        np.add.at(places, (one[pairs], axis), pushes)
        np.add.at(places, (other[pairs], axis), -pushes)
    return places


def spread(places: np.ndarray, gap: float) -> np.ndarray:
    """Pushes apart what is closer than the gap. On a map, junctions may lie a few metres from each other."""
    turn = np.arange(len(places)) * 2.4  # a nudge in all directions, for states on one spot
    places = places + 0.01 * gap * np.column_stack([np.cos(turn), np.sin(turn)])
    crowded = np.linalg.norm(places[:, None] - places, axis=2) < 4 * gap
    one, other = np.nonzero(crowded & ~np.eye(len(places), dtype=bool))
    for _ in range(_PUSHES):
        offsets = places[one] - places[other]
        distances = np.maximum(np.hypot(*offsets.T), 1e-9 * gap)
        np.add.at(places, one, offsets * (0.35 * np.maximum(gap / distances - 1, 0))[:, None])
    return places
