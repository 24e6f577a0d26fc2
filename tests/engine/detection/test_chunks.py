"""What the detector promises its callers: rows, masks, descriptors, regions, settings and limits."""

import time
from dataclasses import replace

import cv2
import numpy as np
import pytest

from tests.engine.detection.filming import assert_fits, detect, detect_span, film, footage_of, square, tank
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.errors import InputError
from tracking.core.progress import silent
from tracking.core.scene import Scene
from tracking.core.trial import Finalist
from tracking.core.view import Arena, View
from tracking.detection.background.detector import detect_frame
from tracking.detection.background.survey.scene import estimates, survey_scene
from tracking.detection.catalogue import Inputs
from tracking.detection.from_file import detector as from_file
from tracking.detection.settings import DetectorSettings
from tracking.imaging.median import median
from tracking.imaging.planes import Planes
from tracking.pipeline.stages import chunk_spans
from tracking.video import batches

DEFAULTS = DetectorSettings()


def band(left, right):
    return (left, 0), (right, 0), (right, 240), (left, 240)


@pytest.fixture(scope="module")
def animals():
    return film(tank())


def test_the_medoid_is_the_sample_nearest_to_all_others():
    stack = np.random.default_rng(0).integers(0, 256, (9, 4, 70), np.uint8)
    distances = np.abs(stack[:, None].astype(int) - stack).sum(axis=1)
    nearest = np.take_along_axis(stack, distances.argmin(axis=0)[None], axis=0)[0]
    assert np.array_equal(median(Planes(stack, stack, stack)).y, nearest)


def test_the_result_does_not_depend_on_how_time_is_cut_or_on_storing_the_scene():
    footage = film(square(light_change=0.2, sway_px=2))
    descriptors = ("outline", "stripes")
    scene, whole = detect(footage, descriptors=descriptors)
    stored = Scene.from_bytes(scene.to_bytes())
    parts = [detect_span(footage, stored, span, descriptors) for span in ((1, 6), (7, 7), (8, 72))]
    one, many = Detections.from_chunks([whole]), Detections.from_chunks(parts)
    rows = np.arange(len(one))
    assert len(one) > 100
    assert np.array_equal(one.box, many.box)
    assert all(
        np.array_equal(one.descriptor(name, rows), many.descriptor(name, rows)) for name in descriptors
    )
    assert all(np.array_equal(one.mask(row), many.mask(row)) for row in rows)
    frame = next(footage.frames(30))
    assert np.array_equal(detect_frame(frame, stored, DEFAULTS).box, whole.box[whole.frame == 30])


def test_large_objects_are_searched_at_a_smaller_size_and_reported_in_display_pixels():
    world = tank(count=3)
    scene, chunk = detect(film(world, lambda rgb, _: cv2.resize(rgb, None, fx=3, fy=3)))
    assert scene.arenas.shape == (360, 360)
    assert_fits(replace(chunk, box=chunk.box / 3), world.truth)
    assert [4 * chunk.masks[row].sum() for row in range(len(chunk.area))] == chunk.area.tolist()


def test_an_objects_outline_is_in_the_frame_and_a_ghosts_in_the_background():
    pictures = np.full((20, 60, 100, 3), 200, np.uint8)
    for step, picture in enumerate(pictures):
        picture[10:20, 4 * step : 4 * step + 10] = 40
        picture[10:20, 96:] = 255
        picture[40:50, 30:50] = 40 if step else 200
    chunk = detect(footage_of(pictures), descriptors=("outline",))[1]
    mover, ghost = chunk.descriptors["outline"][chunk.frame == 1]
    contrast = (200 - 40) * 219 / 255
    assert mover == pytest.approx([30 * contrast, 0, 30], rel=0.02)
    assert ghost == pytest.approx([0, 60 * contrast, 60], rel=0.02)


def test_a_faint_blob_has_less_confidence():
    pictures = np.full((20, 60, 100, 3), 200, np.uint8)
    for step, picture in enumerate(pictures):
        picture[10:22, 4 * step : 4 * step + 12] = 40
        picture[40:52, 4 * step : 4 * step + 12] = 125
    clear, faint = detect(footage_of(pictures))[1].confidence.reshape(20, 2).T
    assert 0 < faint.max() < 0.8 * clear.min() <= 0.8


def test_regions_and_times_bound_the_blobs(animals):
    scene, chunk = detect(animals, View(region=band(40, 200), ignore=(band(100, 130),), start_s=2, end_s=10))
    x = centres(chunk.box)[:, 0]
    assert (scene.first_frame, scene.last_frame, chunk.frame.min(), chunk.frame.max()) == (13, 60, 13, 60)
    assert np.all(((x > 39) & (x < 100)) | ((x > 130) & (x < 201)))
    assert not chunk.arena.any()


def test_no_blob_spans_two_arenas(animals):
    chunk = detect(animals, View(arenas=(Arena(outline=band(0, 120)), Arena(outline=band(120, 240)))))[1]
    left, right = chunk.box[chunk.arena == 1], chunk.box[chunk.arena == 2]
    assert len(left) + len(right) == len(chunk.box)
    assert (left[:, 0] + left[:, 2]).max() == right[:, 0].min()


@pytest.mark.parametrize(
    ("view", "cause"),
    [
        (View(start_s=60), "past the video's end"),
        (View(region=band(300, 400)), "leave nothing"),
        (View(arenas=(Arena(outline=band(0, 100)), Arena(outline=band(1e9, 2e9)))), "Arena 2"),
    ],
)
def test_a_view_that_misses_the_video_is_refused(animals, view, cause):
    with pytest.raises(InputError, match=cause):
        detect(animals, view)


def test_each_estimate_can_be_overridden(animals):
    chosen = {"threshold": 20, "min_area_px": 30, "object_size_px": 25}
    assert estimates(detect(animals, **chosen)[0]) == chosen
    assert len(detect(animals, threshold=200)[1].frame) == 0
    assert len(detect(animals, min_area_px=2000)[1].frame) == 0


def test_blobs_beyond_the_limit_are_dropped_with_a_warning(animals, monkeypatch):
    monkeypatch.setenv("UNBRAID_MAX_DETECTIONS_PER_FRAME", "2")
    chunk = detect(animals)[1]
    assert np.bincount(chunk.frame).max() == 2
    assert "UNBRAID_MAX_DETECTIONS_PER_FRAME" in chunk.warnings[0]
    assert [chunk.masks[row].sum() for row in range(len(chunk.area))] == chunk.area.tolist()


@pytest.mark.parametrize(
    "shape", [(1, 2, 2), (1, 60, 80), (2, 60, 80), (9, 2, 300), (9, 50, 6), (12, 22, 22)]
)
def test_tiny_videos_of_noise_are_no_error(shape):
    pictures = np.random.default_rng(0).integers(0, 256, (*shape, 3), np.uint8)
    scene, chunk = detect(footage_of(pictures), descriptors=("outline",), allow_moving_camera=True)
    assert scene.picture.shape == (*shape[1:], 3)
    assert np.all(chunk.box[:, :2] + chunk.box[:, 2:] <= shape[:0:-1])


def test_given_boxes_keep_their_rows_and_get_masks_and_descriptors():
    pictures = np.full((20, 60, 100, 3), 200, np.uint8)
    for step, picture in enumerate(pictures):
        picture[10:20, 4 * step : 4 * step + 10] = 40
    footage = footage_of(pictures)
    boxes = [(0, 0, 5, 5), (8, 10, 20, 10), (60, 30, 20, 20), (-500, 900, 10, 10)]
    given = Detections.from_boxes(np.array([1, 3, 3, 4]), np.array(boxes))
    inputs = Inputs(footage, View(), DEFAULTS, given)
    chunk = from_file.detect(inputs, from_file.survey(inputs, silent), (2, 20), ("outline",), silent)
    assert np.array_equal(chunk.box, boxes[1:])
    assert chunk.masks[0][:, :10].all()
    assert not chunk.masks[0][:, 10:].any()
    assert chunk.masks[1].mean() == pytest.approx(np.pi / 4, abs=0.03)
    assert chunk.descriptors["outline"].shape == (3, 3)


def test_any_number_of_cores_gives_one_chunk(animals, monkeypatch):
    stored = set()
    for cores in (1, 3):
        monkeypatch.setattr(batches, "usable_cores", lambda cores=cores: cores)
        chunk = detect(animals, descriptors=("stripes",))[1]
        columns = chunk.frame, chunk.box, chunk.masks.bits, chunk.descriptors["stripes"]
        stored.add(b"".join(column.tobytes() for column in columns))
    assert len(stored) == 1


def test_an_error_in_the_report_stops_the_other_stretches(animals, monkeypatch):
    monkeypatch.setattr(batches, "usable_cores", lambda: 2)
    monkeypatch.setattr(batches, "_BATCH_FRAMES", 1)
    seen = []

    def work(frames):
        for frame in frames:
            seen.append(frame.number)
            time.sleep(0.5)

    with pytest.raises(ZeroDivisionError):
        batches.in_batches(work, animals, np.arange(1, 73), lambda done: done / 0)
    assert 72 not in seen


def test_an_error_in_one_batch_reaches_the_caller(animals, monkeypatch):
    monkeypatch.setattr(batches, "_BATCH_FRAMES", 2)
    with pytest.raises(ZeroDivisionError):
        batches.in_batches(
            lambda frames: 1 / (frames[0].number - 41), animals, np.arange(1, 73), lambda _: None
        )


@pytest.mark.parametrize(("blobs", "frames"), [(20, 1000), (1500, 100)])
def test_clutter_shortens_the_chunks_and_no_frame_is_lost(blobs, frames):
    scene = replace(Scene.blank(64, 48, 2050, 25), trial=(Finalist({}, 0.5, blobs, 4, 1, []),))
    spans = chunk_spans(scene)
    assert spans[0] == (1, frames)
    assert [frame for first, last in spans for frame in range(first, last + 1)] == list(range(1, 2051))


def test_the_survey_reports_rising_progress(animals):
    reports = []
    survey_scene(animals, View(), DEFAULTS, lambda stage, done: reports.append(done))
    assert reports == sorted(reports)
    assert 0 < reports[0] < reports[-1] == 1
