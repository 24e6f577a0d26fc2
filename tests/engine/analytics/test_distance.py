import numpy as np
import pytest
from pytest import approx

from tests.engine.analytics.figures import along, staying, tables, through
from tracking.core.boxes import centres
from tracking.core.timeline import Timeline
from tracking.core.tracks import State
from tracking.simulation import arena

# Each takes the way along a path, in pixels, to a point on it.
PATHS = {
    "straight": lambda way: np.column_stack([0.6 * way, 0.8 * way]),
    "wide circle": lambda way: 150 * np.column_stack([np.cos(way / 150), np.sin(way / 150)]),
    "tight circle": lambda way: 25 * np.column_stack([np.cos(way / 25), np.sin(way / 25)]),
    "slalom": lambda way: np.column_stack([0.7 * way, 20 * np.sin(way / 30)]),
    "in fits and starts": lambda way: np.column_stack([way // 160 * 80 + np.minimum(way % 160, 80), 0 * way]),
    "bouncing": lambda way: np.abs(np.column_stack([0.8 * way % 600 - 300, 0.6 * way % 400 - 200])),
}


def polyline_length(points):
    return np.hypot(*np.diff(points, axis=0).T).sum()


def distance(track, fps=25, **more):
    return tables(track, fps=fps, **more)["tracks"]["distance_px"].item()


@pytest.mark.parametrize("size", [4, 30, 300])
@pytest.mark.parametrize(("fps", "seconds"), [(1, 60), (7, 10), (25, 600), (240, 30)])
def test_a_still_object_travels_under_a_hundredth_of_its_raw_path(fps, seconds, size):
    track = along(staying((400, 400), fps * seconds), size=size, noise=1)
    assert distance(track, fps) < 0.01 * polyline_length(centres(track.box))


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize("size", [6, 200])
@pytest.mark.parametrize(("fps", "speed"), [(1, 15), (7, 4), (7, 60), (25, 50), (120, 4), (120, 300)])
def test_a_path_with_jitter_is_measured_within_two_per_cent(path, size, fps, speed):
    way = np.arange(0, 1500, speed / fps)
    true_length = polyline_length(PATHS[path](np.linspace(0, way[-1], 100_000)))
    assert distance(along(PATHS[path](way), size=size, noise=1), fps) == approx(true_length, rel=0.02)


def test_corners_that_fall_between_frames_are_not_cut():
    way = np.arange(0, 4000, 23)
    zigzag = np.column_stack([way, np.abs(way % 300 - 150)]) / np.sqrt(2)
    assert polyline_length(zigzag) < 0.975 * way[-1]
    assert distance(along(zigzag, noise=1)) == approx(way[-1], rel=0.01)


def test_rests_between_moves_add_nothing_and_are_timed():
    legs = [staying((0, 0), 500), through((0, 0), (200, 0)), staying((200, 0), 1000)]
    legs += [through((200, 0), (200, 100)), staying((200, 100), 500)]
    row = tables(along(np.vstack(legs), noise=1), fps=25)["tracks"].iloc[0]
    assert row["distance_px"] == approx(300, rel=0.02)
    assert row["rest_s"] == approx(80, rel=0.02)
    assert row["top_speed_px_per_s"] == approx(50, rel=0.1)


def test_long_leaps_in_any_direction_are_not_taken_for_jitter():
    points = np.random.default_rng(0).uniform(0, 500, (200, 2))
    assert distance(along(points), fps=1) == approx(polyline_length(points), rel=0.005)


def test_a_box_that_flickers_for_one_frame_stays_put():
    points = staying((100, 100), 500)
    points[10::25] += (12, 0)
    assert distance(along(points, noise=0.3)) == 0


def test_interpolated_rows_do_not_hide_the_jitter_of_the_others():
    points = staying((100, 100), 3000)
    points[:1000] += np.random.default_rng(0).normal(0, 1.5, (1000, 2))
    state = np.where(np.arange(3000) < 1000, State.OBSERVED, State.INTERPOLATED)
    row = tables(along(points, size=4, state=state))["tracks"].iloc[0]
    assert row["distance_px"] < 0.01 * polyline_length(points)
    assert row["unobserved_share"] == approx(2 / 3, abs=1e-5)


def test_uneven_frame_times_and_missing_rows_leave_the_speed_true():
    times_s = np.append(0, np.cumsum(np.random.default_rng(0).uniform(0.02, 0.08, 599)))
    track = along(np.outer(times_s, (30, 40)), noise=1)
    track = track.select((track.frame < 200) | (track.frame > 300))
    row = tables(track, timeline=Timeline(times_s, 20))["tracks"].iloc[0]
    assert row["duration_s"] == approx(times_s[-1])
    assert row["mean_speed_px_per_s"] == approx(50, rel=0.005)


@pytest.mark.parametrize("fps", [10, 25, 60])
def test_simulated_animals_travel_their_true_distance(fps):
    truth = arena(3, count=3, seconds=40, fps=fps).truth
    paths = {id: centres(truth.box[rows]) for id, rows in truth.rows_by_id().items()}
    found = tables(*(along(points, id, noise=1) for id, points in paths.items()), fps=fps)["tracks"]
    assert list(found["distance_px"]) == approx(list(map(polyline_length, paths.values())), rel=0.02)


def test_metres_come_only_with_a_calibration():
    track = along(through((0, 0), (300, 400)))
    assert not [name for name in tables(track)["tracks"] if name.endswith(("_m", "_m_per_s"))]
    scale = {"kind": "length", "points": [(0, 0), (100, 0)], "length_m": 2}
    row = tables(track, layout={"calibration": scale})["tracks"].iloc[0]
    assert (row["distance_px"], row["distance_m"], row["mean_speed_m_per_s"]) == approx((500, 10, 0.4))


def test_a_single_row_has_no_speed():
    row = tables(along([(5, 5)]))["tracks"].iloc[0]
    assert (row["duration_s"], row["distance_px"]) == (0, 0)
    assert np.isnan(row["mean_speed_px_per_s"])
