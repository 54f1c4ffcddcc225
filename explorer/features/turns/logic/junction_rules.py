"""What the junction inspector lists beside the exits: signs, long bans and priced runs."""

from typing import NamedTuple

from explorer.graph.graph import Graph
from explorer.graph.mapped import Restriction
from explorer.model.geometry.atlas import Atlas
from explorer.model.rules.junctions import BANNED, Exit, long_runs_through, run_name, run_place
from explorer.model.rules.restrictions import restriction_of, restrictions_by_approach, sign_title, terms
from explorer.support.text import cost_text

_ARRIVALS_NAMED = 4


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


def rules_after(graph: Graph, atlas: Atlas, approach: int) -> list[JunctionRule]:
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
    return sorted(found, key=lambda rule: not rule.applies)


def _mapped_rule(graph: Graph, restriction: Restriction, approach: int) -> JunctionRule:
    approach_id = graph.network.edge_ids.item(approach)
    move = graph.find_edges(next(move for move in restriction.moves if approach_id in move[:-1]))
    edges = tuple(move.tolist()) if move.min() >= 0 else ()
    own = (graph.bans.relation == restriction.id).nonzero()[0]
    banned = tuple(map(graph.bans.run, own.tolist()))
    lifted = "lifted by your edits" if restriction.banned and not banned else ""
    detail = " · ".join(filter(None, [run_place(graph, edges), terms(restriction), lifted]))
    return JunctionRule(sign_title(restriction.value), detail, edges, banned, 0.0, restriction)


def status_word(onward: Exit) -> str:
    if onward.is_closed:
        return "closed"
    return "depends" if onward.depends_on else onward.status


def reason(graph: Graph, onward: Exit) -> str:
    """Returns why an exit is not simply allowed, as the end of a sentence."""
    if onward.is_closed:
        return "the road is closed"
    if onward.depends_on:
        arrivals = [
            f"{run_name(graph, graph.bans.run(ban)[:-1])} ({graph.bans.origin(ban)})"
            for ban in onward.depends_on[:_ARRIVALS_NAMED]
        ]
        more = len(onward.depends_on) - len(arrivals)
        others = f" or in {more} other ways" if more else ""
        return f"banned if you came by {' or by '.join(arrivals)}{others}; otherwise allowed"
    if onward.status == BANNED and onward.origin == "added":
        return "banned by an edit of yours"
    return f"{onward.status} by {onward.origin}" if onward.origin else ""
