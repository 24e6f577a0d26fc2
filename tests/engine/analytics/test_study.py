import numpy as np
import pandas as pd
from pytest import approx
from scipy.spatial.distance import cdist

from tests.engine.analytics.figures import along, line, rectangle, staying, tables, through
from tracking.analytics import neighbours, paths
from tracking.analytics.study import TABLES, Question, study
from tracking.core.boxes import centres
from tracking.core.layout import Layout
from tracking.core.timeline import Timeline
from tracking.core.tracks import State
from tracking.simulation import crowd

LAYOUT = {
    "lines": [line(200, 0, 200, 900)],
    "zones": [rectangle(100, 0, 300, 900)],
    "picture_size": (900, 500),
}


def test_a_step_across_the_edge_of_a_bin_is_shared_between_both():
    rows = tables(along(through((0, 0), (100, 0), step=10)), fps=1, bin_s=2.5)["track_bins"]
    assert list(rows["distance_px"]) == approx([25, 25, 25, 25, 0])
    assert list(rows["duration_s"]) == approx([2.5, 2.5, 2.5, 2.5, 0])


def test_bins_cover_only_the_frames_that_were_tracked():
    track = along(staying((0, 0), 200), first=251)
    rows = tables(track, timeline=Timeline.steady(1000, 10), frames=(251, 450), bin_s=10)["occupancy"]
    assert rows[["bin_start_s", "partial", "objects"]].values.tolist() == [
        [20, True, 1],
        [30, False, 1],
        [40, True, 1],
    ]


def test_the_nearest_neighbour_is_that_of_brute_force():
    truth = crowd(1, at_once=15, seconds=2).truth
    expected = []
    for frame in np.unique(truth.frame):
        points = centres(truth.between(frame, frame).box)
        expected += list(np.sort(cdist(points, points))[:, 1])
    assert neighbours.nearest_neighbours(truth, Layout()) == approx(expected, rel=1e-5)


def test_nobody_is_a_neighbour_across_arenas():
    places = {1: (0, 1), 2: (30, 1), 3: (35, 2)}
    found = tables(*(along(staying((x, 0), 9), id, arena=arena) for id, (x, arena) in places.items()))
    assert list(found["tracks"]["nearest_neighbour_px"]) == approx([30, 30, np.nan], nan_ok=True)


def test_merges_name_each_pair_and_outlast_a_third_that_joins():
    pair = np.repeat([0, 1, 2, 3, 0, 4, 0], 10)
    third = np.where(pair == 2, 2, 0)
    found = tables(
        *(
            along(staying((0, 0), 70), id, group=group, state=np.where(group, State.MERGED, State.OBSERVED))
            for id, group in ((1, pair), (2, third), (3, pair))
        )
    )
    spells = found["merges"][["id", "other_id", "first_frame", "last_frame"]].values.tolist()
    assert spells == [[1, 3, 11, 40], [1, 2, 21, 30], [2, 3, 21, 30], [1, 3, 51, 60]]
    assert found["pairs"].values.tolist() == [[1, 2, 1, 1], [1, 3, 4, 2], [2, 3, 1, 1]]
    assert list(found["tracks"]["merged_s"]) == approx([4, 1, 4])


def test_batches_do_not_change_any_table(monkeypatch):
    truth = crowd(2, at_once=8, seconds=20).truth
    whole = tables(truth, layout=LAYOUT)
    monkeypatch.setattr(paths, "BATCH_ROWS", 300)
    monkeypatch.setattr(neighbours, "BATCH_ROWS", 300)
    for name, table in tables(truth, layout=LAYOUT).items():
        pd.testing.assert_frame_equal(table, whole[name], atol=1e-4)
    assert len(whole["crossings"]) > 3


def test_no_tracks_give_every_table_and_counts_of_zero():
    found = tables(layout=LAYOUT, timeline=Timeline.steady(100, 10), bin_s=5)
    assert list(found) == list(TABLES)
    assert (len(found["tracks"]), list(found["counts"]["total"])) == (0, [0, 0])


def test_the_heat_map_holds_the_seconds_spent_in_each_place():
    question = Question(Timeline.steady(51, 10), Layout(picture_size=(960, 480)))
    heat_s = study(along(staying((205, 105), 51)), question).heat_s
    assert heat_s.shape == (48, 96)
    assert heat_s[10, 20] == approx(5) == heat_s.sum()


def test_rows_above_the_horizon_are_reported():
    road = {
        "points": [(0, 100), (100, 100), (70, 50), (30, 50)],
        "ground_m": [(0, 0), (4, 0), (4, 9), (0, 9)],
    }
    layout = Layout(calibration={"kind": "ground", **road})
    found = study(along(through((0, 0), (20, 0))), Question(Timeline.steady(11, 10), layout))
    assert "horizon" in found.warnings[0]
