"""The simulator's truth is what its pictures show, and each scene holds what it promises."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

from tracking.core.boxes import centres, iou, shared_areas
from tracking.simulation import Camera, arena, crowd, fence, sample, traffic, walkers


def steps(world):
    """Each identity's distances from frame to frame."""
    points = centres(world.truth.box)
    return [np.hypot(*np.diff(points[rows], axis=0).T) for rows in world.truth.rows_by_id().values()]


@pytest.mark.parametrize(
    "world",
    [walkers(post=False), arena(), traffic(2), arena(camera=Camera(sway_px=9))],
    ids=["walkers", "arena", "traffic", "sway"],
)
def test_each_true_box_is_the_outline_of_what_is_painted(world):
    for actor in {actor.kind: actor for actor in reversed(world.actors)}.values():
        alone, empty = replace(world, actors=[actor]), replace(world, actors=[])
        for row in np.linspace(0, len(alone.truth) - 1, 6, dtype=int)[1:-1]:
            frame = int(alone.truth.frame[row])
            painted = cv2.absdiff(alone.picture(frame), empty.picture(frame)).max(axis=2) > 25
            left, top, width, height = cv2.boundingRect(painted.astype(np.uint8))
            true = alone.truth.box[row]
            corners = [*true[:2], *(true[:2] + true[2:])]
            assert [left, top, left + width, top + height] == pytest.approx(corners, abs=2.5)


def test_a_seed_gives_the_same_file_and_another_seed_another(tmp_path):
    for name, seed in (("a", 1), ("b", 1), ("c", 2)):
        walkers(seed, seconds=2, fps=10, size=(160, 90)).write_video(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes() != (tmp_path / "c").read_bytes()


def test_the_sample_has_merges_stops_and_people_from_its_first_frame():
    world = sample()
    assert len(world.truth) - len(world.detections()) > 200
    assert sum(np.sum(moves < 0.01) > world.fps for moves in steps(world)) == 2
    assert len(world.truth.between(1, 1)) >= 2


def test_animals_stay_in_view_rest_and_jump_as_asked():
    world = arena(lengths_px=[40, 10], resting=1, rest_share=0.6, jumps_per_s=1)
    large, tiny = steps(world)
    assert len(world.truth) == 2 * world.frame_count
    assert large[:150].max() == 0 < large[160:].mean()
    assert tiny.max() == pytest.approx(10, abs=0.1)


def test_traffic_has_every_kind_queues_at_the_light_and_never_collides():
    world = traffic(seconds=120)
    assert {actor.kind for actor in world.actors} == {"bus", "car", "cyclist", "walker"}
    assert sum(np.sum(moves == 0) > world.fps for moves in steps(world)) > 10
    assert len(world.truth) - len(world.detections()) > 500
    for frame in range(1, world.frame_count, 10):
        boxes = world.truth.between(frame, frame).box
        assert np.triu(iou(boxes[:, None], boxes), 1).max(initial=0) < 0.1


def test_a_crowd_keeps_its_number_and_its_density():
    small, large = crowd(at_once=10, seconds=20), crowd(at_once=100, seconds=20)
    assert [len(world.truth) / 500 for world in (small, large)] == pytest.approx([10, 100], rel=0.1)
    assert large.width * large.height / (small.width * small.height) == pytest.approx(10, rel=0.02)


def test_blobs_are_the_connected_sets_of_true_boxes():
    world = crowd(at_once=30, seconds=4)
    blobs = world.detections(jitter=0)
    for frame in range(1, 101, 9):
        boxes = world.truth.between(frame, frame).box
        reaches = (
            np.linalg.matrix_power((shared_areas(boxes[:, None], boxes) > 0).astype(float), len(boxes)) > 0
        )
        lefts = sorted(boxes[members, 0].min() for members in np.unique(reaches, axis=0))
        assert sorted(blobs.box[blobs.frame == frame, 0]) == pytest.approx(lefts, abs=1e-3)


def test_a_fence_cuts_boxes_into_pieces_that_avoid_its_bars():
    world = fence()
    pieces = world.detections(fragments=True, jitter=0)
    assert len(pieces) > 1.3 * len(world.truth)
    assert shared_areas(pieces.box[:, None], np.array(world.bars, float)).max() < 0.01


def test_misses_and_false_alarms_come_at_the_rates_asked():
    world = crowd(seconds=20)
    boxes = world.detections(blobs=False, misses=0.2, false_alarms=2)
    assert np.sum(boxes.confidence == 1) / len(world.truth) == pytest.approx(0.8, abs=0.02)
    assert np.sum(boxes.confidence < 1) / world.frame_count == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize(
    "conditions",
    [
        {"light_change": 0.2},
        {"exposure_steps": ((1, 0.7),)},
        {"shadows": True},
        {"flicker": True},
        {"hand_s": (1, 5)},
    ],
    ids=str,
)
def test_conditions_change_the_picture_and_not_the_truth(conditions):
    plain, hard = arena(), arena(camera=Camera(**conditions))
    assert np.sum(cv2.absdiff(plain.picture(75), hard.picture(75)) > 8) > 500
    assert np.array_equal(plain.truth.box, hard.truth.box)
