"""A seeded walk over all that the owners can be asked to do, often without waiting for the workers."""

import random
from datetime import datetime

import pytest

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.trip import Trip, node_place, road_place
from explorer.graph.policies import UTURN_POLICIES
from explorer.graph.source.profile import COSTS, VEHICLES
from explorer.model.document import edits, trip_edits
from explorer.model.document.open_document import TripChange
from explorer.model.document.setup import MOST_PANES, Pace, Setup, Workspace
from explorer.model.workspace.lessons import lesson_of
from explorer.model.workspace.selection import Junction
from tests.model.owners import Driven

SMALL = ("naive-fails", "long-ban", "turn-costs", "appendix-b", "equal-copies")
SPEEDUPS = ("bidirectional", "landmarks", "customizable")
OPTIONS = (*map(Options, METHODS), *(Options(speedup=name) for name in SPEEDUPS))
PROFILE_FIELDS = {"vehicle": VEHICLES, "cost": COSTS, "at": (None, datetime(2026, 3, 2, 23))}


class Walk:
    def __init__(self, owners, samples, seed, folder):
        self.owners = owners
        self.samples = samples
        self.random = random.Random(seed)
        self.folder = folder
        self.pick = self.random.choice

    def step(self):
        kinds = (self.panes, self.pins, self.edit, self.history, self.profile, self.look, self.files)
        self.pick(self.random.choices(kinds, (6, 4, 4, 3, 3, 3, 1))[0]())()

    def row(self):
        return self.random.randrange(len(self.owners.panes.contestants))

    def node(self):
        return self.random.randrange(self.owners.panes.graph.node_count)

    def edge(self):
        return self.random.randrange(self.owners.panes.graph.edge_count)

    def panes(self):
        panes = self.owners.panes
        return [
            lambda: self.owners.mode.enter(self.pick(list(Workspace))),
            lambda: self.owners.mode.toggle("draw"),
            lambda: panes.activate(self.row()),
            lambda: panes.choose(self.pick(panes.rows), self.pick(OPTIONS)),
            lambda: panes.tick(self.row(), self.pick([True, True, False])),
            lambda: panes.show_working_graph(self.row(), self.pick([True, False])),
            lambda: panes.remove(self.row()),
            lambda: self.pick([panes.add_copy, panes.add_copy, panes.untick_others])(),
        ]

    def pins(self):
        graph = self.owners.panes.graph
        trip = self.owners.document.trip
        place = self.pick([node_place(graph, self.node()), road_place(graph, self.edge(), 0.5)])
        role = self.pick(Trip._fields[:3])
        trips = [
            trip_edits.with_only(trip, "sources", place),
            trip_edits.with_only(trip, "targets", place),
            trip_edits.with_new_place(trip, role, place),
            trip_edits.without_place(trip, role, 0),
            trip.reversed(),
        ]
        return [lambda: self.owners.editor.set_trip(self.pick(trips), self.pick(list(TripChange)))]

    def edit(self):
        graph = self.owners.panes.graph
        editor = self.owners.editor
        edge = self.edge()
        run = [edge, *graph.exits(graph.network.head[edge])][:2]
        changes = [
            lambda graph: edits.ban(graph, run),
            lambda graph: edits.allow(graph, run),
            lambda graph: edits.set_price(graph, run, 3),
            lambda graph: edits.set_cost(graph, [edge], self.pick([0, 2, 50])),
            lambda graph: edits.close(graph, [edge]),
            lambda graph: edits.add_edge(graph, self.node(), self.node()),
            lambda graph: edits.move_node(graph, self.node(), *graph.network.position[self.node()].tolist()),
        ]
        if graph.edge_count > 4:
            changes.append(lambda graph: edits.delete_edges(graph, [edge]))
        if graph.edge_count > 12:
            changes.append(lambda graph: edits.delete_node(graph, self.node()))
        return [
            *[lambda: editor.edit("the edit", self.pick(changes), dragging=self.pick([True, False]))] * 5,
            lambda: editor.set_policy(self.pick(list(UTURN_POLICIES))),
        ]

    def history(self):
        editor = self.owners.editor
        return [editor.undo, editor.undo, editor.redo, editor.end_drag]

    def profile(self):
        name = self.pick(list(PROFILE_FIELDS))
        fields = {name: self.pick(PROFILE_FIELDS[name])}
        return [lambda: self.owners.profiles.change(self.pick([None, self.row()]), **fields)]

    def look(self):
        owners = self.owners
        playback = owners.playback
        return [
            playback.toggle,
            lambda: owners.panes.use_thesis_setting(self.pick([True, False])),
            lambda: playback.advance(1.0),
            lambda: playback.step(self.pick([True, False])),
            lambda: playback.seek(self.random.random()),
            lambda: playback.set_pace(self.pick(list(Pace))),
            lambda: owners.selection.mark([self.edge()]),
            lambda: setattr(owners.selection, "junction", Junction(self.node())),
            lambda: owners.hover.light([self.edge()]),
        ]

    def files(self):
        owners = self.owners
        location = f"sample:{self.pick(self.samples)}"
        setup = self.pick([Setup(), lesson_of(location), owners.storage.present_setup()])
        path = str(self.folder / "saved.gpr")
        return [
            lambda: owners.storage.open(location, setup),
            lambda: owners.storage.saver()(path),
            self.cancel_and_ask_again,
        ]

    def cancel_and_ask_again(self):
        panes = self.owners.panes
        self.owners.jobs.interrupt()
        panes.choose(panes.active_row, panes.active.options)


def read_everything(owners):
    """Does what any listener may do."""
    panes = owners.panes
    graph = panes.graph
    assert 1 <= len(panes.ticked_rows) <= MOST_PANES
    assert panes.shown[panes.active_pane] == panes.active
    assert len(owners.profiles.wanted()) == len(panes.contestants)
    assert all(edge < graph.edge_count for edge in (*owners.selection.marked.edges, *owners.hover.lit.edges))
    assert owners.selection.junction is None or owners.selection.junction.node < graph.node_count
    assert 0 <= owners.playback.share <= 1
    for contestant in panes.contestants:
        variant = panes.variant_of(contestant)
        assert len(variant.atlas.position) == variant.graph.node_count
        owners.searches.summary(contestant)
        owners.searches.live_summary(contestant)
    for search in owners.searches.shown:
        assert 0 <= owners.playback.position(search) <= search.trace.steps
        assert 0 <= owners.playback.route_share(search) <= 1


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("samples", "steps"), [(SMALL, 400), (("helsinki-osm",), 100)], ids=["small", "osm"])
def test_whatever_is_done_the_panes_end_up_with_their_own_searches(samples, steps, seed, tmp_path):
    owners = Driven()
    try:
        owners.open(samples[0])
        for signal in owners.signals().values():
            signal.connect(lambda: read_everything(owners))
        walk = Walk(owners, samples, seed, tmp_path)
        for _ in range(steps):
            walk.step()
            pause = walk.random.random()
            if pause < 0.2:
                owners.assert_up_to_date()
            elif pause < 0.5:
                owners.jobs.deliver()
        owners.assert_up_to_date()
    finally:
        owners.jobs.close()
