import io

import av
import pytest

from tests.site import clips
from tracker_site.runs.services import start_run


@pytest.fixture
def call(api_of, owner, run):
    api = api_of(owner)

    def request(path, body=None):
        address = f"/api/v1/runs/{run.id}/{path}"
        return api.get(address) if body is None else api.post(address, body, "application/json")

    return request


def test_a_script_repairs_a_doubt_with_the_edit_that_it_is_offered(call):
    [doubt] = call("doubts").json()["items"]
    repair = call(f"doubts/{doubt['number']}").json()["repair"]
    made = call("edits", {"edit": repair, "doubt": doubt["number"]})

    assert (made.status_code, made.json()["author"], made.json()["tracks"]) == (201, "owner", [1, 2])
    assert call("doubts").json()["items"] == []
    assert call("boxes?first=40&count=1").json()[0] == {
        "frame": 40, "id": 1, "box": [10, 50, 12, 24], "state": "observed", "group": 0, "attributes": {}
    }  # fmt: skip
    assert call("export?format=mot").getvalue().splitlines()[-2].startswith(b"40,1,10")

    call("edits/undo", {})
    assert len(call("doubts").json()["items"]) == 1
    assert [entry["action"] for entry in call("edits").json()["items"]] == ["edit", "undo"]


def test_names_are_listed_with_the_tracks(call):
    call("edits", {"edit": {"kind": "name", "track": 2, "name": "Bläu"}})
    assert call("tracks").json()["items"][1] == {
        "id": 2,
        "name": "Bläu",
        "class_name": "",
        "first_frame": 1,
        "last_frame": 40,
    }


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        ({"edit": {"kind": "delete", "track": 1}, "seen": 0}, 409, "owner got there first"),
        ({"edit": {"kind": "delete", "track": 7}}, 400, "no track 7"),
        ({"edit": {"kind": "accept"}}, 400, "which doubt"),
        ({"edit": {"kind": "accept"}, "doubt": 1}, 400, "no doubt 1"),
        ({"edit": {"kind": "place", "frame": 41, "box": [0, 0, 1, 1]}}, 400, "no frame 41"),
        ({"edit": {"kind": "place", "frame": 4, "box": [0, 0, 0, 1]}}, 422, "greater than 0"),
        ({"edit": {"kind": "name", "track": 1, "name": "a\x00"}}, 422, "name"),
        ({"edit": {"kind": "name", "track": 1, "name": "\ud800"}}, 422, "surrogate"),
    ],
)
def test_a_refused_edit_names_its_cause_and_adds_nothing(call, body, status, cause):
    call("edits", {"edit": {"kind": "split", "track": 1, "frame": 5}})
    answer = call("edits", body)
    assert (answer.status_code, call("edits").json()["count"]) == (status, 1)
    assert cause in answer.json()["detail"]


def test_a_run_without_a_result_says_so(api_of, owner, video):
    answer = api_of(owner).get(f"/api/v1/runs/{start_run(video).id}/doubts")
    assert (answer.status_code, answer.json()) == (400, {"detail": "This run has no result: it is queued."})


def test_the_overlay_is_rendered_by_a_job_and_shows_the_latest_edits(call, finish_jobs):
    def drawn_beside_track_1():
        assert call("overlay", {}).json()["status"] == "queued"
        assert call("overlay").status_code == 404
        finish_jobs()
        with av.open(io.BytesIO(call("overlay").getvalue())) as container:
            frames = [frame.to_ndarray(format="rgb24") for frame in container.decode(video=0)]
        assert len(frames) == clips.FRAMES
        label = frames[0][32:38, 10:16].astype(int)
        return abs(label - 150).mean() > 20

    assert drawn_beside_track_1()
    call("edits", {"edit": {"kind": "delete", "track": 1}})
    assert not drawn_beside_track_1()
