"""Why a route makes a detour, and why it does not go another way."""

from dataclasses import replace

import numpy as np
import pytest

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.trip import trip_named
from explorer.features.detours.logic.finder import DetourFinder
from explorer.features.turns.logic.junction_rules import _rules_after
from explorer.model.document.engines import Engines
from explorer.model.geometry.atlas import Atlas
from explorer.model.rules.junctions import road_name
from explorer.model.search.answer import Request, answer_for
from explorer.support.progress import silent
from explorer.support.text import cost_text
from tests.helpers import edges_through, graph_of, sample_trip
from tests.oracle import priced_model, random_queries

# From 1 to 4 the short way is Short Street, 2 to 3; the long one goes round by 5 and 6.
NODES = {1: (0, 0), 2: (1, 0), 7: (2, 0), 3: (3, 0), 4: (4, 0), 5: (1, 2), 6: (3, 2)}


def tags(pairs):
    return "".join(f'<tag k="{key}" v="{value}"/>' for key, value in pairs.items())


def town(tmp_path, short=None, middle=None, restriction=None, **profile):
    nodes = [
        f'<node id="{node}" lon="{9 + x / 1000}" lat="{45 + y / 1000}">{tags(middle or {}) * (node == 7)}</node>'
        for node, (x, y) in sorted(NODES.items())
    ]
    roads = {
        10: ([1, 2], {}),
        11: ([2, 7, 3], {"name": "Short Street", **(short or {})}),
        12: ([3, 4], {}),
        13: ([2, 5, 6, 3], {"name": "Long Lane"}),
    }
    ways = [
        f'<way id="{way}">'
        + "".join(f'<nd ref="{node}"/>' for node in members)
        + f"{tags({'highway': 'residential', **more})}</way>"
        for way, (members, more) in roads.items()
    ]
    members = '<member type="way" ref="10" role="from"/><member type="node" ref="2" role="via"/><member type="way" ref="11" role="to"/>'
    relation = (
        f'<relation id="99">{members}{tags({"type": "restriction", **restriction})}</relation>'
        if restriction
        else ""
    )
    (tmp_path / "town.osm").write_text(f'<osm version="0.6">{"".join(nodes + ways)}{relation}</osm>')
    return explorer.load(tmp_path / "town.osm", **profile)


class Asker:
    def __init__(self, graph, source="n1", target="n4", method="node-splitting", original=None, stops=()):
        self.atlas = Atlas(graph, silent)
        self.trip = trip_named(graph, [source], [target], stops, turn_at_stops=True)
        request = Request(Engines(graph), self.atlas, Options(method))
        self.search = answer_for(self.trip, {0: request}, silent).searches[0]
        self.finder = DetourFinder(Engines(graph), self.atlas, original or graph)

    def why(self):
        return self.finder.detour(self.search, self.trip, silent)

    def why_not(self, x, y):
        point = np.array([[9 + x / 1000, 45 + y / 1000] if self.search.graph.lonlat else [x, y]])
        return self.finder.why_not(self.search, self.trip, self.atlas.projection.project(point)[0], silent)


CAUSES = {
    "a closed road": ({"short": {"access": "no"}}, "access", "access=no"),
    "a one-way": ({"short": {"oneway": "-1"}}, "one-way", "oneway=-1"),
    "a height limit": ({"short": {"maxheight": "3.5"}, "vehicle": "truck"}, "limit", "maxheight=3.5"),
    "an hour": (
        {"short": {"access:conditional": "no @ (07:00-10:00)"}, "at": "2026-03-02 08:00"},
        "hour",
        "access:conditional=no @ (07:00-10:00)",
    ),
    "a private road": ({"short": {"access": "private"}}, "destination-only", "access=private"),
    "a bollard": ({"middle": {"barrier": "bollard"}}, "barrier", "barrier=bollard"),
    "a ban": (
        {"restriction": {"restriction": "no_straight_on"}},
        "ban",
        "restriction=no_straight_on (OSM relation 99)",
    ),
}


@pytest.mark.parametrize("cause", CAUSES)
def test_each_cause_is_named_with_its_tag(tmp_path, cause):
    mapping, kind, tag = CAUSES[cause]
    asker = Asker(town(tmp_path, **mapping))
    for explanation in (asker.why(), asker.why_not(1.6, 0)):
        assert [(each.kind, each.source) for each in explanation.obstacles] == [(kind, tag)]
        assert "Short Street" in explanation.obstacles[0].where
        assert np.ptp(explanation.other_way.line[:, 1]) < 1e-3 * np.ptp(explanation.other_way.line[:, 0])


@pytest.mark.parametrize(
    "short", [{}, {"maxheight": "3.5"}, {"access:conditional": "no @ (07:00-10:00)"}, {"highway": "track"}]
)
def test_what_does_not_bind_is_no_detour(tmp_path, short):
    explanation = Asker(town(tmp_path, short, at="2026-03-02 23:00")).why()
    assert not explanation.obstacles and explanation.sentence.startswith("No forbidden way")


def test_what_is_no_road_for_the_vehicle_is_explained_only_to_who_asks_for_it(tmp_path):
    asker = Asker(town(tmp_path, {"highway": "motorway"}, vehicle="bicycle"))
    assert not asker.why().obstacles
    assert [each.source for each in asker.why_not(1.6, 0).obstacles] == ["highway=motorway"]


def test_an_allowed_way_is_priced(tmp_path):
    graph = town(tmp_path, cost="length")
    asker = Asker(graph)
    explanation = asker.why_not(2, 2)
    assert not explanation.obstacles and explanation.sentence.startswith(
        "That way (dotted) is allowed, but costs 444."
    )
    assert "already" in asker.why_not(1.6, 0).sentence


def test_the_user_s_own_edits_count(tmp_path):
    graph = town(tmp_path)
    short = [
        graph.edge_name(edge) for edge in range(graph.edge_count) if graph.street_name(edge) == "Short Street"
    ]
    assert [each.kind for each in Asker(graph.edited(close=short), original=graph).why().obstacles] == [
        "edit"
    ]
    assert not Asker(graph.edited(costs=dict.fromkeys(short, 9999)), original=graph).why().obstacles


@pytest.mark.parametrize("method", ["node-splitting", "naive", "dijkstra"])
def test_a_diagram_s_detour_is_the_same_whatever_the_pane_shows(method):
    asker = Asker(explorer.load("sample:naive-fails"), "n1", "n5", method)
    assert (
        asker.why().sentence
        == "A cheaper way (dotted) costs 4, but 1 ban stands in it. Obeying costs 1 more, or 25%."
    )
    assert asker.why_not(1.5, 0).sentence == (
        "That way (dotted) is forbidden: 1 ban stands in it. It would cost 1 less. The best legal route through there costs 4 more."
    )


def test_a_way_that_only_leaves_out_a_loop_is_dotted_at_its_ban_and_not_over_the_whole_route():
    asker = Asker(explorer.load("sample:helsinki-osm"), *sample_trip("helsinki-osm"))
    way = asker.why().other_way
    dotted = way.line[way.apart]
    assert len(dotted) and np.linalg.norm(dotted - way.obstacles[0], axis=1).max() < 100  # metres


def test_a_turn_cost_is_no_obstacle():
    asker = Asker(explorer.load("sample:turn-costs"), "A", "D")
    assert not asker.why().obstacles
    assert asker.why_not(1.5, 0).sentence == "That way (dotted) is allowed, but costs 1 more."


def test_the_inspector_keeps_a_restriction_that_is_not_in_force(tmp_path):
    hours = {"restriction:conditional": "no_straight_on @ (07:00-10:00)", "except": "bus;taxi"}
    for at, applies in (("08:00", True), ("23:00", False)):
        graph = town(tmp_path, restriction=hours, at=f"2026-03-02 {at}")
        approach = graph.exits(graph.node_index("n1"))[0]
        (rule,) = _rules_after(graph, Atlas(graph, silent), approach)
        assert (rule.title, rule.applies, road_name(graph, approach)) == ("No straight on", applies, "way 10")
        assert rule.detail.startswith("way 10 → Short Street · except bus, taxi · 07:00-10:00")
        assert ("not in force" in rule.detail) != applies


def converted(tmp_path, short):
    explorer.save(town(tmp_path, short), tmp_path / "town.gpr")
    return Asker(explorer.load(tmp_path / "town.gpr"))


def test_a_converted_file_still_explains_one_ways_and_closed_roads(tmp_path):
    asker = converted(tmp_path, {"oneway": "-1"})
    for explanation in (asker.why(), asker.why_not(1.6, 0)):
        assert [(each.what, each.where) for each in explanation.obstacles] == [("One-way", "on Short Street")]
        assert (np.diff(explanation.other_way.line[:, 0]) >= 0).all()
    closed = converted(tmp_path, {"access": "no"}).why_not(1.6, 0)
    assert [each.source for each in closed.obstacles] == ["access=no"]


@pytest.mark.parametrize(("cost", "word"), [("time", "quicker"), ("length", "shorter")])
def test_a_better_way_is_called_by_what_it_saves(tmp_path, cost, word):
    assert Asker(town(tmp_path, {"access": "no"}, cost=cost)).why().sentence.startswith(f"A {word} way")


@pytest.mark.parametrize(
    "short", [{"highway": "trunk"}, {"highway": "primary_link"}, {"junction": "roundabout"}]
)
def test_no_driver_goes_the_wrong_way_on_some_roads(tmp_path, short):
    asker = Asker(town(tmp_path, {"oneway": "-1", **short}))
    assert not asker.why().obstacles
    assert [each.kind for each in asker.why_not(1.6, 0).obstacles] == ["one-way"]


DIVIDED = """coordinates: lonlat
n1 @ 0 0
n2 @ 0.001 0
n3 @ 0 0.0002
n4 @ 0.001 0.0002
e1 = 100: n2 -> n1
e2 = 100: n3 -> n4 "NAME"
e3 = 900: n1 -> n3
e4 = 900: n4 -> n2
"""


def test_the_opposite_carriageway_is_not_proposed():
    for name, is_proposed in (("", False), ("Next Street", True)):
        graph = graph_of(DIVIDED.replace(' "NAME"', f' "{name}"' if name else ""))
        graph.network.road_class[:] = 6  # no diagram
        assert bool(Asker(graph, "n1", "n2").why().obstacles) == is_proposed


def test_a_private_road_that_the_route_drives_too_is_no_cause():
    text = "e1: n1 -> n2\ne2: n2 -> n3 destination\ne3: n3 -> n4 # e4\ne4: n4 -> n5\ne5 = 9: n4 -> n5\ne6: n5 -> n6"
    assert [each.edge_ids for each in Asker(graph_of(text), "n1", "n6").why().obstacles] == [(3, 4)]


def blocks(*losses):
    """A street on a map with a banned turn every 100 s, and round each a way that loses so many seconds."""
    lines = ['unit: "s"']
    for block, loss in enumerate(losses):
        a, b, c = 2 * block + 1, 2 * block + 2, 2 * block + 3
        lines += [f"e{a} = 50: n{a} -> n{b} # e{b}", f"e{b} = 50: n{b} -> n{c}"]
        lines.append(f"e{100 + block} = {100 + loss}: n{a} -> n{c}")
    lines += [f"n{node} @ {node} 0" for node in range(1, 2 * len(losses) + 2)]
    graph = graph_of("\n".join(lines))
    graph.network.road_class[:] = 6  # no diagram
    return graph


def test_the_dearest_cause_leads_and_trifles_are_left_out():
    explanation = Asker(blocks(90, 5, 200), "n1", "n7").why()
    assert [(each.edge_ids, each.loss) for each in explanation.obstacles] == [
        ((5, 6), "Costs 3 min 20 s"),
        ((1, 2), "Costs 1 min 30 s"),
    ]
    assert "Obeying costs 3 min 20 s more" in explanation.sentence


def test_a_detour_that_nobody_feels_is_not_offered():
    explanation = Asker(blocks(10, 5, 10), "n1", "n7").why()
    assert not explanation.obstacles and explanation.sentence.endswith("All bans together cost 25 s.")


def test_a_ban_costs_what_lifting_it_would_save_also_between_stops():
    graph, rng, checked = explorer.load("sample:helsinki"), np.random.default_rng(3), 0
    for ends, stop in zip(
        rng.integers(graph.node_count, size=(40, 2)), rng.permutation(graph.edge_count), strict=False
    ):
        source, target = map(graph.node_name, ends)
        stops = [f"{graph.edge_name(stop)}~0.5"][: stop % 2]
        asker = Asker(graph, source, target, stops=stops)
        explanation = asker.why()
        if not asker.search.result.found or "1 ban stands" not in explanation.sentence:
            continue
        if not (ban := explanation.obstacles[0]).source.startswith("U-turn policy"):
            lifted = graph.edited(allow=[[f"e{edge}" for edge in ban.edge_ids]])
            cost = explorer.Router(lifted).route(source, target, stops, turn_at_stops=True).cost
            assert f"costs {cost_text(cost, graph.unit)}, but" in explanation.sentence
            checked += 1
    assert checked > 1


def test_a_ban_too_cheap_to_explain_is_still_listed_with_its_sign(tmp_path):
    graph = town(tmp_path, restriction={"restriction": "no_straight_on"}, cost="time")
    asker = Asker(graph.edited(costs={edges_through(graph, 1, 2)[0]: 1000}), original=graph)
    (banned,) = asker.why().banned_ways
    assert not asker.why().obstacles and banned.ban.sign == "no_straight_on"
    assert not Asker(town(tmp_path, middle={"barrier": "bollard"})).why().banned_ways


def test_a_forbidden_shortcut_costs_what_the_oracle_finds_without_its_ban():
    listed = 0
    for seed in range(0, 120, 4):
        model = replace(priced_model(seed), private=set(), closed=set())
        model.prices = {run: price for run, price in model.prices.items() if len(run) == 2}
        graph = graph_of(model.text())
        for (source,), (target,) in random_queries(model, seed, count=5)[:3]:
            asker = Asker(graph, f"n{source}", f"n{target}")
            for banned in asker.why().banned_ways:
                lifted = replace(model, bans=model.bans - {banned.ban.edge_ids})
                assert banned.cost == pytest.approx(lifted.best_trip([source], [], [target])[1])
                assert banned.cost < asker.search.result.cost
                listed += 1
    assert listed >= 10
