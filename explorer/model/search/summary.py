"""What a pane's search found, in words. Where there are several wordings, the longest comes first."""

from typing import NamedTuple

from explorer.engine.result import Result
from explorer.engine.trip import Trip
from explorer.graph.graph import Graph
from explorer.model.document.trip_edits import place_title
from explorer.model.search.glossary import MEANINGS
from explorer.model.search.timing import time_text
from explorer.model.workspace.session import Session
from explorer.support.text import cost_text, distance

FIGURES_EXPLAINED = (
    f"Settled: {MEANINGS['Settled']} Relaxed: {MEANINGS['Relaxed']} The time is the median of a few runs."
)


class Summary(NamedTuple):
    cost: str = ""
    length: str = ""
    figures: tuple[str, ...] = ()
    winners: str = ""
    warnings: tuple[str, ...] = ()


def summary_of(session: Session, pane: int) -> Summary:
    run = session.run(pane)
    answer = session.answer
    if run is None or answer is None:
        return Summary()
    result = run.result
    graph = run.graph
    cost = cost_text(result.cost, graph.unit)
    has_length = graph.lonlat and graph.unit not in ("m", "dm")
    settled = f"{result.settled:,} settled"
    time = time_text(result) if run in answer.timed else "…"
    warning = " ".join(filter(None, [answer.remark(run), session.preparation.notice(pane)]))
    return Summary(
        "No route" if not result.found else cost if graph.unit else f"Cost {cost}",
        distance(round(result.length)) if has_length and result.length is not None else "",
        (f"{settled} · {result.relaxed:,} relaxed · {time}", f"{settled} · {time}", settled),
        _winners(graph, answer.trip, result),
        _shortenings(warning),
    )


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
