"""Requests to web services, which can be cancelled at any moment and fail in words."""

import http.client
import os
import time
import urllib.error
import urllib.request
import zlib
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version
from queue import Empty, Full, Queue
from threading import Event, Thread
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from explorer.support.errors import InputError, printable
from explorer.support.progress import Progress

_CHUNK_BYTES = 1 << 16
_POLL_SECONDS = 0.05
_OWN_MACHINE = ("localhost", "127.0.0.1", "::1")


class Services(NamedTuple):
    """Where the services are. The user can change each address."""

    nominatim: str = "https://nominatim.openstreetmap.org"
    overpass: str = "https://overpass-api.de/api/interpreter"
    josm: str = "http://127.0.0.1:8111"
    website: str = "https://www.openstreetmap.org"


class Unreachable(InputError):
    """Nothing answered at the address."""


class Refused(InputError):
    """The server answered with an error."""

    def __init__(self, host: str, status: int, body: str, retry_after: float | None) -> None:
        super().__init__(f"{host} refused the request: {status} {http.client.responses.get(status, '')}.")
        self.status = status
        self.body = body
        self.retry_after = retry_after


def require_online() -> None:
    if os.environ.get("GPR_EXPLORER_OFFLINE"):
        raise InputError("GPR_EXPLORER_OFFLINE is set, so the program contacts nothing.")


def checked_address(address: str) -> str:
    """Returns a web address without its closing slash, and raises InputError for any other text."""
    address = address.strip().rstrip("/")
    with suppress(ValueError):
        parts = urlsplit(address)
        plain = address.isascii() and address.isprintable() and " " not in address
        if plain and parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            return address
    raise InputError(f"'{printable(address)}' is not an address that begins with http:// or https://")


def wait(seconds: float, stage: str, progress: Progress) -> None:
    end = time.monotonic() + seconds
    while (left := end - time.monotonic()) > 0:
        progress(stage, None)
        time.sleep(min(left, _POLL_SECONDS))


def fetch(url: str, timeout: float, form: bytes | None = None, languages: str = "") -> Iterator[bytes]:
    """Yields the reply in unpacked pieces, and an empty one now and then while the server is silent."""
    require_online()
    pieces: Queue[bytes | Exception | None] = Queue(maxsize=16)
    abandoned = Event()

    def receive() -> None:
        try:
            for piece in _reply(url, form, timeout, languages):
                if not _hand_over(piece, pieces, abandoned):
                    return
            _hand_over(None, pieces, abandoned)
        except Exception as error:
            _hand_over(error, pieces, abandoned)

    # A thread of its own, since neither looking up a name nor waiting for a reply can be interrupted.
    Thread(target=receive, name="web", daemon=True).start()
    try:
        while True:
            try:
                piece = pieces.get(timeout=_POLL_SECONDS)
            except Empty:
                piece = b""
            if piece is None:
                return
            if isinstance(piece, Exception):
                raise piece
            yield piece
    finally:
        abandoned.set()


def fetch_whole(
    url: str, stage: str, progress: Progress, timeout: float, most_bytes: int, languages: str = ""
) -> bytes:
    reply = bytearray()
    for piece in fetch(url, timeout, languages=languages):
        progress(stage, None)
        reply += piece
        if len(reply) > most_bytes:
            raise InputError(f"{urlsplit(url).hostname} sent far more than it was asked for.")
    return bytes(reply)


def _hand_over(piece: bytes | Exception | None, pieces: Queue, abandoned: Event) -> bool:
    while not abandoned.is_set():
        with suppress(Full):
            pieces.put(piece, timeout=_POLL_SECONDS)
            return True
    return False


class _NoRedirects(urllib.request.HTTPRedirectHandler):
    """Refuses redirects: one would drop the query, and lead somewhere that the user has not named."""

    def redirect_request(self, *_: Any) -> None:
        return None


def _reply(url: str, form: bytes | None, timeout: float, languages: str) -> Iterator[bytes]:
    host = urlsplit(url).hostname or ""
    identity = f"GPR-Explorer/{version('gpr-explorer')} (desktop viewer of turn restrictions)"
    request = urllib.request.Request(url, form, {"User-Agent": identity, "Accept-Encoding": "gzip"})
    if languages:
        request.add_header("Accept-Language", languages)
    proxies = urllib.request.ProxyHandler({} if host in _OWN_MACHINE else None)
    try:
        response = urllib.request.build_opener(proxies, _NoRedirects).open(request, timeout=timeout)
    except urllib.error.HTTPError as error:
        raise _refusal(host, error) from None
    except (OSError, http.client.HTTPException) as error:
        cause = getattr(error, "reason", error)
        raise Unreachable(f"{host} does not answer: {getattr(cause, 'strerror', None) or cause}.") from None
    try:
        with response:
            yield from _body(response)
    except (OSError, http.client.HTTPException, zlib.error, EOFError):
        raise InputError(f"The reply from {host} was cut off. Please try again.") from None


def _body(response: http.client.HTTPResponse) -> Iterator[bytes]:
    packed = response.headers.get("Content-Encoding", "").lower() == "gzip"
    unpacker = zlib.decompressobj(16 + zlib.MAX_WBITS)
    while piece := response.read1(_CHUNK_BYTES):
        if not packed:
            yield piece
        while packed and (unpacked := unpacker.decompress(piece, _CHUNK_BYTES)):
            yield unpacked
            piece = unpacker.unconsumed_tail
    if response.length or (packed and not unpacker.eof):
        raise EOFError


def _refusal(host: str, error: urllib.error.HTTPError) -> InputError:
    with error:
        if moved_to := error.headers.get("Location"):
            return InputError(f"{host} says that the service has moved to {printable(moved_to)}.")
        body = ""
        with suppress(OSError, http.client.HTTPException, zlib.error, EOFError, AttributeError):
            body = next(_body(error.fp), b"").decode(errors="replace")  # type: ignore[arg-type]
        pause = error.headers.get("Retry-After", "").strip()
        return Refused(host, error.code, body, float(pause) if pause.isdecimal() else None)
