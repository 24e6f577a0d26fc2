"""A delete that lands between a request's check of access and its work."""

import pytest

from tracker_site.footage.models import Video
from tracker_site.runs.models import Run
from tracker_site.teams import access

pytestmark = pytest.mark.django_db(transaction=True)
RACES = {
    "POST /videos/track": lambda video: {"video": video.pk},
    "POST /videos/{video}/describe": lambda video: {"name": "New", "tags": "a"},
    "POST /api/v1/runs": lambda video: {"video": str(video.pk)},
    "GET /runs/{run}/": None,
    "GET /runs/{run}/export/mot/": None,
    "GET /runs/{run}/measures/download/": None,
    "GET /api/v1/runs/{run}/export": None,
}


@pytest.mark.parametrize("call", RACES)
def test_the_request_is_told_of_the_delete_and_leaves_nothing(
    call, run, owner, api_of, monkeypatch, settings
):
    def allow_then_delete(request, thing, ability):
        if isinstance(thing, Video | Run):
            Video.objects.all().delete()

    client, (method, path) = api_of(owner), call.format(video=run.video_id, run=run.pk).split()
    client.force_login(owner)
    options = {"content_type": "application/json"} if path == "/api/v1/runs" else {}
    monkeypatch.setattr(access, "require", allow_then_delete)
    answer = getattr(client, method.lower())(path, RACES[call] and RACES[call](run.video), **options)
    assert (answer.status_code, "was deleted just now" in answer.text) == (404, True)
    assert not Run.objects.exists()
    assert not list(settings.DATA_DIR.rglob(f"{run.video_id}/*"))
