"""What the user is pointing at, inspecting or drawing, and what a click on the map means."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from explorer.engine.trip import Place, Trip
from explorer.features.detours.logic.other_way import Explained
from explorer.features.mapper.logic.spots import NO_MEMBERS, NO_SPOTS, Members, Spots
from explorer.model.document import edits
from explorer.model.geometry.places import Role, place_of_node
from explorer.model.messages import Change, Message
from explorer.model.rules.junctions import BANNED, exits_after, run_name
from explorer.model.workspace.session import Session
from explorer.support import limits

ROUTE, TURNS, LONG_BAN, DRAW = "route", "turns", "long-ban", "draw"  # the tools
SEARCH, DIFFERENCE, HEAT = "search", "difference", "heat"  # the views


class Selection(NamedTuple):
    """What stays marked on the map until it is deselected."""

    edges: tuple[int, ...] = ()
    is_run: bool = True  # consecutive, and so drawn as one arrow
    points: tuple[tuple[float, float], ...] = ()  # in the plane, for what lies on no road of the graph


NOTHING = Selection()


class Sketch(NamedTuple):
    """The edge that is being dragged out, in the plane."""

    start: tuple[float, float]
    end: tuple[float, float]
    two_way: bool


@dataclass
class Look:
    """All that decides the picture besides the session's answer."""

    tool: str = ROUTE
    view: str = SEARCH
    bans: bool = True
    policy_uturns: bool = False
    legend: bool = True
    background: bool = True
    labels: bool = True
    prepared: bool = False
    type_scale: float = 1.0
    selected: Selection = NOTHING
    next_source: Place | None = None  # clicked, but the click may yet turn out to be a double one
    junction: int | None = None
    approach: int | None = None
    lit: tuple[int, ...] = ()  # the edges that a list or a handle points at
    lit_is_run: bool = True
    pointed_edge: int | None = None
    drafts: list[tuple[int, ...]] = field(default_factory=list)  # the readings of the long ban being drawn
    sketch: Sketch | None = None
    route_grip: tuple[float, float] | None = None  # where a drag would put a stop
    spots: Spots = NO_SPOTS
    members: Members = NO_MEMBERS  # of the selected restriction
    explained: Explained = field(default_factory=Explained)

    def without_numbers(self) -> "Look":
        """For a graph whose nodes and edges are numbered differently."""
        selected = Selection(points=self.selected.points)
        return replace(
            self, selected=selected, junction=None, approach=None, lit=(), pointed_edge=None, drafts=[]
        )


class Focus:
    def __init__(self, session: Session) -> None:
        self._session = session
        self.look = Look()
        session.listen(Change.DOCUMENT | Change.ROADS, self._forget_numbers)
        session.listen(Change.DOCUMENT, self._end_modes)
        session.listen(Change.ANSWER, lambda: self.set(route_grip=None))

    def _end_modes(self) -> None:
        is_blank = self._session.document is not None and not self._session.document.graph.node_count
        self.set(tool=DRAW if is_blank else ROUTE, view=SEARCH)

    def _forget_numbers(self) -> None:
        """Nodes and edges are numbered anew, so all must be gone before anyone looks."""
        marks = {
            "selected": NOTHING,
            "spots": NO_SPOTS,
            "members": NO_MEMBERS,
            "next_source": None,
            "sketch": None,
        }
        self.set(**vars(self.look.without_numbers()) | marks)

    def set(self, **values: object) -> None:
        if any(getattr(self.look, name) != value for name, value in values.items()):
            vars(self.look).update(values)
            self._session.announce(Change.FOCUS)

    def light(self, edges: Sequence[int], is_run: bool = True) -> None:
        self.set(lit=tuple(edges), lit_is_run=is_run)

    def select(
        self, edges: Sequence[int] = (), is_run: bool = True, points: np.ndarray | None = None
    ) -> None:
        """With nothing, it deselects."""
        marked = () if points is None else tuple((x, y) for x, y in np.reshape(points, (-1, 2)).tolist())
        self.set(
            selected=Selection(tuple(map(int, edges)), is_run or not len(edges), marked), members=NO_MEMBERS
        )

    def escape(self) -> bool:
        """Take back the innermost thing under way. Says whether there was any."""
        look = self.look
        is_selected = look.selected != NOTHING or look.members is not NO_MEMBERS
        if look.drafts or look.next_source is not None:
            self.set(drafts=[], next_source=None)
        elif look.tool != ROUTE or look.lit or look.junction is not None or is_selected:
            self.choose_tool(ROUTE)
            self.set(junction=None, approach=None, selected=NOTHING, members=NO_MEMBERS)
        else:
            return False
        return True

    def choose_tool(self, tool: str) -> None:
        self.set(tool=tool, drafts=[], lit=(), next_source=None, sketch=None, route_grip=None)

    def choose_view(self, view: str) -> None:
        if view == DIFFERENCE and len(self._session.panes) == 1:
            self._session.add_pane()
        self.set(view=view)

    def place_pin(self, place: Place | int, role: Role | None = None, add: bool = False) -> None:
        """At a place, or at the node of this number.

        With no role: the source, then the target, then a new source. Adding an end again removes it.
        """
        if not isinstance(place, Place):
            place = place_of_node(self._session.opened.graph, place)
        trip = Trip() if role is None and self._session.trip.complete else self._session.trip
        role = role or ("targets" if trip.sources else "sources")
        present = getattr(trip, role) if add else ()
        others = tuple(other for other in present if role == "stops" or str(other) != str(place))
        self._session.set_trip(trip._replace(**{role: (*others, place) if others == present else others}))

    def inspect(self, node: int, approach: int | None = None) -> None:
        """With no approach given, the one with most to say."""
        document = self._session.opened
        approaches = document.atlas.approaches(node)
        if approach not in approaches:
            approach = max(approaches, key=lambda edge: len(document.graph.bans_from(edge)), default=None)
        self.set(junction=node, approach=approach, tool=TURNS, drafts=[], lit=())

    def inspect_at(self, point: np.ndarray, near: float) -> None:
        """A click on a road beside its junction picks that road as the approach."""
        document = self._session.opened
        atlas = document.atlas
        node, hit = atlas.nearest_node(point), atlas.nearest_road(point)
        beside = hit is not None and np.hypot(*(atlas.position[node] - point)) > near
        edges = atlas.directions(hit.road) if hit and beside else []
        if atlas.is_diagram and edges:
            node = int(atlas.network.head[edges[0]])
        self.inspect(node, next((edge for edge in edges if atlas.network.head[edge] == node), None))

    def set_exit(self, onward: int, wish: str) -> None:
        """`wish` is "ban", "allow", "only" or "toggle"."""
        session, approach = self._session, self.look.approach
        if session.document is None or approach is None:
            return
        graph, turn = session.document.graph, (approach, onward)
        current = next(each for each in exits_after(graph, approach) if each.edge == onward)
        if wish == "toggle":
            wish = "allow" if current.status == BANNED else "ban"
        if wish == "only":
            session.edit(f"only {run_name(graph, turn)}", lambda graph: edits.only(graph, *turn))
        else:
            session.edit(f"{wish} {run_name(graph, turn)}", lambda graph: getattr(edits, wish)(graph, turn))
        graph = session.document.graph
        if wish != "ban" and any(
            each.by_policy for each in exits_after(graph, approach) if each.edge == onward
        ):
            session.on_message(
                Message(f"The U-turn policy “{graph.uturns}” forbids this turn. Change it under Edit.")
            )

    def extend_draft(self, point: np.ndarray) -> None:
        """A two-way road could be meant in either direction until the next click decides."""
        document = self._session.opened
        if (hit := document.atlas.nearest_road(point)) is None:
            return
        network, edges = document.graph.network, document.atlas.directions(hit.road)
        edges = edges if hit.along >= 0.5 else edges[::-1]
        drafts = [
            (*run, edge)
            for run in self.look.drafts or [()]
            for edge in edges
            if not run or network.head[run[-1]] == network.tail[edge]
        ]
        if drafts and len(drafts[0]) <= limits.BAN_EDGES:
            self.set(drafts=drafts)
        else:
            self._session.on_message(Message("That road does not go on from the last one. Esc starts again."))

    def shorten_draft(self) -> None:
        self.set(drafts=list(dict.fromkeys(run[:-1] for run in self.look.drafts if len(run) > 1)))

    def finish_draft(self) -> None:
        if self._session.document and self.look.drafts and len(run := self.look.drafts[0]) > 1:
            self.set(drafts=[])
            self._session.edit(
                f"ban {run_name(self._session.document.graph, run)}", lambda graph: edits.ban(graph, run)
            )
