"""From a restriction relation's members to the runs of edges that it bans."""

from collections.abc import Iterator
from itertools import pairwise

from explorer.formats.osm.extract import Relation
from explorer.formats.osm.roads import Roads
from explorer.formats.osm.tags import NotApplied, restriction_value
from explorer.support.limits import BAN_EDGES

Run = tuple[int, ...]
_ORDERS_TRIED = 10_000


def banned_runs(relation: Relation, roads: Roads) -> list[Run]:
    """Raises NotApplied for the whole relation if any part of it is broken."""
    value = restriction_value(relation.tags)
    members: dict[str, list[tuple[str, int]]] = {"from": [], "via": [], "to": []}
    for kind, number, role in dict.fromkeys(relation.members):
        if role in members:
            members[role].append((kind, number))
    for role, listed in members.items():
        if not listed:
            raise NotApplied(f"it has no '{role}' member")
        if len(listed) > 1 and role != "via" and value not in ("no_entry", "no_exit"):
            raise NotApplied(f"it has several '{role}' members")
        for kind, number in listed:
            if kind != "w" and (role != "via" or kind != "n" or len(listed) > 1):
                raise NotApplied(
                    "its 'via' is neither one node nor ways" if role == "via" else f"its '{role}' is no way"
                )
            if kind == "w" and not roads.edges_of(number):
                fault = "missing, or no road" if roads.closed.row(number) is None else "closed to cars"
                raise NotApplied(f"its '{role}' way is {fault}")
    moves = [
        _move(roads, start, members["via"], end, value == "no_u_turn")
        for _, start in members["from"]
        for _, end in members["to"]
    ]
    if value.startswith("no_"):
        return moves
    (move,) = moves
    return [
        (*move[:done], other)
        for done in range(1, len(move))
        for other in roads.exits(roads.draft.head_ids[move[done - 1]])
        if other != move[done]
    ]


def _move(roads: Roads, start: int, via: list[tuple[str, int]], end: int, uturn: bool) -> Run:
    tail, head = roads.draft.tail_ids, roads.draft.head_ids
    approaches, exits = roads.edges_of(start), roads.edges_of(end)

    def readings(middles: list[Run]) -> list[Run]:
        return [
            (approach, *middle, onward)
            for middle in middles
            for approach in approaches
            if head[approach] == tail[middle[0]]
            for onward in exits
            if tail[onward] == head[middle[-1]]
        ]

    if via[0][0] == "n":
        node = via[0][1]
        found: list[Run] = [(a, b) for a in approaches if head[a] == node for b in exits if tail[b] == node]
        if uturn and start == end:
            found = [(a, b) for a, b in found if a != b and roads.piece[a] == roads.piece[b]]
    else:
        passages = [_passages(roads, way) for _, way in via]
        if sum(len(roads.edges_of(way)) for _, way in via) > BAN_EDGES - 2 or len(via) > 100:
            raise NotApplied("its via ways are too long")
        found = readings(list(_chains(roads, passages, in_order=True)))
        found = found or readings(list(_chains(roads, passages, in_order=False)))
    if len(found) > 1:
        raise NotApplied("its members can be read in more than one way")
    if not found:
        raise NotApplied(
            "it runs against a one-way" if _touch(roads, start, via, end) else "its members do not connect"
        )
    return found[0]


def _passages(roads: Roads, way: int) -> list[Run]:
    """The whole way, in each direction in which it can be driven."""
    edges = roads.edges_of(way)
    runs = [
        tuple(e for e in edges if not roads.backward[e]),
        tuple(e for e in reversed(edges) if roads.backward[e]),
    ]
    tail, head = roads.draft.tail_ids, roads.draft.head_ids
    return [run for run in runs if run and all(head[a] == tail[b] for a, b in pairwise(run))]


def _chains(roads: Roads, passages: list[list[Run]], in_order: bool) -> Iterator[Run]:
    """Every connected drive through all the via ways."""
    open_ends: list[tuple[Run, list[list[Run]]]] = [((), passages)]
    for _ in range(_ORDERS_TRIED):
        if not open_ends:
            return
        driven, left = open_ends.pop()
        if not left:
            yield driven
        for at, runs in enumerate(left[:1] if in_order else left):
            for run in runs:
                if not driven or roads.draft.head_ids[driven[-1]] == roads.draft.tail_ids[run[0]]:
                    open_ends.append((driven + run, left[:at] + left[at + 1 :]))
    raise NotApplied("its members can be read in more than one way")


def _touch(roads: Roads, start: int, via: list[tuple[str, int]], end: int) -> bool:
    """Whether the members meet, one-ways aside. Only chooses the wording of the report."""

    def nodes(kind: str, number: int) -> set[int]:
        edges = roads.edges_of(number)
        return {number} if kind == "n" else {*roads.draft.tail_ids[edges], *roads.draft.head_ids[edges]}

    return all(nodes(*a) & nodes(*b) for a, b in pairwise([("w", start), *via, ("w", end)]))
