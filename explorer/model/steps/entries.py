"""What the entries of a search's queue stand for, and what to call them."""

from collections.abc import Sequence
from enum import Enum, auto

from explorer.engine.search.labels import NONE
from explorer.graph.graph import Graph
from explorer.model.rules.junctions import node_title
from explorer.model.search.pane_search import PaneSearch
from explorer.support.memo import memo


class EntryKind(Enum):
    NODE = auto()
    COPY = auto()  # of a split node
    ROAD = auto()
    LABEL = auto()  # one of several on a node, with exits of its own
    DUMMY = auto()


@memo
def lookback(graph: Graph) -> int:
    """Returns how many edges back a ban or a price can look."""
    return int(max(graph.bans.lengths.max(initial=2), graph.prices.lengths.max(initial=2))) - 1


@memo
def _state_count(search: PaneSearch) -> int:
    working = search.engine.working
    return working.states if working else search.engine.size()[0]


def kind_of(search: PaneSearch, label: int) -> EntryKind:
    queues = search.options.queues
    state = search.trace.state.item(label)
    if search.options.dummy_nodes and state >= _state_count(search):
        return EntryKind.DUMMY
    if queues == "labels":
        return EntryKind.LABEL
    if queues == "edges" or (queues == "nodes-and-edges" and state >= _state_count(search)):
        return EntryKind.ROAD
    return EntryKind.NODE if state < search.graph.node_count else EntryKind.COPY


def road_of(search: PaneSearch, label: int) -> int:
    """Returns the edge that a ROAD entry stands for, or that any other came by; NONE if there is none."""
    trace, working = search.trace, search.engine.working
    if working and kind_of(search, label) == EntryKind.ROAD and trace.state[label] < search.graph.edge_count:
        return trace.state.item(label)
    if trace.backward[label]:
        return NONE
    driven = trace.path_to(label, 1)
    return driven[0] if driven else NONE


def remembered(graph: Graph, driven: Sequence[int]) -> tuple[int, ...]:
    """Returns the last edges that a copy stands for: the most that begin a ban or a priced run."""
    for start in range(len(driven) - 1):
        tail = tuple(driven[start:])
        bans = map(graph.bans.run, graph.bans_from(tail[0]))
        prices = map(graph.prices.run, graph.prices_from(tail[0]))
        if any(len(run) > len(tail) and run[: len(tail)] == tail for run in (*bans, *prices)):
            return tail
    return tuple(driven[-1:])


def edge_names(graph: Graph, edges: Sequence[int], between: str = " ") -> str:
    return between.join(map(graph.edge_name, edges))


def via(search: PaneSearch, label: int) -> str:
    """Returns what tells an entry from others on its node, such as "via e1"; empty for a plain node."""
    kind, graph = kind_of(search, label), search.graph
    if kind in (EntryKind.NODE, EntryKind.DUMMY):
        return ""
    road = road_of(search, label)
    if road == NONE:
        return "(a copy)" if kind == EntryKind.COPY else ""
    if kind == EntryKind.COPY:
        return f"via {edge_names(graph, remembered(graph, search.trace.path_to(label, lookback(graph))))}"
    return f"via {graph.edge_name(road)}"


def title(search: PaneSearch, label: int) -> str:
    """Returns the entry's name in a sentence: "C", "C via e1" or "road e1"."""
    kind = kind_of(search, label)
    if kind == EntryKind.DUMMY:
        is_source = search.trace.parent[label] == NONE and not search.trace.backward[label]
        return "the dummy source" if is_source else "the dummy target"
    if kind == EntryKind.ROAD and (road := road_of(search, label)) != NONE:
        return f"road {search.graph.edge_name(road)}"
    return f"{node_title(search.graph, search.trace.node.item(label))} {via(search, label)}".rstrip()
