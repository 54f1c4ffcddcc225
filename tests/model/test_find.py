import numpy as np
import pytest

import explorer
from explorer.model.atlas import Atlas
from explorer.model.coordinates import readings
from explorer.model.find import find, pin_place
from explorer.support.progress import silent
from tests.town import at, island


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
