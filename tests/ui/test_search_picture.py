"""How searches, steps and costs are pictured, judged by pixels."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QBuffer
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

import explorer
from explorer.engine.catalogue import Options
from explorer.engine.search.trace import NEVER
from explorer.engine.trip import trip_named
from explorer.features.files.render import scene_of
from explorer.graph.commands import SetAccess
from explorer.graph.edits.editing import apply
from explorer.graph.graph import CLOSED
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.curves import lengths_along, point_at, sampled_within
from explorer.model.search.pane_search import heat_levels
from explorer.model.search.unpacking import BACKWARD, FORWARD
from explorer.model.workspace.display import Display, View
from explorer.support import uncompiled
from explorer.support.progress import silent
from explorer.ui.layers import stack
from explorer.ui.layers.search import is_joined_by_table, meeting_nodes
from explorer.ui.map.painter import MapPainter
from explorer.ui.paint import symbols
from explorer.ui.paint.frame import Frame
from explorer.ui.paint.viewport import Subject, fitting
from explorer.ui.raster import canvas, fills, ground, pixels, road_raster, vector_roads, warm_up
from explorer.ui.widgets.theme import theme_named
from tests.town import Town, at, island

THEME = theme_named("dark")
pytestmark = pytest.mark.usefixtures("qapp")


def matching(picture, role):
    return np.abs(picture - THEME[role].getRgb()[:3]).max(axis=2) <= 14


class Sheet:
    """One pane, painted as an export is."""

    def __init__(self, graph, *places, method="node-splitting", speedup="none", size=(800, 600)):
        trip = trip_named(graph, places[:1], places[-1:], places[1:-1])
        self.scene = scene_of(graph, trip, [Options(method, speedup)], THEME, Display(), silent)
        self.graph, self.atlas, self.search = self.scene.active
        self.display, self.playback = self.scene.display, self.scene.playback
        warm_up.warm_up(self.atlas)
        self.view = fitting(self.atlas, Subject(self.atlas.core_bounds), size).snapped()

    def frame(self):
        return Frame(self.scene, 0, self.view)

    def pixels(self, paint=None):
        image = QImage(*self.view.pixels, QImage.Format.Format_RGBX8888)
        with QPainter(image) as painter:
            (paint or MapPainter().paint)(self.frame(), painter)
        return np.array(image.constBits()).reshape(image.height(), image.width(), 4)[..., :3].astype(int)

    def count(self, *roles, around=None, radius=5):
        found = self.pixels()
        if around is not None:
            x, y = np.round(around).astype(int)
            found = found[y - radius : y + radius + 1, x - radius : x + radius + 1]
        return sum(int(matching(found, role).sum()) for role in roles)

    def on_edge(self, name, share):
        line = self.frame().line([self.graph.edge_index(name)])
        return point_at(line, share * lengths_along(line)[-1])[0]

    def svg(self):
        buffer, generator = QBuffer(), QSvgGenerator()
        generator.setOutputDevice(buffer)
        with QPainter(generator) as painter:
            MapPainter().paint(Frame(replace(self.scene, is_vector=True), 0, self.view), painter)
        return bytes(buffer.data().data()).decode()


@pytest.fixture(scope="module")
def city():
    graph = explorer.load("sample:helsinki")
    atlas = Atlas(graph, silent)
    main = np.flatnonzero(atlas.in_main)
    diagonal = atlas.position[main].sum(axis=1)
    return graph, *(graph.node_name(main[end]) for end in (diagonal.argmin(), diagonal.argmax()))


def written(tmp_path, text):
    (tmp_path / "g.gpr").write_text(text)
    return explorer.load(str(tmp_path / "g.gpr"))


@pytest.fixture(scope="module")
def town_sheet(tmp_path_factory):
    """A sheet for each speed-up, on a grid town with some main roads."""
    town, size = Town(), 130
    kinds = np.random.default_rng(1).choice(["residential", "tertiary", "primary"], size, p=[0.8, 0.1, 0.1])
    for line, kind in enumerate(kinds):
        town.way(*((line, step) for step in range(size)), highway=kind)
        town.way(*((step, line) for step in range(size)), highway=kind)
    graph = explorer.load(town.write(tmp_path_factory.mktemp("town") / "town.osm"))
    graph = graph.with_bans(graph.bans, "anywhere")
    places = ["@{},{}".format(*at(*corner)) for corner in ((3, 5), (125, 120))]
    return cache(lambda speedup: Sheet(graph, *places, speedup=speedup, size=(320, 320)))


def ink(sheet, position):
    """How much the search has changed each pixel, from 0 to 1."""
    sheet.display.labels = sheet.display.bans = False
    pictures = []
    for moment in (0, position):
        sheet.playback.go_to(sheet.search, moment)
        sheet.playback.playing = True  # so that no step is singled out
        pictures.append(sheet.pixels())
    return np.abs(pictures[1] - pictures[0]).max(axis=2) / 255


@pytest.mark.parametrize("speedup", ["contraction", "highway"])
def test_a_hierarchy_shows_two_climbs_and_what_it_prepared_only_on_request(city, speedup):
    sheet = Sheet(*city, speedup=speedup)
    assert sheet.count("forward_fresh") > 20 and sheet.count("backward_fresh") > 20
    assert {FORWARD, BACKWARD} <= set(sheet.search.unpacking.found_by)
    sheet.display.labels = False
    without = sheet.count("prepared")
    sheet.display.prepared = True
    assert sheet.count("prepared") > 5 * without + 100


def test_shortcuts_unpack_stage_by_stage_into_the_route(city):
    sheet = Sheet(*city, speedup="contraction")
    stages, route = sheet.search.unpacking.stages, sheet.search.route
    gaps = [np.hypot(*(stage - route).T).mean() for stage in stages]
    assert len(stages) > 2 and gaps[0] > gaps[-2] > gaps[-1] == 0
    astray = np.hypot(*(stages[0] - route).T).argmax()
    on_arc, on_road = sheet.view.to_screen(np.array([stages[0][astray], route[astray]]))
    sheet.playback.reveal = 0.301
    assert sheet.count("route", around=on_arc) > 20 and sheet.count("route", around=on_road) == 0
    sheet.playback.reveal = 1.0
    assert sheet.count("route", around=on_road) > 20


@pytest.mark.parametrize("speedup", ["reach", "multi-level", "contraction"])
def test_what_has_been_searched_stays_drawn(town_sheet, speedup):
    sheet = town_sheet(speedup)
    steps = sheet.search.trace.steps
    early, late = (
        ink(sheet, position).reshape(40, 8, 40, 8).max(axis=(1, 3)) for position in (steps // 3, steps - 1)
    )
    searched = early > 0.1
    assert searched.sum() > 30 and (late[searched] < 0.05).mean() <= 0.03


def test_a_pane_that_settled_far_less_has_less_ink(town_sheet):
    sheets = map(town_sheet, ("none", "astar", "landmarks", "reach", "multi-level", "contraction"))
    found = sorted((each.search.trace.steps, ink(each, each.search.trace.steps - 1).sum()) for each in sheets)
    pairs = [(less, more) for less, more in combinations(found, 2) if 2 * less[0] < more[0]]
    assert len(pairs) >= 9 and all(100 < less[1] < more[1] for less, more in pairs)


@pytest.mark.parametrize("by_kernels", [True, False])
def test_the_difference_shows_what_shortcuts_reached(city, monkeypatch, by_kernels):
    graph, source, target = city
    sheet = Sheet(*city)
    for module in (stack, canvas):
        monkeypatch.setattr(module, "uses_kernels", lambda atlas: by_kernels)
    panes = [Options(speedup="landmarks"), Options(speedup="contraction")]
    display = Display(view=View.DIFFERENCE, labels=False, bans=False)
    sheet.scene = scene_of(graph, trip_named(graph, [source], [target]), panes, THEME, display, silent)
    first, second = sheet.scene.searches
    nodes = second.trace.node[second.shortcuts]
    nodes = nodes[(second.node_settled[nodes] != NEVER) & (first.node_settled[nodes] == NEVER)]
    spots = sheet.view.to_screen(sheet.atlas.position[nodes])
    columns, rows = spots[sheet.view.shows(spots)].astype(int).T
    assert len(rows) >= 5 and matching(sheet.pixels(), "only_b")[rows, columns].mean() > 0.7


@pytest.mark.parametrize("speedup", ["bidirectional", "highway", "contraction", "customizable"])
def test_the_two_sides_meet_and_nothing_else_joins_them(city, speedup):
    search = Sheet(*city, speedup=speedup).search
    assert not is_joined_by_table(search) and meeting_nodes(search)[0] in search.result.node_numbers


@pytest.mark.parametrize("by_kernels", [True, False])
def test_a_finished_search_can_be_dimmed_or_hidden_while_the_route_stays(city, monkeypatch, by_kernels):
    sheet = Sheet(*city)
    for module in (stack, canvas):
        monkeypatch.setattr(module, "uses_kernels", lambda atlas: by_kernels)
    sheet.display.labels = sheet.display.bans = False
    full = sheet.pixels()
    sheet.scene = replace(sheet.scene, dims_search=True)
    dimmed = sheet.pixels()
    sheet.display.search = False
    hidden = sheet.pixels()
    sheet.playback.seek(0.0)
    sheet.display.search = True
    unsearched = sheet.pixels()

    off_route = np.ones(full.shape[:2], bool)
    for x, y in sampled_within(sheet.view.to_screen(sheet.search.route), (800, 600), 2).astype(int):
        off_route[max(y - 12, 0) : y + 13, max(x - 12, 0) : x + 13] = False
    in_full, when_dimmed, when_hidden = (
        np.abs(picture - unsearched)[off_route].sum() for picture in (full, dimmed, hidden)
    )
    assert when_hidden == 0 and 0.1 * in_full < when_dimmed < 0.5 * in_full
    route = matching(full, "route")
    assert route.sum() > 1000
    assert all(matching(picture, "route")[route].mean() > 0.97 for picture in (dimmed, hidden))


@pytest.mark.parametrize("axis", [0, 1], ids=["across", "up"])
@pytest.mark.parametrize("swapped", [False, True])
def test_the_route_s_arrowheads_point_along_it(tmp_path, axis, swapped):
    street = Town()
    street.way((0, 0), (0, 9) if axis else (9, 0), highway="residential")
    graph = explorer.load(street.write(tmp_path / "street.osm"))
    sheet = Sheet(graph, *map(graph.node_name, (1, 0) if swapped else (0, 1)), size=(1200, 1200))
    start, end = sheet.view.to_screen(sheet.search.route[[0, -1]])
    length = np.hypot(*(end - start))
    heading = (end - start) / length
    spots = np.argwhere(sheet.pixels().mean(axis=2) < 150)[:, ::-1] + 0.5 - start
    along, aside = spots @ heading, np.abs(spots @ heading[::-1])
    # An arrowhead's dark rim crosses the bright line as a ">", whose middle is ahead of its sides.
    rim = np.flatnonzero((aside < 2) & (along > 20) & (along < length - 40))
    rim = rim[np.argsort(along[rim])]
    arrowheads = np.split(rim, np.flatnonzero(np.diff(along[rim]) > 30) + 1)
    assert len(arrowheads) >= 5
    for dark in arrowheads:
        middle, sides = dark[aside[dark] < 1], dark[aside[dark] >= 1]
        assert along[middle].max() > along[sides].max() and along[middle].min() >= along[sides].min()


def test_heat_marks_a_minority_of_the_settled_junctions(tmp_path):
    graph = explorer.load(str(island(tmp_path)))
    sheet = Sheet(graph, "n1", "n144", method="edge-graph")
    counts = np.bincount(sheet.search.trace.node[sheet.search.trace.taken])
    warm, hot = heat_levels([sheet.search])
    assert (counts >= 3).mean() > 0.4 and 3 < warm < hot


def test_heat_is_drawn_on_the_junctions_that_reach_its_levels(city):
    sheet = Sheet(*city, method="edge-graph")
    sheet.display.view, sheet.display.bans, sheet.display.labels = View.HEAT, False, False
    counts = np.bincount(sheet.search.trace.node[sheet.search.trace.taken])
    warm, hot = heat_levels([sheet.search])
    assert (
        0 < (counts >= warm).sum() <= 0.35 * (counts > 0).sum()
        and (counts >= hot).sum() < (counts >= warm).sum()
    )
    assert sheet.count("once") > sheet.count("twice", "often") > 100


@pytest.mark.parametrize("speedup", ["none", "contraction"])
def test_qt_and_the_kernels_draw_the_same_map(tmp_path, speedup):
    sheet = Sheet(explorer.load(str(island(tmp_path))), "n1", "n77", speedup=speedup)
    by_qt = sheet.pixels(
        lambda frame, painter: (
            painter.setRenderHint(symbols.SMOOTH),
            vector_roads.VectorRoads().paint(frame, painter),
        )
    )
    image = road_raster.plan(sheet.frame(), 0.0)[1](silent).image[2:-2, 2:-2]
    by_kernels = np.stack([image >> shift & 255 for shift in (16, 8, 0)], axis=2).astype(int)
    assert by_qt.std() > 10 and (np.abs(by_qt - by_kernels).max(axis=2) > 40).mean() < 0.005


def test_the_kernels_draw_the_same_uncompiled(tmp_path, monkeypatch):
    sheet = Sheet(
        explorer.load(str(island(tmp_path))),
        "n1",
        "n77",
        speedup="bidirectional",
        size=(120, 90),
    )
    sheet.playback.seek(0.5)
    compiled = sheet.pixels()
    monkeypatch.setattr(road_raster, "ground", ground.ground._build)  # not the remembered pixels
    kernels = {
        road_raster: ("rasterise", "colour", "time_spans"),
        fills: ("fill", "trace"),
        pixels: ("stroke", "discs"),
    }
    for module, names in kernels.items():
        for name in names:
            plain = getattr(getattr(module, name), "py_func", getattr(module, name))
            monkeypatch.setattr(
                module, name, lambda *arguments, plain=plain: uncompiled.run(plain, *arguments)
            )
    assert np.abs(sheet.pixels() - compiled).max() <= 1 < compiled.std()


def test_a_vector_picture_has_no_pixels_and_real_text(tmp_path):
    text = Sheet(explorer.load(str(island(tmp_path))), "n1", "n77").svg()
    assert "<image" not in text and THEME["sea"].name() in text
    assert ">Ostheim<" in text and ">Linden Row" in text


SQUARE = 'n1 @ 0 0 "Station"\nn2 @ 4 0\nn3 @ 4 3\nn4 @ 8 0\ne1 = 4: n1 -> n2 # e3, e2 = 1.5\ne2 = 3: n2 -> n3\ne3 = 4: n2 -> n4\ne4 = 5: n3 -> n4\n'


def test_a_route_begins_and_ends_inside_edges(tmp_path):
    sheet = Sheet(written(tmp_path, SQUARE), "e1@0.4", "e4@0.4")
    assert (
        sheet.count("route", around=sheet.on_edge("e1", 0.25))
        == 0
        < sheet.count("route", around=sheet.on_edge("e1", 0.65))
    )
    assert (
        sheet.count("route", around=sheet.on_edge("e4", 0.7))
        == 0
        < sheet.count("route", around=sheet.on_edge("e4", 0.2))
    )
    assert sheet.count("forward", "forward_fresh", around=sheet.on_edge("e1", 0.25)) == 0


def test_a_small_graph_shows_labels_turn_costs_and_the_costs_of_its_nodes(tmp_path):
    sheet = Sheet(written(tmp_path, SQUARE), "Station", "n4")
    text = sheet.svg()
    assert (
        all(f">{words}" in text for words in ("Station<", "+1.5<", "8.5", "13.5"))
        and sheet.count("price") > 40
    )
    sheet.playback.go_to(sheet.search, 1)
    assert ">8.5" not in sheet.svg()


def test_a_route_with_a_stop_unpacks_leg_by_leg(city):
    graph, source, target = city
    sheet = Sheet(graph, source, target, source, speedup="contraction")
    assert np.count_nonzero(np.diff(sheet.search.unpacking.found_by.astype(int)) != 0) >= 3
    assert all(
        np.array_equal(stage[[0, -1]], sheet.search.route[[0, -1]]) for stage in sheet.search.unpacking.stages
    )


def test_a_replay_shows_each_leg_as_soon_as_it_is_found(tmp_path):
    sheet = Sheet(written(tmp_path, SQUARE), "n1", "e2@0.5", "n4")
    sheet.playback.go_to(sheet.search, sheet.playback.leg_starts(sheet.search)[1])
    assert sheet.count("route", around=sheet.on_edge("e1", 0.25)) > 20
    assert sheet.count("route", around=sheet.on_edge("e4", 0.3)) == 0


def test_a_step_singles_out_the_edge_it_relaxes_and_the_turn_it_refuses(tmp_path):
    sheet = Sheet(written(tmp_path, SQUARE), "n1", "n4")
    sheet.playback.go_to(sheet.search, 1)
    red, spot = sheet.count("ban"), sheet.on_edge("e2", 0.7)
    assert ">refused<" not in sheet.svg() and sheet.count("forward_frontier", around=spot) == 0
    sheet.playback.go_to(sheet.search, 2)
    assert ">refused<" in sheet.svg() and sheet.count("ban") > 2 * red
    assert sheet.count("forward_frontier", around=spot) > 30


def test_presentation_type_is_larger(tmp_path):
    sheet = Sheet(written(tmp_path, SQUARE), "n1", "n4")
    usual = sheet.count("text")
    sheet.display.type_scale = 1.6
    assert sheet.count("text") > 2 * usual


def test_an_edge_that_was_closed_says_so(tmp_path):
    sheet = Sheet(apply(written(tmp_path, SQUARE), [SetAccess(4, CLOSED)]), "n1", "n3")
    assert ">e4 = closed<" in sheet.svg() and sheet.count("road", around=sheet.on_edge("e4", 0.7)) < 12


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "n1 @ 0 0\nn2 @ 0 0\nn3 @ 0 0\ne1 = 0: n1 -> n2 # e2 -> e3, e2 = 1\ne2 = 0: n2 -> n2\ne3 = 1: n2 -> n3 # e4\ne4 = 1: n3 -> n1\n",
        f'n1 @ -1e12 0 "{"<b>long</b> " * 15}"\nn2 @ 1e12 1\ne1 = 1e99: n1 -> n2 # e2 -> e1\ne2 = 1e-300: n2 -> n1 # e1 = 2\n',
    ],
    ids=["all in one spot", "extremes"],
)
def test_odd_graphs_are_drawn_at_every_step_and_distance(tmp_path, text):
    sheet = Sheet(written(tmp_path, text), "n1", "n2", size=(300, 200))
    fitted = sheet.view
    for zoom in (0.05, 1, 30):
        sheet.view = fitted._replace(scale=zoom * fitted.scale).snapped()
        for position in range(sheet.search.trace.steps + 1):
            sheet.playback.go_to(sheet.search, position)
            assert sheet.pixels().std() > 1
