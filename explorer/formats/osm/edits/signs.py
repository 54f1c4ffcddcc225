"""Reading and rewriting the tags of a restriction relation: whom its sign binds, and when."""

import re
from collections.abc import Callable, Iterable, Iterator

from explorer.formats.osm.rules.conditions import conditional_values, old_time_limit
from explorer.formats.osm.rules.hours import are_hours
from explorer.formats.osm.rules.vehicles import VEHICLES
from explorer.graph.source.work import Scope
from explorer.support.errors import InputError, printable

Tags = dict[str, str]

_LONGEST_HOURS = 200  # a tag may have 255 characters
_WHEN = ":conditional"
_REMARKS = ("source", "note", "type", "fixme")  # after `restriction:`, they name no vehicle
# Who stays excepted, beyond our own vehicles, when one of ours is taken out of such a group.
_REST_OF_GROUP = {
    "psv": ("taxi",),
    "motor_vehicle": ("motorcycle", "moped", "taxi"),
    "vehicle": ("motorcycle", "moped", "taxi"),
}


def kind_of(value: str) -> str:
    """Returns "no" or "only"; nothing for a value that forbids no turn."""
    kind = value.partition("_")[0]
    return kind if kind in ("no", "only") and "_" in value and not value.endswith("_on_red") else ""


def checked_hours(text: str) -> str:
    """Returns hours that a condition can hold, or nothing for a blank text. Raises InputError."""
    hours = " ".join(text.split())
    is_plain_text = len(hours) <= _LONGEST_HOURS and not re.search('[@"]|unknown', hours)
    if hours and not (is_plain_text and are_hours(hours)):
        raise InputError(f"“{printable(text)}” are no hours; write them as in Mo-Fr 07:00-09:00,16:00-18:00")
    return hours


def new_tags(value: str, scope: Scope) -> Tags:
    keys = ["restriction"] if scope.is_general else [_own_key(vehicle) for vehicle in scope.bound]
    tags = {"type": "restriction"}
    for key in keys:
        tags |= {key + _WHEN: f"{value} @ ({scope.hours})"} if scope.hours else {key: value}
    return _excepting(tags, scope.excepted) if scope.is_general else tags


def sign_tags(tags: Tags) -> Tags:
    """Returns the tags that forbid a turn to somebody at some time."""
    return {
        key: text
        for key, text in tags.items()
        if is_rule_key(key) and any(kind_of(v) for v, _ in conditional_values(text))
    }


def values_for(tags: Tags, vehicle: str) -> list[str]:
    """Returns the forbidding values that bind this vehicle at some time."""
    if is_excepted(tags, vehicle):
        return []
    texts = (tags[key] for key in _deciding_keys(tags, vehicle))
    return [value for text in texts for value, _ in conditional_values(text) if kind_of(value)]


def always_binds(tags: Tags, vehicle: str) -> bool:
    is_conditional = any(key.endswith(_WHEN) for key in _deciding_keys(tags, vehicle))
    return bool(values_for(tags, vehicle)) and not is_conditional and not old_time_limit(tags)


def is_plain(tags: Tags) -> bool:
    """Whether it is one sign for all hours and all vehicles, but for any that `except` names."""
    has_one_sign = list(sign_tags(tags)) == ["restriction"] and tags["type"].strip() == "restriction"
    return has_one_sign and not old_time_limit(tags) and not any(key.endswith(_WHEN) for key in tags)


def binds_everybody(tags: Tags) -> bool:
    """Whether it is one sign for all hours and all vehicles, with no exception."""
    return is_plain(tags) and "except" not in tags and list(filter(is_rule_key, tags)) == ["restriction"]


def is_excepted(tags: Tags, vehicle: str) -> bool:
    return not set(_exceptions(tags)).isdisjoint(VEHICLES[vehicle].keys)


def is_rule_key(key: str) -> bool:
    return key.partition(":")[0] == "restriction" and key.rpartition(":")[2] not in _REMARKS


def says_something(tags: Tags) -> bool:
    """Whether a relation with these tags is worth keeping, as one that has bicycles give way is."""
    return any(
        value != "none"
        for key, text in tags.items()
        if is_rule_key(key)
        for value, _ in conditional_values(text)
    )


def with_values(tags: Tags, replacement: Callable[[str], str]) -> Tags:
    """Returns the tags with each forbidding value replaced. Vehicles and hours stay."""

    def replaced(found: re.Match) -> str:
        return replacement(found[0]) if kind_of(found[0]) else found[0]

    return tags | {key: re.sub(r"\b\w+", replaced, text) for key, text in sign_tags(tags).items()}


def signs_alone(tags: Tags) -> Tags:
    """Returns the tags without other words on the move, such as "give way". They bind alike."""
    signs = sign_tags(tags)
    kept = {key: text for key, text in tags.items() if key in signs or not says_something({key: text})}
    return _excepting(
        kept, [each for each in VEHICLES if values_for(kept, each) and not values_for(tags, each)]
    )


def freed(tags: Tags, scope: Scope) -> Tags:
    """Returns tags that bind as these do, except within the scope."""
    if scope.hours:
        return _freed_for_hours(tags, scope)
    if scope.is_general:
        return narrowed(tags, scope.excepted)
    own = {_own_key(vehicle) + when for vehicle in scope.bound for when in ("", _WHEN)}
    tags = _without(tags, own & sign_tags(tags).keys())
    bound = [vehicle for vehicle in scope.bound if values_for(tags, vehicle)]
    if any(tags["type"].strip() == _own_key(vehicle) for vehicle in bound):
        return _without(tags, sign_tags(tags))
    return _excepting(tags, bound)


def narrowed(tags: Tags, vehicles: Iterable[str]) -> Tags:
    """Returns tags that bind these vehicles as before, and nobody else."""
    own = _spelled_out(tags, vehicles)
    return _without(tags, [*sign_tags(tags), "except"]) | own


def binding(tags: Tags, vehicle: str) -> Tags:
    """Returns the tags without this vehicle's exception. Others that were excepted with it stay so."""
    words = _exceptions(tags)
    groups = [word for word in words if word in VEHICLES[vehicle].keys]
    kept = [word for word in words if word not in groups]
    kept += [word for group in groups for word in _REST_OF_GROUP.get(group, ())]
    others = [other for other in VEHICLES if other != vehicle and is_excepted(tags, other)]
    return _excepting(_with_exceptions(tags, kept), others)


def binding_all_but(tags: Tags, vehicles: Iterable[str]) -> Tags:
    """Returns the tags with no exception but for those of these vehicles that have one."""
    return _excepting(_without(tags, ["except"]), [each for each in vehicles if is_excepted(tags, each)])


def _freed_for_hours(tags: Tags, scope: Scope) -> Tags:
    """The last condition that holds decides, so the lifting one is appended."""
    if scope.is_general:
        spared = {_own_key(vehicle) for vehicle in scope.excepted}
        keys = {key.removesuffix(_WHEN) for key in sign_tags(tags)} - spared
        tags = tags | _spelled_out(tags, scope.excepted)
    else:
        keys = {_own_key(vehicle) for vehicle in scope.bound if values_for(tags, vehicle)}
    lifting = f"none @ ({scope.hours})"
    for key in sorted(keys):
        if lifting not in (before := tags.get(key + _WHEN, "")):
            tags = tags | {key + _WHEN: f"{before}; {lifting}" if before else lifting}
    return tags


def _spelled_out(tags: Tags, vehicles: Iterable[str]) -> Tags:
    """Returns tags under the vehicles' own keys that say all that binds them."""
    own = {}
    for vehicle in (each for each in vehicles if values_for(tags, each)):
        keys = list(_deciding_keys(tags, vehicle))
        if conditions := [tags[key] for key in reversed(keys) if key.endswith(_WHEN)]:
            own[_own_key(vehicle) + _WHEN] = "; ".join(conditions)
        if not keys[-1].endswith(_WHEN):
            own[_own_key(vehicle)] = tags[keys[-1]]
    return own


def _deciding_keys(tags: Tags, vehicle: str) -> Iterator[str]:
    """Yields the keys that may decide for a vehicle, from the most specific to an unconditional one."""
    keys = [*(f"restriction:{key}" for key in VEHICLES[vehicle].keys), "restriction"]
    for key in keys if tags["type"].strip() in keys else ():
        if key + _WHEN in tags:
            yield key + _WHEN
        if tags.get(key, "").strip():
            yield key
            return


def _own_key(vehicle: str) -> str:
    return f"restriction:{VEHICLES[vehicle].keys[0]}"


def _exceptions(tags: Tags) -> list[str]:
    return [word.strip() for word in re.split("[;,]", tags.get("except", "")) if word.strip()]


def _excepting(tags: Tags, vehicles: Iterable[str]) -> Tags:
    added = [VEHICLES[vehicle].keys[0] for vehicle in vehicles if not is_excepted(tags, vehicle)]
    return _with_exceptions(tags, [*_exceptions(tags), *added]) if added else tags


def _with_exceptions(tags: Tags, words: list[str]) -> Tags:
    return tags | {"except": ";".join(dict.fromkeys(words))} if words else _without(tags, ["except"])


def _without(tags: Tags, keys: Iterable[str]) -> Tags:
    dropped = set(keys)
    return {key: text for key, text in tags.items() if key not in dropped}
