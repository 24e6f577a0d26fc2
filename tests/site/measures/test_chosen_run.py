import io
from importlib import import_module

import pandas as pd
import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.urls import reverse

from tracker_site.footage.models import Video
from tracker_site.library import search
from tracker_site.preparation.services import Plan, save_setup
from tracker_site.reports.importing import import_result
from tracker_site.reports.services import run_all_trackers
from tracker_site.runs.choice import chosen_run
from tracker_site.runs.models import Run
from tracker_site.runs.results import stored_scene
from tracker_site.runs.services import cancel_run, start_run
from tracking.settings import Settings


@pytest.fixture
def csv(client_of, owner):
    def download(path, **query):
        return pd.read_csv(io.BytesIO(client_of(owner).get(path, query | {"format": "csv"}).getvalue()))

    return download


def test_a_new_run_changes_the_pooled_table_only_once_it_is_chosen(csv, send, run, make_run, truth):
    def pooled():
        return csv(reverse("measures:pooled_download"), video=run.video_id)[
            ["id", "run_name"]
        ].values.tolist()

    rival = make_run(truth.select(truth.id == 1), name="Rival")
    assert pooled() == [[1, "imported"], [2, "imported"]]
    send(reverse("runs:choose", args=[rival.pk]), {})
    make_run(truth, name="Later still")
    assert pooled() == [[1, "Rival"]]


def test_an_upgrade_chooses_the_run_that_was_pooled_before(run, make_run, truth):
    newest = make_run(truth)
    start_run(run.video)
    import_module("tracker_site.runs.migrations.0003_chosen_run_and_preset").choose_the_newest(apps, None)
    assert chosen_run(run.video_id) == newest


def test_the_library_opens_the_chosen_run_and_ignores_a_cancelled_one(run, make_run, truth):
    make_run(truth)
    cancel_run(start_run(run.video))
    assert not search.find(Video.objects.all(), state="untracked")
    assert [video.run_id for video in search.find(Video.objects.all(), state="done")] == [run.pk]


def test_videos_of_one_name_stay_apart(csv, run, other_run):
    Video.objects.update(name="trial.mp4")
    table = csv(reverse("measures:pooled_download"), video=[other_run.video_id, run.video_id])
    assert table["video"].tolist() == ["trial.mp4 (2)", "trial.mp4", "trial.mp4"]


def test_a_tables_csv_has_the_rows_that_its_filter_shows(csv, run, layout):
    table = csv(reverse("measures:download", args=[run.pk]), table="crossings", direction="backward")
    assert table["id"].tolist() == [2]


def test_rival_trackers_and_uploaded_results_go_by_the_set_up_of_a_video_with_no_run(video, owner):
    save_setup(video, Plan(Settings(fps=20, objects=2, tracker="merge-split")))
    runs = run_all_trackers(video, owner)
    assert {(run.settings["fps"], run.settings["objects"]) for run in runs} == {(20, 2)}
    assert Run.objects.get(chosen__isnull=False).tracker == "merge-split"
    Run.objects.all().delete()
    uploaded = import_result(video, ContentFile(b"1,1,5,5,5,5,1,-1,-1,-1\n", "other.txt"), owner)
    assert stored_scene(uploaded).timeline.duration_s == pytest.approx(2)
