from itertools import count

import numpy as np
import pytest

import explorer
from explorer.formats.osm.background import scenery
from explorer.formats.osm.background.rings import contains
from explorer.graph.source.background import AREA_KINDS, LINE_KINDS, PLACE_KINDS
from tests.formats.graphs import rings_of
from tests.formats.osm.maps import document, objects, tag_xml
from tests.helpers import real_roads

# The roads lie between x = 0 and 4, and y = -1 and 1, in thousandths of a degree.
BOUNDS = '<bounds minlon="-0.01" minlat="-0.01" maxlon="0.01" maxlat="0.01"/>'


def square(reach, x=0, y=0):
    """Anticlockwise, and closed."""
    return [
        (x + east * reach, y + north * reach)
        for east, north in [(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)]
    ]


def drawing(ways, *more):
    """The roads, and a way with the id 101, 102 and so on for each text and list of points."""
    ids = {}
    lines = []
    for number, (text, points) in zip(count(101), ways):
        refs = "".join(f'<nd ref="{ids.setdefault(point, 1000 + len(ids))}"/>' for point in points)
        lines.append(f'<way id="{number}">{refs}{tag_xml(text)}</way>')
    nodes = [f'<node id="{node}" lon="{x / 1000}" lat="{y / 1000}"/>' for (x, y), node in ids.items()]
    return document([*more, *objects(), *nodes, *lines])


def kinds_at(graph, x, y, unit=1e-3):
    areas = graph.background.areas
    point = np.array([[x, y]]) * unit
    return [
        AREA_KINDS[areas.kind[a]]
        for a in range(areas.size)
        if sum(contains(ring, point)[0] for ring in rings_of(areas, a)) % 2
    ]


def test_areas_lines_and_places(load_text):
    town = f'<node id="50" lon="0.002" lat="0.003">{tag_xml("place=town name=Alby population=12,500")}</node>'
    ways = [
        ("leisure=park", square(2, 10)),
        ("building=house", square(1, 10)),
        ("building=no", square(1, 20)),
        ("natural=water", square(1, 30)[:-1]),
        ("railway=rail", [(0, 5), (9, 5)]),
        ("railway=rail tunnel=yes", [(9, 5), (19, 5)]),
    ]
    graph = load_text(drawing(ways, town))
    _, lines, places = graph.background
    assert [kinds_at(graph, x, 0) for x in (10, 11.5, 20, 30)] == [["park", "building"], ["park"], [], []]
    assert [(LINE_KINDS[lines.kind[0]], lines.points.tolist())] == [("rail", [[0, 0.005], [0.009, 0.005]])]
    assert (PLACE_KINDS[places.kind[0]], places.names, places.population[0]) == ("town", ("Alby",), 12500)


@pytest.mark.parametrize(("on_relation", "on_ways"), [("natural=water", ""), ("", "natural=water")])
def test_a_multipolygon_of_several_ways_keeps_its_holes(load_text, on_relation, on_ways):
    lake = square(5, 20)
    ways = [(on_ways, lake[:3]), (on_ways, lake[2:][::-1]), ("", square(1, 20)), (on_ways, square(1, 40))]
    roles = {101: "outer", 103: "inner", 102: "outer", 104: "", 999: "outer"}
    members = "".join(f'<member type="way" ref="{way}" role="{role}"/>' for way, role in roles.items())
    graph = load_text(
        drawing(ways, f'<relation id="1">{members}{tag_xml("type=multipolygon " + on_relation)}</relation>')
    )
    assert [kinds_at(graph, x, 0) for x in (17, 20, 30, 40)] == [["water"], [], [], ["water"]]


@pytest.mark.parametrize(
    ("coast", "wet", "dry"),
    [
        ([square(6)[:3], square(6)[2:]], [(8, 0), (-20, 20)], [(0, 0), (5, 5)]),
        ([[(6, -12), (6, 0), (6, 12)]], [(8, 9), (8, -9)], [(0, 0), (-9, 9)]),
        ([[(6, -9.9), (6, 0), (6, 9.9)], square(0.5, 8)], [(8, 9)], [(0, 0), (8, 0)]),
        ([[(12, 5), (0, 5), (-12, 5)], [(-12, 7), (0, 7), (12, 7)]], [(0, 6)], [(0, 0), (0, 9)]),
        ([[(-5, 12), (-5, -5), (12, -5)]], [(-9, 9), (-9, -9), (9, -9)], [(0, 0), (9, 9)]),
        ([square(2, 20)[::-1]], [(20, 0)], [(0, 0)]),
        ([[(6, -12), (6, 0), (6, 3)]], [], [(0, 0), (8, -9)]),
        ([[(6, 12), (6, 0), (6, -12)]], [], [(0, 0), (8, 0)]),
        ([square(2, 8)], [], [(0, 0), (12, 0)]),
    ],
    ids=[
        "island",
        "shore",
        "short ends",
        "strait",
        "cape",
        "inland sea",
        "broken off",
        "backwards",
        "no mainland",
    ],
)
def test_the_sea_is_filled_only_where_that_is_safe(load_text, coast, wet, dry):
    graph = load_text(drawing([("natural=coastline", points) for points in coast], BOUNDS))
    assert [kinds_at(graph, *point) for point in wet + dry] == [["sea"]] * len(wet) + [[]] * len(dry)
    assert graph.background.lines.size == len(coast)


@pytest.mark.parametrize(
    ("points", "dropped", "left"),
    [(10, "buildings are", ["water", "park"]), (1, "buildings, parks and woods", ["water"])],
)
def test_too_large_a_background_loses_its_details_first(load_text, monkeypatch, points, dropped, left):
    monkeypatch.setattr(scenery, "MOST_POINTS", points)
    with pytest.warns(UserWarning, match=dropped):
        graph = load_text(
            drawing([(text, square(1, 10)) for text in ("building=yes", "natural=water", "leisure=park")])
        )
    assert kinds_at(graph, 10, 0) == left


def test_malta_is_an_island():
    graph = explorer.load(real_roads("malta.osm.pbf"))
    assert [
        "sea" in kinds_at(graph, *point, unit=1) for point in [(14.45, 35.88), (14.25, 36.04), (14.5, 36.0)]
    ] == [False, False, True]


def test_the_helsinki_sample_has_its_background():
    graph = explorer.load("sample:helsinki")
    assert kinds_at(graph, 24.9435, 60.1775, unit=1) == ["sea"]
    assert "Kluuvi" in graph.background.places.names
    assert (graph.node_count, graph.edge_count, len(graph.restrictions)) == (926, 1553, 45)
