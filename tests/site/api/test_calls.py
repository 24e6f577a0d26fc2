import io
import uuid
from operator import itemgetter

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

import tracking
from tracker_site.edits.services import Proposal, make_edit
from tracker_site.teams import accounts
from tracking.corrections.edits import Swap

JSON = "application/json"


@pytest.fixture
def script(api_of, owner):
    return api_of(owner)


@pytest.fixture
def upload(script, video_path):
    def post(query="", content=None):
        file = SimpleUploadedFile("crossing.mp4", video_path.read_bytes() if content is None else content)
        return script.post(f"/api/v1/videos{query}", {"file": file})

    return post


def test_four_calls_give_the_rows_that_the_engine_writes(script, upload, finish_jobs, video_path, tmp_path):
    video = upload()
    started = script.post(
        "/api/v1/runs", {"video": video.json()["id"], "settings": {"objects": 2, "fps": 5}}, JSON
    )
    assert (video.status_code, started.status_code) == (201, 201)
    path = f"/api/v1/runs/{started.json()['id']}"
    state = itemgetter("status", "progress", "error", "track_count")
    assert state(script.get(path).json()) == ("queued", 0, "", 0)
    assert script.get(f"{path}/export?format=mot").status_code == 400
    finish_jobs()
    assert state(script.get(path).json()) == ("done", 1, "", 2)
    tracking.track(video_path, objects=2, fps=5).save(tmp_path / "out")
    assert script.get(f"{path}/export?format=mot").getvalue() == (tmp_path / "out/tracks.txt").read_bytes()


def test_an_export_has_the_edits(script, run):
    make_edit(run, run.created_by, Proposal(edit=Swap(track=1, other=2, frame=21)))
    rows = np.loadtxt(io.BytesIO(script.get(f"/api/v1/runs/{run.pk}/export").getvalue()), delimiter=",")
    assert rows[rows[:, 1] == 1, 3].tolist() == [40] * 20 + [50] * 20


@pytest.mark.parametrize("header", ["", "Bearer", "Bearer wrong", "Basic b3duZXI6eA==", "Bearer é"])
def test_without_a_valid_token_it_is_401_even_for_a_signed_in_browser(run, owner, header):
    client = Client(headers={"Authorization": header})
    client.force_login(owner)
    answer = client.get(f"/api/v1/runs/{run.pk}")
    assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")


def test_another_teams_run_looks_just_like_none_at_all(run, outsider, api_of):
    theirs, missing = (api_of(outsider).get(f"/api/v1/runs/{pk}") for pk in (run.pk, uuid.uuid4()))
    assert (theirs.status_code, theirs.json()) == (missing.status_code, missing.json())


@pytest.mark.parametrize("content", [b"", b"a shopping list"])
def test_what_is_no_video_is_refused_with_its_name(upload, script, content):
    answer = upload(content=content)
    assert answer.status_code == 400
    assert "crossing.mp4" in answer.json()["detail"]
    assert script.get("/api/v1/videos").json()["count"] == 0


def test_an_upload_goes_to_the_first_team_or_the_named_one_within_its_quota(upload, team, owner):
    other = accounts.add_team("Field station", owner)
    assert [upload(query).json()["team"] for query in ("", f"?team={other.pk}")] == [
        str(team.pk),
        str(other.pk),
    ]
    team.quota_bytes = 10
    team.save()
    assert upload().status_code == 413


@pytest.mark.parametrize(
    ("fields", "status", "cause"),
    [
        ({"tracker": "magic"}, 400, "group-flow"),
        ({"settings": {"object": 2}}, 400, "no setting 'object'"),
        ({"settings": {"fps": -1}}, 400, "fps"),
        ({"setings": {}}, 422, "setings: Extra inputs"),
        ({"video": "no-such"}, 404, "no such video"),
    ],
)
def test_a_run_that_cannot_start_says_why(script, video, fields, status, cause):
    answer = script.post("/api/v1/runs", {"video": video.pk} | fields, JSON)
    assert answer.status_code == status
    assert cause in answer.json()["detail"]


def test_a_run_can_be_cancelled_and_tried_again(script, video):
    path = f"/api/v1/runs/{script.post('/api/v1/runs', {'video': video.pk}, JSON).json()['id']}"
    assert [script.post(f"{path}/{verb}").json()["status"] for verb in ("cancel", "retry")] == [
        "cancelled",
        "queued",
    ]


def test_lists_are_paged(script, make_run, truth):
    newest_first = [str(make_run(truth).pk) for _ in range(3)][::-1]
    page = script.get("/api/v1/runs?limit=2&offset=1").json()
    assert (page["count"], [run["id"] for run in page["items"]]) == (3, newest_first[1:])
    assert script.get(f"/api/v1/runs?offset={2**70}").status_code == 422
