"""Each frame has the time at which a player shows it."""

import errno
import io
import shutil
import struct

import cv2
import numpy as np
import pytest
import tifffile

from tests.engine.video.clips import (
    COUNT,
    FPS,
    H264,
    HEIGHT,
    WIDTH,
    ffmpeg,
    make,
    picture,
    shown,
    write_images,
)
from tracking.core.errors import StorageError
from tracking.video.browser import write_browser_copy
from tracking.video.footage import Source, open_footage
from tracking.video.repeats import repeated_frames


def with_edit_list(path, sections):
    """Show only these sections, each a first frame from 0 and a number of frames."""
    data = bytearray(path.read_bytes())
    at = data.rindex(b"elst") - 4
    (delay,) = struct.unpack_from(">i", data, at + 20)
    (ticks_per_s,) = struct.unpack_from(">I", data, data.rindex(b"mdhd") + 16)
    entries = b"".join(
        struct.pack(">IiI", 1000 * count // FPS, delay + ticks_per_s * first // FPS, 1 << 16)
        for first, count in sections
    )
    for parent in (b"moov", b"trak", b"edts", b"elst"):
        place = data.rindex(parent) - 4
        struct.pack_into(">I", data, place, struct.unpack_from(">I", data, place)[0] + len(entries) - 12)
    path.write_bytes(data[: at + 12] + struct.pack(">I", len(sections)) + entries + data[at + 28 :])
    return path


@pytest.mark.parametrize("b_frames", [0, 3])
@pytest.mark.parametrize(
    "sections", [[(0, 17), (31, 29)], [(0, 12), (36, 24)], [(16, 14), (37, 12)], [(5, 10), (20, 7), (44, 12)]]
)
def test_a_section_that_an_edit_list_cuts_out_takes_no_time(tmp_path, sections, b_frames):
    path = with_edit_list(make(tmp_path / "a.mp4", f"{H264} -bf {b_frames} -b_strategy 0"), sections)
    expected = [first + step + 1 for first, count in sections for step in range(count)]
    footage = open_footage(path)
    assert list(map(shown, footage.frames())) == expected
    assert footage.timeline.times_s == pytest.approx(np.arange(len(expected)) / FPS)
    assert [shown(next(footage.frames(n))) for n in range(1, len(expected), 2)] == expected[:-1:2]
    assert footage.warnings == []


def test_a_pause_of_eight_hours_survives_in_the_players_copy(tmp_path):
    ffmpeg(
        "-i",
        make(tmp_path / "a.mkv", f"{H264} -bf 0"),
        "-c",
        "copy",
        "-bsf:v",
        "setts=ts=TS+gte(N\\,30)*28800/TB",
        tmp_path / "paused.mkv",
    )
    write_browser_copy(open_footage(tmp_path / "paused.mkv"), tmp_path / "copy.mp4")
    copy = open_footage(tmp_path / "copy.mp4")
    frames = np.arange(COUNT)
    assert copy.file_times_s == pytest.approx(frames / FPS + 28_800 * (frames >= 30), abs=1e-3)
    assert list(map(shown, copy.frames())) == list(frames + 1)


@pytest.mark.parametrize(
    ("name", "options", "has_rate"),
    [("a.mjpeg", "-c:v mjpeg", False), ("a.h264", H264, True), ("a.avi", "-c:v mjpeg", True)],
)
def test_a_rate_is_known_only_if_the_file_or_the_user_states_it(tmp_path, name, options, has_rate):
    path = make(tmp_path / name, options, range(1, 6))
    assert open_footage(path).timeline.has_rate == has_rate
    assert open_footage(path, fps=7).timeline.has_rate


def zipped(folder):
    write_images(folder / "shots", [f"{number}.bmp" for number in range(1, 13)])
    return folder / shutil.make_archive(folder / "a", "zip", folder / "shots")


def stacked(folder):
    tifffile.imwrite(folder / "a.tif", np.array([picture(number) for number in range(1, 13)]))
    return folder / "a.tif"


@pytest.mark.parametrize("failure", [TimeoutError("timed out"), OSError(errno.EIO, "I/O error"), KeyError()])
@pytest.mark.parametrize("saved", [lambda folder: make(folder / "a.avi", "-c:v rawvideo"), zipped, stacked])
def test_a_failed_read_is_never_taken_for_damage(tmp_path, saved, failure):
    data = saved(tmp_path).read_bytes()

    class Flaky(io.BytesIO):
        is_failing = False

        def read(self, size=-1):
            if self.is_failing and self.tell() <= len(data) // 2 < self.tell() + size:
                raise failure
            return super().read(size)

    source = Source("a", lambda: Flaky(data))
    footage = open_footage(source, fps=5)
    Flaky.is_failing = True
    with pytest.raises(StorageError, match="could not be read from its storage"):
        list(footage.frames())
    with pytest.raises(StorageError):
        list(open_footage(source).frames())
    assert footage.warnings == []


def repeats_in(path):
    footage = open_footage(path)
    return repeated_frames(footage, 1, len(footage.timeline), lambda _: None).tolist()


@pytest.mark.parametrize("rate", [24, 30, 50, 120])
def test_the_repeats_of_a_padded_rate_are_found(tmp_path, rate):
    path = make(tmp_path / "a.mp4", f"-vf fps={rate} {H264}")
    numbers = list(map(shown, open_footage(path).frames()))
    assert repeats_in(path) == (np.flatnonzero(np.diff(numbers) == 0) + 2).tolist() != []


def spot_at(left):
    return cv2.circle(np.full((HEIGHT, WIDTH, 3), 180, np.uint8), (10 + left, 48), 6, (30, 30, 30), -1)


def test_a_rest_in_padded_footage_keeps_its_pictures(tmp_path):
    places = np.repeat([*range(0, 50, 5), *[50] * 15, *range(55, 100, 5)], 4)
    repeats = repeats_in(make(tmp_path / "a.mp4", numbers=places.tolist(), drawn=spot_at))
    assert repeats == [number for number in range(1, len(places) + 1) if number % 4 != 1]


@pytest.mark.parametrize(
    "steps",
    [[2] * 50, [0] * 50, [0] * 30 + [2] * 30, ([3] * 4 + [0] * 12) * 6],
    ids=["moving", "still", "late start", "hopping"],
)
def test_a_true_rate_has_no_repeats(tmp_path, steps):
    assert repeats_in(make(tmp_path / "a.mp4", numbers=np.cumsum(steps).tolist(), drawn=spot_at)) == []
