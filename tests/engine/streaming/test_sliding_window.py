"""`sliding-window` on recorded detections."""

import numpy as np
import pytest

import tracking
from tests.needs import shared
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.core.tracks import State
from tracking.evaluation.scores import score
from tracking.formats.reading import read_tracks
from tracking.simulation import arena, crowd
from tracking.trackers.sliding_window.learning import learn
from tracking.trackers.sliding_window.settings import SlidingWindowSettings
from tracking.trackers.sliding_window.tracker import track


def tracked(rows, frame_count=100, fps=10, **settings):
    """Tracks of boxes of 20 by 20 pixels, from rows of frame, left and top."""
    rows = np.reshape(rows, (-1, 3))
    detections = Detections.from_boxes(rows[:, 0], np.c_[rows[:, 1:], np.full((len(rows), 2), 20)])
    return track(
        detections, Scene.blank(1000, 600, frame_count, fps), SlidingWindowSettings(**settings)
    ).tracks


def test_two_objects_that_cross_unseen_keep_their_ids():
    seen = [frame for frame in range(1, 101) if abs(frame - 50) > 4]
    tracks = tracked([(f, 300 + side * 4 * (f - 50), 300) for f in seen for side in (1, -1)])
    for rows in tracks.rows_by_id().values():
        assert len(rows) == 100
        assert abs(tracks.box[rows[-1], 0] - tracks.box[rows[0], 0]) > 390
    assert np.sum(tracks.state == State.INTERPOLATED) == 18


def test_a_gap_longer_than_the_window_is_not_bridged():
    rows = [(f, 100 + 4 * f, 300) for f in range(1, 101) if not 40 < f < 55]
    assert [tracked(rows, window=window).id.max() for window in (10, 30)] == [2, 1]


def test_stray_boxes_are_false_alarms():
    tracks = tracked(
        [(f, 100 + 4 * f, 300) for f in range(1, 101)] + [(20, 700, 100), (60, 500, 500), (61, 500, 500)]
    )
    assert tracks.id.tolist() == [1] * 100


def test_no_detections_give_no_tracks():
    assert len(tracked([])) == 0


@pytest.mark.parametrize(("learns", "expected"), [(True, 40), (False, 20)])
def test_a_door_is_learnt_so_that_who_leaves_is_not_taken_for_who_comes_out(learns, expected):
    def visit(start, wait):
        steps = [*zip(range(start, start + 30), range(29, -1, -1), strict=True)]
        steps += zip(range(start + 30 + wait, start + 60 + wait), range(30), strict=True)
        return [(frame, 500 + 4 * away, 300) for frame, away in steps]

    lessons = [row for start in range(1, 4000, 200) for row in visit(start, 60)]
    trials = [row for start in range(5001, 9000, 200) for row in visit(start, 8)]
    tracks = tracked(lessons + trials, 9000, learn_entries=learns)
    assert len(np.unique(tracks.between(5001, 9000).id)) == expected


def test_a_known_count_gives_that_many_identities_in_every_frame():
    world = arena(count=5)
    tracks = track(world.detections(misses=0.1), world.scene(), SlidingWindowSettings()).tracks
    assert (len(tracks), tracks.id.max()) == (5 * world.frame_count, 5)


def test_a_crowd_is_followed_through_misses_and_clutter():
    world = crowd(2, at_once=10, seconds=20)
    boxes = world.detections(blobs=False, jitter=0.05, misses=0.15, false_alarms=0.3)
    assert (
        score(world.truth, track(boxes, world.scene(), SlidingWindowSettings()).tracks).metrics["IDF1"] > 0.9
    )


def test_learning_recovers_the_noise_that_was_put_in():
    rng = np.random.default_rng(0)
    frames = np.flatnonzero(rng.random(3000) > 0.2) + 1
    boxes = np.c_[
        np.outer(frames, (1, 0)) + rng.normal(0, 4, (len(frames), 2)), np.full((len(frames), 2), 40)
    ]
    learnt = learn(
        Detections.from_boxes(frames, boxes), np.ones(len(frames), int), Scene.blank(9, 9, 3000, 10)
    )
    settings = SlidingWindowSettings(**learnt)
    assert (settings.miss_rate, settings.jitter) == pytest.approx((0.2, 0.1), rel=0.15)


@pytest.mark.slow
def test_the_labels_of_pets_are_linked_as_they_were_labelled():
    folder = shared("data/pets09-s2l1")
    run = tracking.track(folder / "video.avi", folder / "gt.txt", tracker="sliding-window", fps=7)
    assert score(read_tracks(folder / "gt.txt").tracks, run.tracks).metrics["IDF1"] >= 0.95


def test_one_who_walks_along_the_border_is_kept_beside_a_crowd_in_the_middle():
    jitter = np.random.default_rng(0).normal(0, 1, (60, 13, 2))
    starts = np.array([(300, 0), *((300 + 25 * (n % 6), 22 + 25 * (n // 6)) for n in range(12))])
    places = starts + jitter + np.arange(60)[:, None, None] * np.array([1, 0])
    tracks = tracked(np.c_[np.repeat(np.arange(1, 61), 13), places.reshape(-1, 2)], frame_count=60, fps=30)
    assert np.bincount(tracks.id)[1:].tolist() == [60] * 13
