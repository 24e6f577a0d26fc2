"""Adding truth, and the report that follows."""

from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from tests.site import clips
from tests.site.reports.results import as_upload, shown, swapped
from tracker_site.edits.services import Proposal, make_edit
from tracker_site.footage.truth import set_truth, stored_truth
from tracker_site.jobs.models import Job
from tracker_site.measures.layouts import set_layout
from tracker_site.reports import answers
from tracker_site.runs.services import start_run
from tracking.core.calibration import KnownLength
from tracking.core.layout import Layout
from tracking.core.scene import Scene
from tracking.corrections.edits import Swap


@pytest.fixture
def browser(client_of, editor):
    return client_of(editor)


@pytest.fixture
def labelled(video, truth):
    set_truth(video, as_upload(truth))


@pytest.fixture
def wrong(make_run):
    return make_run(swapped())


def repair(run):
    make_edit(run, run.created_by, Proposal(edit=Swap(track=1, other=2, frame=21)))


def test_without_truth_the_tab_invites_it_and_the_headline_is_empty(browser, run):
    assert "No ground truth yet" in browser.get(f"/runs/{run.pk}/report/").text
    assert browser.get(f"/runs/{run.pk}/report/headline/").content == b""


def test_truth_added_after_tracking_gives_a_report_whose_switches_lead_to_their_frame(browser, wrong, truth):
    form = {"file": as_upload(truth), "next": f"/runs/{wrong.pk}/report/"}
    page = browser.post(f"/videos/{wrong.video_id}/truth/", form, follow=True)
    assert [shown(page, name)[0] for name in ("MOTA", "IDF1", "IDSW")] == ["0.975", "0.500", "2"]
    assert page.text.count(f'href="{wrong.get_absolute_url()}?frame=21&amp;truth"') == 2


def test_a_refused_file_names_its_line_and_leaves_the_old_truth(browser, video, labelled):
    late = SimpleUploadedFile("<b>late.txt", b"1,1,5,5,5,5\n41,1,5,5,5,5\n")
    page = browser.post(f"/videos/{video.pk}/truth/", {"file": late})
    assert "&lt;b&gt;late.txt, line 2: frame 41 is past" in page.text
    assert stored_truth(video).name == "gt.txt"
    removed = browser.post(reverse("reports:remove_truth", args=[video.pk]), {"next": "//elsewhere.test/"})
    assert removed["Location"].startswith("/compare/")


def test_the_score_follows_edits_and_new_truth(browser, wrong, labelled):
    def idf1():
        return shown(browser.get(f"/runs/{wrong.pk}/report/headline/"), "IDF1")

    assert idf1() == ["0.500"]
    repair(wrong)
    assert idf1() == ["1.000"]
    set_truth(wrong.video, as_upload(swapped()))
    assert idf1() == ["0.500"]
    browser.post(f"/videos/{wrong.video_id}/truth/remove/")
    assert idf1() == []


def test_a_repaired_run_becomes_the_truth_and_later_edits_leave_that_alone(browser, wrong, run):
    repair(wrong)
    browser.post(f"/runs/{wrong.pk}/promote/")
    repair(wrong)
    assert [shown(browser.get(f"/runs/{each.pk}/report/"), "IDF1")[0] for each in (run, wrong)] == [
        "1.000",
        "0.500",
    ]


def test_a_trimmed_run_is_scored_on_its_own_frames(api_of, viewer, make_run, truth, labelled):
    scene = replace(
        Scene.blank(clips.WIDTH, clips.HEIGHT, clips.FRAMES, clips.FPS), first_frame=11, last_frame=30
    )
    run = make_run(truth.between(11, 30), scene=scene)
    report = api_of(viewer).get(f"/api/v1/runs/{run.pk}/report").json()
    assert (report["metrics"]["MOTA"], report["metrics"]["labels"]) == (1, 40)
    assert "frames 11 to 30" in report["notes"][0]


def test_the_match_is_chosen_per_video_and_the_api_can_override_it(
    browser, api_of, editor, make_run, truth, labelled
):
    run = make_run(replace(truth, box=truth.box - [0, 15, 0, 0]).select(truth.frame < 10))

    def found(**query):
        return api_of(editor).get(f"/api/v1/runs/{run.pk}/report", query).json()["metrics"]["TP"]

    def choose(matching):
        return browser.post(
            f"/videos/{run.video_id}/scoring/", {"matching": matching, "within_px": 16}, follow=True
        )

    assert (found(), found(within_px=16)) == (0, 18)
    choose("within")
    assert (found(), found(matching="overlap"), found(every=4)) == (18, 0, 6)
    assert "needs a calibration" in choose("ground").text
    set_layout(run.video, Layout(calibration=KnownLength(points=((0, 0), (10, 0)), length_m=1)))
    choose("ground")
    assert found() == 0


def test_a_long_run_is_scored_by_a_worker(browser, api_of, editor, wrong, labelled, finish_jobs, monkeypatch):
    monkeypatch.setattr(answers, "BOXES_PER_S", 79)
    assert "Scoring this run" in browser.get(f"/runs/{wrong.pk}/report/").text
    assert api_of(editor).get(f"/api/v1/runs/{wrong.pk}/report").status_code == 202
    finish_jobs()
    assert shown(browser.get(f"/runs/{wrong.pk}/report/"), "MOTA")[0] == "0.975"
    repair(wrong)
    browser.get(f"/runs/{wrong.pk}/report/headline/")
    assert Job.objects.get(kind="reports.score").is_active


def test_failed_scoring_says_why_and_is_tried_again_later(browser, wrong, labelled, finish_jobs, monkeypatch):
    monkeypatch.setattr(answers, "BOXES_PER_S", 79)
    browser.get(f"/runs/{wrong.pk}/report/")
    with monkeypatch.context() as patch:
        patch.setenv("UNBRAID_MAX_ROWS", "5")
        finish_jobs()
    assert "UNBRAID_MAX_ROWS" in browser.get(f"/runs/{wrong.pk}/report/").text
    Job.objects.update(finished=timezone.now() - timedelta(minutes=1))
    assert "Scoring this run" in browser.get(f"/runs/{wrong.pk}/report/").text


def test_a_run_without_a_result_has_no_report_no_export_and_cannot_be_truth(
    browser, api_of, editor, video, labelled
):
    run = start_run(video)
    for tab in ("report/", "export/", "report/download/"):
        assert 'data-status="queued"' in browser.get(f"/runs/{run.pk}/{tab}", follow=True).text
    assert "it is queued" in api_of(editor).post(f"/api/v1/runs/{run.pk}/promote").json()["detail"]


def test_the_api_adds_describes_and_removes_truth(api_of, editor, video, truth):
    api, path = api_of(editor), f"/api/v1/videos/{video.pk}/truth"
    assert api.post(path, {"file": SimpleUploadedFile("none.txt", b"\n")}).json() == {
        "detail": "none.txt holds no labels to score against."
    }
    assert api.post(path, {"file": as_upload(truth)}).status_code == 201
    assert api.get(path).json() == {"name": "gt.txt", "labels": 80, "warnings": []}
    assert (api.delete(path).status_code, api.get(path).status_code) == (204, 404)
