import io
from datetime import timedelta

import numpy as np
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse
from django.utils import timezone

import tracking
from tracker_site.footage.detections import add_detections
from tracker_site.jobs import leases
from tracker_site.jobs.models import Job
from tracker_site.jobs.runner import perform
from tracker_site.runs import unused
from tracker_site.runs.models import DetectionChunk, Run, Survey
from tracker_site.runs.results import stored_tracks
from tracker_site.runs.services import cancel_run, delete_run, retry_run, start_run
from tracker_site.storage import files, read_bytes
from tracking import pipeline
from tracking.core.chunks import read_rows
from tracking.core.errors import InputError
from tracking.trackers.catalogue import TRACKERS


@pytest.fixture(autouse=True)
def three_chunks(monkeypatch):
    monkeypatch.setattr("tracking.pipeline.stages.CHUNK_FRAMES", 15)


@pytest.fixture
def detected(monkeypatch):
    """The spans of frames that the detector has been run on."""
    spans, observe = [], pipeline.observe
    monkeypatch.setattr(pipeline, "observe", lambda *given: spans.append(given[3]) or observe(*given))
    return spans


def assert_same_tracks(run, expected):
    run.refresh_from_db()
    assert (run.status, run.error, run.progress) == ("done", "", 1)
    assert len(expected.tracks) > 40
    for name, column in stored_tracks(run).columns().items():
        np.testing.assert_array_equal(column, expected.tracks.columns()[name])


def test_chunks_that_end_in_any_order_give_the_tracks_of_the_command_line(video, video_path, finish_jobs):
    run = start_run(video)
    perform(leases.claim_next("surveyor"))
    for job in reversed([leases.claim_next(name) for name in "abc"]):
        assert not leases.waiting().exists()
        perform(job)
    finish_jobs()
    assert_same_tracks(run, tracking.track(video_path))
    assert set(run.seconds) == {"survey", "detect", "track"}


def test_uploaded_boxes_take_the_place_of_the_detector(video, video_path, truth, finish_jobs, tmp_path):
    rows = io.StringIO()
    np.savetxt(rows, np.column_stack([truth.frame, -np.ones(80), truth.box, np.ones(80)]), "%d", ",")
    (tmp_path / "det.txt").write_text(rows.getvalue())
    start_run(video)
    run = start_run(video, detections=add_detections(video, ContentFile(rows.getvalue().encode(), "det.txt")))
    finish_jobs()
    assert_same_tracks(run, tracking.track(video_path, tmp_path / "det.txt"))


def test_boxes_of_a_longer_video_are_refused(video):
    with pytest.raises(InputError, match=r"det\.txt.*(40|500)"):
        add_detections(video, ContentFile(b"500,-1,1,1,5,5,1\n", "det.txt"))


def test_runs_share_detections_that_hold_just_the_descriptors_asked_for(
    video, video_path, finish_jobs, detected
):
    start_run(video, {"tracker": "merge-split"})
    run = start_run(video, {"tracker": "frame-to-frame"})
    finish_jobs()
    start_run(video, {"tracker": "one-to-one"})
    finish_jobs()
    assert detected == [(1, 15), (16, 30), (31, 40)]
    asked = {*TRACKERS["merge-split"].descriptors, *TRACKERS["frame-to-frame"].descriptors}
    assert read_rows(read_bytes(DetectionChunk.objects.first().file.name))[1] == asked
    assert_same_tracks(run, tracking.track(video_path, tracker="frame-to-frame"))
    later = start_run(video)
    finish_jobs()
    assert_same_tracks(later, tracking.track(video_path))


@pytest.mark.parametrize("cause", ["its run is deleted", "the code has changed"])
def test_what_no_run_can_use_leaves_the_storage(
    video, finish_jobs, monkeypatch, django_capture_on_commit_callbacks, cause
):
    def stored_count():
        return len(list(files().names_under(f"{video.folder}/detections")))

    first, second = start_run(video), start_run(video)
    finish_jobs()
    Survey.objects.update(created=timezone.now() - timedelta(days=3))
    with django_capture_on_commit_callbacks(execute=True):
        delete_run(first)
        leases.housekeeping.send(None)
        finish_jobs()
    assert stored_count() == 4
    with django_capture_on_commit_callbacks(execute=True):
        if cause == "its run is deleted":
            delete_run(second)
        else:
            monkeypatch.setattr("tracking.pipeline.cache_key.code_digest", lambda root: b"another release")
            unused.clear_team(video.team_id)
    assert (stored_count(), Survey.objects.count()) == (0, 0)


def test_a_run_stores_what_differs_from_the_defaults_and_the_api_gives_all(video, api_of, viewer):
    run = start_run(video, {"tracker": "group-flow", "objects": 2, "threshold": 30})
    assert run.settings == {"objects": 2, "detector": {"threshold": 30}}
    given = api_of(viewer).get(f"/api/v1/runs/{run.id}").json()["settings"]
    assert (given["objects"], given["tracker"], given["detector"]["min_area_px"]) == (2, "group-flow", None)


def test_a_failed_run_shows_its_cause_and_a_retry_keeps_the_finished_chunks(
    video, video_path, finish_jobs, detected, client_of, editor
):
    run = start_run(video)
    for _ in range(2):
        perform(leases.claim_next("healthy"))
    leases.fail(leases.claim_next("ailing"), "The <disk> caught fire.")
    assert not leases.waiting().exists()
    browser = client_of(editor)
    assert "The &lt;disk&gt; caught fire." in browser.get(run.get_absolute_url()).text

    browser.post(reverse("runs:retry", args=[run.id]))
    finish_jobs()
    assert detected == [(1, 15), (16, 30), (31, 40)]
    assert_same_tracks(run, tracking.track(video_path))


def test_a_cancelled_run_stays_cancelled_whatever_its_worker_does(video):
    run = start_run(video)
    perform(leases.claim_next("one"))
    under_way = leases.claim_next("one")
    cancel_run(run)
    perform(under_way)
    run.refresh_from_db()
    assert (run.status, DetectionChunk.objects.count(), leases.waiting().count()) == ("cancelled", 0, 0)


def test_a_finished_run_can_be_neither_cancelled_nor_retried(run):
    cancel_run(run)
    with pytest.raises(InputError, match="failed or was cancelled"):
        retry_run(run)
    assert run.is_done


def test_a_misspelt_setting_queues_nothing(video):
    with pytest.raises(InputError, match="no setting 'objcts'"):
        start_run(video, {"objcts": 2})
    assert not Run.objects.exists()


def test_deleting_a_video_removes_its_runs_jobs_and_files(
    video, finish_jobs, django_capture_on_commit_callbacks
):
    boxes = add_detections(video, ContentFile(b"1,-1,1,1,5,5,1\n", "det.txt"))
    start_run(video, detections=boxes)
    finish_jobs()
    start_run(video)
    folder = video.folder
    assert list(files().names_under(folder))
    with django_capture_on_commit_callbacks(execute=True):
        video.delete()
    assert (Run.objects.count(), Job.objects.count(), list(files().names_under(folder))) == (0, 0, [])


def test_the_page_says_why_a_run_waits_and_how_long_is_left(video, client_of, api_of, viewer):
    first, second = start_run(video), start_run(video)
    browser = client_of(viewer)

    def progress(run):
        return browser.get(reverse("runs:progress", args=[run.id]))

    assert "No worker is running" in progress(first).text
    leases.beat("one", 1, [])
    assert "Next in the queue" in progress(first).text
    assert "behind 1 other." in progress(second).text
    outlook = api_of(viewer).get(f"/api/v1/runs/{second.id}/outlook").json()
    assert outlook == {"has_worker": True, "ahead": 1, "seconds_left": None}

    leases.claim_next("one")
    Run.objects.update(stage="detect", progress=0.9, started=timezone.now() - timedelta(minutes=90))
    assert "Detecting: 90%, about 10 min left" in progress(first).text
    cancel_run(first)
    assert progress(first)["HX-Refresh"] == "true"
