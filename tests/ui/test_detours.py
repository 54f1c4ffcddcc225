"""Why the route is not shorter, and why it does not go another way."""

from PySide6.QtCore import Qt


def test_why_this_detour(user):
    user.open("sample:naive-fails")
    user.press(Qt.Key.Key_W)
    assert user.reads("costs 4, but 1 ban stands in it. Obeying costs 1 more, or 25%")
    assert user.rows("Obstacles") == [("1", "Banned turn: e1 → e4\nGPR line 12")]
    assert user.count("ghost") > 50
    user.show("Directions")
    assert [row[:2] for row in user.rows("Directions")] == [
        ("Start", "e2"),
        ("Right", "e3"),
        ("Bear left", "e4"),
        ("Arrive", "n5"),
    ]


def test_the_detour_is_offered_only_where_there_is_one(user):
    user.open("sample:round-the-block")
    user.push("Why this detour?")
    assert user.is_on("detour") and user.shows("Why")
    user.show("Route")
    assert user.button("Why this detour?")
    user.set_trip("n1", "n4")
    assert user.button("Why this detour?") is None


def test_dragging_the_route_says_why_it_does_not_go_there(user):
    user.open("sample:naive-fails")
    user.do("end")
    assert user.button("Why this detour?")
    user.do("why-not")
    trip = user.trip
    user.drag(user.spot("e2", 0.3), user.spot("e1", 0.4))
    assert user.reads("is forbidden") and len(user.rows("Obstacles")) == 1
    user.click("e6")
    assert "That way (dotted) is allowed, but costs 4 more." in user.texts
    assert user.trip == trip and user.count("ghost") > 50
    user.press(Qt.Key.Key_Escape)
    assert user.count("ghost") < 10
