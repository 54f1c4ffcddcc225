"""What the user is pointing at, inspecting or drawing, and what a click on the map means."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from explorer.model import edits
from explorer.model.changes import Change, Message
from explorer.model.junctions import BANNED, exits_after, run_name
from explorer.model.lanes import LOAD
from explorer.model.lanes import SEARCH as SEARCH_LANE
from explorer.model.runs import Pins
from explorer.model.session import Session
from explorer.support import limits

ROUTE, TURNS, LONG_BAN = "route", "turns", "long-ban"  # the tools
SEARCH, DIFFERENCE, HEAT = "search", "difference", "heat"  # the views


class Selection(NamedTuple):
    """What stays marked on the map until it is deselected."""

    edges: tuple[int, ...] = ()
    is_run: bool = True  # consecutive, and so drawn as one arrow
    points: tuple[tuple[float, float], ...] = ()  # in the plane, for what lies on no road of the graph


NOTHING = Selection()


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
    next_source: int | None = None  # clicked, but the click may yet turn out to be a double one
    junction: int | None = None
    approach: int | None = None
    lit: tuple[int, ...] = ()  # the edges that a list or a handle points at
    lit_is_run: bool = True
    pointed_edge: int | None = None
    drafts: list[tuple[int, ...]] = field(default_factory=list)  # the readings of the long ban being drawn


class Focus:
    def __init__(self, session: Session) -> None:
        self._session, self.look = session, Look()
        session.listen(Change.DOCUMENT | Change.ROADS, self._forget_numbers)
        session.listen(Change.DOCUMENT, self._end_modes)

    def _end_modes(self) -> None:
        self.set(tool=ROUTE, view=SEARCH)

    def _forget_numbers(self) -> None:
        """Nodes and edges are numbered anew, so all must be gone before anyone looks."""
        self.set(
            junction=None,
            approach=None,
            lit=(),
            drafts=[],
            selected=NOTHING,
            pointed_edge=None,
            next_source=None,
        )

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
        self.set(selected=Selection(tuple(map(int, edges)), is_run or not len(edges), marked))

    def escape(self) -> bool:
        """Take back the innermost thing under way. Says whether there was any."""
        look = self.look
        if look.drafts or look.next_source is not None:
            self.set(drafts=[], next_source=None)
        elif look.tool != ROUTE or look.lit or look.junction is not None or look.selected != NOTHING:
            self.set(tool=ROUTE, junction=None, approach=None, lit=(), selected=NOTHING)
        else:
            return False
        return True

    def choose_tool(self, tool: str) -> None:
        self.set(tool=tool, drafts=[], lit=(), next_source=None)

    def choose_view(self, view: str) -> None:
        if view == DIFFERENCE and len(self._session.panes) == 1:
            self._session.add_pane()
        self.set(view=view)

    def place_pin(self, node: int, role: str | None = None, add: bool = False) -> None:
        """With no role: the source, then the target, then a new source. Adding a pin again removes it."""
        pins = self._session.pins
        if role is None and pins.complete:
            pins = Pins()
        role = role or ("targets" if pins.sources else "sources")
        present = getattr(pins, role) if add else ()
        nodes = tuple(other for other in present if other != node) if node in present else (*present, node)
        self._session.set_pins(pins._replace(**{role: nodes}))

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

    def hint(self) -> str:
        session, look = self._session, self.look
        if session.document is None:
            return "" if session.jobs.busy(LOAD) else "Open a graph from the File menu, or drop one here."
        if look.tool == TURNS:
            if look.approach is None:
                return "Click a junction to see its turns. Esc returns to routing."
            return "Click an exit to ban or allow it, Shift-click to make it the only one. Esc ends this."
        if look.tool == LONG_BAN:
            if not look.drafts or len(look.drafts[0]) < 2:
                return f"Click the {'next' if look.drafts else 'first'} road of the ban. Esc cancels."
            return "Click the next road, or press Enter to ban this run. Backspace takes one back."
        if not session.pins.complete:
            return f"Click the map to place the {'target' if session.pins.sources else 'source'}."
        if session.answer is None and not session.jobs.busy(SEARCH_LANE):
            return "The search was stopped. Move a pin or pick a method to search again."
        return "Drag a pin, or click for a new source. Shift-click adds a source, Ctrl-click a target."
