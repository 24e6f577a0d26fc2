"""Scenes of kinds that no scored video shows, which `group-flow`'s rules are there for."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.trackers.routes import blobs, tracked, walks
from tests.engine.trackers.test_comings_and_goings import left_of
from tests.engine.trackers.test_drifters import drift
from tracking.core.boxes import around, centres
from tracking.core.scene import Scene
from tracking.core.tracks import State, Tracks
from tracking.evaluation.matching import Within
from tracking.evaluation.scores import score
from tracking.pipeline import link
from tracking.settings import Settings


def together(*parts):
    firsts = np.cumsum([0, *(part.id.max() for part in parts)])
    return Tracks.joined([replace(part, id=part.id + n) for part, n in zip(parts, firsts, strict=False)])


def resized(truth, first, last, size):
    is_changed = (truth.frame >= first) & (truth.frame <= last)
    return replace(
        truth, box=np.where(is_changed[:, None], around(centres(truth.box), np.array(size)), truth.box)
    )


def test_a_count_of_one_stays_with_the_animal_while_a_hand_is_the_largest_blob():
    mouse = walks([(1, 40, 200), (200, 120, 200), (290, 120, 200), (500, 40, 150)])
    hand = walks([(170, 150, 100), (370, 250, 60)], size=(60, 60))
    tracks = tracked(together(mouse, hand), 500, objects=1).tracks
    assert tracks.box == pytest.approx(mouse.box, abs=0.01)


def test_an_animal_is_observed_for_as_long_as_a_sliver_of_it_shows():
    seen = left_of(walks([(1, 40, 60), (200, 260, 60), (250, 260, 60), (450, 40, 60)], size=(30, 14)), 220)
    tracks = tracked(seen, 450, objects=1).tracks
    assert set(seen.frame[seen.frame < 200]) <= set(tracks.frame[tracks.state == State.OBSERVED])


def test_a_count_of_one_follows_the_animal_and_not_its_slightly_smaller_reflection():
    mouse = walks([(1, 40, 200), (200, 260, 180)], size=(20, 20))
    image = walks([(1, 40, 60), (200, 260, 80)], size=(18, 19))
    for seen in (
        together(mouse, image),
        together(replace(image, box=np.add(image.box, (0, 160, 0, 0))), mouse),
    ):
        assert tracked(seen, 200, objects=1).tracks.box == pytest.approx(mouse.box, abs=0.01)


def test_a_bag_that_is_put_down_is_no_object():
    walker = walks([(1, 6, 120), (150, 314, 120)], size=(16, 16))
    bag = walks([(1, 6, 130), (60, 128, 130), (400, 128, 130)], size=(14, 14))
    others = walks(*([(1 + 60 * n, 6, 40), (150 + 60 * n, 314, 40)] for n in range(9)), size=(16, 16))
    assert len(set(tracked(together(walker, bag, others), 700).tracks.id)) == 10


def test_a_shadow_that_falls_for_a_while_is_no_companion():
    walker = resized(walks([(1, 6, 120), (300, 314, 120)]), 60, 240, (24, 12))
    others = walks(*([(1 + 40 * n, 6, 40), (150 + 40 * n, 314, 40)] for n in range(4)))
    assert len(set(tracked(together(walker, others), 300).tracks.id)) == 5


def test_a_room_that_is_visited_twice_is_not_closed():
    stays = walks([(1, 40, 40), (600, 120, 60)])
    visits = walks([(1, 250, 200), (180, 200, 150)], [(400, 204, 150), (600, 280, 180)])
    assert tracked(together(stays, visits), 600).warnings == ()


def test_a_clip_of_three_seconds_is_not_closed():
    truth = walks(
        [(1, 40, 40), (45, 120, 60)], [(1, 250, 200), (20, 200, 150)], [(24, 175, 170), (45, 230, 220)]
    )
    assert tracked(truth, 45, group_flow={"max_gap_s": 0.1}).warnings == ()


def test_a_fast_animal_that_is_lost_for_a_second_does_not_open_its_arena():
    truth = walks([(1, 40, 40), *((n, (280, 40)[n // 30 % 2], 40 + n / 4) for n in range(31, 602, 30))])
    result = tracked(truth.select((truth.frame < 280) | (truth.frame > 350)), 601)
    assert set(result.tracks.id) == {1}


def test_two_fragments_among_hundreds_of_cars_are_no_kind_of_their_own():
    routes = [
        [(1 + 25 * n, 10, 40 + 60 * (n % 3)), (100 + 25 * n, 310, 40 + 60 * (n % 3))] for n in range(150)
    ]
    cars = walks(*routes, size=(20, 20))
    bits = walks([(100, 30, 220), (140, 120, 220)], size=(5, 5))
    assert len(set(tracked(together(cars, bits), 3900).tracks.id)) == 150


def test_a_few_leaves_that_wander_do_not_make_all_the_others_objects():
    rng = np.random.default_rng(0)
    places = [(x, y) for x in range(20, 310, 24) for y in range(20, 230, 24)]
    still = [np.c_[np.arange(30, 130), place + rng.normal(0, 0.4, (100, 2))] for place in places[12:]]
    leaves = walks(*still, *(drift(rng, place, 30, 129, 1) for place in places[:12]), size=(5, 5))
    assert len(set(tracked(leaves, 200, 24).tracks.id)) <= 12


def test_a_car_that_turns_a_corner_out_of_sight_is_the_same_car():
    route = np.array([(0, 6, 120), (70, 150, 120), (80, 160, 110), (135, 150, 6)])
    truth = walks(*(np.add(route, (1 + 45 * n, 0, 0)) for n in range(12)))
    seen = truth.select(np.abs(truth.frame - 45 * (truth.id - 1) - 76) > 4)
    assert len(set(tracked(seen, 640).tracks.id)) == 12


def test_worms_in_a_time_lapse_keep_their_ids_over_missed_frames():
    truth = walks(*([(1, 20, y), (35, 300, y + 10)] for y in (40, 110, 180)), size=(9, 9))
    tracks = tracked(truth.select(truth.frame % 12 < 10), 35, 0.1).tracks
    assert score(truth, tracks, Within(6)).metrics["IDF1"] > 0.95


def test_worms_that_pass_quickly_through_a_time_lapse_are_worth_their_entry():
    truth = walks(
        *([(5 + 8 * n, 100, 30 + 22 * n), (12 + 8 * n, 170, 30 + 22 * n)] for n in range(9)), size=(9, 9)
    )
    assert len(set(tracked(truth, 100, 0.1).tracks.id)) == 9


def test_carts_on_rails_may_still_change_speed_out_of_sight():
    truth = walks(*([(1, 6, y), (100, 106, y), (130, 166, y), (278, 314, y)] for y in (60, 180)))
    seen = truth.select((truth.frame <= 100) | (truth.frame >= 130))
    assert len(set(tracked(seen, 278, group_flow={"closed": False}).tracks.id)) == 2


def test_thin_darting_animals_are_followed_from_a_detectors_boxes():
    truth = walks(
        *([(1, 50, y), (33, 260, y + 20), (66, 50, y), (100, 260, y)] for y in (40, 110, 180)), size=(5, 14)
    )
    rows = blobs(truth)
    result = link(type(rows).from_boxes(rows.frame, rows.box), Scene.blank(320, 240, 100, 15), Settings())
    assert score(truth, result.tracks, Within(6)).metrics["IDF1"] > 0.95
