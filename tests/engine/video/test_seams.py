"""Files of 1 s or 3 s at 20 frames a second, in which each frame shows its number."""

from datetime import datetime

import numpy as np
import pytest

from tests.engine.video.clips import H264, make, picture, shown
from tracking.core.errors import InputError
from tracking.video.clocks import clock_in_name
from tracking.video.footage import open_footage


@pytest.fixture
def file(tmp_path):
    def made(name, first, last, stamp=None, **options):
        metadata = f" -metadata creation_time=2026-05-04T{stamp}Z" if stamp else ""
        return make(tmp_path / name, H264 + metadata, range(first, last + 1), **options)

    return made


def warnings_of(footage):
    return " ".join(footage.warnings)


@pytest.mark.parametrize(
    "name",
    [
        "2026-05-04_07-08-09.mp4",
        "ch01_20260504070809.dav",
        "VID_20260504_070809123.mp4",
        "2026_0504_070809_001.MOV",
        "cam 2026-05-04 at 07.08.09.mov",
        "2026-05-04T07h08m09s.mkv",
    ],
)
def test_a_clock_is_read_from_a_name(name):
    assert clock_in_name(name) == datetime(2026, 5, 4, 7, 8, 9)


@pytest.mark.parametrize(
    "name", ["GX010042.mp4", "2026-05-04.mp4", "20261304_070809.mp4", "2026-05-04_0001.mp4"]
)
def test_other_numbers_in_a_name_are_no_clock(name):
    assert clock_in_name(name) is None


def test_a_gap_keeps_its_time(file):
    by_stamp = [file("a.mp4", 1, 20, "07:00:00"), file("b.mp4", 21, 40, "07:01:01")]
    by_name = [file("20260504_070000.mp4", 1, 20), file("20260504_070101.mp4", 21, 40)]
    for footage in map(open_footage, (by_stamp, by_name)):
        assert footage.timeline.times_s[19:21] == pytest.approx([0.95, 61])
        assert "1:00.0 is missing" in warnings_of(footage)


@pytest.mark.parametrize("stamps", [(None, None), ("07:00:00", "07:00:02"), ("07:00:00", "07:00:01")])
def test_shared_frames_are_used_once(file, stamps):
    footage = open_footage([file("a.mp4", 1, 60, stamps[0]), file("b.mp4", 34, 80, stamps[1])])
    assert [shown(frame) for frame in footage.frames()] == list(range(1, 81))
    assert (footage.timeline.duration_s, footage.key_frames[-2:].tolist()) == (pytest.approx(4), [49, 70])


def test_an_overlap_by_the_clocks_is_believed_unless_the_pictures_deny_it(file):
    still = {"drawn": lambda _: picture(1)}
    footage = open_footage(
        [file("a.mp4", 1, 80, "07:00:00", **still), file("b.mp4", 1, 90, "07:00:01", **still)]
    )
    assert len(footage.timeline) == 110
    footage = open_footage([file("a.mp4", 1, 80, "07:00:00"), file("b.mp4", 81, 170, "07:00:01")])
    assert (len(footage.timeline), "their pictures differ" in warnings_of(footage)) == (170, True)


def test_files_that_are_stamped_as_they_close_or_at_a_change_of_summer_time_follow_on(file):
    closed = [file("a.mp4", 1, 20, "07:00:01"), file("b.mp4", 21, 100, "07:00:05")]
    autumn = [file("20261025_015959.mp4", 1, 20), file("20261025_010000.mp4", 21, 100)]
    for footage in map(open_footage, (closed, autumn)):
        assert footage.timeline.times_s == pytest.approx(np.arange(100) / 20)


def test_files_that_are_reversed_or_given_twice_are_refused(file):
    early, late = file("a.mp4", 1, 20, "07:00:00"), file("b.mp4", 21, 40, "07:00:01")
    with pytest.raises(InputError, match=r"the files go a\.mp4, b\.mp4"):
        open_footage([late, early])
    with pytest.raises(InputError, match="are the same video"):
        open_footage([early, late, early])


def test_without_clocks_it_is_said_what_cannot_be_told(file):
    ten, two = file("part10.mp4", 21, 40), file("part2.mp4", 1, 20)
    assert "not by their numbers" in warnings_of(open_footage([ten, two]))
    (warning,) = open_footage([two, ten]).warnings
    assert "have no clocks" in warning
