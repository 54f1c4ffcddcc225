"""Limits on a vehicle's size and weight, and the exceptions to them."""

import math

from explorer.formats.osm.rules import measures
from explorer.formats.osm.rules.conditions import VISITORS, Situation, Tags, TagValue, comparisons, value_of
from explorer.formats.osm.rules.rulings import Ruling, closure, strictest
from explorer.formats.osm.rules.vehicles import LIMIT_KEYS, LIMITS
from explorer.graph.graph import CLOSED, DESTINATION

_WORDS = {"height": "too low", "width": "too narrow", "length": "too tight"}
_TRUCK_TONNES = 3.5  # `hgv` speaks of what is heavier


def by_limits(tags: Tags, situation: Situation, direction: str = "") -> Ruling:
    """Returns the ruling of the strictest limit."""
    ruling = Ruling()
    if not any(key.startswith(LIMIT_KEYS) for key in tags):
        return ruling
    for key, quantity in LIMITS.items():
        if said := _exceeded(tags, situation, key, direction, is_visiting=False):
            words = f"{_WORDS.get(quantity, 'too weak')} for {situation.vehicle.plural}"
            access = DESTINATION if _excepts_visitors(tags, situation, key, direction, said) else CLOSED
            ruling = strictest(ruling, Ruling(access, closure("limit", said, words)))
    return ruling


def _exceeded(
    tags: Tags, situation: Situation, key: str, direction: str, is_visiting: bool
) -> TagValue | None:
    """Returns the limit under this key, if the vehicle is over it."""
    quantity = LIMITS[key]
    if quantity not in situation.vehicle.size:
        return None
    keys = situation.keys_for(key)
    if is_visiting:  # as in maxweight:delivery=none
        keys = (*(f"{each}:{who}" for each in keys for who in ("destination", "delivery")), *keys)
    said = situation.ask(tags, keys, direction, is_visiting)
    is_over = said and (measures.size(quantity, said.value) or math.inf) < situation.vehicle.size[quantity]
    return said if is_over else None


def _excepts_visitors(tags: Tags, situation: Situation, key: str, direction: str, limit: TagValue) -> bool:
    if not _exceeded(tags, situation, key, direction, is_visiting=True):
        return True
    if VISITORS.intersection(measures.parts(value_of(tags, f"{key}:except"))):
        return True
    # The same sign as an access tag: `hgv:conditional=destination @ (weight>5)` beside `maxweight=5`.
    # A limit that is higher than the access tag's is another sign, such as a weak bridge's.
    access = situation.ask(tags, situation.keys_for("access"), direction)
    if not access or not VISITORS.intersection(measures.parts(access.value)):
        return False
    quantity = LIMITS[key]
    implied = {"weight": _TRUCK_TONNES} if access.key.startswith("hgv") else {}
    bounds = implied | comparisons(access.condition)
    return bounds.get(quantity, 0) >= (measures.size(quantity, limit.value) or math.inf)
