import threading
from datetime import datetime

import pytest

from explorer.engine.catalogue import METHODS, Options
from explorer.engine.trip import Place, Trip, trip_named
from explorer.model.document import edits
from explorer.model.document.open_document import TripChange
from explorer.model.document.setup import MOST_PANES, Contestant, Setup, Workspace
from explorer.model.lanes import PREPARE, SEARCH
from explorer.model.messages import Message, Messages
from explorer.model.search import preparation
from explorer.model.workspace.lessons import lesson_of
from explorer.model.workspace.selection import NOTHING, Junction
from tests.model.owners import Driven

NIGHT = datetime(2026, 3, 2, 23)
LANDMARKS = Options(speedup="landmarks")


@pytest.fixture
def owners():
    owners = Driven()
    yield owners
    owners.jobs.close()


@pytest.fixture
def small(owners):
    owners.open("naive-fails")
    return owners


@pytest.fixture
def car_and_truck(owners):
    """Two panes on Helsinki's extract. The car's is active."""
    contestants = (Contestant(Options("edge-graph")), Contestant(Options("edge-graph")))
    owners.open("helsinki-osm", Setup(contestants=contestants, workspace=Workspace.COMPARE))
    owners.profiles.change(1, vehicle="truck")
    owners.wait()
    owners.heard.clear()
    return owners


@pytest.fixture
def slow_to_prepare(monkeypatch):
    """Landmarks ask before they are prepared."""
    monkeypatch.setattr(
        preparation,
        "preparation_warning",
        lambda _, options, progress: "It takes long." * (options == LANDMARKS),
    )


def cost(owners):
    owners.wait()
    return owners.searches.active.result.cost


def ban_a_turn_of_the_route(owners):
    run = owners.searches.active.result.edge_numbers[:2].tolist()
    assert owners.editor.edit("the ban", lambda graph: edits.ban(graph, run))


def test_an_on_line_search_starts_at_once_after_an_edit(small):
    small.wait()
    ban_a_turn_of_the_route(small)
    assert small.jobs.running()[SEARCH].patience == 0


def test_a_sample_opens_with_its_route(small):
    assert cost(small) == 5
    assert small.mode.workspace is Workspace.ROUTE
    assert not small.document.modified


def test_a_file_that_cannot_be_opened_leaves_the_graph(small, tmp_path):
    document = small.document.current
    small.storage.open(str(tmp_path / "missing.gpr"))
    small.wait()
    assert small.document.current is document
    assert "missing.gpr" in small.texts[0]


def test_edits_made_while_a_file_opens_are_not_lost_unasked(small):
    document = small.document.current
    small.storage.open("sample:long-ban")
    ban_a_turn_of_the_route(small)
    small.wait()
    assert small.document.current is document
    small.messages.shown[0].offers[0][1]()
    assert small.document.current is not document
    assert not small.texts


def test_an_edit_made_during_a_save_is_still_unsaved(small, tmp_path):
    small.storage.saver()(str(tmp_path / "city.gpr"))
    ban_a_turn_of_the_route(small)
    small.wait()
    assert small.document.modified
    small.editor.undo()
    assert not small.document.modified


def test_compare_begins_with_five_panes_and_going_back_and_forth_searches_nothing(small):
    small.mode.enter(Workspace.COMPARE)
    small.assert_up_to_date()
    assert small.methods == ["node-splitting", "edge-graph", "multi-label", "node-edge", "dijkstra"]
    searches = small.searches.shown
    for workspace in (Workspace.ROUTE, Workspace.COMPARE, Workspace.TURNS, Workspace.COMPARE):
        small.mode.enter(workspace)
        assert not small.jobs.busy(SEARCH)
    assert small.searches.shown == searches


def test_there_are_at_most_six_panes_and_at_least_one(small):
    small.mode.enter(Workspace.COMPARE)
    for _ in range(3):
        small.panes.add_copy()
    rows = range(len(small.panes.contestants))
    for row in rows:
        small.panes.tick(row, True)
    assert len(small.panes.shown) == MOST_PANES
    for row in rows:
        small.panes.tick(row, False)
    small.panes.remove(small.panes.active_row)
    assert small.panes.shown == [small.panes.active]
    small.assert_up_to_date()


@pytest.mark.parametrize(("has_pane", "panes"), [(True, MOST_PANES), (False, 1)])
def test_a_setup_cannot_ask_for_too_many_panes_or_none(owners, has_pane, panes):
    contestants = (Contestant(has_pane=has_pane),) * 8
    owners.open("long-ban", Setup(contestants=contestants, active_row=7, workspace=Workspace.COMPARE))
    assert len(owners.panes.shown) == panes
    owners.assert_up_to_date()


def test_choosing_a_method_for_the_one_map_loses_none_from_the_list(small):
    small.mode.enter(Workspace.COMPARE)
    small.mode.enter(Workspace.ROUTE)
    small.panes.choose(0, Options("naive"))
    assert cost(small) == 9
    assert {each.options.method for each in small.panes.contestants} == set(METHODS)


def test_activating_a_hidden_contestant_searches_for_it(owners):
    owners.open("naive-fails", Setup(contestants=(Contestant(), Contestant(LANDMARKS))))
    owners.panes.activate(1)
    owners.assert_up_to_date()


def test_a_lessons_panes_go_with_it(owners):
    owners.open("equal-copies", lesson_of("sample:equal-copies"))
    assert len(owners.panes.shown) == 2
    owners.open("long-ban")
    assert owners.mode.workspace is Workspace.ROUTE
    assert [each.options for each in owners.panes.contestants] == [Options()]


def test_the_users_own_panes_stay_for_the_next_graph(owners):
    owners.open("naive-fails", lesson_of("sample:naive-fails"))
    owners.panes.choose(0, Options("node-edge"))
    owners.open("long-ban")
    assert owners.methods == ["node-edge", "node-splitting"]
    owners.assert_up_to_date()


def test_activating_a_trucks_pane_is_no_edit(car_and_truck):
    car_and_truck.panes.activate(1)
    assert car_and_truck.heard["panes.activated"] == car_and_truck.heard["panes.graph_changed"] == 1
    assert not car_and_truck.heard["document.edited"]
    assert not car_and_truck.jobs.busy()


def test_a_copy_for_another_vehicle_keeps_the_method(car_and_truck):
    car_and_truck.panes.add_copy()
    car_and_truck.profiles.change(car_and_truck.panes.active_row, vehicle="bicycle")
    car_and_truck.assert_up_to_date()
    assert car_and_truck.vehicles == ["car", "truck", "bicycle"]
    assert car_and_truck.methods == ["edge-graph"] * 3


def test_the_trips_vehicle_changes_all_that_share_it_and_leaves_a_truck(car_and_truck):
    car_and_truck.profiles.change(vehicle="bus")
    car_and_truck.assert_up_to_date()
    vehicles = [each.profile.vehicle for each in car_and_truck.panes.contestants]
    assert vehicles == ["bus", "truck"] + ["bus"] * 5


def test_the_trips_hour_changes_for_the_truck_too(car_and_truck):
    by_day = cost(car_and_truck)
    car_and_truck.profiles.change(at=NIGHT)
    assert cost(car_and_truck) < by_day
    assert {each.profile.at for each in car_and_truck.panes.contestants} == {NIGHT}


def test_a_change_of_vehicle_is_for_those_that_shared_it_when_it_was_asked_for(car_and_truck):
    car_and_truck.profiles.change(vehicle="bus")
    car_and_truck.panes.activate(1)
    car_and_truck.wait()
    assert car_and_truck.vehicles == ["bus", "truck"]


def test_removing_a_row_does_not_drop_a_change_of_the_trips_vehicle(car_and_truck):
    car_and_truck.profiles.change(vehicle="bus")
    car_and_truck.panes.remove(3)
    car_and_truck.wait()
    assert car_and_truck.vehicles == ["bus", "truck"]


def test_a_removed_rows_change_of_vehicle_goes_to_no_other_row(car_and_truck):
    car_and_truck.profiles.change(0, vehicle="bus")
    car_and_truck.panes.remove(0)
    car_and_truck.wait()
    assert car_and_truck.vehicles == ["truck"]


def test_a_second_change_of_profile_never_takes_the_first_back(car_and_truck):
    profiles = car_and_truck.profiles
    told = []
    profiles.changed.connect(lambda: told.append(profiles.wanted()[0].vehicle))
    profiles.change(vehicle="bus")
    profiles.change(at=NIGHT)
    car_and_truck.wait()
    assert set(told) == {"bus"}
    assert car_and_truck.panes.active.profile.at == NIGHT


def test_an_edit_made_while_the_vehicle_changes_holds_for_the_new_one(car_and_truck):
    edge = int(car_and_truck.searches.active.result.edge_numbers[0])
    edge_id = car_and_truck.panes.graph.network.edge_ids[edge]
    car_and_truck.profiles.change(vehicle="bus")
    car_and_truck.editor.edit("the cost", lambda graph: edits.set_cost(graph, [edge], 4321))
    car_and_truck.assert_up_to_date()
    network = car_and_truck.panes.graph.network
    assert car_and_truck.vehicles[0] == "bus"
    assert network.cost[network.edge_ids == edge_id].tolist() == [4321]


def test_undoing_a_deletion_at_once_brings_every_panes_search_back(car_and_truck):
    car, truck = (search.graph.network for search in car_and_truck.searches.shown)
    cars_only = min(set(car.edge_ids.tolist()) - set(truck.edge_ids.tolist()), default=None)
    edge = car.edge_ids.tolist().index(cars_only)
    car_and_truck.editor.edit("the deletion", lambda graph: edits.delete_edges(graph, [edge]))
    car_and_truck.editor.undo()
    car_and_truck.assert_up_to_date()


def test_edits_and_pins_are_undone_in_turn(small):
    ban_a_turn_of_the_route(small)
    assert cost(small) == 9
    small.go("n1", "n3")
    to_n3 = cost(small)
    small.editor.undo()
    assert cost(small) == 9
    small.editor.undo()
    assert cost(small) == 5
    assert not small.document.modified
    small.editor.redo()
    small.editor.redo()
    assert cost(small) == to_n3


def test_a_deleted_nodes_pin_goes_and_comes_back_with_it(small):
    small.editor.edit("the deletion", lambda graph: edits.delete_node(graph, graph.node_index("n5")))
    assert not small.document.trip.targets
    small.assert_up_to_date()
    small.editor.undo()
    assert cost(small) == 5


def test_a_drag_ends_with_the_route_to_its_last_place_and_is_undone_as_one(small):
    before = small.document.trip
    for target in ("n2", "n3", "n4"):
        small.editor.set_trip(trip_named(small.panes.graph, ["n1"], [target]), TripChange.DRAGGED)
    small.editor.end_drag()
    small.assert_up_to_date()
    small.editor.undo()
    assert small.document.trip == before


def test_a_drag_goes_on_after_a_place_whose_search_fails(small):
    for target in (99, 3):
        small.editor.set_trip(Trip((Place(node=1),), (Place(node=target),)), TripChange.DRAGGED)
    small.assert_up_to_date()
    assert not small.texts


def test_a_refused_edit_is_explained_until_the_next_change(small):
    assert not small.editor.edit("the cost", lambda graph: edits.set_cost(graph, [0], edits.read_cost("x")))
    assert "not a cost" in small.texts[0]
    small.go("n1", "n3")
    assert not small.texts


def test_no_listener_sees_a_selection_from_before_the_numbers_changed(small):
    seen = []
    small.selection.mark([0])
    small.selection.junction = Junction(4)
    small.hover.light([0])
    small.hover.edge = 0
    for events in (small.selection.events, small.hover.events):
        events.connect(lambda: seen.append((small.selection.is_empty, small.hover.lit, small.hover.edge)))
    small.editor.edit("the deletion", lambda graph: edits.delete_node(graph, 4))
    assert seen == [(True, NOTHING, None)] * 4


def test_a_long_preparation_waits_for_consent(small, slow_to_prepare):
    small.panes.choose(0, LANDMARKS)
    small.wait()
    assert small.searches.active.options == Options()
    assert "not prepared" in small.searches.summary(small.panes.active).warnings[0]
    small.messages.shown[0].offers[0][1]()
    assert not small.texts
    small.assert_up_to_date()


def test_the_question_goes_with_the_speed_up(small, slow_to_prepare):
    small.panes.choose(0, LANDMARKS)
    small.wait()
    small.panes.choose(0, Options())
    assert not small.texts


def test_consent_does_not_lose_a_preparation_that_has_just_ended(small, slow_to_prepare):
    small.mode.enter(Workspace.COMPARE)
    small.panes.choose(0, LANDMARKS)
    small.panes.choose(1, Options(speedup="arc-flags"))
    while not small.texts:
        small.jobs.await_briefly(SEARCH, 60)
        small.jobs.await_briefly(PREPARE, 60)
    accept = small.messages.shown[0].offers[0][1]
    assert small.jobs.running()[PREPARE].worked.wait(60)
    accept()
    small.assert_up_to_date()


def test_a_cancelled_preparation_starts_again_when_it_is_chosen_again(small, monkeypatch):
    go_on = threading.Event()
    monkeypatch.setattr(preparation, "preparation_warning", lambda *_: "" if go_on.wait(60) else "Stuck")
    small.panes.choose(0, LANDMARKS)
    small.jobs.interrupt()
    go_on.set()
    assert not small.jobs.busy(PREPARE)
    small.panes.choose(0, LANDMARKS)
    small.assert_up_to_date()


def test_a_placed_pin_is_replayed_and_an_edit_is_not(small):
    small.go("n1", "n4")
    small.wait()
    assert small.playback.playing
    assert small.playback.position(small.searches.active) == 0
    while small.playback.playing:
        small.playback.advance(0.5)
    assert small.playback.route_share(small.searches.active) == 1
    small.editor.edit("the cost", lambda graph: edits.set_cost(graph, [0], 7))
    small.wait()
    assert not small.playback.playing
    assert small.playback.share == 1


def test_lasting_messages_wait_their_turn_and_go_when_they_no_longer_hold():
    messages = Messages()
    holding = {"first", "second"}
    messages.post(Message("first", lasts=lambda: "first" in holding))
    messages.post(Message("second", lasts=lambda: "second" in holding))
    messages.tell("passing")
    assert [message.text for message in messages.shown] == ["second", "passing"]
    holding.remove("second")
    messages.drop_passing()
    assert [message.text for message in messages.shown] == ["first"]
