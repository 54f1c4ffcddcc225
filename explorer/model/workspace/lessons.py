"""How each sample opens so that it makes its point: a caption of what to see and try, and its panes."""

from explorer.engine.catalogue import Options
from explorer.formats.samples import PREFIX
from explorer.model.document.setup import Contestant, Setup, Workspace


def _compare(caption: str, *contestants: Contestant, is_paused: bool = False) -> Setup:
    return Setup(contestants=contestants, workspace=Workspace.COMPARE, caption=caption, is_paused=is_paused)


def _roads(method: str, minimised: bool = False) -> Contestant:
    return Contestant(Options(method, minimised=minimised))


def _working(method: str, minimised: bool = False) -> Contestant:
    return _roads(method, minimised)._replace(shows_working_graph=True)


LESSONS = {
    "helsinki": Setup(
        contestants=(Contestant(),),
        caption="A real trip that a banned turn sends round a block. Drag a pin, or ask “Why this detour?”",
    ),
    "helsinki-osm": Setup(
        contestants=(Contestant(),),
        caption="The left turn into Pitkänsillanranta is banned on weekdays from 7 to 18. "
        "Try 23:00, a truck or a bicycle.",
    ),
    "round-the-block": _compare(
        "The left turn at n2 is banned, so the best route passes n2 twice. "
        "Naive visits each node once, and finds no route at all.",
        _roads("node-splitting"),
        _roads("naive"),
    ),
    "naive-fails": _compare(
        "Naive keeps only the cheapest way into n3. Its turn to n5 is banned, so it pays 9. "
        "Node splitting also keeps the dearer way through n2, and pays 5.",
        _roads("naive"),
        _roads("node-splitting"),
    ),
    "long-ban": _compare(
        "Only the whole run e1 e2 e3 is banned, so the route slips in by n4. "
        "In the working graph, copies of n2 and n3 remember how much of the run was driven.",
        _roads("node-splitting"),
        _working("node-splitting"),
    ),
    "appendix-b": _compare(
        "Each way into n3 closes a different exit, so n3 needs two labels. "
        "Step forward five times, and watch the exits of each label in the queue.",
        _roads("multi-label"),
        is_paused=True,
    ),
    "roads-as-nodes": _compare(
        "In the edge graph each road is a node, and each allowed turn an arc. "
        "The ban is the arc that is missing, from e1 to e4.",
        _roads("edge-graph"),
        _working("edge-graph"),
    ),
    "second-label": _compare(
        "The cheaper way into C may not go on to E, so the dearer label keeps that one exit. "
        "Step forward twice to see C's exits change hands. Naive drops that label, and pays 10 for 7.",
        _roads("multi-label"),
        _roads("naive"),
        is_paused=True,
    ),
    "node-or-edge": _compare(
        "Node-edge queues a road as itself only if it starts a ban: here just e1. "
        "The edge graph queues every road, and so settles more.",
        _working("node-edge"),
        _working("edge-graph"),
    ),
    "split-node": _compare(
        "Whoever comes by e1 lands on a copy of C that has no arc to D. "
        "On that working graph, plain Dijkstra obeys the ban without knowing of it.",
        _roads("node-splitting"),
        _working("node-splitting"),
    ),
    "equal-copies": _compare(
        "The two roads into D are banned from the same exit, so their copies of D are alike. "
        "The minimised working graph keeps one of them, and settles one state fewer.",
        _working("node-splitting"),
        _working("node-splitting", minimised=True),
    ),
    "turn-costs": _compare(
        "Nothing is banned, but the left turn at C costs 4, so the longer way through B wins. "
        "Dijkstra sees only the roads: its route of 4 really costs 8.",
        _roads("node-splitting"),
        _roads("dijkstra"),
    ),
}


def lesson_of(location: str) -> Setup:
    """Returns a sample's lesson, or the plain setup for any other location."""
    name = location.removeprefix(PREFIX).lower() if location.startswith(PREFIX) else ""
    return LESSONS.get(name, Setup())
