"""Streams of pictures: files, addresses and cameras."""

import threading

import cv2
import numpy as np
import pytest

import tracking
from tests.engine.streaming.camera import NetworkCamera
from tests.toy_models import colour_finder
from tracking.core.tracks import Tracks
from tracking.evaluation.scores import score
from tracking.simulation import Camera, traffic, walkers
from tracking.streaming import sources
from tracking.video import connections
from tracking.video.colour import from_rgb
from tracking.video.encoding import write_video
from tracking.video.live import live_shots
from tracking.video.relay import relayed

FPS = 10


@pytest.fixture(scope="module")
def world():
    return walkers(4, count=3, pairs=0, stops=0, post=False, seconds=14, fps=FPS, size=(320, 180))


@pytest.fixture(autouse=True)
def patience(monkeypatch):
    """A busy machine is no reason to skip frames or to hang up."""
    monkeypatch.setattr(sources, "_LONGEST_LAG_S", np.inf)
    monkeypatch.setattr(connections, "SILENCE_S", 300.0)


def as_tracks(rows):
    table = np.array(list(rows))
    assert table[:, :2].tolist() == sorted(table[:, :2].tolist())
    return Tracks.of(table[:, 0], table[:, 1], table[:, 2:6])


def test_a_file_is_tracked_from_its_first_frame_to_its_last(world, tmp_path):
    world.write_video(tmp_path / "a.mp4")
    assert score(world.truth, as_tracks(tracking.stream(tmp_path / "a.mp4"))).metrics["IDF1"] > 0.85


@pytest.mark.slow
def test_the_background_follows_the_light_and_a_lasting_change(tmp_path):
    world = traffic(seconds=240, fps=FPS, red_light=False, size=(320, 180), camera=Camera(light_change=-0.4))

    def with_a_parcel():
        for frame in world.frames():
            if frame.time_s > 20:
                frame.y[8:28, 100:130] = 30
            yield frame

    write_video(with_a_parcel(), tmp_path / "dusk.mp4", FPS)
    tracks = as_tracks(tracking.stream(tmp_path / "dusk.mp4"))
    assert np.any(tracks.between(220, 260).box[:, 1] < 12)
    assert np.all(tracks.between(1800, 2400).box[:, 1] > 12)
    assert score(world.truth.between(1800, 2400), tracks).metrics["recall"] > 0.7


def floor_with(spots, seed):
    rgb = np.random.default_rng(seed).normal(170, 2, (120, 200, 1)).repeat(3, 2).astype(np.uint8)
    for centre, colour in spots:
        cv2.circle(rgb, centre, 9, colour, -1)
    return rgb


@pytest.mark.slow
def test_an_animal_that_rests_for_longer_than_the_memory_keeps_its_id(tmp_path):
    lefts = [*range(20, 100, 2), *[100] * 800, *range(100, 180, 2)]
    pictures = (floor_with([((left, 60), (30, 30, 30))], seed) for seed, left in enumerate(lefts))
    write_video((from_rgb(each, n + 1, n / 5) for n, each in enumerate(pictures)), tmp_path / "a.mp4", 5)
    tracks = as_tracks(tracking.stream(tmp_path / "a.mp4"))
    assert set(tracks.id) == {1}
    assert tracks.box[:, 0] + tracks.box[:, 2] / 2 == pytest.approx(lefts, abs=2)


@pytest.mark.parametrize("source", ["auto", "model", "fused"])
def test_a_model_tells_a_stream_which_objects_to_keep(tmp_path, source):
    lefts = range(20, 180, 4)
    pictures = (floor_with([((x, 30), (230, 0, 0)), ((200 - x, 90), (0, 230, 0))], x) for x in lefts)
    write_video((from_rgb(each, n + 1, n / FPS) for n, each in enumerate(pictures)), tmp_path / "a.mp4", FPS)
    colour_finder(tmp_path / "model.onnx")
    settings = {"model": str(tmp_path / "model.onnx"), "detect_by": source, "classes": ["car"]}
    tracks = as_tracks(tracking.stream(tmp_path / "a.mp4", **settings))
    assert set(tracks.id) == {1}
    assert tracks.box[:, :2] + tracks.box[:, 2:] / 2 == pytest.approx(
        np.array([(200 - x, 90) for x in lefts]), abs=4
    )


def test_an_rtsp_camera_is_tracked(world):
    warnings = []
    with NetworkCamera([list(world.frames())], FPS) as camera:
        tracks = as_tracks(tracking.stream(camera.address, give_up_s=0, warn=warnings.append))
    assert score(world.truth, tracks).metrics["IDF1"] > 0.85
    assert "given up" in warnings[-1]


def test_a_dropped_stream_is_tried_ever_more_rarely_and_its_time_runs_on(world):
    frames, stop, warnings, shots = list(world.frames())[:40], threading.Event(), [], []
    with NetworkCamera([frames[:20], None, frames[20:]], FPS) as camera:
        for shot in live_shots(camera.address, None, None, stop, warnings.append):
            shots.append(shot)
            if len(shots) == 40:
                stop.set()
    assert [warning.split()[-2] for warning in warnings[:2]] == ["0.5", "1"]
    assert not any("secret" in warning for warning in warnings)
    numbers, times_s = np.transpose([shot.frame[:2] for shot in shots])
    assert numbers[20] - numbers[19] >= 1.5 * FPS
    assert times_s == pytest.approx((numbers - 1) / FPS)
    assert np.abs(shots[-1].frame.y.astype(int) - frames[-1].y).mean() < 4


def test_an_address_that_never_gave_a_picture_is_an_error_without_the_password():
    with (
        NetworkCamera([], FPS) as camera,
        pytest.raises(tracking.InputError, match="gives no video") as error,
    ):
        next(tracking.stream(camera.address))
    assert "secret" not in str(error.value)


def test_a_camera_is_opened_by_its_number_and_released(world, monkeypatch):
    events, pictures = [], (world.picture(number)[..., ::-1].copy() for number in range(1, 141))

    class Capture:
        def __init__(self, number):
            events.append(number)

        def isOpened(self):
            return True

        def get(self, _):
            return 30.0

        def read(self):
            picture = next(pictures, None)
            return picture is not None, picture

        def release(self):
            events.append("released")

    monkeypatch.setattr(cv2, "VideoCapture", Capture)
    tracks = as_tracks(tracking.stream("2", fps=FPS, give_up_s=0, warn=lambda _: None))
    assert score(world.truth, tracks).metrics["IDF1"] > 0.85
    assert events == [2, "released"]


def test_a_source_that_is_ahead_loses_only_what_may_be_dropped():
    has_ended = threading.Event()

    def source():
        yield from range(100)
        has_ended.set()

    items = relayed(source(), threading.Event(), room=3, may_drop=lambda item: item > 3)
    assert next(items) == 0
    assert has_ended.wait(300)
    assert list(items) == [1, 2, 3]


@pytest.mark.parametrize(
    ("source", "settings", "cause"),
    [
        ("absent.mp4", {}, "does not exist"),
        ("a.mp4", {"objects": 2}, "objects does not apply"),
        ("file://a.mp4", {}, "must begin with"),
        ("a.mp4", {"window": 0}, "window"),
    ],
)
def test_what_cannot_be_streamed_is_named(source, settings, cause):
    with pytest.raises(tracking.InputError, match=cause):
        next(tracking.stream(source, **settings))
