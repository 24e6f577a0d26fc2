"""What was released keeps working. Add to names.txt; never remove from it, or rewrite the stored folder."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import tracking
from tests.needs import ROOT
from tests.promises.names import public_names
from tracking.formats.reading import read_tracks
from tracking.settings import read_settings, settings_in

HERE = Path(__file__).parent
STORED = HERE / "track-folder"


def test_the_public_names_are_those_that_were_promised():
    assert public_names() == (HERE / "names.txt").read_text().splitlines()


def test_a_track_folder_of_the_first_release_opens_whole():
    rows = np.loadtxt(STORED / "tracks.txt", delimiter=",")
    states = np.loadtxt(STORED / "tracks.csv", str, delimiter=",", skiprows=1, usecols=7)
    opened = read_tracks(STORED)
    assert np.c_[opened.tracks.frame, opened.tracks.id, opened.tracks.box] == pytest.approx(
        rows[:, :6], abs=2e-3
    )
    assert (opened.tracks.group > 0).tolist() == (states == "merged").tolist()
    assert (opened.size, opened.timeline.fps) == ((320, 320), 10)
    assert read_settings(settings_in(STORED / "run.json")).objects == 4
    assert [track["id"] for track in tracking.measure(STORED)] == [1, 2, 3, 4]


def test_the_page_of_settings_is_current():
    page = subprocess.run(
        [sys.executable, ROOT / "scripts/settings_page.py"], capture_output=True, check=True
    )
    assert page.stdout.decode() == (ROOT / "docs/settings.md").read_text(encoding="utf-8")
