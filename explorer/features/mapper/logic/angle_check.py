"""Whether a restriction's sign fits the shape of its members."""

from collections.abc import Iterator

import numpy as np

from explorer.features.mapper.logic.traffic import Traffic
from explorer.graph.graph import Graph
from explorer.graph.source.mapped import Restriction
from explorer.graph.space.geometry import step_lengths
from explorer.model.rules.angles import move_lines, turning

DIRECTIONS = ("left_turn", "right_turn", "straight_on", "u_turn")
_MOST_FOR_STRAIGHT = 60
_LEAST_FOR_A_U_TURN = 80
_LEAST_FOR_A_SIDE = 20
# Beyond this a turn is a reversal, which may be drawn to either side.
_MOST_FOR_A_SIDE = 160
_REACHES = (1.0, 15.0, 50.0)  # metres; a sign is doubted only if it is wrong over all of them
_SHORT_METRES = 20  # such a member may be only the last bend of the turn


def angle_fault(graph: Graph, traffic: Traffic, restriction: Restriction) -> str:
    """Returns how the members contradict the sign, or "" if they do not."""
    direction = restriction.value.partition("_")[2]
    if direction not in DIRECTIONS or len(restriction.moves) != 1 or not graph.lonlat:
        return ""
    move = restriction.moves[0]
    if not (lines := move_lines(graph, move)):
        return ""
    if len(lines) == 2 and np.array_equal(lines[0], lines[1][::-1]):
        return "" if direction == "u_turn" else "its members make a U-turn on one way"
    degrees = turning(lines)
    angles = [
        turning(each, reach)
        for each in (lines, *_with_lead_in(graph, traffic, move, lines))
        for reach in _REACHES
    ]
    if all(_contradicts(direction, each) for each in angles):
        return f"its members turn {abs(degrees):.0f}° to the {'left' if degrees > 0 else 'right'}"
    side = {"left_turn": 1, "right_turn": -1}.get(direction)
    if side and all(abs(each) < _LEAST_FOR_A_SIDE for each in angles):
        others = [side * (each - degrees) for each in _other_exits(graph, traffic, move)]
        is_branch = any(-_MOST_FOR_STRAIGHT < each < 0 for each in others)
        has_real_turn = any(_LEAST_FOR_A_SIDE < each < _MOST_FOR_A_SIDE for each in others)
        # "Only right" is also the sign for joining a road, where nothing lies further right.
        if has_real_turn or not (is_branch or restriction.value.startswith("only_")):
            return "its members run straight on"
    return ""


def _contradicts(direction: str, degrees: float) -> bool:
    if direction == "straight_on":
        return abs(degrees) > _MOST_FOR_STRAIGHT
    if direction == "u_turn":
        return abs(degrees) < _LEAST_FOR_A_U_TURN
    to_the_wrong_side = -degrees if direction == "left_turn" else degrees
    return _LEAST_FOR_A_SIDE < to_the_wrong_side < _MOST_FOR_A_SIDE


def _with_lead_in(
    graph: Graph, traffic: Traffic, move: tuple[int, ...], lines: list[np.ndarray]
) -> Iterator[list[np.ndarray]]:
    """Yields the move's lines after the one road that leads to it, if its approach is short."""
    if step_lengths(graph, lines[0]).sum() < _SHORT_METRES:
        before = traffic.usable(traffic.approaches(move[0]))
        if len(before) == 1 and (longer := move_lines(graph, (*before, *move))):
            yield longer


def _other_exits(graph: Graph, traffic: Traffic, move: tuple[int, ...]) -> Iterator[float]:
    """Yields the degrees to the left of each move that differs from this one in its exit."""
    for other in traffic.usable(traffic.exits(move[-2])):
        if other != move[-1] and (lines := move_lines(graph, (*move[:-1], other))):
            yield turning(lines)
