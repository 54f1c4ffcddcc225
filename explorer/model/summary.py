"""What a pane's search found, in words. Where there are several wordings, the longest comes first."""

from typing import NamedTuple

from explorer.model.session import Session
from explorer.support.text import cost_text, duration

FIGURES_EXPLAINED = (
    "Settled: places whose cheapest cost the search made final. "
    "Relaxed: roads that it tried. The time is that of the search alone."
)


class Summary(NamedTuple):
    cost: str = ""
    figures: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def summary_of(session: Session, pane: int) -> Summary:
    run = session.run(pane)
    if run is None or session.answer is None:
        return Summary()
    result = run.result
    unit = run.graph.unit
    cost = cost_text(result.cost, unit)
    settled = f"{result.settled:,} settled"
    time = duration(result.seconds)
    warning = " ".join(filter(None, [session.answer.remark(run), session.preparation.notice(pane)]))
    return Summary(
        "No route" if not result.found else cost if unit else f"Cost {cost}",
        (f"{settled} · {result.relaxed:,} relaxed · {time}", f"{settled} · {time}", settled),
        _shortenings(warning),
    )


def _shortenings(warning: str) -> tuple[str, ...]:
    if not warning:
        return ()
    sentence = warning.partition(". ")[0]
    return (*(f"⚠ {text}" for text in (warning, sentence, sentence.partition(":")[0])), "⚠")
