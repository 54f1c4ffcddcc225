"""Methods and vehicles side by side, and the study."""

import csv

import pytest

from explorer.engine.catalogue import Options
from tests.helpers import real_roads
from tests.ui.towns import goes_round


def test_comparing_flags_the_baselines_and_ties_the_chart_to_the_timeline(user):
    user.open("sample:appendix-b")
    user.show("Compare")
    user.do("end")
    assert user.contestants == [
        ("A", "Node splitting", "5", ""),
        ("B", "Edge graph", "5", ""),
        ("C", "Multi-label", "5", ""),
        ("D", "Node-edge", "5", ""),
        ("E", "Dijkstra (baseline: ignores bans)", "4", "⚠"),
        ("", "Naive (baseline)", "no route", "⚠"),
    ]
    verdicts = [user.figures_of(row)["Verdict"] for row in (2, 4, 5)]
    assert verdicts == ["Legal", "⚠ Illegal: breaks 1 ban", "⚠ Missed a legal route of 5"]
    assert user.figures_of(2)["Settled"] == "5"
    assert [route.legal for route in user.routes] == [True] * 4 + [False]
    user.do("back")
    assert user.chart.cursor == user.playhead == max(map(user.step_count, range(5))) - 1
    assert user.chart.curves == 5 and user.chart.pixels.std() > 5
    user.drag_chart_cursor(2)
    assert [user.step_in(pane) for pane in (0, 1)] == [2, 2]


def test_counts_run_live_and_each_contestant_is_marked_as_it_finishes(user):
    user.open("sample:round-the-block")
    user.compare("edge-graph", "node-splitting", "dijkstra", "multi-label")
    assert [user.step_count(pane) for pane in range(4)] == [6, 7, 3, 7]
    user.do("start")
    user.do("forward")
    assert [figure for _, _, figure, mark in user.contestants[:4] if not mark] == ["1 settled"] * 4
    assert not any(user.places) and all(user.pane_outcome(pane) == ["1 settled"] for pane in range(4))
    user.drag_chart_cursor(6)
    assert user.places[:4] == ["1st", "", "0.50× A", ""]
    assert [row[2:] for row in user.contestants[:3]] == [("10", ""), ("6 settled", ""), ("4", "⚠")]
    user.do("end")
    assert user.places[:4] == ["1st", "2nd · 1.17× A", "0.50× A", "2nd · 1.17× A"]
    assert user.pane_outcome(1) == ["7 settled · 1.17× A", "2nd", "Cost 10"]


def test_a_speed_up_races_its_plain_method_at_a_pace_that_shows_both(user):
    user.open("sample:helsinki-osm")
    user.choose("Speed-up", "contraction")
    user.show("Compare")
    assert user.reads("blurs") and not user.sidebar_scrolls
    assert user.panes == [Options(), Options(speedup="contraction")] and user.active_pane == 1
    slow, quick = map(user.step_count, (0, 1))
    assert slow > 10 * quick and user.chosen("Pace") == "slow_start"
    user.drag_chart_cursor(quick + 1)
    assert user.places[:2] == ["", f"1st · 1/{slow / quick:.0f} of A"]
    assert 0.45 < user.timeline_share < 0.55
    user.choose("Pace", "by_step")
    assert user.timeline_share < 0.1


def test_one_search_has_one_time_in_its_header_its_row_and_the_exported_table(user, tmp_path):
    user.open("sample:helsinki")
    user.compare("node-splitting", "edge-graph")
    user.do("end")
    time = user.figures_of(0)["Search"]
    assert time != "…" and time.rstrip("*") in user.pane_outcome(0)[0]
    seconds = user.route(0).seconds
    user.tick("Node splitting")
    assert user.figures_of(0)["Search"] == time
    user.answer_with(path=tmp_path / "table.csv")
    user.do("export-table")
    rows = csv.DictReader((tmp_path / "table.csv").read_text("utf-8-sig").splitlines())
    assert float(next(rows)["search_seconds"]) == seconds


def test_two_clicks_start_five_methods_side_by_side(user):
    user.open("sample:round-the-block")
    user.do("clear")
    user.show("Compare")
    user.click("n1", pane=2)
    user.click("n3", pane=1)
    assert user.is_playing and user.arrangement == (3, 2) and user.active_pane == 0
    assert [route.cost for route in user.routes] == [10, 10, 10, 10, 4]


def test_on_milan_two_clicks_start_five_methods(user):
    user.open(real_roads("milan.osm.pbf"))
    user.show("Compare")
    user.click(user.on_map(0.3, 0.45))
    user.click(user.on_map(0.55, 0.6))
    assert user.is_playing and user.map_share >= 0.5
    assert [route.cost for route in user.routes[:4]] == pytest.approx([user.route().cost] * 4)


def test_a_click_that_activates_a_pane_does_only_that(user):
    user.open("sample:round-the-block")
    user.show("Compare")
    trip, routes = user.trip, user.routes
    user.click("n5", pane=1)
    assert (user.active_pane, user.trip, user.routes) == (1, trip, routes)
    user.click("n5", pane=1)
    assert user.pins.targets == ["n5"]


def test_ticks_give_up_to_six_panes_and_the_bars_follow_the_replay(user):
    user.open("sample:helsinki")
    user.show("Compare")
    user.tick("Naive")
    user.push("Add")
    assert user.arrangement == (3, 3) and [letter for letter, *_ in user.contestants] == [*"ABCDEF", ""]
    user.do("start")
    assert not any(user.bars)
    user.do("end")
    steps = [user.step_count(pane) for pane in range(6)]
    assert user.bars[:6] == pytest.approx([count / max(steps) for count in steps])
    user.tick("Edge graph")
    assert Options("edge-graph") not in user.panes and len(user.map_sizes) == 5


def test_a_new_pane_for_another_vehicle_keeps_the_method(user, low_bridge):
    user.show("Compare")
    user.activate_pane(2)
    user.push("Add")
    user.choose("Vehicle", "truck", pane=5)
    assert user.panes[5] == Options("multi-label") and goes_round(user, 5) and not goes_round(user, 2)
    assert user.pane_title(5) == "Truck · Multi-label"


def test_what_was_in_view_stays_in_view_in_smaller_panes(user):
    user.open("sample:helsinki")
    user.zoom(1.2)
    camera, corner = user.camera, user.point_under((2, 2))
    user.show("Compare")
    assert user.sees(user.spot_of(corner)[None])
    user.show("Route")
    assert user.camera == pytest.approx(camera, rel=0.01)


def test_difference_and_heat(user):
    user.open("sample:helsinki")
    user.compare(Options(), Options(speedup="bidirectional"))
    user.do("end")
    assert not user.count("only_a") and user.count("twice") < 20  # a pin's rim comes close
    user.do("difference")
    assert min(user.count("only_a"), user.count("only_b"), user.count("both")) > 20
    user.do("heat")
    assert user.count("twice") > 100
    user.choose("Method", "dijkstra", pane=0)
    user.do("end")
    assert user.count("twice") < 20 and user.count("once") > 100


def test_a_change_in_one_pane_leaves_the_others_drawn(user):
    user.open("sample:round-the-block")
    user.compare("node-splitting", "dijkstra")
    user.do("end")
    first, seen = user.route(0), user.watch_pane(0)
    user.choose("Method", "multi-label", pane=1)
    assert user.is_playing and user.route_share(1) == 0
    user.compare(user.panes[0], "edge-graph", "naive")
    third = user.route(2)
    user.close_pane(1)
    assert user.route(1) is third
    assert seen and all(route is first and share == 1 for route, share in seen)


def test_the_thesis_s_setting_is_a_choice_of_the_comparison_and_no_edit(user, tmp_path):
    (tmp_path / "a.gpr").write_text(
        "uturns: never\ne1: n1 -> n2 # e3 = 2\ne2: n2 -> n1\ne3: n2 -> n3\ne4: n3 -> n2"
    )
    user.open(tmp_path / "a.gpr")
    user.show("Compare")
    assert user.reads("blurs")
    user.set_trip("n1", "n3")
    user.push("The thesis's setting: bans alone")
    assert user.is_playing and not user.reads("blurs") and not user.has_unsaved_edits
    user.do("end")
    assert [cost for _, _, cost, _ in user.contestants] == ["2"] * 6
    assert user.graph.uturns == "never"
    user.set_edge_cost("e1", 5)
    assert user.route().cost == 6
    user.show("Route")
    assert user.route().cost == 8
    user.show("Compare")
    user.push("The thesis's setting: bans alone")
    assert user.route().cost == 8


def test_on_a_real_map_the_thesis_s_setting_tells_node_splitting_from_the_edge_graph(user):
    user.open("sample:helsinki-osm")
    user.show("Compare")
    assert user.step_count(0) > 0.9 * user.step_count(1)
    user.push("The thesis's setting: bans alone")
    assert user.step_count(0) < 0.75 * user.step_count(1)


def test_a_truck_stands_beside_a_car_and_edits_reach_both(user, low_bridge):
    user.compare(Options(), Options())
    car = user.route(0)
    user.choose("Vehicle", "truck", pane=1)
    assert user.route(0) is car and [goes_round(user, pane) for pane in (0, 1)] == [False, True]
    assert [user.pane_title(pane).split(" · ")[0] for pane in (0, 1)] == ["Car", "Truck"]
    user.activate_pane(0)  # an edit made as a car binds all vehicles
    user.close_edge(car.edges[0])
    assert not any(route.found for route in user.routes)
    user.activate_pane(1)
    assert user.graph.profile.vehicle == "truck" and user.has_unsaved_edits
    user.do("undo")
    assert all(route.found for route in user.routes) and not user.has_unsaved_edits


def test_every_pane_reroutes_on_every_kind_of_edit_and_a_deleted_node_takes_its_pin(user):
    def costs():
        return [route.cost for route in user.routes]

    user.open("sample:round-the-block")
    user.compare(Options(), Options("edge-graph", "landmarks"), "multi-label")
    user.set_turn_cost(["e1", "e3"], 2)
    assert costs() == [12] * 3
    user.add_edge("n1", "n3", 7)
    assert costs() == [7] * 3
    user.set_edge_cost("e7", 3)
    assert costs() == [3] * 3
    user.move_node("n3", 9, 9)
    assert costs() == [3] * 3
    user.close_edge("e7")
    assert costs() == [12] * 3
    user.delete_node("n3")
    assert not user.trip.targets
    user.do("undo")
    assert user.route().cost == 12


def test_the_comparison_hears_of_cancelling_and_failure(user):
    user.open("sample:naive-fails")
    user.show("Compare")
    with user.faults.stalling("comparison") as has_begun, user.hurrying():
        user.do("swap")
        user.wait_until(has_begun)
        user.cancel_work()
    assert user.reads("The comparison was cancelled")
    with user.faults.failing("comparison", MemoryError):
        user.do("swap")
    assert user.reads("The comparison failed: ")
    user.push("Compare again")
    assert all(cost for _, _, cost, _ in user.contestants)


# The study


def open_study(user, sample, queries):
    user.open(f"sample:{sample}")
    user.do("study")
    user.type_into("Queries", str(queries), enter=False)


def test_a_finished_study_outlasts_activating_a_truck_s_pane_but_not_an_edit(user, low_bridge):
    user.compare(Options(), Options())
    user.choose("Vehicle", "truck", pane=1)
    user.activate_pane(0)
    user.do("study")
    user.type_into("Queries", "2", enter=False)
    user.push("Run")
    experiment = user.study
    user.activate_pane(1)
    assert experiment is not None and user.study is experiment and user.reads("Car · ")
    user.do("uturns-never")
    assert user.study is None


def test_the_study_hears_of_cancelling_and_failure(user):
    open_study(user, "naive-fails", 2)
    with user.faults.stalling("study") as has_begun, user.hurrying():
        user.push("Run")
        user.wait_until(has_begun)
        assert user.reads("Running.")
        user.cancel_work()
        assert user.reads("The study was cancelled")
    with user.faults.failing("study", MemoryError):
        user.push("Run")
    assert user.reads("The study failed")


def test_the_study_s_report_is_of_the_graph_that_was_studied(user, tmp_path):
    open_study(user, "naive-fails", 2)
    user.push("Run")
    experiment, written = user.study, user.faults.catch_reports()
    user.answer_with(path=tmp_path, meanwhile=lambda: user.do("uturns-never"))
    user.push("Save the report…")
    assert written == [experiment] and user.study is None


def test_the_study_runs_speedups_and_counts_the_baselines_mistakes(user):
    open_study(user, "helsinki", 20)
    user.choose("Speed-ups", "astar")
    user.push("Run")
    wrong = dict(row[:2] for row in user.rows("Means"))
    illegal = sum(not sample.legal for sample in user.study.series[Options("dijkstra")].samples)
    assert wrong["Dijkstra (baseline: ignores bans)"] == f"{illegal} of 20: {illegal} illegal"
    assert wrong["Node splitting · A*"] == wrong["Multi-label"] == "never"


def test_the_study_opens_a_clicked_query_on_the_map(user, tmp_path):
    open_study(user, "helsinki", 12)
    user.push("Run")
    assert user.reads("methods agree") and len(user.rows("Means")) == 9
    series = user.study.series
    query = int(series[Options("edge-graph")].column("settled").argmax())
    x, y = (series[options].samples[query].settled for options in (Options(), Options("edge-graph")))
    user.click_in_study(x, y)
    assert user.panes == [Options("edge-graph")] and user.route().settled == y
    user.answer_with(path=tmp_path)
    user.push("Save the report…")
    assert (tmp_path / "report.html").exists()


def test_any_figure_is_listed_for_all_contestants_at_once(user):
    user.open("sample:naive-fails")
    user.show("Compare")
    user.do("end")
    for name in ("Settled", "Relaxed", "States", "Cost"):
        user.choose("Figure", name)
        listed = [figure for _, _, figure, _ in user.contestants]
        assert listed == [user.figures_of(row)[name] for row in range(6)]
    user.choose("Figure", "Arcs")
    arcs = [int(figure) for _, _, figure, _ in user.contestants]
    assert user.bars[:5] == [count / max(arcs) for count in arcs[:5]]


def test_a_contestant_beyond_six_panes_is_explained_and_the_steps_follow_the_active_one(user):
    user.open("sample:naive-fails")
    user.show("Steps")
    user.show("Contestants")
    user.do("add-pane")
    assert user.tab_title("Steps") == "Steps of F" and not user.message
    user.do("add-pane")
    assert "Six panes are the most" in user.message
