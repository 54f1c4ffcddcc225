"""Work off the window's thread. Every job ends as done, failed or cancelled, and its owner hears which."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from queue import SimpleQueue
from threading import Condition, Event, Thread
from typing import Any, TypeVar

from psygnal import Signal

from explorer.support.errors import explain
from explorer.support.progress import Cancelled, Progress
from explorer.support.text import duration

Value = TypeVar("Value")


@dataclass(frozen=True)
class Lane:
    """A kind of work, with a thread of its own. The latest request wins, unless the lane `queues`."""

    name: str
    queues: bool = False  # every job runs, in order, and tells how it ended
    must_finish: bool = False  # neither Cancel nor closing stops it
    outlives_graph: bool = False  # opening another graph does not stop it


class Ending(Enum):
    DONE = auto()
    FAILED = auto()
    CANCELLED = auto()


@dataclass(eq=False)
class Job:
    lane: Lane
    stage: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[str], None]
    cancelled: Callable[[], None]
    patience: float
    share: float | None = None
    stop_wanted: Event = field(default_factory=Event)
    ending: Ending | None = None
    outcome: tuple[Ending, Any] | None = None  # left by the worker
    worked: Event = field(default_factory=Event)
    submitted: float = field(default_factory=time.monotonic)
    stage_began: float = field(default_factory=time.monotonic)

    def __post_init__(self) -> None:
        self.shown = bool(self.stage)  # in the status bar, where it can be cancelled

    def report(self, stage: str, share: float | None) -> None:
        if self.stop_wanted.is_set():
            raise Cancelled
        if stage != self.stage:
            self.stage = stage
            self.stage_began = time.monotonic()
        self.share = share

    @property
    def status(self) -> str:
        spent = time.monotonic() - self.stage_began
        if not self.share or spent < 2 or self.stage == "Searching":  # a search may end at any moment
            return f"{self.stage}…"
        return f"{self.stage}… about {duration(max(round(spent / self.share - spent), 1))} left"


class Jobs:
    """All methods are for the window's thread. Workers call `wake`, which must lead to `deliver` there."""

    interrupting = Signal()  # the user has asked to stop all that the status bar shows
    closed = Signal()

    def __init__(self, wake: Callable[[], None], on_error: Callable[[str], None]) -> None:
        self._wake = wake
        self._on_error = on_error
        self._changed = Condition()
        self._waiting: dict[Lane, deque[Job]] = {}
        self._open: list[Job] = []  # those whose owners have not heard yet
        self._finished: SimpleQueue[Job] = SimpleQueue()
        self._threads: list[Thread] = []
        self._closed = False

    def submit(
        self,
        lane: Lane,
        stage: str,
        work: Callable[[Progress], Value],
        done: Callable[[Value], None] = lambda _: None,
        failed: Callable[[str], None] | None = None,
        cancelled: Callable[[], None] = lambda: None,
        patience: float = 0.0,
    ) -> Job:
        """Exactly one of `done`, `failed` and `cancelled` is called. A job with no `stage` is not shown.

        A job that this one replaces hears `cancelled` before this returns. With `patience` the worker waits
        so many seconds first, so that what is not urgent leaves the cores to the picture.
        """
        if not lane.queues:
            self.cancel(lane)
        job = Job(lane, stage, work, done, failed or self._on_error, cancelled, patience)
        self._open.append(job)
        if self._closed:
            self._end(job, Ending.CANCELLED)
            return job
        with self._changed:
            if lane not in self._waiting:
                self._start_thread(lane)
            self._waiting[lane].append(job)
            self._changed.notify_all()
        return job

    def cancel(self, *lanes: Lane) -> None:
        self.cancel_where(lambda job: job.lane in lanes)

    def interrupt(self) -> None:
        self.interrupting.emit()
        self.cancel_where(lambda job: job.shown)

    def cancel_where(self, wanted: Callable[[Job], bool]) -> None:
        """A queued job may be past stopping, with its file written, so there the worker has the last word."""
        for job in [job for job in self._open if wanted(job) and not job.lane.must_finish]:
            job.stop_wanted.set()
            if not job.lane.queues:
                self._end(job, Ending.CANCELLED)

    def busy(self, *lanes: Lane) -> bool:
        """In one of these lanes, or in any."""
        return any(not lanes or job.lane in lanes for job in self._open)

    def running(self) -> dict[Lane, Job]:
        """The oldest job of each busy lane."""
        return {job.lane: job for job in reversed(self._open)}

    def shown(self) -> list[Job]:
        """What the user is waiting for, latest first."""
        return [job for job in self.running().values() if job.shown]

    def deliver(self) -> None:
        while not self._finished.empty():
            self._deliver(self._finished.get())

    def await_briefly(self, lane: Lane, seconds: float) -> None:
        """Deliver this lane's job now if it ends that soon, so that no frame is drawn without its result."""
        if (job := self.running().get(lane)) and job.worked.wait(seconds):
            self._deliver(job)

    def _deliver(self, job: Job) -> None:
        assert job.outcome is not None
        self._end(job, *job.outcome)

    def close(self) -> None:
        """Cancel all but the lanes that must finish, and wait for the threads."""
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self.cancel_where(lambda _: True)
        for thread in self._threads:
            thread.join()
        self.deliver()
        self.closed.emit()

    def _end(self, job: Job, ending: Ending, outcome: Any = None) -> None:
        if job.ending is not None:
            return
        job.ending = ending
        self._open.remove(job)
        if ending is Ending.DONE:
            job.done(outcome)
        elif ending is Ending.FAILED:
            job.failed(outcome)
        else:
            job.cancelled()

    def _start_thread(self, lane: Lane) -> None:
        self._waiting[lane] = deque()
        thread = Thread(target=self._serve, args=(self._waiting[lane],), name=f"explorer-{lane.name}")
        self._threads.append(thread)
        thread.start()

    def _serve(self, waiting: deque[Job]) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: waiting or self._closed)
                if not waiting:
                    return
            self._run(waiting.popleft())

    def _run(self, job: Job) -> None:
        try:
            job.stop_wanted.wait(job.patience)
            job.report(job.stage, None)
            job.outcome = (Ending.DONE, job.work(job.report))
        except Cancelled:
            job.outcome = (Ending.CANCELLED, None)
        except BaseException as error:  # whatever went wrong, the lane and the window go on
            job.outcome = (Ending.FAILED, explain(error))
        self._finished.put(job)
        job.worked.set()
        if not self._closed:
            self._wake()
