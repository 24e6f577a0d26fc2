from datetime import timedelta

import pytest
from django.utils import timezone

from tracker_site.dashboards import blurring, overlays
from tracker_site.footage import allowance
from tracker_site.footage.models import Video
from tracker_site.jobs.leases import housekeeping
from tracker_site.runs.results import stored_scene
from tracker_site.runs.services import import_run, start_run
from tracker_site.storage import files

pytestmark = pytest.mark.django_db(transaction=True)


def stored_files(video):
    subjects = (video.pk, *video.runs.values_list("pk", flat=True))
    return [name for name in files().names_under("") if any(str(each) in name for each in subjects)]


def age(video, days):
    Video.objects.filter(pk=video.pk).update(created=timezone.now() - timedelta(days=days))


def test_every_picture_goes_and_every_number_stays(
    video, run, truth, owner, send, api_of, client_of, finish_jobs
):
    def numbers():
        return [api.get(f"/api/v1/runs/{run.pk}/{what}").getvalue() for what in ("export", "doubts")]

    api, browser = api_of(owner), client_of(owner)
    overlays.ask_for(run)
    blurring.prepare(run)
    finish_jobs()
    waiting, before = start_run(video), numbers()
    assert len(stored_files(video)) == 4

    assert "for good?" in send("/videos/delete-pictures", {"video": video.pk})["detail"]
    assert stored_scene(run).picture is not None
    send("/videos/delete-pictures", {"video": video.pk}, agree=True)

    waiting.refresh_from_db()
    assert (stored_files(video), stored_scene(run).picture, waiting.status) == ([], None, "cancelled")
    assert (numbers(), allowance.used_bytes(video.team)) == (before, 0)
    for page in (
        "/",
        f"/videos/{video.pk}/",
        *(f"/runs/{run.pk}/{tab}" for tab in ("", "measures/", "export/")),
    ):
        assert browser.get(page).status_code == 200
    for refused in (
        api.get(f"/api/v1/videos/{video.pk}/file"),
        api.post("/api/v1/runs", {"video": str(video.pk)}, "application/json"),
    ):
        assert "were deleted" in refused.json()["detail"]
    video.refresh_from_db()
    assert stored_scene(import_run(video, truth)).timeline.duration_s == pytest.approx(4)


def test_a_teams_limit_deletes_pictures_when_they_are_due_and_asks_if_some_are(
    video, team, send, finish_jobs
):
    def after_housekeeping():
        housekeeping.send(None)
        finish_jobs()
        return len(stored_files(video))

    age(video, 29)
    address = f"/teams/{team.pk}/keep-pictures"
    assert "pictures of “crossing.mp4” now" in send(address, {"days": 7})["detail"]
    assert "location" in send(address, {"days": 30})
    assert after_housekeeping() == 2
    age(video, 31)
    assert after_housekeeping() == 0


def test_a_deletion_that_broke_off_is_finished(video, finish_jobs):
    Video.objects.update(pictures_deleted=timezone.now())
    assert stored_files(video)
    housekeeping.send(None)
    finish_jobs()
    assert stored_files(video) == []
