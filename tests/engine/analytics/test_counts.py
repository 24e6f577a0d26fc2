from datetime import datetime

import numpy as np
import pytest
from pytest import approx

from tests.engine.analytics.figures import along, line, rectangle, staying, tables, through
from tracking.core.amendments import Amendments
from tracking.core.errors import InputError
from tracking.simulation import traffic

UPWARDS = line(100, 200, 100, 0)
"""Someone who walks up the picture has its right side on their right."""


def directions(points, shape=UPWARDS, anchor="centre", **more):
    crossings = tables(along(points, **more), layout={"lines": [shape], "anchor": anchor})["crossings"]
    return list(crossings["direction"])


def test_forward_is_from_the_left_to_the_right_of_someone_walking_along_the_line():
    eastwards = through((0, 50), (200, 50))
    assert directions(eastwards) == ["forward"]
    assert directions(eastwards, line(100, 0, 100, 200)) == ["backward"]


def test_going_there_and_back_counts_each_way():
    assert directions(through((0, 50), (150, 50), (0, 60))) == ["forward", "backward"]


def test_passing_beyond_the_end_of_the_line_is_no_crossing():
    assert directions(through((0, 204), (200, 204))) == []


def test_a_leap_over_the_line_between_two_frames_counts():
    assert directions([(0, 50), (190, 50)]) == ["forward"]


def test_an_object_that_hovers_on_the_line_counts_once():
    hovering = staying((100, 50), 400) + np.outer(np.sin(np.arange(400) / 4), (6, 0))
    points = np.vstack([through((0, 50), (100, 50)), hovering, through((100, 50), (200, 50))])
    assert directions(points, noise=1) == ["forward"]


@pytest.mark.parametrize("seed", range(1, 9))
def test_an_object_parked_on_the_line_never_counts(seed):
    assert directions(staying((100, 50), 300), id=seed, noise=1) == []


def test_a_track_that_ends_just_past_the_line_counts():
    assert directions(through((0, 50), (103, 50))) == ["forward"]


def test_feet_can_cross_a_line_that_the_centre_misses():
    points, low_line = through((0, 50), (200, 50)), line(100, 110, 100, 80)
    assert directions(points, low_line, size=(20, 80)) == []
    assert directions(points, low_line, "feet", size=(20, 80)) == ["forward"]


def test_each_crossing_names_the_first_frame_past_the_line_and_the_speed():
    row = tables(along(through((1, 50), (201, 50)), first=11), layout={"lines": [UPWARDS]})["crossings"].iloc[
        0
    ]
    assert (row["frame"], row["time_s"], row["speed_px_per_s"]) == approx((61, 6.0, 20))


def test_simulated_traffic_is_counted_exactly_through_its_red_lights():
    world = traffic(1, seconds=120)
    paths = [world.truth.select(rows) for rows in world.truth.rows_by_id().values()]
    ends = np.array([path.box[[0, -1], 0] + path.box[[0, -1], 2] / 2 for path in paths]) > 300
    noisy = [along(p.box[:, :2] + p.box[:, 2:] / 2, p.id[0], p.box[0, 2:], p.frame[0], 1) for p in paths]
    counts = tables(*noisy, fps=25, layout={"lines": [line(300, 360, 300, 0)]})["counts"]
    assert counts["forward"].sum() == (ends[:, 1] > ends[:, 0]).sum() > 10
    assert counts["backward"].sum() == (ends[:, 1] < ends[:, 0]).sum() > 10


def test_classes_follow_size_unless_corrected():
    vehicles = [
        along(through((0, 50), (200, 50)), id, size) for id, size in ((1, 10), (2, 50), (3, 50), (4, 90))
    ]
    classes = [{"name": "bus", "from_px": 80}, {"name": "car", "from_px": 30}]
    layout = {"lines": [UPWARDS], "size_classes": classes}
    counts = tables(*vehicles, layout=layout, amendments=Amendments(classes={3: "bus"}), bin_s=60)["counts"]
    assert dict(zip(counts["class"], counts["total"], strict=True)) == {"unclassed": 1, "car": 1, "bus": 2}


def test_bins_align_to_the_clock_and_the_cut_ones_are_marked():
    crossers = [
        along(through((0, 50), (200, 50), step=20), id, first=at) for id, at in ((1, 10), (2, 500), (3, 900))
    ]
    parked = along(staying((0, 0), 1800), 9)
    start = datetime(2026, 5, 4, 23, 52, 30)
    counts = tables(*crossers, parked, fps=1, layout={"lines": [UPWARDS]}, clock=start, bin_s=900)["counts"]
    assert [f"{clock:%d %H:%M}" for clock in counts["clock"]] == ["04 23:45", "05 00:00", "05 00:15"]
    assert list(counts["partial"]) == [True, False, True]
    assert list(counts["total"]) == [1, 2, 0]


def test_a_video_of_whole_bins_has_no_partial_one():
    assert list(tables(along(staying((0, 0), 1200)), bin_s=60)["occupancy"]["partial"]) == [False, False]


@pytest.mark.parametrize("bin_s", [0, -1, 1e-9, float("nan")])
def test_impossible_bins_are_refused(bin_s):
    with pytest.raises(InputError, match=r"[Bb]in"):
        tables(along(staying((0, 0), 100)), bin_s=bin_s)


def test_journeys_go_from_the_first_line_crossed_to_the_last():
    arms = [line(50, 0, 50, 200, "west"), line(250, 0, 250, 200, "east"), line(50, 250, 250, 250, "south")]
    straight, turning = through((0, 100), (300, 100)), through((0, 100), (150, 100), (150, 300))
    tracks = along(straight, 1), along(straight, 2), along(turning, 3), along(straight[:60], 4)
    routes = tables(*tracks, layout={"lines": arms}, bin_s=60)["origin_destination"]
    assert routes[["origin", "destination", "count"]].values.tolist() == [
        ["west", "east", 2],
        ["west", "south", 1],
    ]
    assert routes["mean_travel_s"][0] == approx(10, abs=0.11)


def test_two_lines_crossed_in_one_step_keep_their_order():
    lines = [line(60, 0, 60, 200, "second"), line(50, 0, 50, 200, "first")]
    journey = tables(along([(0, 50), (200, 50)]), layout={"lines": lines})["journeys"].iloc[0]
    assert (journey["origin"], journey["destination"]) == ("first", "second")


def test_time_in_a_zone_and_visits_to_it():
    track = along(through((0, 50), (300, 50), (0, 50)), noise=1)
    found = tables(track, layout={"zones": [rectangle(100, 0, 200, 100)]})
    assert found["tracks"]["visits_to_zone"].item() == 2
    assert found["tracks"]["time_in_zone_s"].item() == approx(10, abs=0.25)
    assert list(found["visits"]["time_s"]) == approx([5, 20], abs=0.15)


def test_hovering_on_the_edge_of_a_zone_is_one_visit():
    points = np.vstack([through((0, 50), (100, 50)), staying((100, 50), 500), through((100, 50), (0, 50))])
    found = tables(along(points, noise=1), layout={"zones": [rectangle(100, 0, 200, 100)]})
    assert found["tracks"]["visits_to_zone"].item() == 1


def test_the_hollow_of_a_bent_zone_is_outside_it():
    cup = [(0, 0), (50, 0), (50, 100), (150, 100), (150, 0), (200, 0), (200, 150), (0, 150)]
    row = tables(along(through((-51, 50), (251, 50))), layout={"zones": [{"name": "cup", "points": cup}]})[
        "tracks"
    ]
    assert (row["visits_to_cup"].item(), row["time_in_cup_s"].item()) == approx((2, 5))
