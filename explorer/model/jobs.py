"""Work off the window's thread. Each kind of work has a lane, in which the latest request wins."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from queue import SimpleQueue
from threading import Condition, Thread
from typing import Any, TypeVar

from explorer.support.errors import explain
from explorer.support.progress import Cancelled, Progress
from explorer.support.text import duration

Value = TypeVar("Value")


@dataclass(eq=False)
class Job:
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[str], None] | None
    stage: str
    share: float | None = None
    cancelled: bool = False
    submitted: float = field(default_factory=time.monotonic)
    stage_began: float = field(default_factory=time.monotonic)

    def report(self, stage: str, share: float | None) -> None:
        if self.cancelled:
            raise Cancelled
        if stage != self.stage:
            self.stage, self.stage_began = stage, time.monotonic()
        self.share = share

    @property
    def status(self) -> str:
        spent = time.monotonic() - self.stage_began
        if not self.share or spent < 2 or self.stage == "Searching":  # a search may end at any moment
            return f"{self.stage}…"
        return f"{self.stage}… about {duration(max(round(spent / self.share - spent), 1))} left"


class Jobs:
    """All methods are for the window's thread. Workers call `wake`, which must lead to `deliver` there."""

    def __init__(self, wake: Callable[[], None], on_error: Callable[[str], None]) -> None:
        self._wake, self._on_error = wake, on_error
        self._changed = Condition()
        self._waiting: dict[str, deque[Job]] = {}
        self._open: dict[Job, str] = {}  # neither delivered nor cancelled
        self._finished: SimpleQueue[tuple[Job, Any, str | None]] = SimpleQueue()
        self._threads: list[Thread] = []
        self._closed = False

    def submit(
        self,
        lane: str,
        stage: str,
        work: Callable[[Progress], Value],
        done: Callable[[Value], None],
        failed: Callable[[str], None] | None = None,
        replace: bool = True,
    ) -> None:
        """A job with no `stage` is not shown. With `replace` off it queues, as saving must."""
        if self._closed:
            return
        if replace:
            self.cancel(lane)
        job = Job(work, done, failed, stage)
        self._open[job] = lane
        with self._changed:
            if lane not in self._waiting:
                self._waiting[lane] = deque()
                self._threads.append(
                    Thread(target=self._serve, args=(self._waiting[lane],), name=f"explorer-{lane}")
                )
                self._threads[-1].start()
            self._waiting[lane].append(job)
            self._changed.notify_all()

    def cancel(self, *lanes: str) -> None:
        for job in [job for job, lane in self._open.items() if lane in lanes]:
            job.cancelled = True
            del self._open[job]

    def busy(self, *lanes: str) -> bool:
        """In one of these lanes, or in any."""
        return any(not lanes or lane in lanes for lane in self._open.values())

    def running(self) -> dict[str, Job]:
        return {lane: job for job, lane in reversed(self._open.items())}

    def deliver(self) -> None:
        while not self._finished.empty():
            job, value, error = self._finished.get()
            if self._open.pop(job, None) is None:
                continue
            if error is None:
                job.done(value)
            else:
                (job.failed or self._on_error)(error)

    def close(self, finish: tuple[str, ...] = ()) -> None:
        """Cancel all but the lanes that must finish, and wait for the threads."""
        self.cancel(*(lane for lane in self._waiting if lane not in finish))
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()
        self._open.clear()

    def _serve(self, waiting: deque[Job]) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: waiting or self._closed)
                if not waiting:
                    return
            self._run(waiting.popleft())

    def _run(self, job: Job) -> None:
        try:
            job.report(job.stage, None)
            self._finished.put((job, job.work(job.report), None))
        except Cancelled:
            return
        except Exception as error:  # whatever went wrong, the window goes on
            self._finished.put((job, None, explain(error)))
        if not self._closed:
            self._wake()
