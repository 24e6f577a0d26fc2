import base64
import json
from datetime import timedelta

import cv2
import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from tests.site import clips
from tracker_site.jobs import leases
from tracker_site.jobs.models import Job
from tracker_site.runs.models import Survey
from tracker_site.runs.services import start_run
from tracking import pipeline

# See clips.py: in frame 5, the left edges are at 10 + 12 and 127 - 12.
FRAME_5 = [[22, 40, 12, 24], [115, 50, 12, 24]]
LEFT_HALF = [[0, 0], [80, 0], [80, 120], [0, 120]]


@pytest.fixture
def browser(client_of, owner):
    return client_of(owner)


@pytest.fixture
def ask(browser, video):
    return lambda **fields: browser.post(f"/videos/{video.pk}/setup/detect", {"frame": 5} | fields).json()


@pytest.fixture
def found(ask, finish_jobs):
    def answer(**fields):
        ask(**fields)
        finish_jobs()
        return ask(**fields)

    return answer


def decoded(data):
    return cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED)


def test_the_preview_shows_the_boxes_their_pixels_and_a_background_without_them(found, browser, video):
    answer = found()
    np.testing.assert_allclose(sorted(answer["boxes"]), FRAME_5, atol=3)
    is_painted = decoded(base64.b64decode(answer["mask"].split(",")[1]))[..., 3] > 0
    height, width = is_painted.shape
    assert is_painted[52 * height // 120, [28 * width // 160, 80 * width // 160]].tolist() == [True, False]
    background = browser.get(f"/videos/{video.pk}/setup/backgrounds/{answer['survey']}.jpg")
    assert np.abs(decoded(background.content)[..., ::-1] - clips.floor().astype(int)).max() < 30


def test_nothing_is_found_in_an_ignored_area(found):
    np.testing.assert_allclose(found(ignore=json.dumps([LEFT_HALF]))["boxes"], FRAME_5[1:], atol=3)


def test_a_file_of_detections_is_previewed_in_place_of_the_detector(found, api_of, owner, video):
    file = SimpleUploadedFile("det.txt", b"5,-1,1,2,30,40,1,-1,-1,-1\n6,-1,9,9,9,9,1,-1,-1,-1\n")
    added = api_of(owner).post(f"/api/v1/videos/{video.pk}/detections", {"file": file}).json()
    assert found(detections=added["id"])["boxes"] == [[1, 2, 30, 40]]


def test_another_frame_or_tracker_needs_no_new_survey(ask):
    waiting = ask()
    assert (waiting["status"], waiting["has_worker"]) == ("queued", False)
    assert ask(frame=9, tracker="merge-split", **{"group_flow.max_gap_s": 1})["survey"] == waiting["survey"]
    assert ask(**{"detector.threshold": 30})["survey"] != waiting["survey"]


def test_a_preview_and_a_run_share_one_survey(ask, found, video, finish_jobs, monkeypatch):
    surveyed, survey = [], pipeline.survey_footage
    monkeypatch.setattr(
        pipeline, "survey_footage", lambda *given: surveyed.append(given[1]) or survey(*given)
    )
    found()
    start_run(video)
    start_run(video, {"objects": 2})
    finish_jobs()
    assert len(ask(objects=2)["boxes"]) == 2
    assert [settings.objects for settings in surveyed] == [None, 2]


def test_a_previews_survey_goes_when_it_is_old_and_is_made_again_on_demand(found, finish_jobs):
    found()
    leases.housekeeping.send(None)
    finish_jobs()
    assert Survey.objects.update(created=timezone.now() - timedelta(days=3)) == 1
    leases.housekeeping.send(None)
    finish_jobs()
    assert not Survey.objects.exists()
    assert len(found()["boxes"]) == 2


def test_surveys_do_not_pile_up(ask):
    second = ask(objects=2, replaces=ask(objects=1)["survey"])["survey"]
    assert Job.objects.get().arguments["key"] == second.replace("-", "")
    for count in range(3, 13):
        ask(objects=count)
    assert Job.objects.filter(kind="preview.survey").count() == 6


def test_a_failed_survey_shows_its_cause_until_it_is_tried_again(ask):
    ask()
    Job.objects.update(status="failed", error="The camera moves.")
    assert ask()["error"] == "The camera moves."
    assert ask(retry="true")["status"] == "queued"


def test_a_frame_outside_the_video_is_refused(ask, browser, video):
    assert "frames 1 to 40" in ask(frame=41)["error"]
    assert browser.get(f"/videos/{video.pk}/setup/frames/41.jpg").status_code == 404


def test_the_picture_is_that_of_the_frame_asked_for(browser, video):
    for number in (5, 12):
        red = decoded(browser.get(f"/videos/{video.pk}/setup/frames/{number}.jpg").content)[45, :, 2]
        assert np.argmax(red > 175) == pytest.approx(10 + 3 * (number - 1), abs=1)
