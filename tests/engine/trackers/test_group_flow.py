"""`group-flow` on simulated scenes, against their exact truth."""

from dataclasses import replace

import cv2
import numpy as np
import pytest

import tracking
from tests.engine.detection.filming import detect, footage_of
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.core.tracks import State, Tracks
from tracking.evaluation.matching import Within
from tracking.evaluation.scores import score
from tracking.pipeline import link
from tracking.settings import Settings
from tracking.simulation import Camera, arena, crowd, traffic, walkers
from tracking.trackers.group_flow import network
from tracking.trackers.group_flow.problem import build_problem
from tracking.trackers.group_flow.settings import GroupFlowSettings


def from_blobs(world, **faults):
    return link(world.detections(**faults), world.scene(), Settings(objects=world.objects))


def from_video(world, folder, **settings):
    world.write_video(folder / "video.mp4")
    return tracking.track(folder / "video.mp4", **settings)


def crossing():
    """Two squares pass through each other. They are one blob in frames 18 to 22."""
    rows = []
    for frame in range(1, 40):
        left, right = sorted([100 + 4 * (frame - 20), 100 - 4 * (frame - 20)])
        boxes = (
            [(left, 90, right - left + 20, 20)]
            if right - left < 20
            else [(x, 90, 20, 20) for x in (left, right)]
        )
        rows += [(frame, *box) for box in boxes]
    table = np.array(rows)
    return Detections.from_blobs(table[:, 0], table[:, 1:]), Scene.blank(220, 200, 39, 10)


def test_two_who_cross_keep_their_course_and_share_a_group_meanwhile():
    result = link(*crossing(), Settings())
    tracks = result.tracks
    for rows in tracks.rows_by_id().values():
        assert np.abs(np.diff(tracks.box[rows, 0])) == pytest.approx(4, abs=0.01)
        assert len(set(np.sign(np.diff(tracks.box[rows, 0])))) == 1
    merged = tracks.select(tracks.state == State.MERGED)
    assert merged.frame.tolist() == sorted([*range(18, 23)] * 2)
    assert set(merged.group) == {1}
    assert [(d.kind, d.first_frame, d.last_frame, set(d.ids)) for d in result.doubts] == [
        ("merge", 18, 22, {1, 2})
    ]


def test_two_who_are_first_seen_together_have_no_places_to_change():
    detections, scene = crossing()
    result = link(
        detections.select(detections.frame > 18), replace(scene, first_frame=19), Settings(objects=2)
    )
    assert [(doubt.kind, doubt.doubt < 0.5) for doubt in result.doubts] == [("merge", True)]


@pytest.mark.parametrize(
    "faults", [{}, {"misses": 0.1, "false_alarms": 0.3}, {"blobs": False, "misses": 0.2}]
)
def test_a_crowd_is_followed_through_faulty_detections(faults):
    world = crowd(1, at_once=10, seconds=30)
    metrics = score(world.truth, from_blobs(world, **faults).tracks).metrics
    assert metrics["MOTA"] > 0.9
    assert metrics["IDF1"] > 0.7, "with no pixels, motion alone decides who comes out of a group"


@pytest.mark.parametrize("known_count", [False, True])
def test_solving_in_windows_gives_the_counts_of_solving_at_once(monkeypatch, known_count):
    world = arena(count=5, seconds=100) if known_count else crowd(at_once=6, seconds=100)
    scene = replace(world.scene(), objects=world.objects)
    problem = build_problem(world.detections(misses=0.02), scene, GroupFlowSettings())
    whole = network.solve_flow(problem.tracklets, problem.links, problem.costs, scene)
    monkeypatch.setattr(network, "_WINDOW", 150)
    windowed = network.solve_flow(problem.tracklets, problem.links, problem.costs, scene)
    for end in windowed.arcs.T:
        assert (np.bincount(end, windowed.units, len(windowed.count)) <= windowed.count).all()
    assert len(whole.count) > 450
    assert (windowed.count == whole.count).mean() > 0.99


def test_each_arena_has_its_own_count_and_ids():
    world = arena(count=2, seconds=4)
    one = world.detections()
    both = Detections.from_blobs(
        np.r_[one.frame, one.frame], np.r_[one.box, one.box + np.float32([320, 0, 0, 0])]
    )
    both = replace(both, arena=1 + (both.box[:, 0] >= 320))
    outline = [(0, 0), (1, 0), (1, 1)]
    settings = Settings(objects=2, arenas=[{"outline": outline}, {"outline": outline, "objects": 1}])
    tracks = link(both, Scene.blank(640, 320, 100, 25), settings).tracks
    assert set(zip(tracks.arena, tracks.id, strict=True)) == {(1, 1), (1, 2), (2, 3)}


def test_walkers_in_a_video_keep_their_identity_and_a_couple_counts_as_two(tmp_path):
    world = walkers(2, count=8)
    tracks = from_video(world, tmp_path).tracks
    assert tracks.id.max() == 8
    assert score(world.truth, tracks).metrics["IDF1"] > 0.88


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_buses_cars_cyclists_and_walkers_each_count_once(tmp_path, seed):
    world = traffic(seed)
    tracks = from_video(world, tmp_path).tracks
    assert tracks.id.max() == len(set(world.truth.id))
    assert score(world.truth, tracks).metrics["IDF1"] > 0.9


@pytest.mark.slow
@pytest.mark.parametrize(
    "kind",
    [
        {"lengths_px": [70, 12]},
        {"jumps_per_s": 1},
        {"resting": 2},
        {"count": 8, "seconds": 20},
    ],
    ids=["large and tiny", "jumping", "resting", "look-alike"],
)
def test_animals_keep_their_identity(tmp_path, kind):
    world = arena(**kind)
    tracks = from_video(world, tmp_path, objects=world.objects).tracks
    assert score(world.truth, tracks, Within(12)).metrics["IDF1"] > 0.93


def test_turning_objects_that_grow_as_they_come_near_keep_their_whole_box():
    pictures, boxes = np.full((50, 360, 480, 3), 200, np.uint8), []
    for picture, nearness in zip(pictures, np.geomspace(1, 5, 50), strict=True):
        for side in (-1, 1):
            centre, axes = (240 + side * 30 * nearness, 60 * nearness), (18 * nearness, 9 * nearness)
            shape = cv2.ellipse(np.zeros((360, 480), np.uint8), (centre, axes, 45 * side), 1, -1)
            picture[shape > 0] = 40
            boxes.append(cv2.boundingRect(shape))
    truth = Tracks.of(np.repeat(np.arange(1, 51), 2), np.tile([1, 2], 50), np.array(boxes))
    scene, chunk = detect(footage_of(pictures, fps=25))
    tracks = link(Detections.from_chunks([chunk]), scene, Settings()).tracks
    assert tracks.box == pytest.approx(truth.box, abs=2)


def test_exact_boxes_come_back_unchanged_even_from_a_few_frames():
    truth = arena(count=3, seconds=0.4).truth
    given = Detections.from_boxes(truth.frame, truth.box)
    tracks = link(given, Scene.blank(320, 320, 10, 25), Settings()).tracks
    assert np.sort(tracks.box, axis=0) == pytest.approx(np.sort(truth.box, axis=0), abs=0.01)


def test_noise_too_dense_to_search_is_said_to_be():
    rng = np.random.default_rng(0)
    boxes = np.c_[rng.uniform(0, 1000, (20_000, 2)), rng.uniform(5, 10, (20_000, 2))]
    noise = Detections.from_blobs(np.repeat(np.arange(1, 41), 500), boxes)
    assert "crowded or noisy" in link(noise, Scene.blank(1000, 1000, 40, 25), Settings()).warnings[0]


def test_every_group_has_a_doubt():
    result = from_blobs(walkers(0, count=12, pairs=3, seconds=15))
    tracks = result.tracks
    for number in set(tracks.group) - {0}:
        group = tracks.select(tracks.group == number)
        if len(set(group.frame)) < len(group):
            assert any(
                set(group.id) <= set(doubt.ids) and doubt.first_frame <= group.frame[0] <= doubt.last_frame
                for doubt in result.doubts
            )


@pytest.mark.slow
def test_a_hand_takes_no_identity_and_an_animal_under_it_is_not_called_observed(tmp_path):
    world = arena(count=2, camera=Camera(hand_s=(3, 7)))
    run = from_video(world, tmp_path, objects=2)
    tracks = run.tracks
    seen = tracks.select(tracks.state == State.OBSERVED)
    metrics = score(world.truth, seen, Within(12)).metrics
    assert metrics["FP"] == 0
    worst = run.doubts[0]
    assert 75 < worst.swap_frame < 175, "both are under the hand at once, which is the moment to review"
    assert set(worst.ids) == {1, 2}
    assert metrics["recall"] > 0.7
    assert tracks.box[:, 2:].max() < 2 * world.truth.box[:, 2:].max()


def test_boxes_that_pass_through_each_other_in_a_dense_crowd_do_not_rebound():
    world = crowd(0, at_once=60, seconds=10)
    metrics = score(world.truth, from_blobs(world, blobs=False, jitter=0.08).tracks).metrics
    assert metrics["IDF1"] > 0.97
    assert metrics["IDSW"] <= 2


def test_steadying_the_boxes_of_darting_animals_does_not_cut_their_corners():
    world = arena(1, count=12, seconds=8)
    assert score(world.truth, from_blobs(world, blobs=False, jitter=0.05).tracks).metrics["MOTA"] > 0.935
