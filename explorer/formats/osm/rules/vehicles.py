"""The vehicles that an extract can be imported for."""

import math
from typing import NamedTuple


class Vehicle(NamedTuple):
    plural: str
    keys: tuple[str, ...]  # the tags that speak of it, most specific first
    size: dict[str, float]  # metres and tonnes
    top_speed: float = math.inf  # km/h

    @property
    def is_motorised(self) -> bool:
        return "motor_vehicle" in self.keys


def _size(height: float, width: float, length: float, weight: float, axleload: float) -> dict[str, float]:
    return {"height": height, "width": width, "length": length, "weight": weight, "axleload": axleload}


VEHICLES = {
    "car": Vehicle("cars", ("motorcar", "motor_vehicle", "vehicle"), _size(2.0, 1.9, 4.8, 2, 1)),
    "truck": Vehicle("trucks", ("hgv", "motor_vehicle", "vehicle"), _size(4.0, 2.55, 16.5, 18, 10), 90),
    "bus": Vehicle("buses", ("bus", "psv", "motor_vehicle", "vehicle"), _size(3.4, 2.55, 12, 15, 10), 100),
    "bicycle": Vehicle("bicycles", ("bicycle", "vehicle"), {}, 18),
}
VEHICLE_KEYS = tuple(dict.fromkeys(key for vehicle in VEHICLES.values() for key in vehicle.keys))
ACCESS_KEYS = (*VEHICLE_KEYS, "access")
LIMITS = {  # the part of a vehicle's size that each key limits
    "maxheight": "height",
    "maxheight:physical": "height",
    "maxwidth": "width",
    "maxwidth:physical": "width",
    "maxlength": "length",
    "maxweight": "weight",
    "maxweightrating": "weight",
    "maxaxleload": "axleload",
}
LIMIT_KEYS = tuple(LIMITS)
