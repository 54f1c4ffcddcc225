import json
import math
import random
from itertools import permutations

import pytest
from click.testing import CliRunner

import explorer
from explorer.cli.main import commands
from explorer.features.mapper.logic.ban_costs import rank_bans
from explorer.support.progress import silent
from tests.mapper.towns import relation, town, way


def test_round_the_block_costs_six():
    result = CliRunner().invoke(commands, ["check", "sample:round-the-block", "--rank", "1", "--json"])
    record = json.loads(result.output)
    assert (record["kind"], record["detour"]) == ("costly", 6) and record["share"] > 0


def test_on_a_map_the_detour_is_in_metres_and_a_needless_ban_costs_nothing(load_text):
    graph = load_text(
        town(relation(1, "no_straight_on", 8, 13, 18), relation(2, "no_u_turn", 12, 13, 12)), "town.osm"
    )
    costs = rank_bans(graph, silent)
    texts = {graph.bans.relation[ban]: costs.detour_text(graph, ban) for ban in range(2)}
    assert texts == {1: "222 m", 2: "none"}


def test_the_ranking_weighs_detour_by_trips_and_names_a_relation_once(tmp_path):
    # Relation 3 closes the only way into a stub, and relation 4 bans three exits.
    relations = (
        relation(1, "no_straight_on", 8, 13, 18),
        relation(3, "no_left_turn", 2, 1, 6),
        relation(4, "only_straight_on", 12, 13, 14),
    )
    (path := tmp_path / "town.osm").write_text(
        town(*relations, tags={way(6, 7): {"access": "no"}, way(6, 11): {"access": "no"}})
    )
    result = CliRunner().invoke(commands, ["check", str(path), "--rank", "9", "--json"])
    ranked = [each for each in map(json.loads, result.stdout.splitlines()) if each["kind"] == "costly"]
    assert sorted(each["relation"] for each in ranked) == [1, 3, 4]
    first, second, last = ranked
    assert first["detour_metres"] * first["share"] >= second["detour_metres"] * second["share"]
    assert first["share"] > 0 and (last["relation"], last["detour"]) == (3, None)


@pytest.mark.parametrize("seed", range(8))
def test_the_ranking_is_what_lifting_each_ban_shows(load_text, seed):
    """The slow way: a new router for each ban, and a query for each trip."""
    dice, nodes = random.Random(seed), range(7)
    edges = [(node, (node + 1) % 7) for node in nodes] + dice.sample(list(permutations(nodes, 2)), 9)
    costs = [dice.randint(1, 9) for _ in edges]
    turns = [(a, b) for a, b in permutations(range(len(edges)), 2) if edges[a][1] == edges[b][0]]
    text = "".join(
        f"e{edge} = {costs[edge]}: n{tail} -> n{head}\n" for edge, (tail, head) in enumerate(edges)
    )
    graph = load_text(text).edited(ban=[[f"e{a}", f"e{b}"] for a, b in dice.sample(turns, 8)])
    trips = [(f"n{source}", f"n{target}") for source, target in permutations(nodes, 2)]
    router, ranked = explorer.Router(graph), rank_bans(graph, silent)

    def cost(router, *trip):
        result = router.route(*trip)
        return result.cost if result.found else math.inf

    for ban in range(graph.bans.size):
        approach, onward = (graph.network.edge_ids.item(edge) for edge in graph.bans.run(ban))
        lifted = explorer.Router(graph.edited(allow=[[f"e{approach}", f"e{onward}"]]))
        diverted = sum(cost(lifted, *trip) < cost(router, *trip) for trip in trips)
        assert ranked.share[ban] * ranked.trips == pytest.approx(diverted)
        move = (f"e{approach}@1", f"n{edges[onward][1]}")
        assert ranked.detour[ban] == max(cost(router, *move) - costs[onward], 0)
