"""Failures, delays and odd circumstances that a test brings about."""

import threading
import time
from contextlib import contextmanager

from explorer.model.lanes import EXPORT, PREPARE
from explorer.model.messages import Message

_WORK = {
    "search": "explorer.model.search.searches.answer_for",
    "comparison": "explorer.features.compare.logic.standings.compare",
    "study": "explorer.features.compare.study_window.compare_methods",
}


class Faults:
    def __init__(self, window, monkeypatch):
        self._window = window
        self._host = window.host
        self._monkeypatch = monkeypatch

    @contextmanager
    def _replaced(self, work, stand_in):
        with self._monkeypatch.context() as patch:
            patch.setattr(_WORK[work], stand_in)
            yield

    def failing(self, work, error):
        """A context in which the "search", "comparison" or "study" raises this."""

        def fail(*_, **__):
            raise error

        return self._replaced(work, fail)

    @contextmanager
    def stalling(self, work):
        """A context in which that work goes on until it is cancelled. Yields a test of whether it has begun."""
        started = threading.Event()

        def stall(*arguments, **_):
            started.set()
            _work_for_ever(next(each for each in arguments if callable(each)))

        with self._replaced(work, stall):
            yield started.is_set

    def start_endless_export(self):
        self._host.files.export("Export", {".txt": "Text"}, lambda _, progress: _work_for_ever(progress))

    def start_failing_job(self):
        """It divides by zero."""
        self._host.jobs.submit(EXPORT, "Exporting", lambda _: 1 / 0)

    def cancel_preparation(self):
        self._host.jobs.cancel(PREPARE)

    def show_message(self, text, lasts=None):
        """`lasts` says whether its cause is still there."""
        self._host.messages.post(Message(text, lasts=lasts))

    def catch_reports(self):
        """Returns a list that gains the experiments of each report, which is not written."""
        caught = []
        self._monkeypatch.setattr(
            "explorer.study.report.write_report", lambda _, studied, *__: caught.extend(studied)
        )
        return caught

    def make_every_extract_large(self):
        self._monkeypatch.setattr("explorer.ui.host.files._LARGE_EXTRACT_BYTES", 0)

    def warn_of_every_preparation(self):
        self._monkeypatch.setattr("explorer.engine.estimates._WARN_FROM_SECONDS", 0)

    def expect_preparation_to_take(self, seconds):
        for name in ("rough_seconds", "expected_seconds"):
            self._monkeypatch.setattr(f"explorer.model.search.expected_waits.{name}", lambda *_: seconds)

    def replace_median_of_times(self, median):
        self._monkeypatch.setattr("explorer.model.search.timing.median", median)


def _work_for_ever(progress):
    while True:
        progress("Working", None)
        time.sleep(0.005)
