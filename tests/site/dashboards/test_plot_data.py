from itertools import combinations

import numpy as np
import pytest

from tests.site.clips import crossing_truth
from tracker_site.dashboards.braid import braid_of
from tracker_site.dashboards.clock import clock_knots
from tracker_site.dashboards.paths import thinned_paths
from tracking.core.tracks import State, Tracks


def tracks_of(*stretches):
    """Each stretch is an id, its first and last frame, and its group."""
    rows = [(f, track, group) for track, first, last, group in stretches for f in range(first, last + 1)]
    frame, track, group = zip(*rows, strict=True)
    return Tracks.of(frame, track, np.ones((len(rows), 4)), group=group)


def lanes_at(braid, x):
    return {strand.id: np.interp(x, strand.x, strand.y) for strand in braid.strands}


def test_strands_run_together_exactly_while_merged():
    braid = braid_of(crossing_truth(), 40)
    apart = {x: abs(lanes_at(braid, x)[1] - lanes_at(braid, x)[2]) for x in (10, 19, 23, 30)}
    assert apart == pytest.approx({10: 1, 19: 0.2, 23: 0.2, 30: 1})
    assert [(knot.start, knot.end, knot.count) for knot in braid.knots] == [(19, 23, 2)]


def test_a_group_lies_on_no_other_group_and_on_no_lone_strand():
    alone = [(track, 1, 9, 0) for track in range(1, 6)]
    braid = braid_of(
        tracks_of(*alone, (1, 10, 20, 7), (5, 10, 20, 7), (2, 10, 20, 8), (4, 10, 20, 8), (3, 10, 20, 0)), 20
    )
    places = [lanes_at(braid, 15)[3], *(knot.y for knot in braid.knots)]
    assert min(abs(one - other) for one, other in combinations(places, 2)) >= 0.5


def test_a_group_counts_its_members_at_one_time_and_ends_although_its_number_returns():
    braid = braid_of(
        tracks_of((1, 1, 10, 7), (2, 1, 4, 7), (3, 5, 10, 7), (1, 20, 22, 7), (3, 20, 22, 7)), 30
    )
    assert [(knot.start, knot.ids, knot.count) for knot in braid.knots] == [
        (1, [1, 2, 3], 2),
        (20, [1, 3], 2),
    ]


def test_tracks_that_follow_each_other_share_a_lane():
    assert braid_of(tracks_of(*((n, 100 * n, 100 * n + 40, 0) for n in range(1, 10))), 1000).lanes == 1


def test_interpolated_frames_are_marked_and_missing_ones_break_the_strand():
    states = [State.OBSERVED, State.INTERPOLATED, State.OBSERVED, State.OBSERVED]
    braid = braid_of(Tracks.of([1, 2, 3, 7], 1, np.ones((4, 4)), state=states), 7)
    assert braid.unseen == [(2, 3, 0)]
    assert [(strand.x[0], strand.x[-1]) for strand in braid.strands] == [(1, 4), (7, 8)]


def test_thinning_keeps_the_ends_of_every_stretch():
    paths = thinned_paths(tracks_of((1, 3, 50_001, 0), (1, 50_010, 50_010, 0), (2, 7, 40_003, 0)))
    ends = [(path["id"], path["frames"][0], path["frames"][-1]) for path in paths]
    assert ends == [(1, 3, 50_001), (1, 50_010, 50_010), (2, 7, 40_003)]
    assert sum(len(path["x"]) for path in paths) < 16_000


def test_no_tracks_give_empty_plots():
    assert (braid_of(Tracks.of(), 10).strands, thinned_paths(Tracks.of())) == ([], [])


def test_a_steady_rate_in_whole_milliseconds_needs_two_knots():
    assert clock_knots((np.arange(100_000) / 29.97).round(3), 29.97)["frames"] == [1, 100_001]


def test_the_middle_of_a_frame_by_the_knots_lies_inside_that_frame_at_any_variable_rate():
    times_s = 1.4 + np.cumsum(np.random.default_rng(0).choice([0.01, 0.04, 0.04, 0.04, 0.04, 0.05, 2], 3000))
    knots, frames = clock_knots(times_s, 25), np.arange(1, 3001)
    assert np.interp(times_s, knots["times"], knots["frames"]).round().tolist() == frames.tolist()
    middles_s = np.interp(frames + 0.5, knots["frames"], knots["times"])
    assert np.searchsorted(times_s, middles_s).tolist() == frames.tolist()
