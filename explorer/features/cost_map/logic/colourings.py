"""From a question to graded roads. All of this runs in a worker."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from explorer.engine.cost_field import CostField, FieldFinder
from explorer.engine.locating import Location, locate
from explorer.engine.stretches import cost_stretches, shadow_stretches
from explorer.engine.trip import Place
from explorer.features.cost_map.logic.questions import Question
from explorer.features.cost_map.logic.scales import band_limits, round_limits
from explorer.graph import commands
from explorer.graph.edits.difference import difference
from explorer.graph.graph import Graph
from explorer.model.geometry.graded_roads import GradedRoads, graded_roads
from explorer.support.errors import InputError
from explorer.support.progress import Progress

STAGE = "Colouring the roads"
SHADES = 4  # of a shadow, on either side of zero
_SAMPLE = 5000  # costs, from which a scale is chosen
_NARROWEST_BAND = 1 / 200  # of the farthest cost
_USUAL_SHARE = 0.2  # of a map's nodes, which are coloured until the user sets a limit
_LAST_SHADE_SHARE = 0.02  # of a shadow, which may lie beyond the round scale
_THINNEST_SHADE = 0.1  # of the largest change


class Within(NamedTuple):
    """A road's grade is the number of the first limit that holds it."""

    question: Question
    field: CostField
    roads: GradedRoads
    limits: list[float]  # those that the user can choose
    narrowest_band: float
    usual_limit: float


class Shadow(NamedTuple):
    """The grades are: newly reached; the savings, greatest first; the extras, least first; cut off."""

    question: Question
    before: CostField
    after: CostField
    roads: GradedRoads
    savings: list[float]  # where each shade ends; ascending
    extras: list[float]
    grades: frozenset[int]  # those that occur


class RecentFields:
    """Keeps what the last job worked out, since the next mostly asks about the same graph or pin."""

    def __init__(self) -> None:
        self._known: list[tuple[FieldFinder, CostField]] = []

    def keep_only(self, graphs: Sequence[Graph | None]) -> None:
        self._known = [(finder, field) for finder, field in self._known if finder.graph in graphs]

    def field(self, graph: Graph, pin: Location, reverse: bool, progress: Progress) -> CostField:
        finder, field = next((each for each in self._known if each[0].graph is graph), (None, None))
        if field and (field.pin, field.reverse) == (pin, reverse):
            return field
        finder = finder or FieldFinder(graph, progress)
        field = finder.field(pin, reverse, progress)
        self._known = [*(each for each in self._known if each[0] is not finder), (finder, field)]
        return field


def colourings(
    questions: Sequence[Question], recent: RecentFields, progress: Progress
) -> Sequence[Within | Shadow]:
    recent.keep_only([graph for question in questions for graph in (question.graph, question.before)])
    if questions[0].is_shadow:
        return _shadows(questions, recent, progress)
    return [_within(question, recent, progress) for question in questions]


def _sample(values: np.ndarray) -> np.ndarray:
    return values[:: len(values) // _SAMPLE + 1]


def _within(question: Question, recent: RecentFields, progress: Progress) -> Within:
    graph, atlas = question.graph, question.atlas
    assert question.pin is not None
    field = recent.field(graph, locate(graph, question.pin), question.reverse, progress)
    progress(STAGE, None)
    stretches = cost_stretches(field, either_way=not atlas.is_diagram)
    costs = np.maximum(stretches.at_start, stretches.at_end)
    farthest = float(costs.max(initial=0)) or 1.0
    edge_costs = _sample(graph.network.cost)
    narrowest = max(_NARROWEST_BAND * farthest, float(edge_costs[edge_costs > 0].min(initial=farthest)))
    limits = round_limits(narrowest, farthest, graph.unit)
    usual = (
        farthest if atlas.is_diagram or not len(costs) else float(np.quantile(_sample(costs), _USUAL_SHARE))
    )
    progress(STAGE, None)
    return Within(question, field, graded_roads(atlas, stretches, np.array(limits)), limits, narrowest, usual)


def _shadows(questions: Sequence[Question], recent: RecentFields, progress: Progress) -> list[Shadow]:
    """Returns them on one scale."""
    found = []
    for question in questions:
        if fields := _both_fields(question, recent, progress):
            progress(STAGE, None)
            found.append((question, fields, shadow_stretches(*fields, not question.atlas.is_diagram)))
    if not found:
        return []
    changes = np.concatenate([values for _, _, each in found for values in (each.at_start, each.at_end)])
    savings, extras = _shade_ends(changes, questions[0].graph.unit)
    # A shade holds the end that is farther from zero.
    levels = np.array([*np.nextafter(-np.array(savings[::-1]), -np.inf), 0.0, *extras])
    shadows = []
    for question, fields, stretches in found:
        progress(STAGE, None)
        roads = graded_roads(question.atlas, stretches, levels)
        grades = frozenset(np.flatnonzero(np.bincount(roads.grade)).tolist())
        shadows.append(Shadow(question, *fields, roads, savings, extras, grades))
    return shadows


def _shade_ends(changes: np.ndarray, unit: str) -> tuple[list[float], list[float]]:
    """Returns where the shades end, for savings and for extras. A few far larger ones only widen the last."""
    changes = changes[np.isfinite(changes) & (changes != 0)]
    if not len(changes):
        return [], []
    usual = float(np.quantile(abs(_sample(changes)), 1 - _LAST_SHADE_SHARE))
    round_ends = band_limits(usual, unit, SHADES)[:-1]

    def up_to(largest: float) -> list[float]:
        ends = [end for end in round_ends if end < (1 - _THINNEST_SHADE) * largest]
        return [*ends, largest] if largest > 0 else []

    return up_to(-float(changes.min())), up_to(float(changes.max()))


def _both_fields(
    question: Question, recent: RecentFields, progress: Progress
) -> tuple[CostField, CostField] | None:
    """Returns none if no pin lies on both graphs."""
    graph, reverse = question.graph, question.reverse
    before = question.before or graph.with_bans(graph.bans.without(list(question.lifted)))
    if (pin := question.pin or _approach_to_edit(before, graph)) is None:
        return None
    try:
        old_pin, new_pin = locate(before, question.pin_before or pin), locate(graph, pin)
    except InputError:
        return None
    return recent.field(before, old_pin, reverse, progress), recent.field(graph, new_pin, reverse, progress)


def _approach_to_edit(before: Graph, after: Graph) -> Place | None:
    """Returns the start of the first run that the edit changed, or of the first edge."""
    for edge_ids in filter(None, map(commands.edges_named, difference(before, after))):
        if len(edge_ids) > 1:
            return Place(edge=edge_ids[0])
        if (edge := before.find_edge(edge_ids[0])) is not None:
            return Place(node=before.end_ids(edge)[0])
    return None
