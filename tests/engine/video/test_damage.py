"""What can be read is read, at its true time. What cannot is named."""

import re
import socket
import threading

import numpy as np
import pytest

from tests.engine.video.clips import COUNT, FPS, H264, ffmpeg, make, shown
from tracking.core.errors import InputError
from tracking.video.footage import open_footage

KINDS = {
    "a.mp4": f"{H264} -movflags faststart",
    "a.mkv": f"{H264} -cluster_time_limit 300",
    "a.ts": H264,
    "a.avi": "-c:v mpeg4 -q:v 3",
    "mjpeg.avi": "-c:v mjpeg -q:v 3",
}


@pytest.mark.parametrize("name", KINDS)
def test_a_file_cut_short_gives_its_beginning_and_says_where_it_ends(tmp_path, name):
    path = make(tmp_path / name, KINDS[name])
    data = path.read_bytes()
    path.write_bytes(data[: len(data) * 2 // 3])

    footage = open_footage(path)
    frames = list(footage.frames())
    assert 20 < len(frames) < 50
    assert all(shown(frame) == round(frame.time_s * FPS) + 1 for frame in frames[:-3])
    assert any(
        "cut short" in warning and name in warning and "0:0" in warning for warning in footage.warnings
    )


@pytest.mark.parametrize("filler", [b"\0", pytest.param(b"\xa5\x17\xff", marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", KINDS)
def test_damage_in_the_middle_is_reported_and_later_times_stay_true(tmp_path, name, filler):
    path = make(tmp_path / name, KINDS[name])
    data = bytearray(path.read_bytes())
    start, length = int(0.42 * len(data)), len(data) // 12
    data[start : start + length] = (filler * length)[:length]
    path.write_bytes(data)

    footage = open_footage(path)
    frames = list(footage.frames())
    for frame in frames[:10] + frames[-10:]:
        assert frame.time_s == pytest.approx((shown(frame) - 1) / FPS)
    assert shown(frames[-1]) == COUNT
    assert any("damaged" in warning and "0:01." in warning for warning in footage.warnings)


@pytest.mark.parametrize("stamps", ["pts", "pts dts"])
def test_one_wild_time_stamp_moves_no_other_frame(tmp_path, stamps):
    data = bytearray(make(tmp_path / "a.ts", f"{H264} -b_strategy 0").read_bytes())
    header = [found.start() for found in re.finditer(rb"\0\0\x01\xe0..\x80\xc0", data, re.DOTALL)][3]
    for place in range(len(stamps.split())):
        data[header + 10 + 5 * place] = 0x20
    (tmp_path / "a.ts").write_bytes(data)
    frames = list(open_footage(tmp_path / "a.ts").frames())
    assert list(map(shown, frames)) == list(range(1, COUNT + 1))
    assert [frame.time_s for frame in frames] == pytest.approx(np.arange(COUNT) / FPS)


def test_a_stream_recorded_from_the_middle_of_a_picture_begins_at_its_first_key_frame(tmp_path):
    data = make(tmp_path / "whole.ts").read_bytes()
    (tmp_path / "late.ts").write_bytes(data[188 * (len(data) // 188 // 10) :])
    frames = list(open_footage(tmp_path / "late.ts").frames())
    assert [(frame.number, shown(frame)) for frame in frames] == list(enumerate(range(13, COUNT + 1), 1))


def test_one_frame_is_footage_that_says_so(tmp_path):
    footage = open_footage(make(tmp_path / "still.mp4", numbers=[9]))
    assert [shown(frame) for frame in footage.frames()] == [9]
    assert "only one frame" in footage.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"frame,id\n1,2\n" * 99, "not a video"),
        (np.random.default_rng(0).bytes(9999), "not a video"),
    ],
    ids=["empty", "text", "noise"],
)
def test_what_is_no_video_is_refused_by_name(tmp_path, content, cause):
    (tmp_path / "clip.mp4").write_bytes(content)
    with pytest.raises(InputError, match=rf"clip\.mp4 .*{cause}"):
        open_footage(tmp_path / "clip.mp4")


def test_other_refusals_name_their_cause(tmp_path):
    ffmpeg("-f", "lavfi", "-i", "sine=d=1", tmp_path / "sound.mp4")
    whole = make(tmp_path / "whole.mp4")
    (tmp_path / "cut.mp4").write_bytes(whole.read_bytes()[:3000])
    small = make(tmp_path / "small.mp4", f"-s 64x48 {H264}")
    for source, cause in [
        (tmp_path / "sound.mp4", "only sound"),
        (tmp_path / "cut.mp4", "cut short"),
        (tmp_path / "absent.mp4", "does not exist"),
        ([whole, small], "64 x 48 .* not parts of one recording"),
    ]:
        with pytest.raises(InputError, match=cause):
            open_footage(source)


@pytest.mark.parametrize("name", ["upload.mp4", "upload.m3u8"])
@pytest.mark.parametrize(
    "text",
    [
        "ffconcat version 1.0\nfile own.ts\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\n{file}\n#EXT-X-ENDLIST\n",
        "#EXTM3U\n#EXT-X-TARGETDURATION:3\n#EXTINF:3,\nhttp://127.0.0.1:{port}/own.ts\n#EXT-X-ENDLIST\n",
    ],
    ids=["concat", "playlist of a file", "playlist of an address"],
)
def test_a_playlist_opens_no_other_file_and_no_address(tmp_path, name, text):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        (tmp_path / name).write_text(
            text.format(file=make(tmp_path / "own.ts"), port=listener.getsockname()[1])
        )
        with pytest.raises(InputError, match="playlist"):
            open_footage(tmp_path / name)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize(
    ("variable", "most"),
    [
        ("UNBRAID_MAX_PICTURE_PIXELS", 12_000),
        ("UNBRAID_MAX_PICTURE_PIXELS", 100),
        ("UNBRAID_MAX_DURATION_S", 2),
        ("UNBRAID_MAX_FRAME_NUMBER", 59),
    ],
)
@pytest.mark.parametrize("name", ["a.mp4", "a.ts"])
def test_a_video_past_a_limit_is_refused_with_the_settings_name(tmp_path, monkeypatch, variable, most, name):
    path = make(tmp_path / name)
    monkeypatch.setenv(variable, str(most))
    with pytest.raises(InputError, match=variable):
        open_footage(path)


def test_a_reader_that_is_left_early_leaves_no_thread(tmp_path):
    frames = open_footage(make(tmp_path / "a.mp4")).frames()
    before = set(threading.enumerate())
    next(frames)
    (decoder,) = (thread for thread in set(threading.enumerate()) - before if "decoder" in thread.name)
    del frames
    assert not decoder.is_alive()


@pytest.mark.slow
@pytest.mark.parametrize("name", KINDS)
def test_randomly_spoilt_files_are_read_or_refused_but_never_crash(tmp_path, name):
    path = make(tmp_path / name, KINDS[name], range(1, 16))
    whole, rng, read = np.frombuffer(path.read_bytes(), np.uint8), np.random.default_rng(1), 0
    for _ in range(25):
        data = whole.copy()
        data[(rng.random(12) ** 3 * len(data)).astype(int)] = rng.integers(256, size=12)
        path.write_bytes(data.tobytes())
        try:
            footage = open_footage(path)
            assert all(frame.y.shape == (48, 64) for frame in footage.frames(size=(64, 48)))
        except InputError:
            continue
        assert np.all(np.diff(footage.timeline.times_s) > 0)
        read += 1
    assert read
