import json
from dataclasses import replace
from datetime import datetime

import cv2
import numpy as np
import pytest
from pytest import approx

from tests.engine.analytics.figures import along, line, rectangle, tables, through
from tracking import measure
from tracking.analytics.question import EVENTS
from tracking.analytics.study import Question, study
from tracking.analytics.traffic.count import Count
from tracking.core.amendments import Amendments
from tracking.core.errors import InputError
from tracking.core.layout import Layout
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks
from tracking.core.verdict import Verdict
from tracking.pipeline.run import Run
from tracking.settings import Settings

TEN_PX_A_METRE = {"kind": "length", "points": [(0, 0), (100, 0)], "length_m": 10}
ENDS = {"N": (0, -150), "E": (150, 0), "S": (0, 150), "W": (-150, 0), "middle": (0, 0)}
ARMS = [
    line(-50, -100, 50, -100, "N") | {"arm": True},
    line(100, 50, 100, -50, "E") | {"arm": True},
    line(-50, 100, 50, 100, "S") | {"arm": True},
    line(-100, 50, -100, -50, "W") | {"arm": True},
]
GATE = {"lines": [line(50, 50, 50, -50, "gate")]}


def driving(*ways):
    return [
        along(through(ENDS[origin], (0, 5), ENDS[to], step=10), id, first=20 * id)
        for id, (origin, to) in enumerate(ways, 1)
    ]


def passing(*seconds):
    """At a frame a second, each is first past the gate at its moment."""
    return [along([(15, 0), (45, 0), (75, 0)], id, first=at - 1) for id, at in enumerate(seconds, 1)]


def totals(movements):
    sums = movements.groupby(["origin", "destination"])["count"].sum()
    return sums[sums > 0].to_dict()


def test_movements_balance_with_those_seen_on_one_arm():
    ways = ["NS", "NS", "NE", "WE", "SS", ("E", "middle"), ("middle", "W")]
    found = tables(*driving(*ways), layout={"lines": ARMS})
    assert totals(found["movements"]) == {("N", "S"): 2, ("N", "E"): 1, ("W", "E"): 1, ("S", "S"): 1}
    assert found["unmatched"][["id", "origin", "destination"]].to_numpy().tolist() == [
        [6, "E", ""],
        [7, "", "W"],
    ]
    arms = [["N", 3, 0, 0, 0], ["E", 1, 2, 1, 0], ["S", 1, 3, 0, 0], ["W", 1, 1, 0, 1]]
    assert found["arms"].to_numpy().tolist() == arms


def test_amendments_remove_add_and_reclass():
    amendments = Amendments(
        removed=[{"line": "N", "track": 1, "frame": 30}, {"line": "S", "track": 1, "frame": 46}],
        added=[{"line": "E", "direction": "backward", "frame": 9, "destination": "W", "class_name": "PSV"}],
        classes={2: "car"},
    )
    layout, classes = {"lines": ARMS, "scheme": "uk"}, {1: "car", 2: "truck"}
    found = tables(*driving("NS", "NE"), layout=layout, classes=classes, amendments=amendments)
    rows = found["movements"].query("count > 0")[["origin", "destination", "class", "pcu"]]
    assert rows.to_numpy().tolist() == [["E", "W", "PSV", 2], ["N", "E", "car", 1]]
    assert found["unmatched"].empty


def test_an_amendment_that_fits_nothing_is_reported():
    amendments = Amendments(removed=[{"line": "gone", "track": 1, "frame": 3}])
    question = Question(Timeline.steady(9, 1), Layout(**GATE), amendments=amendments)
    found = study(Tracks.joined(passing(3)), question, ["crossings"])
    assert (len(found.tables["crossings"]), found.warnings[0][:18]) == (1, "1 of the crossings")


def test_the_peak_hour_is_four_whole_quarters():
    per_quarter = [9, 1, 2, 4, 3, 1, 1]  # The first lacks five minutes.
    seconds = [900 * at + 10 * n + 10 for at, count in enumerate(per_quarter) for n in range(count)]
    question = {"timeline": Timeline.steady(6000, 1), "clock": datetime(2026, 5, 4, 7, 5)}
    (peak,) = tables(*passing(*seconds), layout=GATE, bin_s=60, **question)["peak_hours"].to_dict("records")
    assert (str(peak["clock"]), peak["count"], peak["peak_hour_factor"]) == ("2026-05-04 07:15:00", 10, 0.625)


@pytest.mark.parametrize("degrees", [0, 30, 45, 100])
def test_a_scheme_classes_by_the_detector_and_the_length_at_any_bearing(degrees):
    vehicles = [("car", 4.3, "car"), ("car", 5.8, "LGV"), ("truck", 8, "OGV1"), ("truck", 16, "OGV2")]
    vehicles += [("bus", 11, "PSV"), (None, 4.3, "car"), (None, 1.5, "unclassed")]
    way = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    tracks = [
        along(
            through((0, 0), 400 * way, step=10), id, size=10 * m * abs(way) + min(20, 4 * m) * abs(way[::-1])
        )
        for id, (_, m, _) in enumerate(vehicles)
    ]
    classes = {id: name for id, (name, _, _) in enumerate(vehicles) if name}
    rows = tables(*tracks, layout={"scheme": "uk", "calibration": TEN_PX_A_METRE}, classes=classes)["tracks"]
    assert rows["class"].tolist() == [name for _, _, name in vehicles]
    assert rows["length_m"].tolist() == approx([m for _, m, _ in vehicles], abs=0.15)


def test_a_vehicle_that_is_seen_end_on_has_no_length_and_takes_the_middle_class():
    ground = {
        "kind": "ground",
        "points": [(0, 0), (99, 0), (99, 400), (0, 400)],
        "ground_m": [(0, 0), (9, 0), (9, 80), (0, 80)],
    }
    swerving = along(through((20, 20), (20, 200), (50, 200), (50, 380)))
    row = tables(swerving, layout={"scheme": "uk", "calibration": ground}, classes={1: "truck"})[
        "tracks"
    ].iloc[0]
    assert (np.isnan(row["length_m"]), row["class"]) == (True, "OGV1")
    amendments = Amendments(classes={1: "bus"})
    assert tables(swerving, layout={"scheme": "uk"}, amendments=amendments)["tracks"]["class"][0] == "PSV"


def test_speeds_between_two_lines_and_headways():
    layout = {
        "lines": [line(55, 50, 55, -50, "a"), line(255, 50, 255, -50, "b")],
        "calibration": TEN_PX_A_METRE,
    }
    cars = [
        along(through((0, 0), (300, 0), step=px), id, first=50 * id)
        for id, px in enumerate((10, 10, 15, 20), 1)
    ]
    found = tables(*cars, layout=layout)
    (speeds,) = found["speeds"].to_dict("records")
    assert (speeds["count"], speeds["mean_km_per_h"], speeds["p85_km_per_h"]) == approx((4, 49.5, 63.9))
    assert found["speed_histogram"][["from_km_per_h", "count"]].to_numpy().tolist() == [
        [35, 2],
        [50, 1],
        [70, 1],
    ]
    assert found["headways"].iloc[0][["line", "count", "mean_s"]].tolist() == ["a", 3, approx(14.725 / 3)]
    assert tables(*cars, layout=layout | {"speed_unit": "mph"})["speeds"]["mean_mph"][0] == approx(
        30.76, abs=0.01
    )


@pytest.mark.parametrize(
    ("day", "hours"), [(datetime(2026, 3, 29), [0, 2, 3]), (datetime(2026, 10, 25), [0, 1, 1])]
)
def test_bins_follow_a_change_of_summer_time(day, hours):
    layout, timeline = GATE | {"time_zone": "Europe/London"}, Timeline.steady(3 * 3600, 1)
    counts = tables(*passing(10, 3700, 3800, 7300), layout=layout, timeline=timeline, clock=day, bin_s=3600)[
        "counts"
    ]
    assert (counts["clock"].dt.hour.tolist(), counts["total"].tolist()) == (hours, [1, 2, 1])


def test_missing_time_is_not_shown_as_no_traffic():
    timeline = Timeline(np.r_[0:90, 180:240].astype(float), 1)
    counts = tables(*passing(10, 100), layout=GATE, timeline=timeline, bin_s=60)["counts"]
    assert counts["total"].fillna(-1).tolist() == [1, 0, -1, 1]
    assert counts["partial"].tolist() == [False, True, True, False]


def count_of(minute, minutes, *seconds):
    question = Question(
        Timeline.steady(60 * minutes, 1), Layout(**GATE), clock=datetime(2026, 5, 4, 7, minute)
    )
    found = study(Tracks.joined(passing(*seconds)), question, [EVENTS])
    return Count(found.tables[EVENTS], found.bins, question.layout)


def test_consecutive_videos_add_up_to_whole_bins_and_shared_seconds_count_once():
    parts = {"b": count_of(9, 21, 30, 100, 400), "a": count_of(0, 10, 20, 570), "c": count_of(45, 15, 9)}
    counts = Count.of_consecutive(parts).in_bins_of(900).counts
    assert counts["total"].fillna(-1).tolist() == [3, 1, -1, 1]
    assert counts["partial"].tolist() == [False, False, True, False]
    with pytest.raises(InputError, match="all of again was filmed during another"):
        Count.of_consecutive({"a": parts["a"], "again": parts["a"]})


def test_an_id_that_is_given_out_again_is_not_bridged():
    cars = [along(through((10, 100), (310, 100), step=3), first=150 * n + 1) for n in range(3)]
    found = tables(*cars, layout={"lines": [line(200, 240, 200, 0)]})
    assert found["crossings"]["direction"].tolist() == ["forward"] * 3


def test_a_journey_begins_at_its_last_departure():
    walk = along(through((61, 0), (141, 0), (61, 0), (261, 0)))
    layout = {"lines": [line(100, 50, 100, -50, "a"), line(220, 50, 220, -50, "b")]}
    assert tables(walk, layout=layout)["journeys"][["origin", "travel_s"]].to_numpy().tolist() == [["a", 6]]


def test_the_edge_of_the_picture_neither_slows_a_box_nor_takes_it_out_of_a_zone():
    left = np.arange(-150, 310, 6)
    cut = np.clip([left, left + 160], 0, 320)
    bus = Tracks.of(
        1 + np.arange(len(left)), 1, np.c_[cut[0], 0 * left + 200, cut[1] - cut[0], 0 * left + 40]
    )
    layout = {"picture_size": (320, 240), "anchor": "feet", "zones": [rectangle(0, 180, 320, 240)]}
    row = tables(bus, layout=layout)["tracks"].iloc[0]
    assert (row["mean_speed_px_per_s"], row["share_in_zone"]) == approx((60, 1), rel=0.02)


def test_jitter_far_away_is_no_speed():
    points, ground = [(40, 235), (280, 235), (172, 40), (148, 40)], [(0, 0), (8, 0), (8, 100), (0, 100)]
    to_picture = cv2.getPerspectiveTransform(np.float32(ground), np.float32(points))
    way = cv2.perspectiveTransform(through((4, 0), (4, 99), step=0.5)[None], to_picture)[0]
    layout = {"calibration": {"kind": "ground", "points": points, "ground_m": ground}}
    assert (
        tables(along(way, noise=0.5), fps=25, layout=layout)["tracks"]["top_speed_m_per_s"][0] < 12.5 * 1.15
    )


@pytest.mark.parametrize(
    ("source", "totals"), [("", [1, None, None, 0, 0, 1]), ("alone.csv", [1, 0, None, None, 0, 1])]
)
def test_saved_tracks_keep_their_missing_time(tmp_path, source, totals):
    """Its run.json says where the pause is. Without that it lies midway between the rows."""
    timeline = Timeline(np.r_[0:60, 180:360].astype(float), 1)
    scene = replace(Scene.blank(100, 100, 240, 1), timeline=timeline)
    result = Result(Tracks.joined(passing(10, 230)))
    Run("a.mp4", Settings(), scene, result, Verdict("good"), {}, None).save(tmp_path / "out")
    (tmp_path / "alone.csv").write_bytes((tmp_path / "out/tracks.csv").read_bytes())
    (tmp_path / "layout.json").write_text(json.dumps(GATE))
    with pytest.warns(UserWarning, match="The footage lacks 120 s"):
        rows = measure(
            tmp_path / (source or "out"), layout=tmp_path / "layout.json", table="counts", bin_s=60
        )
    assert [row["total"] for row in rows] == totals
