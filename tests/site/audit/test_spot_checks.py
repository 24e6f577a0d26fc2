"""A spot check through the API."""

import pytest

from tests.site import clips
from tracker_site.measures.layouts import set_layout
from tracking.core.layout import Layout


@pytest.fixture
def call(run, owner, api_of):
    def send(path="", body=None):
        address = f"/api/v1/runs/{run.pk}/{path or 'spot-check'}"
        return api.get(address) if body is None else api.post(address, body, "application/json")

    api, middle = api_of(owner), clips.WIDTH / 2
    set_layout(run.video, Layout(lines=[{"name": "Middle", "points": [(middle, 0), (middle, clips.HEIGHT)]}]))
    return send


def answer(call, state, value):
    return call("spot-check/answers", {"check": state["check"], "number": state["answered"], "answer": value})


def test_answers_give_estimates_and_a_paragraph_until_the_tracks_change(call):
    assert "No spot check was made." in call().json()["methods"]
    state, crossings = call(body={}).json(), iter([1, 0])
    for _ in range(12):
        kind = state["question"]["kind"]
        state = answer(
            call, state, next(crossings) if kind == "crossing" else int(kind in ("box", "same"))
        ).json()
    found = state["estimates"]
    assert found["count_error"]["value"] == 1
    assert found["precision"]["low"] < 0.8 < found["precision"]["value"] == found["recall"]["value"] == 1
    assert "count's error +1 of 2 counted crossings" in state["methods"]

    call("edits", {"edit": {"kind": "name", "track": 1, "name": "Ann"}})
    assert call().json()["estimates"] == found
    call("edits", {"edit": {"kind": "delete", "track": 1}})
    assert (call().json()["is_outdated"], call().json()["estimates"]) == (True, {})
    assert answer(call, state, 1).status_code == 409


def test_an_answer_that_fits_no_open_question_is_refused(call):
    state = call(body={}).json()
    assert "from 0 to 1" in answer(call, state, 2).json()["detail"]
    assert "not open" in answer(call, state | {"answered": 1}, 1).json()["detail"]
    call(body={})
    assert answer(call, state, 1).status_code == 409
    assert call().json()["answered"] == 0
