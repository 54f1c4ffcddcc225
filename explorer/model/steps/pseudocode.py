"""Each method as a few lines of plain English."""

from enum import Enum, auto
from typing import NamedTuple

from explorer.engine.catalogue import METHODS, SPEEDUPS, Queued
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps.steps import goes_by_rank


class Part(Enum):
    """What a line does. Every method's code has at most one line for each."""

    START = auto()
    LOOP = auto()
    TAKE = auto()
    STOP = auto()
    EXITS = auto()
    SKIP = auto()
    QUEUE = auto()
    DISCARD = auto()
    GIVE_UP = auto()


class Line(NamedTuple):
    part: Part
    depth: int
    text: str


_DEPTHS = {Part.TAKE: 1, Part.STOP: 1, Part.EXITS: 1, Part.SKIP: 2, Part.QUEUE: 2, Part.DISCARD: 2}
_DIJKSTRA = {
    Part.START: "queue the source at cost 0",
    Part.LOOP: "while the queue is not empty:",
    Part.TAKE: "take the cheapest {entry}",
    Part.STOP: "if it is at the target, stop",
    Part.EXITS: "for each road out of it:",
    Part.SKIP: "if the turn is banned, skip it",
    Part.QUEUE: "if it is the cheapest way yet to its end, queue that node",
    Part.DISCARD: "otherwise drop it",
    Part.GIVE_UP: "there is no route",
}
_ENTRIES: dict[Queued, str] = {
    "nodes": "node",
    "copies": "node or copy",
    "edges": "road",
    "labels": "label",
    "nodes-and-edges": "node or road",
}
_CHANGES: dict[Queued, dict[Part, str]] = {
    "nodes": {},
    "copies": {
        Part.SKIP: "a copy has no arc for a banned turn",
        Part.QUEUE: "if cheapest yet, queue its end, or that node's copy if the road starts a {rule}",
    },
    "edges": {
        Part.START: "queue each road out of the source",
        Part.STOP: "if it ends at the target, stop",
        Part.EXITS: "for each road that follows it:",
        Part.SKIP: "a banned turn has no arc",
        Part.QUEUE: "if it is the cheapest way yet onto that road, queue the road",
    },
    "labels": {
        Part.START: "queue a label at the source, with all exits",
        Part.EXITS: "for each exit of its node:",
        Part.SKIP: "if the label does not hold it, skip it",
        Part.QUEUE: "queue a label at its end, with the legal exits that no cheaper label holds",
        Part.DISCARD: "if there are none, drop that label",
    },
    "nodes-and-edges": {
        Part.SKIP: "after a road, skip its banned turns",
        Part.QUEUE: "if cheapest yet, queue its end, or the road itself if it starts a {rule}",
    },
}
_TWO_SIDED = {
    Part.START: "queue the source forward, and the target backward",
    Part.TAKE: "take the cheapest {entry} of one side",
    Part.STOP: "if no better meeting of the sides is possible, stop",
    Part.EXITS: "for each road or shortcut out of it (backward: into it):",
}
_BY_RANK = {
    Part.LOOP: "climb from both ends, in the prepared order:",
    Part.TAKE: "take the reached {entry} of lowest rank",
    Part.STOP: "at the top, stop: the cheapest meeting wins",
    Part.DISCARD: "otherwise, or if it leads down in rank, drop it",
}
_PRICED_LABELS = "queue a label at its end, with the exits that it gets onto most cheaply, turn included"


def pseudocode(search: PaneSearch) -> list[Line]:
    method, speedup = METHODS[search.options.method], SPEEDUPS[search.options.speedup]
    texts = _DIJKSTRA | _CHANGES[search.options.queues]
    if search.is_two_sided:
        texts |= _TWO_SIDED
        if not len(search.shortcuts):
            texts[Part.EXITS] = texts[Part.EXITS].replace(" or shortcut", "")
    if is_steered(search):
        texts[Part.TAKE] = "take the {entry} with the least cost plus estimate"
    if speedup.prepares:
        texts[Part.DISCARD] = "otherwise, or if the speed-up rules it out, drop it"
    if goes_by_rank(search):
        texts |= _BY_RANK
    if search.options.queues == "labels" and search.graph.prices.size:
        texts[Part.QUEUE] = _PRICED_LABELS
    if method.ignores_bans:
        del texts[Part.SKIP]
    words = {
        "entry": _ENTRIES[search.options.queues],
        "rule": "ban or cost" if search.graph.prices.size else "ban",
    }
    return [Line(part, _DEPTHS.get(part, 0), text.format(**words)) for part, text in texts.items()]


def is_steered(search: PaneSearch) -> bool:
    """Whether an estimate of what remains orders the queue. It shows on the very first entries."""
    return bool((search.trace.key[:8] != search.trace.cost[:8]).any())
