"""What released docs show keeps working. Never remove from names.txt, or rewrite the stored folder."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import tracking
from tests.needs import ROOT
from tests.promises.names import public_names
from tracking.cli import app
from tracking.formats.reading import read_tracks

HERE = Path(__file__).parent
STORED = HERE / "track-folder"


def test_every_promised_name_is_still_there():
    promised = set((HERE / "names.txt").read_text().splitlines())
    assert len(promised) > 200
    assert sorted(promised - set(public_names())) == []


def test_a_track_folder_of_the_first_release_opens_whole():
    rows = np.loadtxt(STORED / "tracks.txt", delimiter=",")
    states = np.loadtxt(STORED / "tracks.csv", str, delimiter=",", skiprows=1, usecols=7)
    opened = read_tracks(STORED)
    assert np.c_[opened.tracks.frame, opened.tracks.id, opened.tracks.box] == pytest.approx(
        rows[:, :6], abs=2e-3
    )
    assert (opened.tracks.group > 0).tolist() == (states == "merged").tolist()
    assert (opened.size, opened.timeline.fps) == ((320, 320), 10)
    assert [track["id"] for track in tracking.measure(STORED)] == [1, 2, 3, 4]


def test_a_run_json_of_the_first_release_serves_as_settings(tmp_path):
    options = ["--detections", STORED / "tracks.txt", "--settings", STORED / "run.json", "--fps", "10"]
    done = CliRunner().invoke(
        app, ["track", *map(str, options), "--out", str(tmp_path)], catch_exceptions=False
    )
    assert done.exit_code == 0
    assert json.loads((tmp_path / "run.json").read_text())["settings"]["objects"] == 4
    assert len(tracking.measure(tmp_path)) == 4


def test_the_page_of_settings_is_current():
    page = subprocess.run(
        [sys.executable, ROOT / "scripts/settings_page.py"], capture_output=True, check=True
    )
    assert page.stdout.decode() == (ROOT / "docs/settings.md").read_text(encoding="utf-8")
