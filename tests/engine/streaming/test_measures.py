"""The streaming paper's three measures, on cases worked out on paper."""

import numpy as np
import pytest

from tracking.core.tracks import Tracks
from tracking.evaluation import streaming
from tracking.evaluation.matching import Overlap
from tracking.evaluation.pairs import Pairs

FRAMES = np.arange(1, 21)


def standing(identity, lefts):
    """Boxes of 30 by 40, whose diagonal is 50."""
    return Tracks.of(FRAMES, identity, [(left, 0, 30, 40) for left in np.broadcast_to(lefts, 20)])


def measures(*result):
    truth = Tracks.joined([standing(1, 0), standing(2, 100)])
    return streaming.metrics(streaming.sums(Pairs.find(truth, Tracks.joined(result), Overlap())))


def test_a_track_is_correct_with_more_than_nine_boxes_in_ten():
    found = measures(standing(7, [5] * 19 + [300]), standing(8, [105] * 18 + [300] * 2))
    assert found == pytest.approx({"tracked": 1, "hit_rate": 0.95, "position_error": 0.1})


def test_tracks_that_change_object_are_not_correct():
    found = measures(standing(1, [0] * 10 + [100] * 10), standing(2, [100] * 10 + [0] * 10))
    assert found == {"tracked": 0, "hit_rate": 0, "position_error": 0}


def test_an_object_with_two_tracks_counts_once_and_no_tracks_count_nothing():
    assert measures(standing(1, 0), standing(2, 2))["tracked"] == 1
    assert measures()["tracked"] == 0
