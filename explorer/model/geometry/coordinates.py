"""Coordinates as people paste them: two numbers, degrees and minutes, or the address of a web map."""

import re

_NUMBER = r"[-+]?[0-9]{1,15}(?:\.[0-9]+)?"
_LATITUDE_FIRST = tuple(
    re.compile(pattern)
    for pattern in (
        rf"mlat=({_NUMBER})&mlon=({_NUMBER})",
        rf"map=[0-9.]+/({_NUMBER})/({_NUMBER})",
        rf"/@({_NUMBER}),({_NUMBER})",
        rf"^geo:({_NUMBER}),({_NUMBER})",
    )
)
_ANGLE = rf"({_NUMBER})(?:\s*°(?:\s*({_NUMBER})\s*['′’](?:\s*({_NUMBER})\s*(?:[\"″”]|''))?)?)?"
_PAIRS = tuple(
    re.compile(rf"{half}(?:\s*[,;/]\s*|\s+){half}")
    for half in (rf"(){_ANGLE}\s*([nsew]?)", rf"([nsew])\s*{_ANGLE}()")
)
_DECIMAL_COMMAS = re.compile(r"(-?[0-9]+),([0-9]+)[,;]?\s+(-?[0-9]+),([0-9]+)")


def readings(text: str) -> list[tuple[float, float]]:
    """Returns each (x, y) that the text may mean: both orders, unless it says which is the latitude."""
    text = text[:2000].casefold().replace("−", "-").strip(" \t()[]@")
    for pattern in _LATITUDE_FIRST:
        if match := pattern.search(text):
            return [(float(match[2]), float(match[1]))]
    if match := _DECIMAL_COMMAS.fullmatch(text):
        text = match.expand(r"\1.\2 \3.\4")
    match = _PAIRS[0].fullmatch(text) or _PAIRS[1].fullmatch(text)
    if match is None:
        return []
    first, first_side = _angle(*match.groups("")[:5])
    second, second_side = _angle(*match.groups("")[5:])
    orders = []
    if first_side not in ("n", "s") and second_side not in ("e", "w"):
        orders.append((first, second))
    if first_side not in ("e", "w") and second_side not in ("n", "s"):
        orders.append((second, first))
    return list(dict.fromkeys(orders))


def _angle(before: str, degrees: str, minutes: str, seconds: str, after: str) -> tuple[float, str]:
    """Returns the degrees, and the point of the compass if one is named."""
    side = before or after
    size = abs(float(degrees)) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    return -size if degrees.startswith("-") or side in ("s", "w") else size, side
