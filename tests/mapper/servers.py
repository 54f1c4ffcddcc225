"""Stand-ins for Nominatim, Overpass and JOSM, on a free port of this machine."""

import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs, urlsplit

import pytest

from explorer.model.online.web import Services


class Reply(NamedTuple):
    body: bytes = b""
    status: int = 200
    headers: tuple[tuple[str, str], ...] = ()
    stalls: bool = False


class Request(NamedTuple):
    path: str
    fields: dict[str, str]
    agent: str
    time: float
    languages: str | None


class Server(ThreadingHTTPServer):
    """Gives its `replies` in turn, and the last for ever."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.address = f"http://127.0.0.1:{self.server_port}"
        self.services = Services(*[self.address] * len(Services._fields))
        self.replies = [Reply()]
        self.requests = []
        self.released = threading.Event()

    def handle_error(self, request, client_address):
        """A client that cancels leaves a broken pipe."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        fields = {name: value for name, (value,) in parse_qs(url.query or form).items()}
        agent, languages = self.headers["User-Agent"], self.headers["Accept-Language"]
        self.server.requests.append(Request(url.path, fields, agent, time.monotonic(), languages))
        reply = self.server.replies.pop(0) if len(self.server.replies) > 1 else self.server.replies[0]
        if reply.stalls:
            self.server.released.wait(60)
        self.send_response(reply.status)
        for header in reply.headers:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(reply.body)

    do_POST = do_GET

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """Going online is allowed again, and even the usual addresses lead here."""
    with Server() as server:
        monkeypatch.delenv("GPR_EXPLORER_OFFLINE")
        monkeypatch.setattr(
            Services.__new__, "__defaults__", (f"{server.address}/usual",) * len(Services._fields)
        )
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.released.set()
        server.shutdown()
