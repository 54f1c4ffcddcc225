"""What the junction inspector lists beside the exits: signs, long bans and priced runs."""

from collections.abc import Iterable
from typing import NamedTuple

from explorer.features.turns.logic.moves import Move
from explorer.graph.graph import Graph
from explorer.graph.source.mapped import Restriction
from explorer.model.geometry.atlas import Atlas
from explorer.model.rules.junctions import long_runs_through, run_name, run_place
from explorer.model.rules.restrictions import restriction_of, restrictions_by_approach, sign_title, terms
from explorer.support.text import cost_text


class JunctionRule(NamedTuple):
    title: str
    detail: str
    edges: tuple[int, ...]  # its move; empty if the graph lacks one of the roads
    banned: tuple[tuple[int, ...], ...] = ()  # the runs that it bans in the graph as it is now
    price: float = 0.0
    restriction: Restriction | None = None

    @property
    def applies(self) -> bool:
        return bool(self.banned or self.price)


def rules_along(graph: Graph, atlas: Atlas, moves: Iterable[Move]) -> list[JunctionRule]:
    """Returns the rules for going on from any edge by which these moves reach a node of the crossing."""
    edges = dict.fromkeys(edge for move in moves for edge in move.run[:-1])
    found = {rule[:3]: rule for edge in edges for rule in _rules_after(graph, atlas, edge)}
    # A lifted one keeps its place, so that no other slips under the button.
    return sorted(found.values(), key=lambda rule: bool(rule.restriction and not rule.restriction.in_force))


def _rules_after(graph: Graph, atlas: Atlas, approach: int) -> list[JunctionRule]:
    """Returns the rules for going on from this edge, apart from plain bans and costs of single turns."""
    mapped = restrictions_by_approach(atlas, graph).get(graph.network.edge_ids.item(approach), [])
    found = [_mapped_rule(graph, restriction, approach) for restriction in mapped]
    listed = {run for rule in found for run in rule.banned}
    for ban in long_runs_through(graph.bans, approach):
        if (run := graph.bans.run(ban)) not in listed:
            detail = f"Long ban · {graph.bans.origin(ban)}"
            restriction = restriction_of(graph, ban)
            found.append(JunctionRule(run_name(graph, run), detail, run, (run,), restriction=restriction))
    for run in dict.fromkeys(map(graph.prices.run, long_runs_through(graph.prices, approach))):
        price = graph.price_of(run)
        found.append(
            JunctionRule(run_name(graph, run), f"Costs {cost_text(price, graph.unit)} extra", run, (), price)
        )
    return found


def _mapped_rule(graph: Graph, restriction: Restriction, approach: int) -> JunctionRule:
    approach_id = graph.network.edge_ids.item(approach)
    move = graph.find_edges(next(move for move in restriction.moves if approach_id in move[:-1]))
    edges = tuple(move.tolist()) if move.min() >= 0 else ()
    own = (graph.bans.relation == restriction.id).nonzero()[0]
    banned = tuple(map(graph.bans.run, own.tolist()))
    lifted = "lifted by your edits" if restriction.banned and not banned else ""
    detail = " · ".join(filter(None, [run_place(graph, edges), terms(restriction), lifted]))
    return JunctionRule(sign_title(restriction.value), detail, edges, banned, 0.0, restriction)
