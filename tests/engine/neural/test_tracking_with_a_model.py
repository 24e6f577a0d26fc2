"""A toy model that knows three colours, on drawn videos."""

import numpy as np
import pytest

import tracking
from tests.needs import shared
from tests.toy_models import colour_finder
from tracking.core.boxes import centres, iou
from tracking.core.detections import Detections
from tracking.core.errors import CameraMoves, InputError
from tracking.detection.fusion.calibration import calibrated
from tracking.detection.fusion.fuse import fuse
from tracking.formats.reading import read_tracks
from tracking.pipeline.counting import counted
from tracking.video.colour import from_rgb
from tracking.video.encoding import write_video

RED, GREEN, BLUE, DARK = (220, 30, 30), (30, 220, 30), (30, 30, 220), (20, 20, 20)
FRAMES, LINE = 90, (80, 0, 80, 119)


def film(path, things, camera=lambda step: 0):
    """`things` gives each colour's box on the ground by the frame's index, and `camera` its left edge."""
    ground = np.random.default_rng(0).integers(70, 220, (15, 75), np.uint8).repeat(8, 0).repeat(8, 1)

    def frames():
        for step in range(FRAMES):
            picture = np.dstack([ground] * 3)
            for colour, box in things.items():
                left, top, width, height = box(step)
                picture[top : top + height, left : left + width] = colour
            yield from_rgb(picture[:, camera(step) : camera(step) + 160].copy(), step + 1, step / 30)

    write_video(frames(), path, 30, crf=12)
    return path


def driving(step):
    return 2 + 3 * step // 2, 20, 24, 14


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return str(colour_finder(tmp_path_factory.mktemp("model") / "colours.onnx"))


@pytest.fixture(scope="module")
def street(tmp_path_factory):
    things = {GREEN: driving, RED: lambda _: (30, 70, 12, 30), BLUE: lambda _: (66, 80, 30, 16)}
    return film(tmp_path_factory.mktemp("street") / "street.mp4", things)


@pytest.mark.parametrize("source", ["auto", "model"])
def test_who_stands_is_found_the_parked_are_left_out_and_counts_go_by_class(street, model, source, tmp_path):
    run = tracking.track(street, model=model, source=source)
    assert sorted(run.classes.values()) == ["car", "person"]
    assert source == "auto" or "Left out as parked: 1 vehicle that never moved." in run.warnings
    car = run.tracks.select(run.tracks.id == next(id for id in run.classes if run.classes[id] == "car"))
    assert len(car) > 0.9 * FRAMES
    assert np.median(iou(car.box, np.array([driving(frame - 1) for frame in car.frame]))) > 0.8
    run.save(tmp_path)
    assert counted(read_tracks(tmp_path), LINE, "centre")["by_class"] == {"car": 1}


def test_only_the_classes_that_are_asked_for_are_kept(street, model):
    run = tracking.track(street, model=model, classes="Person")
    assert (run.classes, set(run.tracks.id)) == ({1: "person"}, {1})
    with pytest.raises(InputError, match="knows no class 'cat'"):
        tracking.track(street, model=model, classes="cat")
    with pytest.raises(InputError, match="takes a model, and none is installed"):
        tracking.track(street, classes="car")


def test_a_model_that_knows_nothing_of_the_objects_changes_nothing(model, tmp_path):
    video = film(tmp_path / "dark.mp4", {DARK: driving, RED: lambda _: (30, 70, 12, 30)})
    plain, given = tracking.track(video), tracking.track(video, model=model)
    assert given.result.diagnostics["model"]["use"] == "blobs alone"
    assert (len(plain.tracks) > 80, plain.tracks.to_bytes()) == (True, given.tracks.to_bytes())


def test_a_keeper_who_reaches_into_the_arena_does_not_take_the_animal_s_place(model, tmp_path):
    things = {DARK: driving, RED: lambda step: (8 * step, 50, 50, 60 * (step < 9))}
    run = tracking.track(film(tmp_path / "keeper.mp4", things), model=model, objects=1)
    assert run.result.diagnostics["model"]["use"] == "blobs alone"
    assert iou(run.tracks.box[-1], np.array(driving(FRAMES - 1))) > 0.7


def test_a_jolting_camera_is_tracked_and_its_counts_are_flagged(model, tmp_path):
    def camera(step):
        return 2 * step + 16 * (step // 4 % 2)

    things = {RED: lambda step: (50 + 5 * step // 2, 50, 10, 30)}
    video = film(tmp_path / "pan.mp4", things, camera)
    with pytest.raises(CameraMoves):
        tracking.track(video)
    run = tracking.track(video, model=model)
    assert (run.classes, len(run.tracks)) == ({1: "person"}, FRAMES)
    true_x = [things[RED](step)[0] + 5 - camera(step) for step in range(FRAMES)]
    assert np.abs(centres(run.tracks.box)[:, 0] - true_x).max() < 3
    run.save(tmp_path / "out")
    for ask in (lambda: tracking.count(tmp_path / "out", LINE), lambda: tracking.measure(tmp_path / "out")):
        with pytest.warns(UserWarning, match="The camera moves"):
            ask()


def test_boxes_count_the_objects_in_a_blob_and_blobs_carry_what_the_model_missed():
    boxes = Detections.from_boxes(np.array([1, 1]), [[0, 0, 10, 30], [10, 0, 10, 30]], np.array([0.9, 0.9]))
    blobs = Detections.from_blobs(np.array([1, 2]), [[0, 0, 20, 30], [50, 0, 10, 30]])
    assert fuse(boxes, blobs, blobs_lead=True).least_objects.tolist() == [2, 0]
    by_boxes = fuse(boxes, blobs, blobs_lead=False)
    assert (by_boxes.frame.tolist(), by_boxes.is_one_object.all()) == ([1, 1, 2], True)
    assert by_boxes.confidence[2] < 0.5 < by_boxes.confidence[0]


def test_low_scores_count_for_more_in_a_video_whose_travellers_score_as_low():
    boxes = Detections.from_boxes(np.arange(500), [[0, 0, 10, 10]] * 500, np.full(500, 0.4))
    travel = np.r_[0, np.full(499, 5)]
    assert calibrated(boxes, 0 * travel)[0] < 0.4 < 0.6 < calibrated(boxes, travel)[0]


def test_people_who_hide_each_other_keep_their_identities_with_a_real_network():
    scene = shared("data/tud-campus")
    run = tracking.track(scene / "video.mp4", model=str(shared("models/yolox-nano.onnx")))
    assert tracking.evaluate(scene / "gt.txt", run)["HOTA"] > 0.55  # blobs alone: 0.35
    assert set(run.classes.values()) == {"person"}
