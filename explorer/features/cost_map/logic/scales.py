"""Round costs, for the limits of bands."""

import math
from collections.abc import Iterator
from itertools import count, takewhile

from explorer.support.text import cost_text

MOST_BANDS = 6
_HOUR = 3600
_CLOCK_STEPS = (1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1200, 1800)  # seconds
_MULTIPLES = range(1, 10)  # of a round step, at which a limit may lie


def _rounded(cost: float) -> float:
    return float(f"{cost:.12g}")


def _decimal_steps(exponent: int) -> Iterator[float]:
    return (float(f"{digit}e{power}") for power in count(exponent) for digit in (1, 2, 5))


def _round_steps(least: float, unit: str) -> Iterator[float]:
    """Yields the round costs from this one on, without end."""
    steps = _decimal_steps(math.floor(math.log10(least)))
    if unit == "s":
        hours = (_HOUR * step for step in _decimal_steps(0))
        steps = (
            step for part in (takewhile(lambda step: step < 1, steps), _CLOCK_STEPS, hours) for step in part
        )
    return (float(step) for step in steps if step >= _rounded(least))


def band_limits(limit: float, unit: str, most: int = MOST_BANDS, least_width: float = 0.0) -> list[float]:
    """Returns the upper end of each band. They are equally wide and round, but the last ends at the limit."""
    if not (least := max(limit / most, least_width)):
        return [limit]
    width = next(_round_steps(least, unit))
    return [*(end for times in range(1, most) if (end := _rounded(times * width)) < limit), limit]


def round_limits(least: float, farthest: float, unit: str) -> list[float]:
    """Returns round costs up to the first that is at least `farthest`. Their bands end at some of them."""
    limits: set[float] = set()
    for step in _round_steps(least, unit):
        limits.update(_rounded(times * step) for times in _MULTIPLES)
        if step >= farthest:
            break
    last = min(limit for limit in limits if limit >= farthest)
    return sorted(limit for limit in limits if limit <= last)


def limit_text(cost: float, unit: str) -> str:
    text = cost_text(cost, unit)
    return text.removesuffix(" 0 s").removesuffix(" 0 min")
