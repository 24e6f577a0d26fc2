"""Objects that hide, come out of holes, dart, or are fewer than the user said."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.trackers.routes import tracked, walks
from tracking.core.boxes import centres
from tracking.core.tracks import State, Tracks
from tracking.evaluation.matching import Within
from tracking.evaluation.scores import score
from tracking.pipeline import link
from tracking.settings import Settings
from tracking.simulation import arena
from tracking.trackers.catalogue import TRACKERS


def left_of(truth, edge):
    """What shows of each box beside a roof that covers all to the right of the edge."""
    box = truth.box.copy()
    box[:, 2] = np.minimum(box[:, 2], edge - box[:, 0])
    return replace(truth, box=box).select(box[:, 2] > 2)


@pytest.mark.parametrize("tracker", ["group-flow", "merge-split", "sliding-window"])
def test_an_animal_under_a_roof_waits_there_as_hidden(tracker):
    route = [(1, 40, 60), (100, 260, 60), (250, 260, 60), (350, 40, 60)]
    truth = walks(route, size=(30, 14))
    tracks = tracked(left_of(truth, 220), 350, objects=1, tracker=tracker).tracks
    covered = tracks.select(truth.box[:, 0] > 220)
    assert len(covered) > 150
    assert set(covered.state) == {State.HIDDEN}
    assert centres(covered.box) == pytest.approx(np.tile([232, 60], (len(covered), 1)), abs=6)


def test_one_that_hides_is_not_given_the_box_of_one_that_passes_the_door():
    hider = [(1, 40, 60), (100, 260, 60), (400, 260, 60), (500, 40, 60)]
    passer = [(1, 190, 220), (95, 205, 85), (250, 30, 200), (405, 205, 85), (500, 190, 220)]
    truth = walks(hider, passer, size=(14, 14))
    tracks = tracked(left_of(truth, 220), 500, objects=2).tracks
    assert State.MERGED not in tracks.state
    assert sorted(tracks.between(250, 250).state) == [State.OBSERVED, State.HIDDEN]
    assert score(truth, tracks, Within(45)).metrics["IDF1"] == 1


def test_a_short_miss_is_bridged_and_a_late_arrival_waits_where_it_first_shows():
    truth = walks([(60, 40, 60), (200, 260, 60)])
    tracks = tracked(truth.select((truth.frame < 100) | (truth.frame > 105)), 200, objects=1).tracks
    assert set(tracks.between(100, 105).state) == {State.INTERPOLATED}
    assert set(tracks.between(1, 40).state) == {State.HIDDEN}
    assert tracks.box == pytest.approx(np.r_[np.tile(truth.box[0], (59, 1)), truth.box], abs=0.5)


@pytest.mark.parametrize("tracker", TRACKERS)
@pytest.mark.parametrize("objects", [4, 1000])
def test_no_animal_is_invented_to_fill_a_count(tracker, objects):
    truth = walks([(1, 40, 60), (30, 100, 60)], [(1, 200, 160), (30, 140, 180)])
    result = tracked(truth, 30, objects=objects, tracker=tracker)
    assert score(truth, result.tracks).metrics["MOTA"] == 1


def test_spare_animals_do_not_ride_along_with_those_that_meet():
    world = arena(3, count=5, seconds=20)
    tracks = link(world.detections(), world.scene(), Settings(objects=8)).tracks
    assert len(set(tracks.id)) == 5


@pytest.mark.parametrize("pause", [20, 35])
def test_those_who_come_out_of_a_hole_are_not_those_who_went_in(pause):
    def trip(number):
        start, angle = 5 + number * (80 + pause), 2.4 * number
        way = [(0, 12, 0), (30, 80, 0), (50, 80, 0.6), (80, 12, 0.6)]
        return [(start + t, 160 + r * np.cos(angle + a), 120 + r * np.sin(angle + a)) for t, r, a in way]

    truth = walks(*map(trip, range(6)), size=(8, 8))
    assert score(truth, tracked(truth, 700).tracks).metrics["IDF1"] == 1


def test_those_who_keep_their_course_behind_a_wall_keep_their_ids():
    truth = walks(*([(1 + 60 * n, 0, 110 + 4 * n), (160 + 60 * n, 320, 110 + 4 * n)] for n in range(6)))
    tracks = tracked(truth.select(np.abs(centres(truth.box)[:, 0] - 160) > 20), 460).tracks
    assert score(truth, tracks).metrics["IDF1"] > 0.98


def test_a_road_that_always_holds_one_car_is_not_closed():
    truth = walks(*([(1 + 80 * n, 6, 120), (80 + 80 * n, 314, 120)] for n in range(5)))
    result = tracked(truth, 400)
    assert (len(set(result.tracks.id)), result.warnings) == (5, ())


def test_a_count_is_not_held_by_a_leap_across_the_picture():
    truth = walks([(1, 40, 40), (150, 120, 60)], [(153, 280, 200), (300, 200, 180)])
    result = tracked(truth, 300)
    assert (len(set(result.tracks.id)), result.warnings) == (2, ())


def test_an_arena_whose_animal_is_lost_for_a_while_is_closed_unasked():
    truth = walks([(1, 40, 40), (400, 200, 60), (500, 200, 60), (900, 100, 200)])
    result = tracked(truth.select((truth.frame < 400) | (truth.frame > 500)), 900)
    assert set(result.tracks.id) == {1}
    assert "held at 1" in result.warnings[0]


def test_worms_in_a_time_lapse_are_followed_by_their_course():
    def worm(seed):
        rng = np.random.default_rng(seed)
        heading = rng.uniform(0, 2 * np.pi) + np.cumsum(rng.normal(0, 0.2, 120))
        way = rng.uniform(0, 200, 2) + np.cumsum(12 * np.c_[np.cos(heading), np.sin(heading)], axis=0)
        return np.c_[np.arange(1, 121), 20 + np.abs(way % (560, 400) - (280, 200))]

    truths = [walks(*map(worm, range(first, first + 5)), size=(9, 9)) for first in (0, 5, 10)]
    found = [score(one, tracked(one, 120, 0.1, objects=5).tracks, Within(8)).metrics for one in truths]
    assert np.mean([metrics["IDF1"] for metrics in found]) > 0.9


def test_a_count_of_one_follows_the_animal_and_not_the_clip_on_its_cable():
    mouse = walks([(1, 40, 200), (100, 260, 180), (200, 60, 120)], size=(24, 20))
    clip = walks([(1, 100, 90), (100, 210, 80), (200, 110, 50)], size=(10, 10))
    both = Tracks.joined([replace(clip, id=clip.id + 1), mouse])
    assert tracked(both, 200, objects=1).tracks.box == pytest.approx(mouse.box, abs=0.01)


@pytest.mark.parametrize("objects", [None, 1])
def test_a_track_begins_where_an_arm_lets_go_of_the_animal(objects):
    mouse = walks([(60, 160, 190), (300, 40, 200), (400, 200, 60)], size=(24, 16))
    reach = np.r_[np.linspace(20, 200, 30), np.full(10, 200), np.linspace(170, 10, 12)]
    arm = Tracks.of(np.arange(21, 73), np.full(52, 2), np.c_[np.tile([130, 0, 60], (52, 1)), reach])
    tracks = tracked(Tracks.joined([mouse, arm]), 400, objects=objects).tracks
    assert set(tracks.id) == {1}
    assert centres(tracks.between(1, 100).box)[:, 1].min() > 170
