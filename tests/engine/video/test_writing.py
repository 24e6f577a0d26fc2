"""Browser copies and overlays."""

import numpy as np
import pytest

from tests.engine.video.clips import COUNT, H264, make, shown
from tracking.core.tracks import Tracks
from tracking.video.browser import plays_in_browser, write_browser_copy
from tracking.video.colour import to_rgb
from tracking.video.footage import open_footage
from tracking.video.overlay import draw, write_overlay


def test_an_ordinary_mp4_needs_no_copy(tmp_path):
    assert plays_in_browser(open_footage(make(tmp_path / "a.mp4")))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.avi", "-c:v mpeg4 -q:v 3"),
        ("late.ts", f"{H264} -output_ts_offset 5000"),
        ("ten-bit.mp4", "-c:v libx264 -pix_fmt yuv420p10le"),
        ("varying.mkv", f"-vf select=lt(n\\,30)+not(mod(n\\,3)) -vsync vfr {H264}"),
    ],
)
def test_a_copy_plays_and_shows_each_frame_at_its_file_time(tmp_path, name, options):
    footage = open_footage(make(tmp_path / name, options), fps=7)
    assert not plays_in_browser(footage)
    write_browser_copy(footage, tmp_path / "copy.mp4")
    copy = open_footage(tmp_path / "copy.mp4")
    assert plays_in_browser(copy)
    assert copy.file_times_s == pytest.approx(footage.file_times_s, abs=1e-4)
    assert list(map(shown, copy.frames())) == list(map(shown, footage.frames()))


def test_a_cancelled_copy_leaves_no_file(tmp_path):
    def cancel(stage, done):
        if done > 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        write_browser_copy(open_footage(make(tmp_path / "a.mp4")), tmp_path / "copy.mp4", cancel)
    assert [path.name for path in tmp_path.iterdir()] == ["a.mp4"]


def test_an_overlay_has_each_box_in_its_own_frame(tmp_path):
    footage = open_footage(make(tmp_path / "a.mp4"))
    write_overlay(
        footage, Tracks.of([30], [2], [(60, 30, 40, 24)]), tmp_path / "50% done.mp4", names={2: "Ann"}
    )
    frames = list(open_footage(tmp_path / "50% done.mp4").frames())
    assert list(map(shown, frames)) == list(range(1, COUNT + 1))
    edges = np.array([to_rgb(frame)[54, 80] for frame in frames], int)
    assert np.flatnonzero(edges[:, 0] - edges[:, 2] > 100).tolist() == [29]


def test_boxes_far_outside_the_picture_can_be_drawn():
    tracks = Tracks.of([1, 1], [1, 2], [(-1e12, -1e12, 5, 5), (-10, 20, 1e12, 10)])
    assert draw(np.zeros((50, 50, 3), np.uint8), tracks, {1: "鼠"})[30, 40].any()


def test_a_name_beyond_ascii_is_drawn():
    def picture(name):
        return draw(np.zeros((200, 300, 3), np.uint8), Tracks.of([1], [1], [(50, 80, 20, 20)]), {1: name})

    for stand_in in ("", "J?rgen", "J??rgen"):
        assert (picture("Jürgen") != picture(stand_in)).any()
    assert (picture("鼠") != picture("?")).any()


def test_labels_of_boxes_in_one_place_do_not_cover_each_other():
    def pixels_of_first(count):
        tracks = Tracks.of([1] * count, range(1, count + 1), [(100, 80, 20, 20)] * count)
        picture = draw(np.zeros((200, 300, 3), np.uint8), tracks, dict.fromkeys(range(1, 7), "A long name"))
        return picture[:78], np.count_nonzero(picture.any(axis=2))

    (alone, area), (crowded, whole_area) = pixels_of_first(1), pixels_of_first(6)
    own = alone.any(axis=2)
    assert (crowded[own] == alone[own]).all()
    assert whole_area > 4.5 * area
