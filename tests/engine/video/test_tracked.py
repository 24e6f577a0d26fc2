"""What comes of tracking such footage."""

import json

import cv2
import numpy as np
import pytest
import tifffile

import tracking
from tests.engine.video.clips import H264, make

STEP = 4


def swimmer(number):
    floor = np.random.default_rng(number).normal(180, 2, (96, 256, 1)).repeat(3, 2).astype(np.uint8)
    return cv2.circle(floor, (20 + STEP * number, 48), 7, (40, 40, 40), -1)


def stack(path, **how):
    tifffile.imwrite(path, np.array([swimmer(number)[..., 0] for number in range(50)]), **how)
    return path


def test_repeated_pictures_give_one_track_at_an_even_speed(tmp_path):
    run = tracking.track(make(tmp_path / "a.mp4", f"-vf fps=100 {H264}", range(50), swimmer))
    assert (run.tracks.frame.tolist(), set(run.tracks.id)) == (list(range(1, 251)), {1})
    assert np.diff(run.tracks.box[10:-10, 0]) == pytest.approx([STEP / 5] * 229, abs=0.4)
    assert "about 20 new ones a second" in run.warnings[-1]


def test_a_clock_in_a_bar_is_no_object(tmp_path):
    def letterboxed(number):
        picture = np.pad(swimmer(number), ((40, 40), (0, 0), (0, 0)))
        return cv2.circle(picture, (240 - STEP * number, 20), 7, (255, 255, 255), -1)

    tracks = tracking.track(make(tmp_path / "a.mp4", H264, range(50), letterboxed)).tracks
    assert tracks.box[:, 1] == pytest.approx([81] * 50, abs=2)


def test_without_a_rate_no_time_is_made_up(tmp_path):
    run = tracking.track(stack(tmp_path / "a.tif"))
    run.save(tmp_path / "out")
    assert {line.split(",")[1] for line in (tmp_path / "out/tracks.csv").read_text().split()[1:]} == {""}
    assert json.loads((tmp_path / "out/run.json").read_text())["input"]["fps"] is None
    for tracks in (run, tmp_path / "out"):
        with pytest.raises(tracking.InputError, match="--fps"):
            tracking.measure(tracks)
        assert tracking.measure(tracks, fps=10)[0]["duration_s"] == pytest.approx(5, abs=0.11)


def test_a_stacks_interval_and_pixel_size_reach_the_measures(tmp_path):
    stated = {"axes": "TYX", "TimeIncrement": 0.1, "PhysicalSizeX": 500}
    tracking.track(stack(tmp_path / "a.tif", ome=True, metadata=stated)).save(tmp_path / "out")
    table = tracking.measure(tmp_path / "out")
    assert table[0]["duration_s"] == pytest.approx(5, abs=0.11)
    assert table[0]["distance_m"] == pytest.approx(49 * STEP * 500e-6, rel=0.03)
