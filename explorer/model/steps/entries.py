"""What the entries of a search's queue stand for, and what to call them."""

import re
from collections import Counter
from collections.abc import Sequence
from enum import Enum, auto

import numpy as np

from explorer.engine.search.labels import NONE
from explorer.engine.search.trace import Search
from explorer.graph.arrays import group_by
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
def labels_by_node(search: PaneSearch) -> tuple[np.ndarray, np.ndarray]:
    return group_by(search.trace.node, search.graph.node_count)


def labels_on(search: PaneSearch, node: int) -> np.ndarray:
    """Returns all labels that the search ever made on a node, in order."""
    first, labels = labels_by_node(search)
    return labels[first[node] : first[node + 1]]


def search_of(search: PaneSearch, label: int) -> Search:
    """Returns the one of the trip's searches that made this label."""
    return [part for part in search.trace.searches if part.first_label <= label][-1]


def labels_for(search: PaneSearch, state: int, like: int, made: int) -> list[int]:
    """Returns a state's labels among the first `made`, of the same search and side as the label `like`."""
    trace, state_node = search.trace, search.engine.space.state_node
    if state < len(state_node):
        labels = labels_on(search, state_node.item(state))
    else:
        labels = np.flatnonzero(trace.state[:made] == state)
    fits = (trace.state[labels] == state) & (trace.backward[labels] == trace.backward[like])
    return labels[fits & (labels >= search_of(search, like).first_label) & (labels < made)].tolist()


def stands_still(search: PaneSearch) -> bool:
    """Returns whether the trip needed no search, so that its trace holds at most the node it stays on."""
    return search.trace.searches[0].trace.arcs is None


def kind_of_state(search: PaneSearch, state: int) -> EntryKind:
    queues = search.options.queues
    if state >= len(search.engine.space.state_node):
        return EntryKind.DUMMY
    if queues == "edges" or (queues == "nodes-and-edges" and state >= search.engine.size()[0]):
        return EntryKind.ROAD
    return EntryKind.NODE if state < search.graph.node_count else EntryKind.COPY


def kind_of(search: PaneSearch, label: int) -> EntryKind:
    if stands_still(search):
        return EntryKind.NODE
    if search.trace.allowed_exits:
        return EntryKind.LABEL
    return kind_of_state(search, search.trace.state.item(label))


def histories(search: PaneSearch, state: int) -> Sequence[tuple[int, ...]]:
    """Returns the last edges that the state stands for: none for a node, and several runs if it is merged."""
    if kind_of_state(search, state) == EntryKind.DUMMY:
        return ()
    return search.engine.space.histories(state)


def road_of(search: PaneSearch, label: int) -> int:
    """Returns the edge that an entry stands for, or else that it came by; NONE if there is none."""
    trace = search.trace
    if stands_still(search):
        return NONE
    came_by = NONE if trace.backward[label] else max(trace.edge.item(label), NONE)
    roads = [history[-1] for history in histories(search, trace.exact_state.item(label))]
    return roads[0] if roads and came_by not in roads else came_by


def edge_names(graph: Graph, edges: Sequence[int], between: str = " ") -> str:
    return between.join(map(graph.edge_name, edges))


@memo
def _shared_labels(graph: Graph) -> set[str]:
    uses = Counter(graph.labels.values())
    return {label for label, count in uses.items() if count > 1 or re.fullmatch(r"n-?\d+", label)}


def distinct_node_title(graph: Graph, node: int) -> str:
    """Returns the node's label, with its id if another node goes by the same name."""
    name = node_title(graph, node)
    is_shared = graph.node_label(node) in _shared_labels(graph) and name != graph.node_name(node)
    return f"{name} ({graph.node_name(node)})" if is_shared else name


def via(search: PaneSearch, state: int) -> str:
    """Returns what tells a state from others on its node, such as "via e1"; empty for a plain node."""
    ways = sorted(edge_names(search.graph, history) for history in histories(search, state))
    return f"via {' or '.join(ways)}" if ways else ""


def state_title(search: PaneSearch, state: int) -> str:
    """Returns a name that no other state has: "C", "C via e1", "road e3" or "road e3 after e1 e2"."""
    graph, state_node = search.graph, search.engine.space.state_node
    kind = kind_of_state(search, state)
    if kind == EntryKind.DUMMY:
        return "the dummy source" if state == len(state_node) else "the dummy target"
    if kind == EntryKind.ROAD:
        *before, road = histories(search, state)[0]
        return f"road {graph.edge_name(road)}" + f" after {edge_names(graph, before)}" * bool(before)
    if kind == EntryKind.NODE:
        return distinct_node_title(graph, state)
    name = f"{distinct_node_title(graph, state_node.item(state))} {via(search, state)}"
    # Where only long runs make copies, "C via e1" may as well be a label on C itself.
    return name if search.options.queues == "copies" else f"copy {name}"


def title(search: PaneSearch, label: int) -> str:
    """Returns the entry's name. No two that wait together in a queue have the same."""
    state = search.trace.state.item(label)
    if stands_still(search):
        return distinct_node_title(search.graph, state)
    name = state_title(search, state)
    if kind_of(search, label) != EntryKind.LABEL:
        return name
    road = road_of(search, label)
    if road != NONE and kind_of_state(search, state) == EntryKind.NODE:
        name += f" via {search.graph.edge_name(road)}"
    namesakes = sum(road_of(search, earlier) == road for earlier in labels_for(search, state, label, label))
    return f"{name} #{namesakes + 1}" if namesakes else name
