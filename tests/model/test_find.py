import numpy as np
import pytest

import explorer
from explorer.formats.osm import loading
from explorer.model.geometry.atlas import Atlas
from explorer.model.geometry.coordinates import readings
from explorer.model.geometry.find import find, pin_place
from explorer.support.progress import silent
from tests.helpers import real_roads
from tests.town import Town, at, island


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    graph = explorer.load(str(island(tmp_path_factory.mktemp("town"))))
    return graph, Atlas(graph, silent)


@pytest.mark.parametrize(
    ("text", "title", "detail"),
    [
        ("ghawdex", "Għawdex", "town"),
        ("OSTH", "Ostheim", "village"),
        ("Ostehim", "Ostheim", "village"),
        ("muhlstrasse 12", "Mühlstraße 12", "street near Ostheim"),
        ("Mülstrase 12", "Mühlstraße 12", "street near Ostheim"),
        ("0 row linden", "Linden Row 0", None),
        ("inden Row 4", "Linden Row 4", None),
        ("kirchweg, ostheim", "Kirchweg", "street near Ostheim"),
        ("Kirchwg, Ghawdex", "Kirchweg", "street near Għawdex"),
        ("a 9", "A9", "road"),
    ],
)
def test_names_are_found_whatever_the_accents_order_and_typos(town, text, title, detail):
    best = find(*town, text)[0]
    assert best.title == title and detail in (None, best.detail)


@pytest.mark.parametrize("text", ["", "  ", "°", "Zanzibar", "n99999", "9" * 40, "500, 500", "(" * 5000])
def test_what_is_not_there_is_not_guessed(town, text):
    assert find(*town, text) == []


def _city(folder):
    city = Town()
    for y, name in enumerate(["Mosta", "Via Roma", "Linate", "Val"]):
        city.way((0, y), (10, y), (20, y), highway="residential", name=name)
    city.way((0, 0), (0, 1), (0, 2), (0, 3), highway="residential")
    city.node(1, 0.5, place="town", name="Il-Mosta")
    city.node(19, 0.5, place="hamlet", name="Valle")
    city.node(15, 0.5, place="city", name="Valletta")
    city.node(2, 0.5, amenity="bus_station", name="Mosta")
    city.node(3, 0.5, tourism="museum", name="Museo di Via Romagnosi")
    city.node(4.5, 1.5, railway="station", name="Centrale", **{"name:en": "Main Station"})
    city.area(4, 1.2, 5, 1.8, railway="station", name="Centrale")
    city.area(4.1, 1.3, 4.9, 1.7, tourism="attraction", name="Centrale")
    city.node(6, 1.5, railway="station", station="subway", name="Duomo")
    city.node(1, 1.5, amenity="townhall", name="Municipio")
    city.node(19, 1.5, amenity="townhall", name="Municipio")
    city.node(7, 1.5, amenity="cafe", name="Zanzibar")
    city.node(8, 1.5, amenity="hospital")
    city.area(10, 4, 20, 30, aeroway="aerodrome", name="Milano Linate", iata="LIN")
    city.area(11, 4.5, 13, 5.5, aeroway="terminal")
    halves = city.way((2, 4), (4, 4), (4, 6)), city.way((4, 6), (2, 6), (2, 4))
    city.multipolygon(*halves, amenity="hospital", name="Niguarda")
    city.multipolygon(9999, amenity="hospital", name="Zanzibar")
    return city.write(folder / "city.osm")


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    graph = explorer.load(_city(tmp_path_factory.mktemp("city")))
    return graph, Atlas(graph, silent)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((text, ["Il-Mosta: town", "Mosta: bus", "Mosta: street"]) for text in ("Mosta", "mos", "Mostta")),
        ("val", ["Valletta: city", "Valle: hamlet", "Val: street"]),
        ("valle", ["Valle: hamlet", "Valletta: city"]),
        *((text, ["Milano Linate: airport", "Linate: street"]) for text in ("Linate", "lina", "LIN")),
        ("linate airport", ["Milano Linate: airport"]),
        ("via rom", ["Museo di Via Romagnosi: museum", "Via Roma: street"]),
        ("via roma", ["Via Roma: street", "Museo di Via Romagnosi: museum"]),
        *((text, ["Centrale: station"]) for text in ("centrale", "main station")),
        ("duomo", ["Duomo: metro"]),
        ("hospital", ["Niguarda: hospital"]),
        ("zanzibar", []),
    ],
)
def test_a_town_comes_before_a_named_place_and_that_before_a_street(city, text, expected):
    assert [f"{match.title}: {match.detail.split()[0]}" for match in find(*city, text)] == expected


@pytest.mark.parametrize(("text", "place"), [("duomo", (6, 1.5)), ("niguarda", (3, 5)), ("LIN", (12, 5))])
def test_a_named_place_stands_at_its_node_its_middle_or_its_terminal(city, text, place):
    match = find(*city, text)[0]
    assert match.point == pytest.approx(city[1].projection.project(np.array(at(*place))), abs=0.1)
    assert pin_place(*city, match) is not None


def test_named_places_of_one_name_say_where_they_are(city):
    details = [match.detail for match in find(*city, "municipio")]
    assert details == ["town hall 110 m north of Il-Mosta", "town hall 460 m east of Valletta"]


def test_named_places_survive_the_cache_and_another_vehicle_but_not_conversion(tmp_path, monkeypatch):
    monkeypatch.setattr(loading, "_CACHED_FROM_BYTES", 0)
    first = explorer.load(_city(tmp_path))
    monkeypatch.setattr(loading, "take_survey", None)
    assert explorer.load(tmp_path / "city.osm", vehicle="truck").mapped.pois == first.mapped.pois != ()
    explorer.save(first, tmp_path / "city.gpr")
    converted = explorer.load(tmp_path / "city.gpr")
    assert find(converted, Atlas(converted, silent), "niguarda") == []


def test_a_box_keeps_only_the_named_places_in_it(tmp_path):
    graph = explorer.load(_city(tmp_path), bbox=(*at(-1, -1), *at(2.5, 4.5)))
    assert {poi.names[0] for poi in graph.mapped.pois} == {"Mosta", "Municipio", "Niguarda"}


@pytest.mark.parametrize(
    ("extract", "text", "title", "detail"),
    [
        ("milan", "Milano Centrale", "Milano Centrale", "station"),
        ("milan", "Linate", "Milano Linate", "airport"),
        ("malta", "Mater Dei", "Mater Dei", "hospital"),
        ("malta", "Mosta", "Il-Mosta", "town"),
    ],
)
def test_real_places_are_found(extract, text, title, detail):
    graph = explorer.load(real_roads(f"{extract}.osm.pbf"))
    assert find(graph, Atlas(graph, silent), text)[0][:2] == (title, detail)


def test_separate_streets_of_one_name_are_separate_results(town):
    matches = find(*town, "kirchweg")
    assert sorted(match.detail for match in matches) == ["street near Għawdex", "street near Ostheim"]
    assert [len(match.edges) for match in matches] == [6, 6]
    assert all(pin_place(*town, match).edge is not None for match in matches)


@pytest.mark.parametrize(
    "text", ["1.004, 20.006", "20.006 1.004", "1,004 20,006", "1°0'14.4\"N 20°0'21.6\"E"]
)
def test_coordinates_are_taken_in_the_order_that_lies_on_the_map(town, text):
    (match,) = find(*town, text)
    assert match.point == pytest.approx(town[1].projection.project(np.array(at(6, 4))), abs=0.01)
    assert match.detail == "coordinates"


def test_coordinates_off_the_map_say_so(town):
    assert [match.detail for match in find(*town, "2.5, 21")] == ["outside this map"]


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("45.5, 9.25", [(45.5, 9.25), (9.25, 45.5)]),
        ("S 33.5 W 70.25", [(-70.25, -33.5)]),
        ("70.25w,33.5s", [(-70.25, -33.5)]),
        ("0°30′S 0°15′E", [(0.25, -0.5)]),
        ("geo:45.5,9.25?z=3", [(9.25, 45.5)]),
        ("https://map.example/#map=17/45.5/-9.25", [(-9.25, 45.5)]),
        ("45N 9N", []),
        ("Via 4", []),
    ],
)
def test_forms_of_coordinates(text, meant):
    assert readings(text) == meant
