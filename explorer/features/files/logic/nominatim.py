"""Finding a place by its name, within the service's usage policy.

The policy asks for an identified program, at most one request a second, no repeated queries, no search
while the user types, and an address that can be changed.
"""

import json
import math
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from threading import Lock
from typing import Any, NamedTuple
from urllib.parse import urlencode

from explorer.graph.source.profile import Box
from explorer.model.online import web
from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress

SECONDS_BETWEEN_REQUESTS = 1.0
_SECONDS_AFTER_A_REFUSAL = 60.0
_MATCHES = 8
_TIMEOUT_SECONDS = 30
_MOST_BYTES = 1 << 20
# A place that is mapped as a point may come with a box of a few metres. It gets about a kilometre.
_LEAST_DEGREES = 0.01
_LANGUAGE = re.compile(r"[a-z]{2,3}(-[A-Za-z0-9]{2,8})*")


class FoundPlace(NamedTuple):
    name: str
    kind: str  # such as "city"
    box: Box
    centre: tuple[float, float] | None = None  # longitude and latitude; of a town, not of its box


class Nominatim:
    """Keep one for the life of the program: it remembers answers, and when it last asked."""

    def __init__(self) -> None:
        self._answers: dict[str, list[FoundPlace]] = {}
        self._last_request = float("-inf")
        self._refused_until: dict[str, float] = {}
        self._asking = Lock()

    def search(
        self, address: str, text: str, progress: Progress, languages: Sequence[str] = ()
    ) -> list[FoundPlace]:
        """Returns the places, named in the first of the languages that has a name, or else in English."""
        accepted = ", ".join(dict.fromkeys([*filter(_LANGUAGE.fullmatch, languages), "en"]))
        address = web.checked_address(address).removesuffix("/search")
        words = " ".join(text.lower().split())
        url = f"{address}/search?{urlencode({'q': words, 'format': 'jsonv2', 'limit': _MATCHES})}"
        with self._asking:
            if words and url not in self._answers:
                self._answers[url] = _matches(self._ask(address, url, accepted, progress))
            return self._answers.get(url, [])

    def _ask(self, address: str, url: str, languages: str, progress: Progress) -> bytes:
        if (left := self._refused_until.get(address, 0) - time.monotonic()) > 0:
            raise InputError(_too_many(left))
        web.wait(self._last_request + SECONDS_BETWEEN_REQUESTS - time.monotonic(), "Searching", progress)
        try:
            return web.fetch_whole(url, "Searching", progress, _TIMEOUT_SECONDS, _MOST_BYTES, languages)
        except web.Refused as refusal:
            if refusal.status != 429:
                raise
            pause = refusal.retry_after or _SECONDS_AFTER_A_REFUSAL
            self._refused_until[address] = time.monotonic() + pause
            raise InputError(_too_many(pause)) from None
        finally:
            self._last_request = time.monotonic()


def _too_many(seconds: float) -> str:
    return f"The search service has had too many requests. Try again in {max(seconds, 1):.0f} s."


def _matches(reply: bytes) -> list[FoundPlace]:
    """Returns those that can be read, so that one odd place does not spoil the rest."""
    places, matches = None, []
    with suppress(ValueError, TypeError, RecursionError):
        for place in (places := json.loads(reply)):
            with suppress(ValueError, TypeError, KeyError, OverflowError):
                matches.append(_match(place))
    if not matches and places != []:
        raise InputError("The search service's reply is no list of places. Check its address.")
    return matches


def _match(place: dict[str, Any]) -> FoundPlace:
    south, north, west, east = map(float, place["boundingbox"])
    if not (south <= north and math.isfinite(south + north + west + east)):
        raise ValueError
    south, north = (min(max(edge, -90), 90) for edge in _widened(south, north))
    # The box of a place near the date line may run past it.
    west, east = (
        (-180, 180) if east - west >= 360 else (math.remainder(edge, 360) for edge in _widened(west, east))
    )
    kind = str(place.get("addresstype") or place.get("type") or "").replace("_", " ")
    name = printable(str(place["display_name"]))
    return FoundPlace(name, printable(kind, 30), (west, south, east, north), _centre(place))


def _centre(place: dict[str, Any]) -> tuple[float, float] | None:
    longitude, latitude = (float(place.get(key, "nan")) for key in ("lon", "lat"))
    return (longitude, latitude) if abs(longitude) <= 180 and abs(latitude) <= 90 else None


def _widened(low: float, high: float) -> tuple[float, float]:
    margin = max(_LEAST_DEGREES - abs(high - low), 0) / 2
    return low - margin, high + margin
