"""Pins, stops, methods, vehicles and the route that they give."""

from datetime import datetime

import numpy as np
import pytest
from PySide6.QtCore import Qt

import explorer
from explorer.engine.catalogue import METHODS, SPEEDUPS, Options
from explorer.graph.synthetic.generator import generate
from tests.ui.towns import goes_round, spot

Key, Modifier = Qt.Key, Qt.KeyboardModifier


def test_helsinki_opens_with_a_route_over_a_search_over_roads(user):
    user.open("sample:helsinki")
    assert user.route().legal and "2 min" in user.summary.cost
    assert f"{user.route().settled:,} settled" in user.summary.figures
    assert user.count("route") > 1000 and min(map(user.count, ("road", "ban", "source"))) > 30
    assert user.workspace == "Route" and (user.field("From"), user.field("To")) == (
        "Near Bulevardi",
        "Fabianinkatu",
    )


def test_the_search_dims_once_the_route_stands_but_not_in_compare_and_can_be_hidden(user):
    user.open("sample:helsinki")
    dimmed = user.pixels()
    assert not user.count("forward") and "Waiting in the queue" not in user.legend
    user.do("back")
    assert user.count("forward") > 1000 and user.count("forward_frontier") > 30
    user.do("end")
    user.do("show-search")
    assert (user.pixels() != dimmed).mean() > 0.005 and user.count("route") > 1000
    assert "Settled" not in user.legend
    user.do("show-search")
    user.show("Compare")
    user.do("end")
    assert user.count("forward") > 300


def test_no_route_says_when_bans_are_the_cause(user, tmp_path):
    (tmp_path / "cut.gpr").write_text("e1: n1 -> n2 # e2\ne2: n2 -> n3")
    user.open(tmp_path / "cut.gpr")
    user.click("n1")
    user.click("n3")
    assert user.summary.cost == "No route" and "Cut off by bans" in user.summary.warning


def test_the_time_shown_is_a_median(user):
    user.faults.replace_median_of_times(lambda readings: len(readings) / 1000)
    user.open("sample:round-the-block")
    assert user.summary.figures.endswith("5.0 ms")


def test_a_large_network_is_drawn_by_a_worker_and_the_latest_request_wins(user):
    user.generate(60_000)
    assert user.count("road") > 300
    name = user.graph.node_name
    with user.hurrying():
        for target in range(1000, 50_001, 7000):
            user.set_trip(name(5), name(target))
    expected = explorer.Router(generate(60_000, 1)).route(name(5), name(50_000))
    assert user.route().edges == expected.edges and user.count("route") > 300
    with user.hurrying():
        user.set_trip(name(5), name(6000))
        user.cancel_work()
    assert user.route() is None and not user.count("route") and "stopped" in user.hint


# Pins


def test_with_both_pins_set_a_click_on_a_road_moves_the_target(user):
    user.open("sample:round-the-block")
    user.click("n5")
    assert user.pins == (["n1"], ["n5"], [])


@pytest.mark.parametrize("workspace", ["Route", "Compare", "Turns"])
def test_a_click_on_empty_ground_does_nothing(user, workspace):
    user.open("sample:helsinki")
    user.show(workspace)
    user.zoom(0.3)
    for _ in range(2):
        before = (user.trip, user.hint)
        user.click(user.empty_ground())
        assert (user.trip, user.hint) == before
        user.press(Key.Key_C)


def test_the_right_button_offers_from_to_and_stop(user):
    user.open("sample:round-the-block")
    for node, entry in (("n4", "From here"), ("n2", "To here"), ("n6", "Stop here")):
        user.right_click(node, entry)
    assert user.pins == (["n4"], ["n2"], ["n6"])


def test_the_trip_is_typed_into_its_fields(islander):
    user = islander
    user.type_into("From", "osth", enter=False)
    assert user.suggestions("From")[0][0] == "Ostheim"
    user.pick_suggestion("From", 0)
    user.type("linden row 6")
    assert (user.field("From"), user.field("To")) == ("Ostheim", "Linden Row 6") and user.route().found
    user.push("Add a stop")
    user.type("kirchweg")
    assert user.stops[0][0] == "Kirchweg" and len(user.route().legs) == 2
    user.push("Swap")
    assert (user.field("From"), user.field("To")) == ("Linden Row 6", "Ostheim")


def test_an_empty_stop_is_filled_by_a_click_or_goes_with_escape(user):
    user.open("sample:round-the-block")
    user.push("Add a stop")
    user.press(Key.Key_Escape)
    assert user.stops == []
    user.push("Add a stop")
    user.click("n5")
    assert user.pins == (["n1"], ["n3"], ["n5"]) and len(user.stops) == 1


def test_a_field_says_when_nothing_matches_and_keeps_its_pin(user):
    user.open("sample:helsinki")
    trip = user.trip
    user.type_into("To", "qqqq zzzz")
    assert user.suggestions("To") == [("", "Nothing matches")] and user.trip == trip
    user.press(Key.Key_Escape)
    assert user.suggestions("To") == []
    user.press(Key.Key_Escape)
    assert user.field("To") == "Fabianinkatu"


def test_the_extract_that_comes_with_the_program_has_vehicles_hours_and_named_places(user):
    user.do("sample:helsinki-osm")
    costs = [user.route().cost]
    assert user.reads("s of it for turns")
    user.choose("Vehicle", "truck")
    costs.append(user.route().cost)
    user.choose("Vehicle", "car")
    user.choose("Day and time", "23:00")
    assert user.route().cost < costs[0] < costs[1] and "OpenStreetMap" in user.graph.attribution
    user.type_into("To", "ateneum", enter=False)
    assert user.suggestions("To")[0][1].startswith("museum")


def test_a_method_chosen_here_keeps_every_method_in_compare(user):
    user.open("sample:naive-fails")
    user.show("Compare")
    user.show("Route")
    user.choose("Method", "edge-graph")
    user.show("Compare")
    assert [title for _, title, *_ in user.contestants][:3] == ["Edge graph", "Node splitting", "Multi-label"]


def test_dragging_swapping_and_adding_pins(user):
    user.open("sample:naive-fails")
    grip = np.array([0, -30])
    user.drag(user.spot("n5") + grip, user.spot("n4") + grip)
    assert user.route().nodes == ["n1", "n3", "n4"] and not user.is_playing
    user.click("n2", Modifier.ShiftModifier)
    user.click("n3", Modifier.ControlModifier)
    assert [len(places) for places in user.trip.places] == [2, 2, 0] and user.route().cost == 2
    user.click("n3", Modifier.ControlModifier)
    assert user.route().cost == 5
    user.press(Key.Key_X)
    assert not user.route().found and "Disconnected" in user.summary.warning


def test_a_route_by_keyboard_alone(user):
    user.open("sample:helsinki")
    user.press(Key.Key_C)
    user.press(Key.Key_Return)
    for _ in range(3):
        user.press(Key.Key_Right)
    user.press(Key.Key_Return)
    assert user.trip.complete and user.trip.sources != user.trip.targets


def test_a_pin_stays_in_mid_road_slides_along_it_and_snaps_to_its_end(user):
    user.open("sample:helsinki")
    road = max(user.route().edges, key=user.drawn_length)
    edge, network = user.edge(road), user.graph.network
    user.zoom_to(road)
    user.right_click(user.spot(road, 0.4), "To here")
    user.do("end")
    assert user.drawn_pins("targets")[0].spot == pytest.approx(user.spot(road, 0.4), abs=1)
    assert user.drawn_route()[-1] == pytest.approx(user.spot(road, 0.4), abs=1)
    cost, head = user.route().cost, np.array([0, -20])
    user.drag(user.spot(road, 0.4) + head, user.spot(road, 0.7) + head)
    assert user.route().cost - cost == pytest.approx(0.3 * network.cost[edge], rel=0.05)
    user.drag(user.spot(road, 0.7) + head, user.spot(road, 0.995) + head)
    assert user.trip.targets[0].node == network.node_ids[network.head[edge]]


def test_the_source_that_won_is_marked_only_once_the_search_has_ended(user):
    user.open("sample:naive-fails")
    user.click("n3", Modifier.ShiftModifier)
    user.do("end")
    assert [pin.won for pin in user.drawn_pins("sources")] == [False, True]
    assert [pin.won for pin in user.drawn_pins("targets")] == [None]
    user.press(Key.Key_Home)
    assert [pin.won for pin in user.drawn_pins("sources")] == [None, None]


def test_the_result_says_which_source_won(user):
    user.open("sample:round-the-block")
    user.set_trip(["n1", "n6"], "n3")
    assert "Best source: 2 of 2, n6." in user.texts


def test_finding_by_typing(user):
    user.open("sample:helsinki")
    for text, title in (("lonnrot", "Lönnrotinkatu"), ("E70", "e70"), ("176237857", "n176237857")):
        user.find(text)
        assert user.field("Find") == title and user.count("lit") > 20
    assert user.spot(title) == pytest.approx(user.middle, abs=2)


def test_find_shows_a_place_and_pins_a_street(islander):
    for text in ("kirchwge", "ostheim"):
        islander.find(text)
        assert islander.count("lit") > 20
    assert spot(islander, 13.5, 1.5) == pytest.approx(islander.middle, abs=2)
    islander.find("linden row 6", Modifier.ShiftModifier)
    (source,) = islander.trip.sources
    assert islander.graph.street_name(islander.graph.find_edge(source.edge)) == "Linden Row 6"


# Stops and directions


def test_dragging_the_route_adds_stops_in_order_and_they_can_be_reordered_and_removed(user):
    user.open("sample:round-the-block")
    user.drag(user.spot("e5"), user.spot("n5"))
    user.drag(user.spot("e1"), user.spot("n4"))
    assert user.pins.stops == ["n4", "n5"] and user.route().cost == 10
    user.do("undo")
    assert user.pins.stops == ["n5"]
    user.do("redo")
    user.right_click("n5", "Visit it earlier")
    assert user.pins.stops == ["n5", "n4"] and user.route().cost > 10
    user.click("n5", Modifier.ShiftModifier)
    assert user.pins.stops == ["n4"]


def test_stops_are_listed_reordered_removed_and_played_in_turn(user):
    user.open("sample:round-the-block")
    user.set_trip("n1", "n3", stops=["n4", "n6"])
    assert [title for title, _ in user.stops] == ["n4", "n6"] and user.route().cost == 10
    assert [float(cost) for _, cost in user.stops] == [leg.cost for leg in user.route().legs[:2]]
    user.do("leg")
    assert user.timeline_text.startswith("leg 1")
    user.do("forward")
    assert user.timeline_text.startswith("leg 2")
    user.push("Visit it later")
    assert [title for title, _ in user.stops] == ["n6", "n4"] and user.route().cost > 10
    user.push("Remove this stop")
    assert [title for title, _ in user.stops] == ["n4"] and user.route().cost == 10
    user.do("undo")
    assert user.pins.stops == ["n6", "n4"]


def test_each_step_has_an_icon_a_sentence_and_its_time_and_a_click_shows_it(user):
    user.open("sample:helsinki")
    user.show("Directions")
    steps, rows = user.route().steps, user.rows("Directions")
    assert [row[0] for row in rows] == [step["text"] for step in steps]
    assert all(user.row_has_icon("Directions", row) for row in range(len(rows)))
    assert rows[1][1] == f"{steps[1]['length']:.0f} m\n{steps[1]['cost']:.0f} s"
    assert "Time:" not in user.row_tip("Directions", 1)  # as it would be if that column had no room
    before = user.camera
    user.click_row("Directions", 1)
    assert user.camera.scale > before.scale and len(user.selection.edges) > 1 and user.count("lit") > 50


def test_keys_go_to_the_focused_list_and_its_row_stays_marked(user):
    user.open("sample:naive-fails")
    user.show("Directions")
    user.do("start")
    user.click_row("Directions", 0)
    user.press(Key.Key_Down)
    user.hover(user.empty_ground())
    assert user.selection.edges == ["e3", "e4"] and user.count("lit") > 50
    user.press(Key.Key_End, Modifier.ControlModifier)
    assert (user.current_row("Directions"), user.step) == (2, 0)
    assert user.selection.points == [(6, 0)]


# Methods and speed-ups


def test_each_method_has_its_sentence_and_the_baselines_are_flagged(user):
    user.open("sample:naive-fails")
    seen = {}
    for name, method in METHODS.items():
        user.choose("Method", name)
        assert user.chosen("Method") == name and method.sentence in user.texts
        assert ("baseline" in user.choices("Method")[name].title) == bool(method.flaw)
        assert user.choices("Speed-up")["astar"].enabled == method.static
        seen[name] = (user.summary.cost, user.summary.warning)
    assert "dynamic method" in user.choices("Speed-up")["astar"].tip
    assert seen.pop("dijkstra") == ("Cost 4", "⚠ Illegal: breaks 1 ban.")
    assert seen.pop("naive") == ("Cost 9", "⚠ Longer than the best by 4.")
    assert set(seen.values()) == {("Cost 5", "")}


@pytest.mark.parametrize("speedup", list(SPEEDUPS)[1:])
def test_each_speed_up_replays_and_shows_what_it_prepared(user, speedup):
    user.open("sample:helsinki")
    user.compare(Options(), "naive")
    user.close_pane(1)
    user.do("end")
    user.press(Key.Key_F)
    user.do("show-prepared")
    cost, plain = user.route().cost, user.pixels()
    user.choose("Speed-up", speedup, pane=0)
    assert user.searched_with().speedup == speedup and not user.message
    user.pause_halfway_through_drawing_the_route()
    unfolding = user.pixels()
    user.do("end")
    assert user.route().cost == pytest.approx(cost) and user.count("route") > 500
    assert np.any(user.pixels() != plain) and np.any(user.pixels() != unfolding)
    if speedup == "containers":
        assert not user.count("important")
        user.hover_over_edge(user.route().edges[20])
    role = {
        "bidirectional": "backward",
        **dict.fromkeys(("landmarks", "reach-landmarks", "containers"), "important"),
    }.get(speedup)
    assert role is None or user.count(role) > 100


def test_an_outdated_speed_up_is_replaced_by_the_on_line_search_and_says_so(user):
    user.faults.warn_of_every_preparation()
    user.open("sample:round-the-block")
    user.choose("Speed-up", "reach")
    assert "quadratically" in user.message
    assert user.searched_with() == Options() and "Meanwhile" in user.summary.warning
    user.push("Prepare it")
    assert user.searched_with().speedup == "reach" and not user.summary.warning
    with user.hurrying():
        user.allow("e1", "e2")
        user.faults.cancel_preparation()
    assert (user.searched_with(), user.route().cost) == (Options(), 4)
    assert "on-line search" in user.summary.warning


def test_speed_ups_are_ticked_together_and_a_clash_gives_its_reason(user):
    user.open("sample:round-the-block")
    user.choose("Speed-up", "landmarks")
    user.choose("Combine speed-ups", "bidirectional")
    assert user.searched_with().speedup == user.chosen("Speed-up") == "bidirectional+landmarks"
    assert user.route().cost == 10
    astar = user.choices("Combine speed-ups")["astar"]
    assert not astar.enabled and "do not combine" in astar.tip
    user.choose("Combine speed-ups", "landmarks")
    assert user.chosen("Speed-up") == "bidirectional"


def test_the_picker_tells_a_long_preparation_beforehand(user):
    user.faults.expect_preparation_to_take(130.0)
    user.open("sample:round-the-block")
    choices = user.choices("Speed-up")
    assert [choices[name].title for name in ("astar", "reach")] == ["A*", "Reach  (about 2 min to prepare)"]


# Vehicles and hours


def test_an_osm_file_opens_on_driving_time_and_switches_without_being_read_again(user, low_bridge):
    trip = user.trip
    assert user.graph.profile.cost == "drive" and user.summary.length == "472 m" and not goes_round(user)
    low_bridge.unlink()
    user.choose("Cost", "length")
    assert user.summary.cost.startswith("471") and not user.summary.length
    user.choose("Vehicle", "truck")
    assert goes_round(user) and user.trip == trip and not user.has_unsaved_edits
    user.choose("Vehicle", "car")
    for hour in (8, 23):
        user.answer_with_moment(datetime(2026, 3, 2, hour))
        user.choose("Day and time", "other")
        shown = user.choices("Day and time")[user.chosen("Day and time")]
        assert (shown.title, goes_round(user)) == (f"Mon {hour:02}:00", hour == 8)


def test_an_edit_on_a_road_that_trucks_lack_comes_back_with_the_car(user, low_bridge):
    user.ban(*user.route().edges[:2])
    user.choose("Vehicle", "truck")
    user.do("uturns-never")
    user.choose("Vehicle", "car")
    assert goes_round(user) and user.graph.uturns == "never"


def test_a_pin_on_a_road_that_the_vehicle_lacks_moves_to_the_nearest(user, low_bridge):
    user.set_trip("n1", f"{user.route().edges[1]}@0.5")
    user.choose("Vehicle", "truck")
    assert user.route().found and not user.message
