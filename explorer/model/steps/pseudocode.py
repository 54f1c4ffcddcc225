"""Each method, with its speed-ups, as a few lines of plain English."""

from enum import Enum, auto
from typing import NamedTuple

from explorer.engine.catalogue import METHODS, SPEEDUPS, Queued
from explorer.model.search.pane_search import PaneSearch
from explorer.model.steps import ways
from explorer.model.steps.entries import lookback
from explorer.model.steps.steps import can_stall
from explorer.model.steps.ways import TurnRule


class CodePart(Enum):
    """What a line does, in the order of the lines. Every method's code has at most one line for each."""

    COPY = auto()
    ESTIMATE = auto()
    START = auto()
    LOOP = auto()
    TAKE = auto()
    STALL = auto()
    ARRIVE = auto()
    EXITS = auto()
    SKIP = auto()
    PRUNE = auto()
    QUEUE = auto()
    MEET = auto()
    DISCARD = auto()
    END = auto()


class CodeLine(NamedTuple):
    part: CodePart
    depth: int
    text: str


Lines = dict[CodePart, str]

_DEPTHS = {
    **dict.fromkeys((CodePart.TAKE, CodePart.STALL, CodePart.ARRIVE, CodePart.EXITS), 1),
    **dict.fromkeys((CodePart.SKIP, CodePart.PRUNE, CodePart.QUEUE, CodePart.DISCARD), 2),
    CodePart.MEET: 3,
}
_DIJKSTRA = {
    CodePart.START: "queue {starts}",
    CodePart.LOOP: "while the queue is not empty:",
    CodePart.TAKE: "take the {best}",
    CodePart.ARRIVE: "if it is at the target, stop",
    CodePart.EXITS: "for each {link} out of it{backward}:",
    CodePart.SKIP: "if the turn is banned, skip it",
    CodePart.QUEUE: "if it is the cheapest way yet to its end, queue that node",
    CodePart.DISCARD: "otherwise drop it",
    CodePart.END: "there is no route",
}
_ENTRIES: dict[Queued, str] = {
    "nodes": "node",
    "copies": "node or copy",
    "edges": "road",
    "labels": "label",
    "nodes-and-edges": "node or road",
}
_METHOD_LINES: dict[Queued, Lines] = {
    "nodes": {},
    "copies": {
        CodePart.SKIP: "a copy has no arc for a banned turn",
        CodePart.QUEUE: "if cheapest yet, queue its end, or that node's copy if the road {begins} a {rule}",
    },
    "edges": {
        CodePart.ARRIVE: "if it ends at the target, stop",
        CodePart.EXITS: "for each {link} after it{before}:",
        CodePart.SKIP: "a banned turn has no arc",
        CodePart.QUEUE: "if it is the cheapest way yet to that road, queue the road",
    },
    "labels": {
        CodePart.EXITS: "for each exit of its node:",
        CodePart.SKIP: "if the label does not hold it, skip it",
        CodePart.QUEUE: "queue a label at its end; it wins each legal exit that no label there holds "
        "{as_cheaply} (in a tie, the older keeps it)",
        CodePart.DISCARD: "drop any label with no exits, unless it is at the target",
    },
    "nodes-and-edges": {
        CodePart.SKIP: "skip it if it is banned after this entry",
        CodePart.QUEUE: "if cheapest yet, queue its end, or the road itself if a turn after it has a {rule}",
    },
}
_COPYING = {
    "edges": "copy the roads that leave the nodes inside a long {rule}",
    "labels": "copy the nodes inside a long {rule}; each copy has exits of its own",
    "nodes-and-edges": "copy the nodes inside a long {rule}",
}
# For a target inside a road, for a stop, or where a route is known beforehand.
_AGAINST_A_BOUND = {
    CodePart.LOOP: "while the queue's head is below the cost to beat:",
    CodePart.ARRIVE: "if it reaches the target, that is a way to beat",
    CodePart.END: "the best way, if any, is the route",
}
_TWO_SIDED = {
    CodePart.START: "queue {starts} forward, and {goals} backward",
    CodePart.QUEUE: "if cheapest yet, queue what it reaches",
    CodePart.MEET: "if the other side has it too, they meet",
    CodePart.END: "the best meeting, if any, is the route",
}
_TURNS: dict[TurnRule, Lines] = {
    TurnRule.SHORTER_QUEUE: {
        CodePart.LOOP: "while the two heads add up to less than the best meeting:",
        CodePart.TAKE: "take the shorter queue's {best}",
    },
    TurnRule.CHEAPER_HEAD: {
        CodePart.LOOP: "while either head is below the best meeting:",
        CodePart.TAKE: "take the cheaper of the two heads",
    },
    TurnRule.LOWEST_RANK: {
        CodePart.LOOP: "while any entry is below the best meeting:",
        CodePart.TAKE: "of those, take the one of lowest rank",
        CodePart.ARRIVE: "if the other side has taken it too, they meet",
    },
}
_ESTIMATES = {
    "astar": "the straight line to the target, at the cheapest rate of any road",
    "landmarks": "the best bound by the triangle with a landmark and the target",
}
# Why a speed-up drops an arc that gives a cheaper way.
_RULINGS = {
    "landmarks": "landmarks prove it a dead end",
    "containers": "its box misses the target",
    "arc-flags": "it has no flag for the target's region",
    "reach": "both ends are beyond its reach",
}
_LINKS = {
    "reach": "road or shortcut",
    "multi-level": "road, or shortcut across a far cell,",
    "highway": "road or shortcut of a high enough level",
    "contraction": "upward road or shortcut",
    "customizable": "upward road or shortcut",
}


def rulings(search: PaneSearch) -> str:
    """Returns the grounds on which the speed-ups may drop an arc; empty if they never do."""
    grounds = " or ".join(
        _RULINGS[name] for name in SPEEDUPS[search.options.speedup].parts if name in _RULINGS
    )
    if not all(len(goals) for part in search.trace.searches for goals in part.trace.goals):
        return "nothing leads to the target" * (search.options.speedup != "none")
    is_two_sided = ways.turn_rule(search.options) != TurnRule.FORWARD_ONLY
    return grounds.replace("the target", "the far end") if is_two_sided else grounds


def pseudocode(search: PaneSearch) -> list[CodeLine]:
    options = search.options
    lines = _DIJKSTRA | _METHOD_LINES[_queued(search)]
    if options.queues in _COPYING and lookback(search.graph) > 1:
        lines[CodePart.COPY] = _COPYING[options.queues]
    if (rule := ways.turn_rule(options)) != TurnRule.FORWARD_ONLY:
        del lines[CodePart.ARRIVE]
        lines |= _TWO_SIDED | _TURNS[rule]
    elif _has_bound(search):
        lines |= _AGAINST_A_BOUND
    elif options.dummy_nodes:
        lines[CodePart.ARRIVE] = "if it is the dummy target, stop"
    if rule == TurnRule.LOWEST_RANK:
        del lines[CodePart.MEET]
    if METHODS[options.method].ignores_bans or _queued(search) != options.queues:
        del lines[CodePart.SKIP]
    lines |= _speedup_lines(search)
    words = _words(search)
    return [
        CodeLine(part, _DEPTHS.get(part, 0), lines[part].format(**words))
        for part in CodePart
        if part in lines
    ]


def _queued(search: PaneSearch) -> Queued:
    """Returns what the entries are. Where no turn is special, node splitting has no copies to tell of."""
    graph, queued = search.graph, search.options.queues
    is_plain = not (graph.bans.size or graph.prices.size) and graph.uturns == "anywhere"
    return "nodes" if is_plain and queued == "copies" else queued


def _has_bound(search: PaneSearch) -> bool:
    parts = search.trace.searches
    has_rest = any(goals["cost"].any() for part in parts for goals in part.trace.goals)
    has_limit = any(limit < float("inf") for part in parts for limit in part.trace.limits)
    return len(parts) > 1 or has_limit or (has_rest and not search.options.dummy_nodes)


def _speedup_lines(search: PaneSearch) -> Lines:
    options, lines = search.options, Lines()
    for name in _ESTIMATES.keys() & SPEEDUPS[options.speedup].parts:
        lines[CodePart.ESTIMATE] = f"estimate: {_ESTIMATES[name]}"
        if SPEEDUPS[options.speedup].two_way:
            lines[CodePart.ESTIMATE] += "; less that for the source, halved (backward: the other way round)"
    if grounds := rulings(search):
        lines[CodePart.PRUNE] = f"skip it if {grounds}"
    if can_stall(search):
        lines[CodePart.STALL] = "if a higher entry reaches it for less, stall: go no further"
    if options.core_table:
        lines[CodePart.END] = "the best meeting wins, unless the table joins two top ranks for less"
    return lines


def _words(search: PaneSearch) -> dict[str, str]:
    options, graph = search.options, search.graph
    entry, is_two_sided = _ENTRIES[_queued(search)], ways.turn_rule(options) != TurnRule.FORWARD_ONLY
    starts, goals = {
        "edges": ("each road out of the source", "each into the target"),
        "copies": ("the source", "the target and its copies"),
        "labels": ("a label at the source, with all exits", ""),
    }.get(_queued(search), ("the source", "the target"))
    if options.dummy_nodes:
        starts, goals = "the dummy source", "the dummy target"
    elif _starts_under_way(search):
        starts = "each way on from the source or stop"
    links = [_LINKS[name] for name in SPEEDUPS[options.speedup].parts if name in _LINKS]
    return {
        "entry": entry,
        "best": f"{entry} of least cost + estimate" if ways.is_steered(options) else f"cheapest {entry}",
        "starts": starts,
        "goals": goals,
        "link": links[-1] if links else "road",
        "backward": " (backward: into it)" * is_two_sided,
        "before": " (backward: before it)" * is_two_sided,
        "rule": "ban or price" if graph.prices.size else "ban",
        "begins": "starts or continues" if lookback(graph) > 1 else "starts",
        "as_cheaply": "as cheaply, turn included" if graph.prices.size else "as cheaply",
    }


def _starts_under_way(search: PaneSearch) -> bool:
    """Returns whether some search starts with part of a road behind it."""
    trace = search.trace
    starts = trace.queue_at(0)
    from_inside = (trace.cost[starts] > 0) & (trace.edge[starts] < 0) & ~trace.backward[starts]
    return len(trace.searches) > 1 or bool(from_inside.any())
