"""What a pane's search found, in words. Where there are several wordings, the longest comes first."""

import math
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from explorer.engine.catalogue import METHODS
from explorer.engine.result import Result
from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.graph.source.profile import Profile
from explorer.model.document.setup import Contestant
from explorer.model.geometry.places import place_title
from explorer.model.search.answer import Answer
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.pane_search import PaneSearch
from explorer.model.search.timing import UNTIMED, time_text
from explorer.support.text import cost_text, distance

PANE_LETTERS = "ABCDEF"
COST_TITLES = {"drive": "Driving time", "time": "Free-flow time", "length": "Distance"}
FIGURES_EXPLAINED = (
    f"Settled: {MEANINGS['Settled']} Relaxed: {MEANINGS['Relaxed']} The time is the median of a few runs."
)


class Summary(NamedTuple):
    cost: str = ""
    length: str = ""
    figures: tuple[str, ...] = ()
    turning: str = ""  # the part of the cost that is paid for turns
    winners: str = ""
    warnings: tuple[str, ...] = ()
    place: str = ""  # in the race of the panes
    ratio: str = ""  # to the first pane's effort


def summary_so_far(settled: int, notice: str) -> Summary:
    """Returns what can be said while the search is still being replayed."""
    return Summary(figures=(f"{settled:,} settled",), warnings=_shortenings(notice))


def summary_of(answer: Answer, search: PaneSearch, notice: str) -> Summary:
    result = search.result
    graph = search.graph
    cost = cost_text(result.cost, graph.unit)
    has_length = graph.lonlat and graph.unit not in ("m", "dm")
    settled = f"{result.settled:,} settled"
    time = time_text(result) if search in answer.timed else UNTIMED
    turning = float(result.turn_costs.sum())
    warning = " ".join(filter(None, [answer.remark(search), notice]))
    figures: tuple[str, ...] = (
        f"{settled} · {result.relaxed:,} relaxed · {time}",
        f"{settled} · {time}",
        settled,
    )
    if search.alternative:
        figures, warning = (alternative_text(answer, search), f"Alternative {search.alternative}"), ""
    return Summary(
        "No route" if not result.found else cost if graph.unit else f"Cost {cost}",
        distance(round(result.length)) if has_length and result.length is not None else "",
        figures,
        f"{cost_text(turning, graph.unit)} of it for turns" if turning else "",
        _winners(graph, answer.trip, result),
        _shortenings(warning),
    )


def alternative_text(answer: Answer, search: PaneSearch) -> str:
    extra = extra_cost(search.result.cost, answer.legal_costs[search.graph])
    compared = f"{cost_text(extra, search.graph.unit)} more than" if extra else "as good as"
    return f"Alternative {search.alternative}: {compared} the best"


def extra_cost(cost: float, best: float) -> float:
    """Returns zero where the two differ only by rounding."""
    return 0.0 if math.isclose(cost, best) else cost - best


def pane_titles(contestant: Contestant, others: Sequence[Contestant]) -> list[str]:
    """Returns its name among the others. A baseline is called one however little room there is."""
    options = contestant.options
    method = METHODS[options.method]
    short = f"{method.title} (baseline)" if method.flaw else method.title
    titles = [options.label, " · ".join([short, *options.details])]
    if options.details and not method.flaw:
        titles.append(" · ".join(options.details))
    apart = profile_words(contestant.profile, [other.profile for other in others])
    wordings = [" · ".join([*apart, title]) for title in titles]
    return [*wordings, " · ".join([f"Baseline: {method.title}", *apart])] if method.flaw else wordings


def moment_text(moment: datetime | None) -> str:
    return f"{moment:%a %H:%M}" if moment else "Any time"


def profile_title(profile: Profile) -> str:
    return f"{profile.vehicle.title()} · {moment_text(profile.at)} · {COST_TITLES[profile.cost or 'time']}"


def profile_words(profile: Profile, others: Sequence[Profile]) -> list[str]:
    """Returns what sets a profile apart from the others."""
    dates = {other.at.date() for other in others if other.at}
    moment = f"{profile.at:%a %d %b %H:%M}" if profile.at and len(dates) > 1 else moment_text(profile.at)
    words = {
        "vehicle": profile.vehicle.title(),
        "at": moment,
        "cost": COST_TITLES.get(profile.cost or "", ""),
    }
    return [word for name, word in words.items() if len({getattr(other, name) for other in others}) > 1]


def _winners(graph: Graph, trip: Trip, result: Result) -> str:
    """Of several sources or targets, those that the route takes."""
    ends = (("source", trip.sources, result.source_index), ("target", trip.targets, result.target_index))
    return " ".join(
        f"Best {role}: {won + 1} of {len(places)}, {place_title(graph, places[won])[:60]}."
        for role, places, won in ends
        if len(places) > 1 and won is not None
    )


def _shortenings(warning: str) -> tuple[str, ...]:
    if not warning:
        return ()
    sentence = warning.partition(". ")[0]
    return (*(f"⚠ {text}" for text in (warning, sentence, sentence.partition(":")[0])), "⚠")
