"""Runs side by side, from our trackers and from other tools."""

import pytest
from django.core.files.base import ContentFile

from tests.site.reports.results import as_upload, shown, swapped
from tracker_site.footage.services import add_video
from tracker_site.footage.truth import set_truth
from tracker_site.reports.comparison import differing_settings
from tracker_site.runs.models import DetectionChunk, Run
from tracker_site.runs.services import cancel_run, import_run, start_run
from tracking.trackers.catalogue import TRACKERS


@pytest.fixture
def browser(client_of, editor):
    return client_of(editor)


def test_another_tools_result_is_scored_and_compared_like_our_own(browser, run, video, truth):
    set_truth(video, as_upload(truth))
    form = {"file": as_upload(swapped()), "name": "<i>Rival</i>"}
    assert shown(browser.post(f"/videos/{video.pk}/results/", form, follow=True), "MOTA")[0] == "0.975"
    page = browser.get("/compare/", {"video": video.pk})
    assert shown(page, "IDF1")[:2] == ["1.000", "0.500"]
    assert 'best" data-metric="IDF1">1.000' in page.text
    assert "<i>" not in page.text
    assert f"{video.runs.get(name=form['name']).get_absolute_url()}?frame=21" in page.text


def test_a_result_without_a_name_takes_its_files(api_of, editor, video, truth):
    answer = api_of(editor).post(f"/api/v1/videos/{video.pk}/results", {"file": as_upload(truth, "sort.txt")})
    assert (answer.status_code, str(video.runs.get())) == (201, "sort.txt")


def test_runs_are_compared_without_truth(browser, api_of, editor, run, make_run):
    other = make_run(swapped())
    page = browser.get("/compare/", {"video": run.video_id})
    assert "imported (1) and imported (2) agree on 50%" in page.text
    found = api_of(editor).get(f"/api/v1/runs/{run.pk}/disagreement/{other.pk}").json()
    assert found["partings"]["items"] == [{"frame": 21, "first_ids": [1, 2], "second_ids": [1, 2]}]


def test_the_combined_row_adds_counts_and_needs_every_video(
    browser, api_of, editor, team, video, video_path, truth
):
    short = add_video(team, ContentFile(video_path.read_bytes(), "short.mp4"), editor)
    set_truth(video, as_upload(truth))
    set_truth(short, as_upload(truth.between(1, 10)))
    runs = [import_run(each, swapped(), name="both") for each in (video, short)]
    runs.append(import_run(video, truth, name="one only"))
    answer = api_of(editor).get("/api/v1/comparison", {"run": [run.pk for run in runs]}).json()
    (row,) = answer["combined"]
    assert (row["label"], row["metrics"]["MOTA"], row["metrics"]["IDF1"]) == ("both", 0.98, 0.6)
    assert shown(browser.get("/compare/", {"video": [video.pk, short.pk]}), "MOTA") == [
        "0.980",
        "0.975",
        "1.000",
        "1.000",
    ]
    assert api_of(editor).get(f"/api/v1/runs/{runs[0].pk}/disagreement/{runs[1].pk}").status_code == 400


def test_only_settings_that_differ_and_have_an_effect_are_shown(video):
    first = start_run(video, {"tracker": "merge-split"})
    second = start_run(video, {"tracker": "one-to-one", "objects": 2})
    second.settings["group_flow"] = dict.fromkeys(second.all_settings["group_flow"], "unused")
    assert differing_settings([first, second]) == {
        "tracker": ["merge-split", "one-to-one"],
        "objects": [None, 2],
    }


def test_run_all_starts_each_tracker_once_with_the_same_settings(browser, video):
    like = start_run(video, {"objects": 2})
    for _ in range(2):
        cancel_run(like)
        page = browser.post(f"/videos/{video.pk}/run-all/", {"like": like.pk}, follow=True)
    assert sorted(video.runs.values_list("tracker", "settings__objects")) == [
        (name, 2) for name in sorted(TRACKERS)
    ]
    assert page.text.count(">queued<") == len(TRACKERS)
    assert "no worker" in page.text.lower()


@pytest.mark.slow
def test_run_all_makes_one_pass_for_the_other_trackers_descriptors(api_of, editor, video, finish_jobs):
    first = start_run(video)
    finish_jobs()
    detected = DetectionChunk.objects.get()
    api_of(editor).post(f"/api/v1/runs/{first.pk}/all-trackers")
    finish_jobs()
    assert list(Run.objects.values_list("status", "error")) == [("done", "")] * len(TRACKERS)
    kept, added = DetectionChunk.objects.order_by("pk")
    assert (kept.file, added.survey_id) == (detected.file, detected.survey_id)


def test_an_empty_comparison_says_what_to_do(browser, video):
    assert "Nothing to compare" in browser.get("/compare/").text
    assert "no runs yet" in browser.get("/compare/", {"video": video.pk}).text
    assert browser.get("/compare/", {"run": "nonsense"}).status_code == 404


def test_another_teams_run_cannot_be_slipped_into_a_comparison(
    client_of, api_of, outsider, video_path, run, truth
):
    theirs = add_video(
        outsider.memberships.get().team, ContentFile(video_path.read_bytes(), "a.mp4"), outsider
    )
    own = import_run(theirs, truth)
    assert client_of(outsider).get("/compare/", {"run": [own.pk, run.pk]}).status_code == 404
    assert api_of(outsider).get(f"/api/v1/runs/{own.pk}/disagreement/{run.pk}").status_code == 404
    assert client_of(outsider).post(f"/videos/{theirs.pk}/run-all/", {"like": run.pk}).status_code == 404
