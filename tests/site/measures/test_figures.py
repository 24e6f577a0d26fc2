import io
import re

import pandas as pd
import pytest
from django.urls import reverse
from openpyxl import load_workbook

from tests.engine.analytics.figures import line, rectangle
from tracker_site.edits.services import Proposal, make_edit
from tracker_site.jobs import leases
from tracker_site.jobs.models import Job
from tracker_site.measures import layouts, studies
from tracker_site.measures.models import KeptStudy
from tracker_site.measures.studies import Inquiry
from tracker_site.measures.tables import TITLES
from tracking.analytics.study import records
from tracking.core.errors import InputError
from tracking.core.layout import checked_layout
from tracking.core.tracks import Tracks
from tracking.corrections.edits import Swap


@pytest.fixture
def figures(client_of, owner):
    browser = client_of(owner)

    def get(run, **query):
        answer = browser.get(
            reverse("measures:figures", args=[run.pk]), query, headers={"HX-Request": "true"}
        )
        assert answer.status_code == 200
        return answer.text

    return get


def rows(api, run, table="tracks", **query):
    return api.get(f"/api/v1/runs/{run.pk}/measures", {"table": table, **query}).json()["items"]


def test_the_api_gives_the_known_distances_dwell_times_and_crossings(api_of, viewer, run, layout):
    api = api_of(viewer)
    first = rows(api, run)[0]
    assert (first["distance_px"], first["duration_s"], first["time_in_middle_s"]) == (117, 3.9, 1)
    crossings = [(row["id"], row["frame"], row["direction"]) for row in rows(api, run, "crossings")]
    assert crossings == [(1, 10, "forward"), (2, 32, "backward")]
    assert rows(api, run, "pairs") == [{"id": 1, "other_id": 2, "merged_s": 0.4, "times": 1}]


def test_each_crossing_links_to_its_moment(figures, run, layout):
    page = figures(run, table="crossings", direction="backward")
    assert f"{run.get_absolute_url()}?frame=32" in page
    assert "?frame=10" not in page


@pytest.mark.parametrize("table", TITLES)
def test_every_table_can_be_shown(figures, run, video, table):
    shapes = {
        "lines": [line(41, 0, 41, 120, "a"), line(90, 0, 90, 120, "b")],
        "zones": [rectangle(0, 0, 70, 99), rectangle(70, 0, 160, 99, "other")],
    }
    layouts.set_layout(video, checked_layout(shapes))
    layouts.describe(video, start="2026-05-04T07:59:58")
    page = figures(run, table=table, page=9)
    [shown] = re.findall(r'id="tab-(\w+)"[^>]*aria-current', page)
    assert shown == (table if f'id="tab-{table}"' in page else "tracks")
    assert "<td" in page.partition('<table class="figures">')[2]


@pytest.mark.parametrize(("sort", "frames"), [("id", [10, 32]), ("-id", [32, 10]), ("direction", [32, 10])])
def test_a_table_is_sorted_by_the_column_that_is_asked_for(figures, run, layout, sort, frames):
    page = figures(run, table="crossings", sort=sort)
    assert [int(frame) for frame in re.findall(r"\?frame=(\d+)", page)] == frames


def test_the_figures_follow_an_edit(api_of, owner, run, layout):
    assert rows(api_of(owner), run, "crossings")[1]["id"] == 2
    make_edit(run, run.created_by, Proposal(edit=Swap(track=1, other=2, frame=21)))
    assert rows(api_of(owner), run, "crossings")[1]["id"] == 1


def test_a_corrected_class_counts_until_it_is_taken_back(api_of, editor, run, layout):
    api = api_of(editor)

    def classes_after(name, track=2):
        answer = api.put(f"/api/v1/runs/{run.pk}/tracks/{track}/class", {"name": name}, "application/json")
        return answer.status_code, [row["class"] for row in rows(api, run, "crossings")]

    assert classes_after("large") == (204, ["small", "large"])
    assert classes_after("lorry") == classes_after("small", track=99) == (400, ["small", "large"])
    assert classes_after("") == (204, ["small", "small"])


def test_names_stay_text_in_the_page_the_charts_and_the_files(figures, client_of, owner, run, video):
    name = '=<a href="x">1</a>'
    layouts.set_layout(video, checked_layout({"lines": [line(41, 120, 41, 0, name)]}))
    page = figures(run)
    assert name not in page
    assert r"=\u0026lt;a href=" in page
    url = reverse("measures:download", args=[run.pk])
    book = load_workbook(io.BytesIO(client_of(owner).get(url).getvalue()))
    assert [cell.data_type for row in book["crossings"] for cell in row if cell.value == name] == ["s", "s"]
    table = pd.read_csv(
        io.BytesIO(client_of(owner).get(url, {"format": "csv", "table": "counts"}).getvalue())
    )
    assert set(table["line"]) == {f"'{name}"}


def test_a_kept_study_equals_a_fresh_one_and_only_a_few_are_kept(run, video, layout):
    layouts.describe(video, start="2026-05-04T07:59:58")
    fresh, kept = Inquiry(run, 1).answer(), Inquiry(run, 1).answer()
    for name, table in fresh.tables.items():
        assert records(kept.tables[name]) == records(table)
    assert kept.bins == fresh.bins
    for bin_s in range(2, 7):
        assert list(Inquiry(run, bin_s, ("counts",)).answer().tables) == ["counts"]
    assert KeptStudy.objects.count() == 3


def test_a_long_run_is_measured_by_a_worker(figures, run, layout, finish_jobs, monkeypatch):
    monkeypatch.setattr(studies, "BOXES_PER_S", 10)
    for _ in range(2):
        assert "data-waiting" in figures(run)
        finish_jobs()
        assert "line-totals" in figures(run)
        KeptStudy.objects.all().delete()


@pytest.mark.parametrize("call", ["measures", "measures/file"])
def test_the_api_leaves_a_long_run_to_a_worker_and_waits_if_there_is_one(
    run, api_of, viewer, finish_jobs, monkeypatch, call
):
    monkeypatch.setattr(studies, "BOXES_PER_S", 10)
    assert api_of(viewer).get(f"/api/v1/runs/{run.pk}/{call}").status_code == 202
    assert not KeptStudy.objects.exists()
    leases.beat("one", 1, [])
    monkeypatch.setattr("tracker_site.jobs.budget.time.sleep", lambda _: finish_jobs())
    assert api_of(viewer).get(f"/api/v1/runs/{run.pk}/{call}").status_code == 200
    assert Job.objects.get(kind=studies.JOB).status == "done"


def test_a_failed_job_says_why_and_waits_to_be_tried_again(figures, run, finish_jobs, monkeypatch):
    def refuse(*_):
        raise InputError("Too many rows.")

    monkeypatch.setattr(studies, "BOXES_PER_S", 10)
    monkeypatch.setattr(studies, "study", refuse)
    figures(run)
    finish_jobs()
    assert "Too many rows." in figures(run)
    assert Job.objects.get(kind=studies.JOB).status == "failed"
    assert "data-waiting" in figures(run, retry=1)


def test_a_run_without_tracks_says_so(figures, make_run, layout):
    assert "Nothing to measure" in figures(make_run(Tracks.of()))


def test_senseless_choices_in_the_address_are_passed_over(figures, run):
    assert "Download the workbook" in figures(run, bin="nan", table="nothing", page="x", sort="\x00")
