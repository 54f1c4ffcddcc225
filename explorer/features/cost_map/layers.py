"""The colour of each grade, and the words for it in the legend and at the pointer."""

import math
from collections.abc import Sequence
from functools import partial

from explorer.features.cost_map.logic.colourings import SHADES, Shadow, Within
from explorer.features.cost_map.logic.scales import MOST_BANDS, limit_text
from explorer.support.text import cost_text
from explorer.ui.paint.frame import Bands, Layer, LegendEntry

_CUT_OFF, _NEWLY_REACHED = "Cut off", "Newly reached"


def _roles(name: str, count: int, most: int) -> list[str]:
    """Returns so many of a ramp's colours, spread over all of it. A single one is its last."""
    steps = [round(at * (most - 1) / (count - 1)) for at in range(count - 1)]
    return [f"{name}_{step + 1}" for step in (*steps, most - 1)]


def _title(text: str) -> LegendEntry:
    return LegendEntry("", "text", text)


def within_layer(within: Within, band_ends: list[float]) -> Layer:
    question = within.question
    unit, band_roles = question.graph.unit, _roles("within", len(band_ends), MOST_BANDS)
    limits = (limit for limit in within.limits if limit <= band_ends[-1])
    roles = tuple(band_roles[sum(end < limit for end in band_ends)] for limit in limits)
    swatches = (
        LegendEntry("route", role, limit_text(end, unit))
        for role, end in zip(band_roles, band_ends, strict=True)
    )
    legend = (_title(f"{question.title}, within"), *swatches)
    bands = Bands(
        within.roads, roles, legend, lambda cost: f"{cost_text(cost, unit)} {question.title.lower()}"
    )
    return Layer("within", bands=bands)


def shadow_layers(shadows: Sequence[Shadow]) -> list[Layer]:
    """They share one scale, and so one legend."""
    question = shadows[0].question
    if not (grades := frozenset().union(*(shadow.grades for shadow in shadows))):
        note = _title(f"{question.title}: no road costs more or less")
        return [Layer("no shadow", shown=lambda frame: frame.scene.is_replayed_to_the_end, legend=note)]
    entries = _grade_entries(shadows[0].savings, shadows[0].extras, question.graph.unit)
    zero = 1 + len(shadows[0].savings)
    order = (*range(zero, len(entries)), *reversed(range(zero)))
    legend = (_title(f"{question.title}:"), *(entries[grade] for grade in order if grade in grades))
    roles = tuple(entry.role for entry in entries)
    describe = partial(_extra_text, question.graph.unit)
    return [
        Layer("shadow", pane=shadow.question.pane, bands=Bands(shadow.roads, roles, legend, describe))
        for shadow in shadows
    ]


def _grade_entries(savings: list[float], extras: list[float], unit: str) -> list[LegendEntry]:
    """Returns one for each grade, from the greatest gain to the greatest loss."""

    def shades(name: str, sign: str, ends: list[float]) -> list[LegendEntry]:
        pairs = zip(_roles(name, max(len(savings), len(extras)), SHADES), ends, strict=False)
        return [LegendEntry("route", role, f"up to {sign}{limit_text(end, unit)}") for role, end in pairs]

    return [
        LegendEntry("route", "newly_reached", _NEWLY_REACHED),
        *reversed(shades("cheaper", "\N{MINUS SIGN}", savings)),
        *shades("dearer", "+", extras),
        LegendEntry("route", "cut_off", _CUT_OFF),
    ]


def _extra_text(unit: str, extra: float) -> str:
    if math.isinf(extra):
        return _CUT_OFF if extra > 0 else _NEWLY_REACHED
    return f"{cost_text(abs(extra), unit)} {'more' if extra > 0 else 'less'}"
