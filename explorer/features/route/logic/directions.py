"""A route as a driver would be told it."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from explorer.engine.result import Leg, Result
from explorer.engine.search.checker import shares_driven
from explorer.graph import rules
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.rules.junctions import node_title, road_name, turn_name

_STRAIGHT_ON = ("On", "Straight")
_NO_REAL_TURN = (*_STRAIGHT_ON, "Bear")
_SHORT_METRES = 100


@dataclass
class Stretch:
    """One line of the directions. A stop or the arrival is one without edges, and has the totals so far."""

    turn: str
    street: str
    cost: float = 0.0  # turn costs included
    turn_cost: float = 0.0
    length: float = 0.0
    edges: list[int] = field(default_factory=list)
    end: tuple[int, float] | None = None  # of a stop or the arrival: an edge, and the share of it


def has_lengths(graph: Graph) -> bool:
    """Returns whether lengths are real ones, and say something that the costs do not."""
    return graph.lonlat and graph.unit not in ("m", "dm")


def directions(graph: Graph, atlas: Atlas, result: Result) -> list[Stretch]:
    """Returns a line for each new street, each real turn at a junction, each stop, and the arrival."""
    lines: list[Stretch] = []
    cost = length = 0.0
    entered = 0
    for number, leg in enumerate(result.legs, 1):
        stretches = list(_stretches(graph, atlas, result, leg, entered))
        lines += _merged(stretches) if graph.lonlat and not atlas.is_diagram else stretches
        entered = leg.end
        cost += leg.cost
        length += leg.length or 0.0
        title = "Arrive" if number == len(result.legs) else f"Stop {number}"
        end = (result.edge_numbers.item(leg.end - 1), leg.last_fraction) if leg.end else None
        lines.append(Stretch(title, _place_name(graph, atlas, result, end), cost, 0.0, length, end=end))
    return lines


def _place_name(graph: Graph, atlas: Atlas, result: Result, end: tuple[int, float] | None) -> str:
    if end is None:
        return node_title(graph, result.node_numbers.item(0))
    edge, fraction = end
    node = graph.network.head.item(edge)
    if fraction == 1 and (atlas.is_diagram or graph.node_label(node)):
        return node_title(graph, node)
    return road_name(graph, edge)


def _stretches(graph: Graph, atlas: Atlas, result: Result, leg: Leg, entered: int) -> Iterator[Stretch]:
    """Yields a leg's lines. Earlier legs began the first `entered` edges, and paid for those turns."""
    route = result.edge_numbers
    shares = shares_driven(leg.end - leg.begin, leg.first_fraction, leg.last_fraction).tolist()
    stretch: Stretch | None = None
    for at, share in enumerate(shares, leg.begin):
        edge = route.item(at)
        is_new = at >= entered
        if not is_new and not share:
            continue
        before = route.item(at - 1) if at and is_new else None
        same = before is not None and not atlas.is_diagram and _is_one_street(graph, before, edge)
        turn = "Start" if not at and is_new else _turn(graph, atlas, before, edge, same)
        if stretch is None or not (same and turn.startswith(_NO_REAL_TURN)):
            if stretch:
                yield stretch
            stretch = Stretch(turn, road_name(graph, edge))
        turn_cost = result.turn_costs.item(at) if is_new else 0.0
        stretch.edges.append(edge)
        stretch.cost += graph.network.cost.item(edge) * share + turn_cost
        stretch.turn_cost += turn_cost
        stretch.length += 0.0 if result.edge_lengths is None else result.edge_lengths.item(at) * share
    if stretch:
        yield stretch


def _merged(stretches: list[Stretch]) -> list[Stretch]:
    """Merges lines that go straight on where the street's name changes only briefly, as across a square."""
    kept = stretches[:1]
    for stretch in stretches[1:]:
        last = kept[-1]
        is_brief = min(stretch.length, last.length) < _SHORT_METRES
        if stretch.turn not in _STRAIGHT_ON or not (is_brief or stretch.street == last.street):
            kept.append(stretch)
            continue
        if last.length < min(stretch.length, _SHORT_METRES):
            last.street = stretch.street
        last.edges += stretch.edges
        last.cost += stretch.cost
        last.turn_cost += stretch.turn_cost
        last.length += stretch.length
    return kept


def _is_one_street(graph: Graph, edge: int, following: int) -> bool:
    name, next_name = (graph.street_name(each) or graph.road_number(each) for each in (edge, following))
    return name == next_name


def _turn(graph: Graph, atlas: Atlas, before: int | None, edge: int, same_street: bool) -> str:
    if before is None:
        return "On"
    has_choice = len(graph.exits(graph.network.tail[edge])) > 2
    if has_choice or not same_street or rules.is_uturn(graph, before, edge):
        return turn_name(graph, atlas, before, edge)
    return "On"
