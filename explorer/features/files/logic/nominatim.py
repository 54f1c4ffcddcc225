"""Finding a place by its name, within the service's usage policy.

The policy asks for an identified program, at most one request a second, no repeated queries, no search
while the user types, and an address that can be changed.
"""

import json
import time
from threading import Lock
from typing import Any, NamedTuple
from urllib.parse import urlencode

from explorer.graph.profile import Box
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


class FoundPlace(NamedTuple):
    name: str
    kind: str  # such as "city"
    box: Box


class Nominatim:
    """Keep one for the life of the program: it remembers answers, and when it last asked."""

    def __init__(self) -> None:
        self._answers: dict[str, list[FoundPlace]] = {}
        self._last_request = float("-inf")
        self._refused_until: dict[str, float] = {}
        self._asking = Lock()

    def search(self, address: str, text: str, progress: Progress) -> list[FoundPlace]:
        address = web.checked_address(address).removesuffix("/search")
        words = " ".join(text.lower().split())
        url = f"{address}/search?{urlencode({'q': words, 'format': 'jsonv2', 'limit': _MATCHES})}"
        with self._asking:
            if words and url not in self._answers:
                self._answers[url] = _matches(self._ask(address, url, progress))
            return self._answers.get(url, [])

    def _ask(self, address: str, url: str, progress: Progress) -> bytes:
        if (left := self._refused_until.get(address, 0) - time.monotonic()) > 0:
            raise InputError(_too_many(left))
        web.wait(self._last_request + SECONDS_BETWEEN_REQUESTS - time.monotonic(), "Searching", progress)
        try:
            return web.fetch_whole(url, "Searching", progress, _TIMEOUT_SECONDS, _MOST_BYTES)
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
    try:
        return [_match(place) for place in json.loads(reply)]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError("The search service's reply is no list of places. Check its address.") from None


def _match(place: dict[str, Any]) -> FoundPlace:
    south, north, west, east = map(float, place["boundingbox"])
    if not (-90 <= south <= north <= 90 and abs(west) <= 180 and abs(east) <= 180):
        raise ValueError
    west, east = _widened(west, east, 180)
    south, north = _widened(south, north, 90)
    kind = str(place.get("addresstype") or place.get("type") or "").replace("_", " ")
    return FoundPlace(printable(str(place["display_name"])), printable(kind, 30), (west, south, east, north))


def _widened(low: float, high: float, limit: float) -> tuple[float, float]:
    margin = max(_LEAST_DEGREES - abs(high - low), 0) / 2
    return max(low - margin, -limit), min(high + margin, limit)
