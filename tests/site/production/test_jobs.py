import errno
from datetime import timedelta

import pytest
from django.utils import timezone

from tracker_site.footage.models import Tag
from tracker_site.jobs import leases, queue, scratch
from tracker_site.jobs.models import Job, Worker
from tracker_site.jobs.queue_status import QueueStatus
from tracker_site.jobs.registry import FUNCTIONS
from tracker_site.jobs.runner import perform
from tracker_site.storage import files, read_bytes
from tracking.core.errors import InputError


@pytest.fixture
def job_of(video, monkeypatch):
    def enqueue(function, **options):
        monkeypatch.setitem(FUNCTIONS, "test", function)
        return queue.enqueue("test", video, **options)

    return enqueue


def tag_and_keep(work):
    (work.scratch / "out.txt").write_text("kept")
    work.keep(work.scratch / "out.txt")
    with work.finishing():
        Tag.objects.create(video_id=work.subject, name=str(work.job.tries))


def raising(error):
    def function(work):
        raise error

    return function


def let_leases_run_out():
    Job.objects.update(heartbeat=timezone.now() - timedelta(hours=1))
    leases.sweep()


def test_the_same_work_is_queued_once_and_its_result_is_kept(job_of, finish_jobs):
    first = job_of(lambda work: work.arguments["n"] + 1, arguments={"n": 1})
    assert job_of(lambda work: work.arguments["n"] + 1, arguments={"n": 1}) == first
    finish_jobs()
    again = job_of(raising(AssertionError()), arguments={"n": 1})
    assert (again, again.status, again.result) == (first, "done", 2)


def test_a_job_is_claimed_by_one_worker_only(job_of):
    job = job_of(tag_and_keep)
    assert (leases.claim_next("one"), leases.claim_next("two")) == (job, None)


def test_a_worker_that_lost_its_lease_writes_neither_rows_nor_files(job_of, video):
    job = job_of(tag_and_keep)
    stale = leases.claim_next("paused")
    let_leases_run_out()
    fresh = leases.claim_next("awake")
    perform(stale)
    assert (video.tags.count(), list(files().names_under(job.folder))) == (0, [])
    perform(fresh)
    job.refresh_from_db()
    assert ([tag.name for tag in video.tags.all()], read_bytes(job.file.name)) == (["2"], b"kept")


def test_a_heartbeat_keeps_the_lease(job_of):
    job_of(tag_and_keep)
    job = leases.claim_next("alive")
    Job.objects.update(heartbeat=timezone.now() - timedelta(hours=1))
    leases.beat("alive", 1, [job])
    leases.sweep()
    assert (leases.held(job).exists(), Worker.objects.alive().get().name) == (True, "alive")


@pytest.mark.parametrize(
    ("error", "tries", "cause"),
    [
        (InputError("clip.mp4 is empty."), 1, "clip.mp4 is empty."),
        (OSError(errno.ENOSPC, "No space"), 1, "The server's disk is full."),
        (MemoryError(), 1, "The worker ran out of memory."),
        (ConnectionError("reset"), 3, "Gave up after 3 tries. ConnectionError: reset"),
    ],
)
def test_only_what_may_pass_is_tried_again(job_of, finish_jobs, error, tries, cause):
    job = job_of(raising(error))
    finish_jobs()
    job.refresh_from_db()
    assert (job.status, job.tries) == ("failed", tries)
    assert job.error.startswith(cause)
    assert job_of(tag_and_keep).status == "queued"


def test_a_worker_that_is_shut_down_costs_its_job_no_try(job_of):
    job_of(tag_and_keep)
    for _ in range(5):
        leases.hand_back(leases.claim_next("leaving"))
    assert leases.claim_next("staying").tries == 1


def test_the_files_of_a_killed_job_are_cleared_away_and_those_of_a_running_one_are_not(job_of):
    job_of(tag_and_keep)
    killed = scratch.scratch_for(leases.claim_next("killed"))
    let_leases_run_out()
    with killed, scratch.scratch_for(leases.claim_next("alive")) as running:
        scratch.clear_abandoned()
        assert [str(folder) for folder in scratch.scratch_folder().iterdir()] == [running]


def test_short_work_goes_first_but_long_work_does_not_starve(video):
    long_ago = timezone.now() - timedelta(hours=2)
    queue.enqueue("long", video, expected_s=3600)
    queue.enqueue("short", video, expected_s=5)
    queue.enqueue_many("long and waiting", video, [{}], expected_s=3600, asked=long_ago)
    assert [job.kind for job in leases.waiting()] == ["long and waiting", "short", "long"]
    assert [job.kind for job in leases.waiting(quick_only=True)] == ["short"]


@pytest.mark.parametrize(
    ("seconds", "words"), [(1, "5 s"), (42, "40 s"), (58, "1 min"), (610, "10 min"), (7500, "2 h 5 min")]
)
def test_the_time_left_is_rounded(seconds, words):
    assert QueueStatus(True, None, seconds).time_left == f"about {words} left"
