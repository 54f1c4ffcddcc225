"""One-ways, and who may go against them."""

from explorer.formats.osm.rules.conditions import Situation, Tags, value_of
from explorer.formats.osm.rules.rulings import YES, Ruling, closed_by, closure
from explorer.graph.graph import CLOSED

DIRECTIONS: tuple[str, ...] = ("forward", "backward")
CLOSED_BY_ONE_WAY: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("yes", "true", "1"), ("backward",)),
    **dict.fromkeys(("-1", "reverse"), ("forward",)),
    **dict.fromkeys(("no", "false", "0", "alternating", "opposite"), ()),
    "reversible": DIRECTIONS,
}
# Who may have a contraflow lane: the lane's key, and the access keys that speak of this vehicle alone.
_CONTRAFLOW = {"bicycle": ("cycleway", ("bicycle",)), "bus": ("busway", ("bus", "psv"))}
_SIDES = ("", ":left", ":right", ":both")
_NO_LANE = ("no", "none", "separate")


def by_one_way(tags: Tags, situation: Situation, implied_by: str) -> dict[str, Ruling]:
    """Returns the closed directions. `implied_by` is the tag, if any, that makes it one-way by default."""
    values = situation.values(tags, situation.keys_for("oneway"))
    said = next((each for each in values if each.value in CLOSED_BY_ONE_WAY), None)
    if said and said.value == "reversible":
        directions, ruling = DIRECTIONS, closed_by("road", said.tag, "one-way in changing directions")
    elif said:
        directions, ruling = (
            CLOSED_BY_ONE_WAY[said.value],
            Ruling(CLOSED, closure("one-way", said, "one-way")),
        )
    else:
        directions, ruling = ("backward",) if implied_by else (), closed_by("one-way", implied_by, "one-way")
    lane, own_keys = _CONTRAFLOW.get(situation.vehicle.keys[0], ("", ()))
    if lane and not (said and set(own_keys).intersection(said.key.split(":"))):
        directions = tuple(each for each in directions if not _has_lane(tags, lane, own_keys, each))
    return dict.fromkeys(directions, ruling)


def _has_lane(tags: Tags, lane: str, own_keys: tuple[str, ...], direction: str) -> bool:
    """Whether the vehicle may go in a direction that is closed to others."""
    sides = [lane + side for side in _SIDES]
    if any(value_of(tags, key).startswith("opposite") for key in (*sides, *own_keys)):
        return True
    if any(value_of(tags, f"{key}:{direction}") in YES for key in own_keys):
        return True
    one_ways = (value_of(tags, f"{side}:oneway") for side in sides if value_of(tags, side) not in _NO_LANE)
    return any(direction not in CLOSED_BY_ONE_WAY.get(value, DIRECTIONS) for value in one_ways)
