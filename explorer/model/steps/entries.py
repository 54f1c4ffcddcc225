"""What the entries of a search's queue stand for, and what to call them."""

from collections.abc import Sequence
from enum import Enum, auto

from explorer.engine.search.labels import NONE
from explorer.graph.graph import Graph
from explorer.model.rules.junctions import node_title
from explorer.model.search.pane_search import Run
from explorer.support.memo import Derived


class Kind(Enum):
    NODE = auto()
    COPY = auto()  # of a split node
    ROAD = auto()
    LABEL = auto()  # one of several on a node, with exits of its own
    DUMMY = auto()


@Derived
def memory(graph: Graph) -> int:
    """How many edges back a ban or a price can look."""
    return int(max(graph.bans.lengths.max(initial=2), graph.prices.lengths.max(initial=2))) - 1


@Derived
def _state_count(run: Run) -> int:
    working = run.engine.working
    return working.states if working else run.engine.size()[0]


def kind_of(run: Run, label: int) -> Kind:
    queues = run.options.queues
    state = run.trace.state.item(label)
    if run.options.dummy_nodes and state >= _state_count(run):
        return Kind.DUMMY
    if queues == "labels":
        return Kind.LABEL
    if queues == "edges" or (queues == "nodes-and-edges" and state >= _state_count(run)):
        return Kind.ROAD
    return Kind.NODE if state < run.graph.node_count else Kind.COPY


def road_of(run: Run, label: int) -> int:
    """The edge that a ROAD entry stands for, or that any other came by; NONE if there is none to name."""
    trace, working = run.trace, run.engine.working
    if working and kind_of(run, label) == Kind.ROAD and trace.state[label] < run.graph.edge_count:
        return trace.state.item(label)
    if trace.backward[label]:
        return NONE
    driven = trace.path_to(label, 1)
    return driven[0] if driven else NONE


def remembered(graph: Graph, driven: Sequence[int]) -> tuple[int, ...]:
    """The end of a drive that a copy stands for: the longest that begins a ban or a priced run."""
    for start in range(len(driven) - 1):
        tail = tuple(driven[start:])
        bans = map(graph.bans.run, graph.bans_from(tail[0]))
        prices = map(graph.prices.run, graph.prices_from(tail[0]))
        if any(len(run) > len(tail) and run[: len(tail)] == tail for run in (*bans, *prices)):
            return tail
    return tuple(driven[-1:])


def edge_names(graph: Graph, edges: Sequence[int], between: str = " ") -> str:
    return between.join(map(graph.edge_name, edges))


def via(run: Run, label: int) -> str:
    """What tells an entry from others on its node, such as "via e1". Empty for a plain node."""
    kind, graph = kind_of(run, label), run.graph
    if kind in (Kind.NODE, Kind.DUMMY):
        return ""
    road = road_of(run, label)
    if road == NONE:
        return "(a copy)" if kind == Kind.COPY else ""
    if kind == Kind.COPY:
        return f"via {edge_names(graph, remembered(graph, run.trace.path_to(label, memory(graph))))}"
    return f"via {graph.edge_name(road)}"


def title(run: Run, label: int) -> str:
    """For a sentence: "C", "C via e1" or "road e1"."""
    kind = kind_of(run, label)
    if kind == Kind.DUMMY:
        is_source = run.trace.parent[label] == NONE and not run.trace.backward[label]
        return "the dummy source" if is_source else "the dummy target"
    if kind == Kind.ROAD and (road := road_of(run, label)) != NONE:
        return f"road {run.graph.edge_name(road)}"
    return f"{node_title(run.graph, run.trace.node.item(label))} {via(run, label)}".rstrip()
