"""A frame is the same however it is reached."""

import zlib
from itertools import product

import av
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.video.clips import COUNT, make, shown
from tests.needs import ROOT, shared
from tracking.video.batches import in_batches
from tracking.video.browser import write_browser_copy
from tracking.video.footage import open_footage

YUV = [f"yuv{chroma}p{depth}" for chroma in (420, 422, 444) for depth in ("", "10le")]
X264, X265 = "libx264 -x264-params scenecut=0:", "libx265 -preset ultrafast -x265-params log-level=none:"
CODECS = [
    (
        [X264 + gop for gop in ("bframes=0", "b-adapt=0", "b-adapt=0:open-gop=1", "intra-refresh=1")],
        [*YUV, "gray"],
        "mp4 mov mkv ts avi flv h264",
    ),
    (
        [f"{X265}pools=none:open-gop={is_open}" for is_open in (0, 1)],
        [*YUV, "yuv420p12le"],
        "mp4 mkv ts hevc",
    ),
    (
        [f"mpeg2video -q:v 3 -bf 2 {gop}" for gop in ("", "-flags +cgop -sc_threshold 1000000000")],
        ["yuv420p", "yuv422p"],
        "mpg ts mkv mov m2v",
    ),
    (["mpeg4 -q:v 3", "mpeg4 -q:v 3 -bf 2"], ["yuv420p"], "avi mp4 mkv ts"),
    (["msmpeg4 -q:v 3", "wmv2 -q:v 3"], ["yuv420p"], "avi wmv"),
    (["libvpx -auto-alt-ref 1"], ["yuv420p"], "webm ivf"),
    (["libvpx-vp9 -cpu-used 8"], YUV, "webm mp4"),
    (["libaom-av1 -cpu-used 8 -usage realtime"], YUV[:2] + YUV[-1:], "mp4 mkv"),
    (["libtheora -q:v 8"], ["yuv420p", "yuv444p"], "ogv mkv"),
    (["ffv1", "ffv1 -level 3"], ["yuv420p", "yuv444p16le", "gray16le", "bgr0"], "avi mkv nut"),
    (["mjpeg -q:v 3"], ["yuvj420p", "yuvj422p", "yuvj444p"], "avi mov mjpeg"),
    (["prores"], ["yuv422p10le"], "mov"),
]
KINDS = [list(product(codecs, layouts, suffixes.split())) for codecs, layouts, suffixes in CODECS]
REAL = sorted(path.parent.name for path in (ROOT.parent / "shared/data").glob("*/video.*")) or ["none"]


def digest(frame):
    return frame.number, zlib.crc32(frame.y), zlib.crc32(frame.u), zlib.crc32(frame.v)


def assert_reached_alike(footage, straight, choices, size=None):
    for numbers in choices:
        assert list(map(digest, footage.sample(numbers, size))) == [straight[n - 1] for n in sorted(numbers)]


def assert_kind_is_reached_alike(folder, kind, gop, choices):
    codec, layout, suffix = kind
    footage = open_footage(make(folder / f"a.{suffix}", f"-c:v {codec} -pix_fmt {layout} -g {gop}"), fps=20)
    frames = list(footage.frames())
    assert list(map(shown, frames)) == list(range(1, COUNT + 1))
    straight = list(map(digest, frames))
    assert_reached_alike(footage, straight, choices)
    chunk = np.arange(min(choices[0]), COUNT + 1)
    parts = in_batches(lambda frames: list(map(digest, frames)), footage, chunk, lambda _: None)
    assert [each for part in parts for each in part] == straight[chunk[0] - 1 :]

    write_browser_copy(footage, folder / "copy.mp4")
    copied = list(open_footage(folder / "copy.mp4").sample(choices[0]))
    assert list(map(shown, copied)) == sorted(choices[0])
    assert all(np.abs(each.y.astype(int) - frames[each.number - 1].y).mean() < 4 for each in copied)
    assert footage.warnings == []


@pytest.mark.slow
@settings(max_examples=30, derandomize=True, deadline=None)
@given(
    kind=st.sampled_from(KINDS).flatmap(st.sampled_from),
    gop=st.integers(5, 25),
    choices=st.lists(st.sets(st.integers(1, COUNT), min_size=1, max_size=6), min_size=3, max_size=3),
)
def test_in_whatever_ffmpeg_writes(tmp_path_factory, kind, gop, choices):
    assert_kind_is_reached_alike(tmp_path_factory.mktemp("kind"), kind, gop, choices)


@pytest.mark.slow
@pytest.mark.parametrize("scene", REAL)
def test_in_real_footage(scene, most_pixels=6e7):
    (path,) = shared(f"data/{scene}").glob("video.*")
    footage = open_footage(path)
    keys = footage.key_frames
    # Past the second key frame at least, or nothing would be sought.
    last = int(max(most_pixels // (footage.width * footage.height), keys[:2][-1] + 5))
    straight = list(map(digest, footage.frames(last=last)))
    assert len(straight) == min(last, len(footage.timeline))
    sought = np.random.default_rng(0).choice(keys[keys <= last][-20:], 3)
    choices = [set(np.clip([key, key + 1, key + 4], 1, len(straight)).tolist()) for key in sought]
    assert_reached_alike(footage, straight, [*choices, set().union(*choices)])
    assert not any("is damaged" in warning for warning in footage.warnings)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.mp4", "-c:v libx264 -pix_fmt yuv420p"),
        ("a.avi", "-c:v mjpeg -q:v 3"),
        ("a.mkv", "-c:v ffv1 -level 3"),
        ("a.avi", "-c:v mpeg4 -q:v 3"),
    ],
)
def test_a_picture_that_is_spoilt_inside_a_whole_file_is_reported(tmp_path, name, options):
    path = make(tmp_path / name, f"{options} -g 12")
    with av.open(path) as container:
        packet = bytes([each for each in container.demux(video=0) if each.is_keyframe][2])
    data = bytearray(path.read_bytes())
    start, length = data.index(packet) + len(packet) // 2, len(packet) // 3
    data[start : start + length] = b"\xff\x01" * (length // 2) + b"\xff" * (length % 2)
    path.write_bytes(data)
    footage = open_footage(path)
    list(footage.frames())
    assert any("damaged" in warning for warning in footage.warnings)
