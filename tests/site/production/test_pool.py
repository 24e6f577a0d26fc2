"""Which job a worker runs when. Its processes are stand-ins that only keep time."""

import pytest

from tracker_site.jobs import pool, queue
from tracker_site.jobs.models import Job

LONG_S, SHORT_S = 3600, 20


class StandIn:
    is_alive, is_free, busy_s = True, False, 0

    def begin(self, job):
        self.is_free, self.busy_s = False, 0

    def end(self):
        self.is_alive = False


@pytest.fixture
def worker(monkeypatch):
    monkeypatch.setattr(pool, "WorkerProcess", StandIn)
    return pool.WorkerPool(1)


def running_after(worker, seconds=0):
    for process in worker._busy:
        process.busy_s += seconds
    worker._watch_jobs()
    worker._start_jobs()
    return set(Job.objects.filter(status="running").values_list("kind", flat=True))


def test_one_short_job_runs_beside_the_long_ones_that_fill_the_pool(worker, video):
    queue.enqueue_many("long", video, [{"part": 1}, {"part": 2}], expected_s=LONG_S)
    assert running_after(worker) == {"long"}
    for kind in ("short", "next"):
        queue.enqueue(kind, video, expected_s=SHORT_S)
    assert running_after(worker) == running_after(worker, SHORT_S - 1) == {"long", "short"}
    assert Job.objects.filter(status="queued").count() == 2


def test_a_job_that_overruns_its_estimate_goes_on_until_a_short_one_needs_its_place(worker, video):
    queue.enqueue("long", video, expected_s=LONG_S)
    running_after(worker)
    queue.enqueue_many("misjudged", video, [{"part": 1}, {"part": 2}], expected_s=SHORT_S)
    running_after(worker)
    assert running_after(worker, SHORT_S + 1) == {"long", "misjudged"}
    queue.enqueue("short", video, expected_s=SHORT_S)
    assert running_after(worker) == {"long", "short"}
    assert set(Job.objects.filter(kind="misjudged").values_list("status", "tries")) == {("queued", 0)}
