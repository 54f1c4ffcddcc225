"""Why the route is not shorter, and why it does not go another way."""

from PySide6.QtCore import Qt


def test_why_this_detour(user):
    user.open("sample:naive-fails")
    user.press(Qt.Key.Key_W)
    assert user.reads("costs 4, but 1 ban stands in it. Obeying costs 1 more, or 25%")
    assert user.rows("Obstacles") == [("1", "Banned turn: e1 → e4\nGPR line 12")]
    assert user.count("ghost") > 50
    user.show("Directions")
    assert [row[0] for row in user.rows("Directions")] == [
        "From n1, head north-east on e2 → e3",
        "Bear left onto e4",
        "Arrive at n5",
    ]


def test_the_detour_is_offered_only_where_there_is_one(user):
    user.open("sample:round-the-block")
    assert user.tab_title("Why") == "Why this detour?" and user.count("ghost") < 10
    user.show("Why")
    assert user.is_on("detour") and user.count("ghost") > 50
    user.set_trip("n1", "n4")
    assert user.tab_title("Why") == "Why this way?" and user.reads("There is no detour")


def test_an_alt_drag_on_the_route_asks_why_not(user):
    user.open("sample:naive-fails")
    user.drag(user.spot("e2", 0.3), user.spot("e1", 0.4), Qt.KeyboardModifier.AltModifier)
    assert user.shows("Why") and user.reads("is forbidden") and not user.trip.stops


def test_dragging_the_route_says_why_it_does_not_go_there(user):
    user.open("sample:naive-fails")
    user.do("end")
    user.do("why-not")
    trip = user.trip
    user.drag(user.spot("e2", 0.3), user.spot("e1", 0.4))
    assert user.reads("is forbidden") and len(user.rows("Obstacles")) == 1
    user.click("e6")
    assert "That way (dotted) is allowed, but costs 4 more." in user.texts
    assert user.trip == trip and user.count("ghost") > 50
    user.press(Qt.Key.Key_Escape)
    assert not user.is_on("why-not") and user.reads("1 ban stands in it")
    user.show("Directions")
    assert user.count("ghost") < 10
