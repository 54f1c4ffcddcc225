import threading
import time

import pytest

from explorer.model.lanes import EXPORT, SAVE, SEARCH, Lane
from explorer.support.jobs import Ending, Jobs

LANE = Lane("lane")


@pytest.fixture
def errors():
    return []


@pytest.fixture
def jobs(errors):
    jobs = Jobs(lambda: None, errors.append)
    yield jobs
    jobs.close()


def drain(jobs):
    while jobs.busy():
        jobs.deliver()
        time.sleep(0.001)


def endless(started):
    def work(progress):
        started.set()
        while True:
            progress("Working", 0.5)

    return work


def test_a_newer_request_stops_and_replaces_the_older(jobs):
    results, started = [], threading.Event()
    jobs.submit(LANE, "Working", endless(started), results.append)
    started.wait()
    jobs.submit(LANE, "Working", lambda _: threading.current_thread().name, results.append)
    drain(jobs)
    assert results == ["explorer-lane"]


def test_a_result_that_was_ready_before_its_cancelling_is_dropped(errors):
    results, woken = [], threading.Event()
    jobs = Jobs(woken.set, errors.append)
    jobs.submit(LANE, "", lambda _: 1, results.append)
    woken.wait()
    jobs.cancel(LANE)
    jobs.deliver()
    jobs.close()
    assert results == []


def test_an_error_becomes_a_message_and_the_lane_goes_on(jobs, errors):
    results = []
    jobs.submit(EXPORT, "", lambda _: bytearray(1 << 62), results.append)
    jobs.submit(EXPORT, "", lambda _: 2, results.append)
    drain(jobs)
    assert (errors, results) == (["There is not enough memory for this."], [2])


def test_closing_stops_searches_but_finishes_saving(jobs):
    saved, started = [], threading.Event()
    jobs.submit(SEARCH, "", endless(started), print)
    jobs.submit(SAVE, "", lambda progress: (time.sleep(0.05), progress("", None), saved.append(1)), print)
    started.wait()
    jobs.close()
    assert saved == [1] and not any(thread.name.startswith("explorer") for thread in threading.enumerate())


def test_a_long_stage_tells_the_time_left(jobs):
    started = threading.Event()
    jobs.submit(LANE, "Working", endless(started), print)
    job = jobs.running()[LANE]
    while not job.share:
        time.sleep(0.001)
    job.stage_began -= 30
    assert job.status == "Working… about 30 s left"


@pytest.mark.parametrize("lane", [SEARCH, EXPORT])
@pytest.mark.parametrize("stop", ["cancel", "close"])
def test_a_stopped_job_tells_its_owner_once(jobs, lane, stop):
    heard, started = [], threading.Event()
    job = jobs.submit(
        lane, "Working", endless(started), heard.append, heard.append, lambda: heard.append("off")
    )
    started.wait()
    jobs.cancel(lane) if stop == "cancel" else jobs.close()
    drain(jobs)
    assert (heard, job.ending) == (["off"], Ending.CANCELLED)


def test_an_export_that_was_past_stopping_is_reported_as_done(errors):
    woken = threading.Event()
    jobs = Jobs(woken.set, errors.append)
    job = jobs.submit(EXPORT, "Exporting", lambda _: None)
    woken.wait()
    jobs.cancel(EXPORT)
    jobs.close()
    assert job.ending is Ending.DONE


def test_a_patient_job_that_is_replaced_never_starts(jobs):
    started = []
    jobs.submit(LANE, "", lambda _: started.append("patient"), patience=600)
    jobs.submit(LANE, "", lambda _: started.append("next"))
    drain(jobs)
    assert started == ["next"]
