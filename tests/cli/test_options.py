import pytest

from explorer.cli.shared import split_places


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("n1", ["n1"]),
        ("n1, n2", ["n1", "n2"]),
        ("@9.19,45.46", ["@9.19,45.46"]),
        ("n1,@-9.19, -45.46,@1,2,7", ["n1", "@-9.19, -45.46", "@1,2", "7"]),
        ("e5@0.25,e6@0.5", ["e5@0.25", "e6@0.5"]),
        ('"Station, north",Town hall', ["Station, north", "Town hall"]),
        ("@9.19", ["@9.19"]),
        ("n1,", ["n1", ""]),
        ("", [""]),
    ],
)
def test_commas_separate_places_but_not_coordinates(text, places):
    assert split_places(text) == places
