"""Numbers and names as people read them."""

import csv
import io
import math
from collections.abc import Iterable, Sequence


def plural(count: int, noun: str, many: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else many or noun + 's'}"


def number(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".") if 0.1 <= abs(value) < 1e15 else f"{value:.3g}"


def duration(seconds: float) -> str:
    if seconds < 1e-3:
        return f"{seconds * 1e6:.0f} µs"
    if seconds < 1:
        return f"{seconds * 1e3:.{1 if seconds < 0.1 else 0}f} ms"
    if seconds < 59.5:
        return f"{seconds:.{1 if seconds < 10 else 0}f} s"
    if seconds < 3599.5:
        return "{} min {} s".format(*divmod(round(seconds), 60))
    return "{:,} h {} min".format(*divmod(round(seconds / 60), 60))


def distance(metres: float) -> str:
    return f"{number(metres / 1000)} km" if metres >= 1000 else f"{number(round(metres, 1))} m"


def cost_text(cost: float, unit: str) -> str:
    if not math.isfinite(cost):
        return "no route"
    if unit == "s" and 60 <= cost < 1e9:
        return duration(cost)
    if unit == "s" and cost >= 1:
        return f"{number(round(cost, 1))} s"
    if unit in ("m", "dm"):
        return distance(cost / (10 if unit == "dm" else 1))
    return f"{number(cost)} {unit}".strip()


def csv_text(rows: Iterable[Sequence[object]], delimiter: str = ",") -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet."""
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows([_escape_formula(cell) for cell in row] for row in rows)
    return text.getvalue()


def _escape_formula(cell: object) -> object:
    risky = isinstance(cell, str) and (
        cell.lstrip().startswith(tuple("=+-@")) or cell.startswith(("\t", "\r"))
    )
    return f"'{cell}" if risky else cell
