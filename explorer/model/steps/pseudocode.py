"""Each method as a few lines of plain English."""

from enum import Enum, auto
from typing import NamedTuple

from explorer.engine.catalogue import METHODS, SPEEDUPS, Queued
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps.steps import goes_by_rank


class CodePart(Enum):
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


class CodeLine(NamedTuple):
    part: CodePart
    depth: int
    text: str


_DEPTHS = {
    **dict.fromkeys((CodePart.TAKE, CodePart.STOP, CodePart.EXITS), 1),
    **dict.fromkeys((CodePart.SKIP, CodePart.QUEUE, CodePart.DISCARD), 2),
}
_DIJKSTRA = {
    CodePart.START: "queue the source at cost 0",
    CodePart.LOOP: "while the queue is not empty:",
    CodePart.TAKE: "take the cheapest {entry}",
    CodePart.STOP: "if it is at the target, stop",
    CodePart.EXITS: "for each road out of it:",
    CodePart.SKIP: "if the turn is banned, skip it",
    CodePart.QUEUE: "if it is the cheapest way yet to its end, queue that node",
    CodePart.DISCARD: "otherwise drop it",
    CodePart.GIVE_UP: "there is no route",
}
_ENTRIES: dict[Queued, str] = {
    "nodes": "node",
    "copies": "node or copy",
    "edges": "road",
    "labels": "label",
    "nodes-and-edges": "node or road",
}
_CHANGES: dict[Queued, dict[CodePart, str]] = {
    "nodes": {},
    "copies": {
        CodePart.SKIP: "a copy has no arc for a banned turn",
        CodePart.QUEUE: "if cheapest yet, queue its end, or that node's copy if the road starts a {rule}",
    },
    "edges": {
        CodePart.START: "queue each road out of the source",
        CodePart.STOP: "if it ends at the target, stop",
        CodePart.EXITS: "for each road that follows it:",
        CodePart.SKIP: "a banned turn has no arc",
        CodePart.QUEUE: "if it is the cheapest way yet onto that road, queue the road",
    },
    "labels": {
        CodePart.START: "queue a label at the source, with all exits",
        CodePart.EXITS: "for each exit of its node:",
        CodePart.SKIP: "if the label does not hold it, skip it",
        CodePart.QUEUE: "queue a label at its end, with the legal exits that no cheaper label holds",
        CodePart.DISCARD: "if there are none, drop that label",
    },
    "nodes-and-edges": {
        CodePart.SKIP: "after a road, skip its banned turns",
        CodePart.QUEUE: "if cheapest yet, queue its end, or the road itself if it starts a {rule}",
    },
}
_TWO_SIDED = {
    CodePart.START: "queue the source forward, and the target backward",
    CodePart.TAKE: "take the cheapest {entry} of one side",
    CodePart.STOP: "if no better meeting of the sides is possible, stop",
    CodePart.EXITS: "for each road or shortcut out of it (backward: into it):",
}
_BY_RANK = {
    CodePart.LOOP: "climb from both ends, in the prepared order:",
    CodePart.TAKE: "take the reached {entry} of lowest rank",
    CodePart.STOP: "at the top, stop: the cheapest meeting wins",
    CodePart.DISCARD: "otherwise, or if it leads down in rank, drop it",
}
_PRICED_LABELS = "queue a label at its end, with the exits that it gets onto most cheaply, turn included"


def pseudocode(search: PaneSearch) -> list[CodeLine]:
    method, speedup = METHODS[search.options.method], SPEEDUPS[search.options.speedup]
    texts = _DIJKSTRA | _CHANGES[search.options.queues]
    if search.is_two_sided:
        texts |= _TWO_SIDED
        if not len(search.shortcuts):
            texts[CodePart.EXITS] = texts[CodePart.EXITS].replace(" or shortcut", "")
    if is_steered(search):
        texts[CodePart.TAKE] = "take the {entry} with the least cost plus estimate"
    if speedup.prepares:
        texts[CodePart.DISCARD] = "otherwise, or if the speed-up rules it out, drop it"
    if goes_by_rank(search):
        texts |= _BY_RANK
    if search.options.queues == "labels" and search.graph.prices.size:
        texts[CodePart.QUEUE] = _PRICED_LABELS
    if method.ignores_bans:
        del texts[CodePart.SKIP]
    words = {
        "entry": _ENTRIES[search.options.queues],
        "rule": "ban or cost" if search.graph.prices.size else "ban",
    }
    return [CodeLine(part, _DEPTHS.get(part, 0), text.format(**words)) for part, text in texts.items()]


def is_steered(search: PaneSearch) -> bool:
    """Returns whether an estimate of what remains orders the queue. The very first entries show it."""
    return bool((search.trace.key[:8] != search.trace.cost[:8]).any())
