"""An ordinary file gives the same frames, times and sizes as a clean one."""

import struct

import cv2
import numpy as np
import pytest

from tests.engine.video.clips import (
    COUNT,
    DARK,
    FPS,
    H264,
    HEIGHT,
    LIGHT,
    RED,
    WIDTH,
    ffmpeg,
    make,
    picture,
    shown,
    write_images,
)
from tracking.video.colour import to_rgb
from tracking.video.footage import Source, open_footage

HEVC = "-c:v libx265 -preset ultrafast -x265-params log-level=none:keyint=12:pools=none"
SOUND = "-f lavfi -i sine=d=5 -map 1:a -map 0:v"
ORDINARY = {
    "h264.mp4": H264,
    "h264.mov": H264,
    "h264.mkv": H264,
    "h264.flv": H264,
    "b-frames.avi": f"{H264} -bf 3 -b_strategy 0",
    "h264.mts": H264,
    "raw.h264": f"{H264} -bf 3 -b_strategy 0",
    "open-gop.mp4": f"{H264} -x264-params open-gop=1:b-adapt=0",
    "open-gop.ts": f"{H264} -x264-params open-gop=1:b-adapt=0",
    "fragmented.mp4": f"{H264} -movflags frag_keyframe+empty_moov",
    "no-length.mkv": f"{H264} -live 1",
    "late-start.mp4": f"{H264} -output_ts_offset 100",
    "late-start.mkv": f"{H264} -output_ts_offset 100",
    "clock-wraps.ts": f"{H264} -output_ts_offset 95441",
    "sound-first.mp4": f"{SOUND} {H264}",
    "sound-first.mkv": f"{SOUND} -c:a pcm_s16le {H264}",
    "ten-bit.mp4": "-c:v libx264 -pix_fmt yuv420p10le -g 12",
    "full-range.mp4": "-c:v libx264 -pix_fmt yuvj420p -g 12",
    "rgb.mkv": "-c:v libx264rgb -g 12",
    "grey.mkv": "-c:v ffv1 -pix_fmt gray",
    "grey-16.mkv": "-c:v ffv1 -pix_fmt gray16le",
    "interlaced.mts": f"{H264} -flags +ildct+ilme",
    "hevc.mp4": f"{HEVC} -pix_fmt yuv420p",
    "hevc-ten-bit.mkv": f"{HEVC} -pix_fmt yuv420p10le",
    "raw.hevc": f"{HEVC} -pix_fmt yuv420p",
    "mjpeg.avi": "-c:v mjpeg -q:v 3",
    "mpeg4.avi": "-c:v mpeg4 -q:v 3 -bf 2",
    "uncompressed.avi": "-c:v rawvideo -pix_fmt bgr24",
    "mpeg2.mpg": "-c:v mpeg2video -q:v 8 -bf 2",
    "mpeg2.ts": "-c:v mpeg2video -q:v 3 -bf 2",
    "prores.mov": "-c:v prores",
    "wmv2.wmv": "-c:v wmv2 -q:v 3",
    "vp8.webm": "-c:v libvpx -g 12",
    "vp9.webm": "-c:v libvpx-vp9 -pix_fmt yuv420p -g 12 -cpu-used 8",
    "av1.mp4": "-c:v libaom-av1 -pix_fmt yuv420p -g 12 -cpu-used 8 -usage realtime",
}


def assert_reads_like_a_clean_file(footage, count=COUNT):
    frames = list(footage.frames())
    assert [frame.number for frame in frames] == [shown(frame) for frame in frames] == [*range(1, count + 1)]
    assert footage.timeline.fps == pytest.approx(FPS)
    assert [frame.time_s for frame in frames] == pytest.approx(np.arange(count) / FPS, abs=1e-9)
    assert footage.warnings == []
    return frames


COMMONEST = (
    "h264.mp4",
    "b-frames.avi",
    "open-gop.ts",
    "mjpeg.avi",
    "mpeg2.mpg",
    "sound-first.mkv",
    "grey.mkv",
)


@pytest.mark.parametrize(
    "name", [name if name in COMMONEST else pytest.param(name, marks=pytest.mark.slow) for name in ORDINARY]
)
def test_every_kind_of_file_gives_the_same_frames_wherever_reading_begins(tmp_path, name):
    footage = open_footage(make(tmp_path / name, ORDINARY[name]))
    frames = assert_reads_like_a_clean_file(footage)

    assert (footage.width, footage.height) == (WIDTH, HEIGHT)
    rgb = to_rgb(frames[0])
    assert rgb[80, [8, 40], 1].tolist() == pytest.approx([LIGHT, DARK], abs=6)
    assert "grey" in name or rgb[10, 10].tolist() == pytest.approx(RED, abs=8)
    for numbers in (range(23, 41), range(12, 14), [2, 12, 13, 24, 37, 38, 60], [59]):
        sought = list(footage.sample(numbers))
        assert [frame.number for frame in sought] == list(numbers)
        assert all(np.array_equal(frame.y, frames[frame.number - 1].y) for frame in sought)
    assert footage.warnings == []


def with_matrix(path, a, b, c, d):
    """Write an MP4 track's display matrix, as phones do."""
    data = bytearray(path.read_bytes())
    at = data.index(b"tkhd") + 44
    data[at : at + 36] = struct.pack(">9i", a << 16, b << 16, 0, c << 16, d << 16, 0, 0, 0, 1 << 30)
    path.write_bytes(data)
    return path


@pytest.mark.parametrize(
    "matrix", [(0, 1, -1, 0), (0, -1, 1, 0), (-1, 0, 0, -1), (-1, 0, 0, 1), (1, 0, 0, -1), (0, 1, 1, 0)]
)
def test_a_turned_or_mirrored_video_comes_out_as_ffmpeg_shows_it(tmp_path, matrix):
    path = with_matrix(make(tmp_path / "phone.mp4", numbers=range(1, 4)), *matrix)
    ffmpeg("-i", path, "-frames:v", 1, tmp_path / "shown.png")
    expected = cv2.imread(str(tmp_path / "shown.png"))[..., ::-1]

    footage = open_footage(path)
    assert (footage.height, footage.width, 3) == expected.shape
    assert np.abs(to_rgb(next(footage.frames())).astype(int) - expected).mean() < 3


@pytest.mark.parametrize("stored", ["scale=64:96,setsar=2", "scale=128:48,setsar=1/2"])
@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_non_square_pixels_are_stretched_to_the_display_size(tmp_path, stored, name):
    footage = open_footage(make(tmp_path / name, f"-vf {stored} {H264}"))
    assert (footage.width, footage.height) == (WIDTH, HEIGHT)
    assert assert_reads_like_a_clean_file(footage)[0].y.shape == (HEIGHT, WIDTH)


def test_an_odd_size_is_reported_as_it_is_and_read_at_an_even_one(tmp_path):
    footage = open_footage(make(tmp_path / "odd.mkv", "-vf scale=127:95 -c:v ffv1 -pix_fmt yuv420p"))
    frame = assert_reads_like_a_clean_file(footage)[0]
    assert (footage.width, footage.height, frame.y.shape, frame.u.shape) == (127, 95, (94, 126), (47, 63))


def test_an_interlaced_frame_shows_one_moment(tmp_path):
    def woven(number):
        rgb = picture(number)
        rgb[1::2] = picture(255 - number)[1::2]
        return rgb

    path = make(tmp_path / "woven.ts", f"{H264} -crf 8 -flags +ildct+ilme -top 1", drawn=woven)
    frame = next(open_footage(path).frames())
    assert shown(frame) == 1
    assert np.ptp(frame.y[70:90, 8]) < 10


@pytest.mark.parametrize("name", ["a.mp4", "a.mkv"])
def test_a_variable_rate_keeps_each_frames_own_time(tmp_path, name):
    path = make(tmp_path / name, f"-vf select=lt(n\\,30)+not(mod(n\\,3)) -vsync vfr {H264}")
    footage = open_footage(path)
    assert [frame.time_s * FPS + 1 for frame in footage.frames()] == pytest.approx(
        [*range(1, 31), *range(31, 61, 3)]
    )
    assert footage.warnings == []


def test_a_rate_that_milliseconds_cannot_hold_is_still_exact(tmp_path):
    timeline = open_footage(make(tmp_path / "ntsc.mkv", f"-vf fps=30000/1001 {H264}")).timeline
    assert timeline.times_s == pytest.approx(np.arange(len(timeline)) * 1001 / 30000, abs=1e-9)


def test_a_given_rate_replaces_the_times_but_not_the_files_stamps(tmp_path):
    footage = open_footage(make(tmp_path / "a.mp4"), fps=7)
    assert footage.timeline.times_s[7] == pytest.approx(1)
    assert footage.file_times_s[7] == pytest.approx(7 / FPS)


@pytest.mark.parametrize("stated", [0, 7])
def test_frames_are_counted_whatever_the_header_says(tmp_path, stated):
    path = make(tmp_path / "a.avi", "-c:v mpeg4 -q:v 3")
    data = bytearray(path.read_bytes())
    for at in (data.index(b"avih") + 24, data.index(b"strh") + 40):
        data[at : at + 4] = struct.pack("<I", stated)
    path.write_bytes(data)
    assert_reads_like_a_clean_file(open_footage(path))


@pytest.mark.parametrize(("name", "options"), [("a.mp4", "-disposition:v:0 attached_pic"), ("a.mkv", "")])
def test_a_larger_cover_picture_is_not_taken_for_the_video(tmp_path, name, options):
    cover = write_images(tmp_path, ["cover.png"]) / "cover.png"
    arguments = f"-map 0 -map 1 -c:v:0 mjpeg -s:v:0 256x192 -c:v:1 copy {options}".split()
    ffmpeg("-i", cover, "-i", make(tmp_path / "plain.mp4", f"{H264} -bf 0"), *arguments, tmp_path / name)
    assert_reads_like_a_clean_file(open_footage(tmp_path / name))


def test_a_bare_stream_wrapped_with_made_up_stamps_is_still_in_order(tmp_path):
    ffmpeg(
        "-i",
        make(tmp_path / "a.h264", f"{H264} -b_strategy 0"),
        "-c",
        "copy",
        "-use_editlist",
        0,
        tmp_path / "wrapped.mp4",
    )
    frames = list(open_footage(tmp_path / "wrapped.mp4").frames())
    assert list(map(shown, frames)) == list(range(1, COUNT + 1))
    assert [frame.time_s for frame in frames] == pytest.approx(np.arange(COUNT) / FPS, abs=1e-3)


def test_a_clip_trimmed_without_encoding_begins_where_players_begin(tmp_path):
    ffmpeg("-ss", 0.85, "-i", make(tmp_path / "whole.mp4"), "-c", "copy", tmp_path / "trimmed.mp4")
    footage = open_footage(tmp_path / "trimmed.mp4")
    assert [shown(frame) for frame in footage.frames()] == list(range(18, COUNT + 1))
    assert [shown(frame) for frame in footage.sample([2, 30])] == [19, 47]
    assert footage.warnings == []


@pytest.mark.parametrize(
    "name", ["my clip [1].v2.mp4", "100%d %s.mp4", "мышь 鼠 فأر.mp4", "-i.mp4", "video", "a.avi"]
)
def test_a_name_is_only_a_name(tmp_path, name):
    footage = open_footage(make(tmp_path / "a.mp4", numbers=range(1, 4)).rename(tmp_path / name))
    assert footage.name == name
    assert_reads_like_a_clean_file(footage, 3)


def test_a_recording_in_several_files_is_one(tmp_path):
    first = make(tmp_path / "20260504_070000.mp4", numbers=range(1, 26))
    second = make(tmp_path / "2.mts", numbers=range(26, COUNT + 1))
    footage = open_footage([first, Source("20260504_070001.mts", lambda: second.open("rb"))])
    assert_reads_like_a_clean_file(footage)
    assert [shown(frame) for frame in footage.frames(24, 27)] == [24, 25, 26, 27]
    assert footage.key_frames.tolist() == [1, 13, 25, 26, 38, 50]


@pytest.mark.parametrize("name", ["a.jpg", "a%03d.png", "a.mjpeg", "a.txt"])
def test_the_content_decides_whatever_the_suffix(tmp_path, name):
    assert_reads_like_a_clean_file(open_footage(make(tmp_path / "a.ts").rename(tmp_path / name)))


def test_transport_streams_joined_end_to_end_run_on_although_the_clock_restarts(tmp_path):
    halves = [make(tmp_path / f"{n}.ts", numbers=range(n, n + 30)).read_bytes() for n in (1, 31)]
    (tmp_path / "joined.ts").write_bytes(b"".join(halves))
    footage = open_footage(tmp_path / "joined.ts")
    assert [shown(frame) for frame in footage.frames()] == list(range(1, COUNT + 1))
    assert footage.timeline.times_s == pytest.approx(np.arange(COUNT) / FPS)
    assert [shown(frame) for frame in footage.sample([20, 50])] == [20, 50]


def test_frames_can_be_read_at_another_size(tmp_path):
    frame = next(open_footage(make(tmp_path / "a.mp4")).frames(5, size=(64, 48)))
    assert (frame.y.shape, frame.v.shape, shown(frame)) == ((48, 64), (24, 32), 5)
