"""An arrow for each manoeuvre. All are drawn to the right, or for traffic that keeps right, and mirrored."""

import math

from PySide6.QtGui import QIcon

from explorer.engine.directions.manoeuvre import Manoeuvre
from explorer.ui.widgets.theme import current_theme, svg_icon

_SVG = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24" fill="none" stroke="currentColor"'
    ' stroke-width="2" stroke-linecap="round" stroke-linejoin="round">'
    '<g transform="{}">{}<path d="{}"/></g></svg>'
)
_MIRRORED = "matrix(-1 0 0 1 24 0)"
_RAMP = ("M7 14V3", "M7 22v-5q0-3 3-6l9-7M13 4h6v6")
_TURNS = {
    "straight": "M12 22V3M7 8l5-5 5 5",
    "slight right": "M9 22v-7q0-3 2-5l8-7M13 3h6v6",
    "right": "M5 22v-9q0-4 4-4h12M16 4l5 5-5 5",
    "sharp right": "M6 22V4l14 13M20 10v7h-7",
    "uturn": "M19 22V9a5.5 5.5 0 0 0-11 0v9M3 13l5 5 5-5",
}
# The road that is not taken, and the one that is.
_BY_TYPE = {
    "depart": ("", "M12 15V3M7 8l5-5 5 5M12 17a2.5 2.5 0 1 0 .01 0"),
    "stop": ("", "M12 4l8 8-8 8-8-8z"),
    "arrive": ("", "M6 22V3h13l-3 4.5 3 4.500H6"),
    "ferry": ("", "M5 16l-2-5h18l-2 5M7 11V6h10v5M12 6V3M3 20q2.25 2 4.5 0t4.5 0 4.5 0 4.5 0"),
}
_SIDEWAYS = {
    "fork": ("M12 14L4 5", "M12 22v-8l8-10M14 4h6v6"),
    "on ramp": _RAMP,
    "off ramp": _RAMP,
    "merge": ("M16 22V11", "M5 22q0-5 5-7t6-6V3M11 8l5-5 5 5"),
}
_EXIT_DEGREES = {"straight": 0, "slight": 45, "": 90, "sharp": 125, "uturn": 140}
_RING_RADIUS = 5


def icon_of(manoeuvre: Manoeuvre) -> QIcon:
    modifier = manoeuvre.modifier or "straight"
    is_mirrored = modifier.endswith("left")
    if manoeuvre.type == "roundabout":
        is_mirrored = manoeuvre.clockwise
        paths = _roundabout(manoeuvre.modifier, is_mirrored)
    elif manoeuvre.type in _BY_TYPE:
        is_mirrored = False
        paths = _BY_TYPE[manoeuvre.type]
    elif modifier == "uturn":
        is_mirrored = manoeuvre.clockwise
        paths = "", _TURNS[modifier]
    elif manoeuvre.type in _SIDEWAYS and modifier.startswith("slight"):
        paths = _SIDEWAYS[manoeuvre.type]
    else:
        paths = "", _TURNS[modifier.replace("left", "right")]
    passed, taken = paths
    faint = passed and f'<path opacity="0.35" d="{passed}"/>'
    return svg_icon(current_theme(), _SVG.format(_MIRRORED * is_mirrored, faint, taken))


def _roundabout(modifier: str | None, is_mirrored: bool) -> tuple[str, str]:
    """Returns the ring, and the way in from below, round it anticlockwise, and out."""
    entry = f"M12 23V{12 + _RING_RADIUS}"
    ring = f"M12 {12 + _RING_RADIUS}a{_RING_RADIUS} {_RING_RADIUS} 0 1 1 .01 0"
    if modifier is None:
        return "", entry + ring
    degrees = _EXIT_DEGREES[modifier.removesuffix("left").removesuffix("right").strip()]
    is_early = modifier.endswith("left" if is_mirrored else "right")
    angle = math.radians(degrees if is_early else -degrees)

    def point(out: float, aside: float = 0.0) -> str:
        x = out * math.sin(angle) + aside * math.cos(angle)
        y = aside * math.sin(angle) - out * math.cos(angle)
        return f"{12 + x:.2f} {12 + y:.2f}"

    arc = f"A{_RING_RADIUS} {_RING_RADIUS} 0 {int(angle < 0)} 0 {point(_RING_RADIUS)}"
    return ring, f"{entry}{arc}L{point(11)}M{point(8.5, -2.8)}L{point(11)}L{point(8.5, 2.8)}"
