"""Fills the cache of compiled code from a second process, which cannot hold up the first one's threads.

The child compiles what the parent runs uncompiled, and between those rehearses all else that the
program can do. It ends when it has nothing to do, or when the parent does, however that happens.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from explorer.support import log, store
from explorer.support.code_cache import code_folder, prepare_to_load
from explorer.support.dispatch import Kernel, quick_start, quick_start_allowed

# A request is lost if it meets a child that is just ending. One that fails twice would fail for ever.
_ATTEMPTS = 2
_IDLE_SECONDS = 5
# The child's imports would compete with the parent's first picture.
_HEAD_START_SECONDS = 1.0
_LOWEST_PRIORITY = 19


@contextmanager
def compiling_ahead(rehearsal: str) -> Iterator[None]:
    """Run the child process during this block. `rehearsal` names its module, which calls `serve`."""
    if not quick_start_allowed():
        yield
        return
    child = _Child(rehearsal)
    try:
        with quick_start(child.request):
            yield
    finally:
        child.close()


def is_rehearsed() -> bool:
    """Whether a full rehearsal has filled the cache for this version of the code."""
    return _stamp().exists()


def is_compiling_ahead() -> bool:
    """Whether kernels may still be missing that the child process is going to compile."""
    return quick_start_allowed() and not is_rehearsed()


def _stamp() -> Path:
    return code_folder() / f"rehearsed-{store.code_key('')}"


class _Child:
    """The child process. One thread does all the talking to it, so that no caller waits for a pipe."""

    def __init__(self, module: str) -> None:
        self._module = module
        self._process: subprocess.Popen | None = None
        self._requests: SimpleQueue[tuple[Kernel, tuple] | None] = SimpleQueue()
        self._attempts: Counter[tuple[Kernel, tuple]] = Counter()
        self._sent: set[tuple[Kernel, tuple]] = set()
        self._closed = threading.Event()
        self._starting = threading.Lock()
        threading.Thread(target=self._send_requests, name="compiler", daemon=True).start()

    def request(self, kernel: Kernel, signature: tuple) -> None:
        self._requests.put((kernel, signature))

    def close(self) -> None:
        self._closed.set()
        self._requests.put(None)
        with self._starting:
            if self._process:
                self._process.kill()
                self._process.wait()

    def _send_requests(self) -> None:
        self._closed.wait(_HEAD_START_SECONDS)
        with suppress(OSError):  # with no cache to fill, or no process to be had, the parent compiles
            code_folder().mkdir(parents=True, exist_ok=True)
            if not os.access(code_folder(), os.W_OK):
                return
            if not is_rehearsed():
                self._start()
            while request := self._requests.get():
                with suppress(BrokenPipeError):
                    self._send(request)
                if self._requests.empty() and not self._closed.wait(_HEAD_START_SECONDS):
                    prepare_to_load()

    def _send(self, request: tuple[Kernel, tuple]) -> None:
        if self._attempts[request] >= _ATTEMPTS:
            return
        if self._process is None or self._process.poll() is not None:
            self._start()
        if request in self._sent or not self._process or not self._process.stdin:
            return
        self._sent.add(request)
        self._attempts[request] += 1
        kernel, signature = request
        self._process.stdin.write(pickle.dumps((kernel.__module__, kernel.__name__, signature)))

    def _start(self) -> None:
        with self._starting:
            if self._closed.is_set():
                return
            self._sent.clear()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", self._module],
                env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path), "GPR_EXPLORER_QUICK_START": "0"},
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),
            )
            if sys.platform != "win32":
                os.setpriority(os.PRIO_PROCESS, self._process.pid, _LOWEST_PRIORITY)


def serve(rehearsal: Iterable[Callable[[], object]]) -> None:
    """The child's main function. Each step of the rehearsal calls some kernels, and so compiles them."""
    requests: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_receive, args=(requests,), daemon=True).start()
    if not is_rehearsed():
        for step in rehearsal:
            _compile_requested(requests, patience=0.05)
            _attempt(step)
        _stamp().touch()
    _compile_requested(requests, patience=_IDLE_SECONDS)
    os._exit(0)  # the other thread is still reading


def _receive(requests: SimpleQueue[Any]) -> None:
    try:
        while True:
            requests.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)  # the parent is gone


def _compile_requested(requests: SimpleQueue[Any], patience: float) -> None:
    with suppress(Empty):
        while True:
            _attempt(_compile, *requests.get(timeout=patience))


def _compile(module: str, name: str, signature: tuple) -> None:
    getattr(import_module(module), name).compile(signature)


def _attempt(step: Callable[..., object], *arguments: Any) -> None:
    try:
        step(*arguments)
    except Exception as error:
        log.record("Compiling ahead failed; the window will compile this when it needs it.", error)
