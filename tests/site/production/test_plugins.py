"""Trackers that the operator installed."""

import os
import subprocess
import sys

from tests.needs import ROOT
from tracking.trackers.catalogue import TRACKERS, Tracker

BY_HEIGHT = "tests.engine.research.walks:by_height"


def test_an_entry_point_joins_the_catalogue_but_replaces_none_of_ours(tmp_path):
    (info := tmp_path / "rows-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: rows\nVersion: 1")
    (info / "entry_points.txt").write_text(
        f"[unbraid.trackers]\nrows = {BY_HEIGHT}\ngroup-flow = {BY_HEIGHT}"
    )
    program = "from tracking.trackers.catalogue import TRACKERS as T\n"
    program += "print(T['rows'].function, T['group-flow'].function)"
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", program], cwd=ROOT, env=environment, text=True)
    assert printed.split() == [BY_HEIGHT, "track"]


def test_the_site_runs_an_installed_tracker_and_no_module_that_a_user_names(
    api_of, client_of, owner, video, finish_jobs, monkeypatch
):
    def start(tracker):
        return api_of(owner).post(
            "/api/v1/runs", {"video": str(video.pk), "tracker": tracker}, "application/json"
        )

    monkeypatch.setitem(TRACKERS, "first-box", Tracker("", "", (), lambda rows: [[1, 5, *rows[0, 2:6]]]))
    assert "there is no tracker" in start("this:s").text
    assert "this" not in sys.modules
    start("first-box")
    finish_jobs()
    run = video.runs.get()
    assert (run.status, run.tracker, run.box_count) == ("done", "first-box", 1)
    for path in (f"/videos/{video.pk}/", run.get_absolute_url(), f"/compare/?video={video.pk}"):
        assert "first-box" in client_of(owner).get(path).text
