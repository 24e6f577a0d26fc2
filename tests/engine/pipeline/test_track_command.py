"""`unbraid track` as a user runs it."""

import csv
import json
import subprocess
import sys

import numpy as np
import pytest

import tracking
from tracking.core.errors import InputError
from tracking.pipeline import stages
from tracking.settings import read_settings
from tracking.simulation import walkers

WORLD = walkers(count=2, pairs=0, seconds=8, fps=10, size=(320, 180))


@pytest.fixture(scope="module")
def video(tmp_path_factory):
    path = tmp_path_factory.mktemp("footage") / "two walkers [1].mp4"
    WORLD.write_video(path)
    return path


def unbraid(*arguments):
    command = [sys.executable, "-m", "tracking.cli", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def test_three_files_are_written_and_a_record_repeats_the_run(video, tmp_path):
    done = unbraid("track", video, "--out", tmp_path / "a", "--fps", 20, "--set", "max_gap_s=2")
    assert (done.returncode, done.stdout) == (0, "")
    assert "detect 100%" in done.stderr
    rows = list(csv.DictReader((tmp_path / "a" / "tracks.csv").read_text().splitlines()))
    assert list(rows[0]) == ["frame", "time_s", "id", "x", "y", "width", "height", "state", "group", "arena"]
    assert all(float(row["time_s"]) == pytest.approx((int(row["frame"]) - 1) / 20) for row in rows)
    record = json.loads((tmp_path / "a" / "run.json").read_text())
    assert record["settings"]["group_flow"]["max_gap_s"] == 2
    assert record["input"]["name"] == video.name
    assert set(record["seconds"]) == {"survey", "detect", "track", "audit"}

    unbraid("track", video, "--out", tmp_path / "b", "--settings", tmp_path / "a" / "run.json")
    assert (tmp_path / "b" / "tracks.csv").read_text() == (tmp_path / "a" / "tracks.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--tracker", "best"], "there is no tracker 'best'"),
        (["--set", "treshold=3"], "There is no setting 'treshold'"),
        (["--ignore", "1,2,3"], "four numbers"),
        (["--objects", "0"], "Setting objects"),
        (["--detections", "missing.txt"], "missing.txt"),
    ],
)
def test_bad_input_names_its_cause_and_writes_nothing(video, tmp_path, arguments, message):
    done = unbraid("track", video, "--out", tmp_path / "out", *arguments)
    assert done.returncode == 1
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert not (tmp_path / "out").exists()


def test_the_result_does_not_depend_on_the_chunks(video, monkeypatch):
    whole = tracking.track(video).tracks
    monkeypatch.setattr(stages, "CHUNK_FRAMES", 13)
    assert whole.id.max() == 2
    assert tracking.track(video).tracks.to_bytes() == whole.to_bytes()


def test_a_trimmed_run_counts_frames_from_the_start_of_the_footage(video):
    tracks = tracking.track(video, start_s=3, end_s=5.95).tracks
    assert tracks.frame[[0, -1]].tolist() == [31, 60]


def test_boxes_alone_can_be_tracked_and_ignored(tmp_path):
    rows = [(frame, -1, 5 * frame, top, 20, 40, 57) for frame in range(1, 31) for top in (10, 200)]
    np.savetxt(tmp_path / "det.txt", rows, "%d", ",")
    run = tracking.track(detections=tmp_path / "det.txt", ignore=[[(0, 0), (999, 0), (999, 99), (0, 99)]])
    assert run.tracks.box[:, 1] == pytest.approx([200] * 30)
    assert "states no frame rate" in run.warnings[0]


def test_settings_may_be_nested_dotted_or_bare():
    forms = [{"group_flow": {"entry_s": 3}}, {"group_flow.entry_s": 3}, {"entry_s": 3}]
    assert [read_settings(form).group_flow.entry_s for form in forms] == [3, 3, 3]
    with pytest.raises(InputError, match="end_s must be later"):
        read_settings({"start_s": 2, "end_s": 1})
