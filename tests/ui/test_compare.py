"""Methods and vehicles side by side, and the study."""

from explorer.engine.catalogue import Options
from tests.ui.towns import goes_round


def test_comparing_flags_the_baselines_and_ties_the_chart_to_the_timeline(user):
    user.open("sample:appendix-b")
    user.show("Compare")
    verdicts = user.verdicts
    assert verdicts["Multi-label"] == ("5", "Legal", "5")
    assert verdicts["Dijkstra (baseline: ignores bans)"][:2] == ("4", "⚠ Illegal: breaks 1 ban")
    assert verdicts["Naive (baseline: misses routes)"][:2] == ("no route", "⚠ Missed a legal route of 5")
    user.do("end")
    assert user.count("route", "e1", pane=0) == 0 and user.count("route", "e1", pane=1) > 20
    user.show("Chart")
    user.do("back")
    assert user.chart.cursor == user.playhead == 7
    assert user.chart.curves == 2 and user.chart.pixels.std() > 5
    user.drag_chart_cursor(2)
    assert [user.step_in(pane) for pane in (0, 1)] == [2, 2]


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
    first, seen = user.route(0), user.watch_pane(0)
    user.do("add-pane")
    assert user.is_playing and user.route_share(1) == 0
    user.compare(user.panes[0], "edge-graph", "naive")
    third = user.route(2)
    user.close_pane(1)
    assert user.route(1) is third
    assert seen and all(route is first and share == 1 for route, share in seen)


def test_the_thesis_s_setting_is_one_click(user, tmp_path):
    (tmp_path / "a.gpr").write_text(
        "uturns: never\ne1: n1 -> n2 # e3 = 2\ne2: n2 -> n1\ne3: n2 -> n3\ne4: n3 -> n2"
    )
    user.open(tmp_path / "a.gpr")
    user.set_trip("n1", "n3")
    user.show("Compare")
    assert user.reads("blurs")
    user.push("Use the thesis's setting")
    assert (user.graph.uturns, user.route().cost, user.reads("blurs")) == ("anywhere", 2, False)


def test_a_truck_stands_beside_a_car_and_edits_reach_both(user, low_bridge):
    user.compare(Options(), Options())
    car = user.route(0)
    user.choose("Vehicle", "truck", pane=1)
    assert user.route(0) is car and [goes_round(user, pane) for pane in (0, 1)] == [False, True]
    assert [user.pane_title(pane).split(" · ")[0] for pane in (0, 1)] == ["Car", "Truck"]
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
        assert user.reads("Running every method")
        user.cancel_work()
        assert "Cancelled." in user.texts
    with user.faults.failing("comparison", MemoryError):
        user.do("swap")
    assert user.reads("Failed: ")
    user.push("Compare again")
    assert len(user.verdicts) == 6


# The study


def open_study(user, sample, queries):
    user.open(f"sample:{sample}")
    user.do("study")
    user.type_into("Queries", str(queries), enter=False)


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
