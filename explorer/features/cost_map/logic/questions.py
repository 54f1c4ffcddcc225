"""What the roads' colours are to answer, as the window stands."""

from typing import NamedTuple

import numpy as np

from explorer.engine.pins import landed
from explorer.engine.trip import Place, Trip
from explorer.graph import rules
from explorer.graph.graph import Graph
from explorer.model.geometry.atlas import Atlas
from explorer.model.search.panes import Panes
from explorer.model.workspace.selection import Marked


class Question(NamedTuple):
    """The costs from a pin; or a *shadow*, which is how they differ from those on another graph."""

    title: str
    graph: Graph
    atlas: Atlas
    pin: Place | None  # for an edit it may be missing, and is then the edit's own approach
    reverse: bool = False
    before: Graph | None = None
    pin_before: Place | None = None
    lifted: tuple[int, ...] = ()  # in place of `before`: the bans that it lacks
    pane: int | None = None

    @property
    def is_shadow(self) -> bool:
        return self.before is not None or bool(self.lifted)


def has_lone_pin(trip: Trip) -> bool:
    return len(trip.sources) + len(trip.targets) == 1


def _pin(graph: Graph, trip: Trip) -> Place:
    """Returns the first source where it is drawn on that graph, or else the first target."""
    drawn = landed(graph, trip)
    return (*drawn.sources, *drawn.targets)[0]


def _direction(trip: Trip) -> str:
    word, role, pins = ("from", "source", trip.sources) if trip.sources else ("to", "target", trip.targets)
    return f"{word} the {'first ' * (len(pins) > 1)}{role}"


def about_pin(panes: Panes, trip: Trip) -> Question:
    title = _direction(trip).capitalize()
    return Question(title, panes.graph, panes.atlas, _pin(panes.graph, trip), not trip.sources)


def about_ban(panes: Panes, trip: Trip, marked: Marked) -> Question | None:
    """Returns none unless a banned move, or a restriction that bans something, is marked."""
    graph = panes.graph
    if not (bans := _bans_marked(graph, marked)):
        return None
    approach = marked.edges[0] if marked.edges else graph.bans.run(bans[0])[0]
    pin = _pin(graph, trip) if trip.sources else Place(edge=graph.network.edge_ids.item(approach))
    title = f"This ban, {_direction(trip) if trip.sources else 'from its approach'}"
    return Question(title, graph, panes.atlas, pin, lifted=bans)


def _bans_marked(graph: Graph, marked: Marked) -> tuple[int, ...]:
    if marked.is_run:
        runs = {breach.edges for breach in rules.breaches(graph, marked.edges, "anywhere")}
        return tuple(ban for run in runs for ban in graph.bans_from(run[0]) if graph.bans.run(ban) == run)
    if marked.members and not marked.edges:
        return tuple(np.flatnonzero(graph.bans.relation == marked.members.relation).tolist())
    return ()


def about_edit(panes: Panes, trip: Trip, before: Graph) -> Question:
    pin = _pin(panes.graph, trip) if trip.sources else None
    title = f"The last edit, {_direction(trip) if pin else 'from its approach'}"
    return Question(title, panes.graph, panes.atlas, pin, before=before)


def about_profiles(panes: Panes, trip: Trip) -> list[Question]:
    """Returns one for each pane that has another profile than the first, with costs in the same unit."""
    if not (trip.sources or trip.targets):
        return []
    first = panes.shown[0]
    before = panes.engines_of(first).graph
    title = f"Against pane A, {_direction(trip)}"
    questions = []
    for pane, contestant in enumerate(panes.shown):
        graph, atlas = panes.engines_of(contestant).graph, panes.variant_of(contestant).atlas
        if contestant.profile != first.profile and graph.unit == before.unit:
            pin, pin_before = _pin(graph, trip), _pin(before, trip)
            questions.append(
                Question(title, graph, atlas, pin, not trip.sources, before, pin_before, pane=pane)
            )
    return questions
