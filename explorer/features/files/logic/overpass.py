"""Downloading a box of OpenStreetMap from Overpass, in one request, into a file."""

import gzip
import html
import math
import re
from collections.abc import Iterator
from contextlib import nullcontext
from typing import NamedTuple
from urllib.parse import urlencode
from xml.parsers import expat

from explorer.formats.osm.background.pois import POI_TAGS
from explorer.formats.osm.background.scenery import DRAWN, PLACE_TAGS
from explorer.formats.osm.loading import ALL_PARENTS_MARK
from explorer.graph.source.profile import Box
from explorer.model.online import web
from explorer.support.atomic import atomic_write, check_output
from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress

# The public servers are shared, and ask each user to stay under 1 GB a day.
LARGEST_KM2 = 2500
LARGEST_KM2_WITH_BUILDINGS = 250
MOST_BYTES = 800 << 20
# A server is slower to admit a query that asks for more than this, which is its default.
_QUERY_SECONDS = 180
PAUSE_SECONDS = 30.0
_LONGEST_PAUSE_SECONDS = 300
_ATTEMPTS = 3
_BUSY = {429: "too many requests from your address", 503: "it is unavailable", 504: "it is too busy"}
_KM_A_DEGREE = 111.2
_FERRY = '["route"~"^(ferry|shuttle_train)$"]'
_ERROR_IN_A_PAGE = re.compile(r"Error</strong>:?([^<]*)")


class DownloadArea(NamedTuple):
    box: Box
    buildings: bool = False

    @property
    def sides_km(self) -> tuple[float, float]:
        """From west to east, and from south to north."""
        west, south, east, north = self.box
        across = (east - west if east >= west else east - west + 360) * _KM_A_DEGREE
        return across * math.cos(math.radians((south + north) / 2)), (north - south) * _KM_A_DEGREE

    @property
    def km2(self) -> float:
        return math.prod(self.sides_km)

    def objection(self) -> str:
        if min(self.sides_km) <= 0:
            return "The box is empty: north must lie above south, and east must differ from west."
        if round(self.km2) > LARGEST_KM2:
            return (
                f"{self.km2:,.0f} km² is more than the {LARGEST_KM2:,} km² that can be downloaded. "
                "Make the box smaller, or get a ready-made .osm.pbf extract."
            )
        if self.buildings and self.km2 > LARGEST_KM2_WITH_BUILDINGS:
            return f"Buildings can be downloaded for up to {LARGEST_KM2_WITH_BUILDINGS} km²."
        return ""

    def query(self) -> str:
        """Asks for roads, restrictions, named places and the background, with all members and versions.

        The roads' other relations come without their members, only to tell which ways may be split.
        """
        west, south, east, north = self.box
        scenery = [
            _tag_filter(key, kinds) for key, kinds in DRAWN.items() if key != "building" or self.buildings
        ]
        wanted = [
            ".roads;",
            'rel(bw.roads)["type"~"^restriction"];',
            f'node["place"~"^({"|".join(PLACE_TAGS)})$"];',
            *(f"nwr{_tag_filter(key, kinds)};" for key, kinds in POI_TAGS.items()),
            *(f'way{tags}; rel["type"="multipolygon"]{tags};' for tags in scenery),
        ]
        lines = [
            f"[out:xml][timeout:{_QUERY_SECONDS}][bbox:{south:.7f},{west:.7f},{north:.7f},{east:.7f}];",
            f"rel{_FERRY}->.ferries;",
            f'(way["highway"]; way{_FERRY}; way(r.ferries);)->.roads;',
            f"({' '.join(wanted)});",
            "(._; >;)->.whole;",
            '(.roads; way.whole["highway"](-90,-180,90,180);)->.roads;',  # members may lie beyond the box
            "(.whole; .roads <;);",
            "out meta;",
        ]
        return "\n".join(lines)


def box_round(centre: tuple[float, float], km: float) -> Box:
    """Returns a square with such sides, round a longitude and latitude."""
    longitude, latitude = centre
    up = km / 2 / _KM_A_DEGREE
    across = min(up / math.cos(math.radians(latitude)), 179)
    west, east = (math.remainder(longitude + step, 360) for step in (-across, across))
    return west, max(latitude - up, -90), east, min(latitude + up, 90)


def _tag_filter(key: str, kinds: dict[str, str]) -> str:
    return f'["{key}"]' if "*" in kinds else f'["{key}"~"^({"|".join(kinds)})$"]'


def download(address: str, area: DownloadArea, path: str, progress: Progress) -> None:
    """Writes the file only if the whole answer arrives. A name ending in .gz compresses it."""
    if objection := area.objection():
        raise InputError(objection)
    address = web.checked_address(address)
    check_output(path)
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            _save(_checked_reply(address, area, progress), path)
            return
        except web.Refused as refusal:
            if refusal.status not in _BUSY:
                raise InputError(f"{refusal} {_error_in(refusal.body)}".strip()) from None
            pause = max(refusal.retry_after or 0, PAUSE_SECONDS * attempt)
            busy = f"Overpass says {_BUSY[refusal.status]}"
            if attempt == _ATTEMPTS or pause > _LONGEST_PAUSE_SECONDS:
                raise InputError(f"{busy} ({refusal.status}). Try later, or a smaller area.") from None
            web.wait(pause, f"{busy}; asking again after {pause:.0f} s", progress)


def _save(pieces: Iterator[bytes], path: str) -> None:
    packed = path.lower().endswith(".gz")
    with (
        atomic_write(path) as file,
        gzip.GzipFile("", "wb", 4, file, mtime=0) if packed else nullcontext(file) as stream,
    ):
        for piece in pieces:
            stream.write(piece)


def _checked_reply(address: str, area: DownloadArea, progress: Progress) -> Iterator[bytes]:
    reply = _Reply()
    received = 0
    for piece in web.fetch(address, _QUERY_SECONDS + 60, urlencode({"data": area.query()}).encode()):
        received += len(piece)
        progress(f"Downloading, {received / 1e6:.0f} MB so far" if received else "Waiting for Overpass", None)
        if received > MOST_BYTES:
            raise InputError(f"The download passed {MOST_BYTES >> 20} MB. Choose a smaller area.")
        reply.read(piece)
        yield piece
    reply.finish()
    yield ALL_PARENTS_MARK


def _error_in(page: str) -> str:
    found = _ERROR_IN_A_PAGE.search(page)
    return printable(html.unescape(found[1]).strip(), 300) if found else ""


class _Reply:
    """Checks the XML as it arrives. A server that fails after it has begun to answer still says 200."""

    def __init__(self) -> None:
        self._parser = expat.ParserCreate()
        self._parser.StartElementHandler = self._begin
        self._parser.EntityDeclHandler = self._refuse
        self._opening = b""
        self._is_osm = False
        self._has_roads = False
        self._remarks: list[str] = []

    def read(self, piece: bytes) -> None:
        self._opening = (self._opening + piece)[:4096]
        try:
            self._parser.Parse(piece, False)
        except expat.ExpatError:
            self._refuse()

    def finish(self) -> None:
        remark = " ".join("".join(self._remarks).split())
        if "error" in remark:
            raise InputError(f"Overpass gave up: {printable(remark, 300)} Try later, or a smaller area.")
        try:
            self._parser.Parse(b"", True)
        except expat.ExpatError:
            raise InputError("The reply from Overpass was cut off. Please try again.") from None
        if not self._is_osm:
            self._refuse()
        if not self._has_roads:
            raise InputError("OpenStreetMap has no roads in this area.")

    def _begin(self, name: str, attributes: dict[str, str]) -> None:
        if name == "tag":
            self._has_roads = self._has_roads or attributes.get("k") == "highway"
        elif name == "remark":
            self._parser.CharacterDataHandler = self._remarks.append
            self._parser.EndElementHandler = self._end_remark
        elif name == "osm":
            self._is_osm = True

    def _end_remark(self, name: str) -> None:
        self._parser.CharacterDataHandler = None
        self._parser.EndElementHandler = None

    def _refuse(self, *_: object) -> None:
        if error := _error_in(self._opening.decode(errors="replace")):
            raise InputError(f"Overpass gave up: {error}")
        raise InputError("The reply is not OpenStreetMap data. Check the address of Overpass.")
