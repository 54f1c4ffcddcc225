"""How each sample opens so that it makes its point, and which method is worth a pane beside others."""

from collections.abc import Sequence
from typing import NamedTuple

from explorer.engine.catalogue import METHODS, Options
from explorer.formats.samples import PREFIX


class Lesson(NamedTuple):
    caption: tuple[str, str]  # what to see, and what to try
    panes: tuple[Options, ...] = (Options(),)
    working: tuple[int, ...] = ()  # the panes that show their working graph
    panel: str = ""  # the one to open
    paused: bool = False  # it waits at the first step


_DIJKSTRA = Options("dijkstra")
_NAIVE = Options("naive")
_EDGE_GRAPH = Options("edge-graph")
_MULTI_LABEL = Options("multi-label")

LESSONS = {
    "helsinki": Lesson(
        (
            "A real trip that a banned turn sends round a block.",
            "Drag a pin, or ask “Why this detour?”",
        )
    ),
    "helsinki-osm": Lesson(
        (
            "The left turn into Pitkänsillanranta is banned on weekdays from 7 to 18.",
            "Choose 23:00 to take it; a truck is too long for this way, and a bicycle has its own.",
        )
    ),
    "round-the-block": Lesson(
        (
            "The left turn at n2 is banned, so the best route passes n2 twice.",
            "Naive visits each node once, and finds no route at all.",
        ),
        (Options(), _NAIVE),
    ),
    "naive-fails": Lesson(
        (
            "Naive keeps only the cheapest way into n3. Its turn to n5 is banned, so it pays 9.",
            "Node splitting also keeps the dearer way through n2, and pays 5.",
        ),
        (_NAIVE, Options()),
    ),
    "long-ban": Lesson(
        (
            "Only the whole run e1 e2 e3 is banned, so the route slips in by n4.",
            "In the working graph, copies of n2 and n3 remember how much of the run was driven.",
        ),
        (Options(), Options()),
        working=(1,),
    ),
    "appendix-b": Lesson(
        (
            "Each way into n3 closes a different exit, so n3 needs two labels.",
            "Step forward five times, and watch the exits of each label in the queue.",
        ),
        (_MULTI_LABEL,),
        panel="inside",
        paused=True,
    ),
    "roads-as-nodes": Lesson(
        (
            "In the edge graph each road is a node, and each allowed turn an arc.",
            "The ban is the arc that is missing, from e1 to e4.",
        ),
        (_EDGE_GRAPH, _EDGE_GRAPH),
        working=(1,),
    ),
    "second-label": Lesson(
        (
            "The cheaper way into C may not go on to E, so the dearer label keeps that one exit.",
            "Step forward twice to see C's exits change hands. Naive drops that label, and pays 10 for 7.",
        ),
        (_MULTI_LABEL, _NAIVE),
        panel="inside",
        paused=True,
    ),
    "node-or-edge": Lesson(
        (
            "Node-edge queues a road as itself only if it starts a ban: here just e1.",
            "The edge graph queues every road, and so settles more.",
        ),
        (Options("node-edge"), _EDGE_GRAPH),
        working=(0, 1),
    ),
    "split-node": Lesson(
        (
            "Whoever comes by e1 lands on a copy of C that has no arc to D.",
            "On that working graph, plain Dijkstra obeys the ban without knowing of it.",
        ),
        (Options(), Options()),
        working=(1,),
    ),
    "equal-copies": Lesson(
        (
            "The two roads into D are banned from the same exit, so their copies of D are alike.",
            "The minimised working graph keeps one of them, and settles one state fewer.",
        ),
        (Options(), Options(minimised=True)),
        working=(0, 1),
    ),
    "turn-costs": Lesson(
        (
            "Nothing is banned, but the left turn at C costs 4, so the longer way through B wins.",
            "Dijkstra sees only the roads: its route of 4 really costs 8.",
        ),
        (Options(), _DIJKSTRA),
    ),
}


def lesson_of(location: str) -> Lesson | None:
    return LESSONS.get(location.removeprefix(PREFIX).lower()) if location.startswith(PREFIX) else None


def contrast(panes: Sequence[Options], active: int = 0) -> Options:
    """For a new pane. Beside a speed-up stands the same search without it; otherwise a method's best foil."""
    shown = panes[active]
    if shown.speedup != "none" and Options(shown.method) not in panes:
        return Options(shown.method)
    used = {options.method for options in panes}
    foils = [name for options in (shown, *panes) for name in METHODS[options.method].contrast]
    return Options(next(name for name in (*foils, *METHODS) if name not in used))
