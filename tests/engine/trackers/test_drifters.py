"""Beads and cells: no course, slow, and coming and going anywhere."""

import numpy as np

from tests.engine.trackers.routes import tracked, walks
from tracking.evaluation.matching import Within
from tracking.evaluation.scores import score

PLACES = [(x, y) for x in range(30, 300, 52) for y in range(30, 220, 45)]


def drift(rng, place, first, last, step=0.8):
    frames = np.arange(first, last + 1)
    return np.c_[frames, place + np.cumsum(rng.normal(0, step, (len(frames), 2)), axis=0)]


def test_beads_that_come_into_focus_and_fade_do_not_hand_on_their_ids():
    rng = np.random.default_rng(0)
    routes = []
    for place in PLACES:
        fades = rng.integers(60, 140)
        routes += [old := drift(rng, place, 1, fades), drift(rng, old[-1, 1:] + (14, 0), fades + 12, 200)]
    truth = walks(*routes, size=(5, 5))
    assert score(truth, tracked(truth, 200, 24).tracks, Within(3)).metrics["IDF1"] > 0.97


def test_a_cell_that_divides_ends_and_its_daughters_take_new_ids():
    rng = np.random.default_rng(1)
    routes = []
    for place in PLACES:
        divides = rng.integers(40, 80)
        routes.append(mother := drift(rng, place, 1, divides, 1))
        routes += [drift(rng, mother[-1, 1:] + (side, 0), divides + 1, 100, 0.3) for side in (-7, 7)]
    truth = walks(*routes, size=(8, 8))
    assert score(truth, tracked(truth, 100, 10).tracks, Within(4)).metrics["IDF1"] > 0.95
