"""Each end point of docs/measures.md against a worked case. Tracks have 10 frames a second."""

import numpy as np
import pytest
from pytest import approx

from tests.engine.analytics.figures import along, rectangle, staying, tables, through
from tracking.analytics.apparatus import Placement, placed
from tracking.core.errors import InputError
from tracking.core.layout import Layout
from tracking.core.tracks import State

MAZE = [rectangle(-15, -15, 15, 15, "middle"), rectangle(15, -15, 150, 15, "east")]


def animal(points, heading_deg=0.0, id=1, **columns):
    """A body of 40 by 16 px."""
    x, y = np.asarray(points, float).T
    body = {"body_x": x, "body_y": y, "heading_deg": heading_deg, "length_px": 40, "area_px": 160 * np.pi}
    return along(points, id, size=40, **body | columns)


def row_of(*tracks, **question):
    return tables(*tracks, **question)["tracks"].iloc[0]


def circle(name, x, y, radius, **rules):
    return {"name": name, "shape": "circle", "points": [(x, y), (x + radius, y)], **rules}


def test_every_walk_into_an_arm_is_an_entry_though_the_middle_is_narrower_than_the_animal():
    walk = np.vstack([staying((0, 0), 20), through(*[(0, 0), (100, 0)] * 3, (0, 0))])
    found = tables(along(walk, size=40), layout={"zones": [*MAZE, rectangle(-150, -15, -15, 15, "west")]})
    row = found["tracks"].iloc[0]
    assert (row["visits_to_east"], row["visits_to_middle"], row["visits_to_west"]) == (3, 4, 0)
    assert (row["latency_to_east_s"], row["distance_in_east_px"]) == approx((2.8, 3 * 170), rel=0.01)
    assert (row["share_in_east"], row["mean_visit_to_east_s"]) == approx((25.5 / 32, 8.5), rel=0.01)
    assert np.isnan(row["latency_to_west_s"])
    moves = found["transitions"].groupby(["origin", "destination"])["count"].sum()
    assert moves.to_dict() == {("east", "middle"): 3, ("middle", "east"): 3}


@pytest.mark.parametrize(("entry", "visits"), [("nose", 3), ("centre", 2), ("body", 1)])
def test_a_poke_of_the_head_is_an_entry_only_where_the_zone_asks_for_the_nose(entry, visits):
    walk = through((-40, 0), (5, 0), (-40, 0), (28, 0), (-40, 0), (80, 0), (-40, 0))
    assert row_of(animal(walk), layout={"zones": [MAZE[1] | {"entry": entry}]})["visits_to_east"] == visits


def test_circles_of_one_name_are_one_zone_and_each_bin_has_its_share():
    zones = [circle("dishes", 51, 0, 20), circle("dishes", 151, 0, 10)]
    found = tables(along(through((0, 0), (200, 0))), layout={"zones": zones}, bin_s=5)
    assert found["track_bins"]["time_in_dishes_s"].tolist()[:2] == approx([2, 1])
    assert found["tracks"]["visits_to_dishes"].tolist() == [2]


def test_an_animal_that_hides_spends_that_time_where_it_went_in():
    walk = np.vstack([through((0, 0), (40, 0)), staying((40, 0), 50), through((40, 0), (0, 0))])
    state = np.repeat([State.OBSERVED, State.HIDDEN, State.OBSERVED], [21, 50, 21])
    row = row_of(along(walk, state=state), layout={"zones": [rectangle(31, -9, 60, 9, "shelter")]})
    assert (row["time_in_shelter_s"], row["visits_to_shelter"]) == approx((6, 1))


def test_a_camera_that_shakes_adds_no_distance():
    shake = 30 * np.sin(np.arange(100) / 4)
    shaken = along(staying((50, 50), 100) + np.c_[shake, 0 * shake], camera_x=shake, camera_y=0)
    assert row_of(shaken)["distance_px"] == 0


def test_neither_a_swinging_tail_nor_a_slow_wobble_is_distance():
    sway = np.c_[np.zeros(200), np.sin(np.arange(200) / 5)]
    walk = through((0, 0), (398, 0))
    assert row_of(animal(walk + 15 * sway, body_x=walk[:, 0], body_y=0))["distance_px"] == approx(398, abs=1)
    assert row_of(animal(3 * sway))["distance_px"] < 15  # It goes to and fro for 76 px.


def test_each_arena_has_its_own_clock_from_the_release():
    walls = [rectangle(-10, top, 300, top + 100, name) for top, name in ((0, "one"), (200, "two"))]
    layout = {"walls": walls, "zones": [rectangle(99, 0, 300, 300, "far")], "trial": {"length_s": 8}}
    early, late = along(through((0, 30), (280, 30))), along(through((0, 260), (280, 260)), id=2, first=41)
    found = tables(early, late, layout=layout, bin_s=4)
    columns = ["arena_name", "trial_start_s", "duration_s", "latency_to_far_s", "time_in_far_s"]
    assert found["tracks"][columns].to_numpy().tolist() == [["one", 0, 8, 5, 3], ["two", 4, 8, 5, 3]]
    assert found["track_bins"]["distance_px"].tolist() == approx([80] * 4)
    assert found["tracks"]["distance_to_wall_px"].tolist() == approx([28.6, 37.0], abs=0.1)


def test_immobility_and_freezing_come_in_bouts_of_a_least_length():
    change = np.repeat([0.3, 0.0, 0.3, 0.05, 0.3, 0.0, 0.3], [10, 20, 10, 30, 10, 5, 16])
    found = tables(animal(staying((0, 0), 101), mask_change=change))
    row = found["tracks"].iloc[0]
    assert (row["freezing_s"], row["freezing_bouts"], row["freezing_share"]) == (2, 1, 0.2)
    assert (row["immobile_s"], row["immobile_bouts"]) == (5, 2)
    assert found["bouts"].query("behaviour == 'immobile'")["time_s"].tolist() == [1, 4]


def test_turning_and_rotations_follow_the_heading():
    heading = np.r_[np.arange(0, 800, 10), np.arange(800, 390, -10)]
    row = row_of(animal(staying((0, 0), len(heading)), heading % 360))
    assert (row["rotations_clockwise"], row["rotations_anticlockwise"]) == (2, 1)
    assert row["turning_deg"] == approx(1200, abs=20)


def test_exploring_is_near_and_facing_and_gives_the_discrimination_index():
    objects = [circle("new", 35, 0, 10, novel=True), circle("old", -35, 0, 10)]
    heading = np.repeat([0, 90, 180, 90], [30, 10, 10, 11])
    row = row_of(animal(staying((0, 0), 61), heading), layout={"objects": objects})
    times = [row[f"time_{what}_s"] for what in ("exploring_new", "near_new", "facing_old", "exploring_old")]
    assert times == [3, 3, 1, 1]
    assert (row["discrimination_index"], row["latency_to_old_s"], row["explorations_of_new"]) == (0.5, 4, 1)


def test_one_animal_approaches_and_touches_and_another_follows():
    comer = animal(np.vstack([through((0, 0), (160, 0), step=4), staying((160, 0), 20)]))
    rows = tables(comer, animal(staying((200, 0), 61), 180, id=2))["tracks"]
    assert rows[["approaches", "contacts"]].to_numpy().tolist() == [[1, 1], [0, 1]]
    assert rows["contact_s"].tolist() == approx([2, 2], abs=0.15)
    assert rows["polarisation"].tolist() == approx([0, 0], abs=1e-6)
    walk = through((0, 0), (200, 0), step=4)
    rows = tables(animal(walk), animal(walk + np.array([80, 0]), id=2))["tracks"]
    assert rows[["following_s", "polarisation", "contacts"]].to_numpy().tolist() == [[5, 1, 0], [0, 1, 0]]


def apparatus(name, points, **sizes):
    return placed(Layout(), Placement(apparatus=name, points=points, sizes=sizes)).model_dump()


SQUARE = [(0, 0), (400, 0), (400, 400), (0, 400)]


def test_an_open_field_has_its_centre_its_wall_and_its_metres():
    row = row_of(along(through((21, 200), (381, 200))), layout=apparatus("open_field", SQUARE))
    assert (row["distance_m"], row["time_in_centre_s"], row["time_in_periphery_s"]) == approx((0.36, 10, 8))
    assert row["distance_to_wall_m"] == approx(0.11, abs=0.001)


def test_a_plus_maze_joins_its_open_arms():
    layout = apparatus("plus_maze", [(325, 0), (0, 325), (-325, 0), (0, -325)])
    row = row_of(along(through((0, 0), (200, 0), (-200, 0), (0, 0), (0, 100))), layout=layout)
    assert (row["visits_to_open arms"], row["visits_to_closed arms"], row["visits_to_centre"]) == (2, 1, 3)
    assert row["distance_in_open arms_m"] == approx(0.7, rel=0.01)


def test_a_y_maze_gives_the_alternation():
    ends = dict(zip("ABC", [(0, -300), (260, 150), (-260, 150)], strict=True))
    walk = through((0, 0), *(point for arm in "ABCACB" for point in (0.8 * np.array(ends[arm]), (0, 0))))
    row = row_of(along(walk), layout=apparatus("y_maze", list(ends.values())))
    assert (row["arm_entries"], row["alternations"], row["alternation_share"]) == (6, 3, 0.75)


def test_three_chambers_give_the_preference():
    layout = apparatus("three_chambers", [(0, 0), (600, 0), (600, 400), (0, 400)])
    assert row_of(along(through((51, 200), (451, 200))), layout=layout)["preference_index"] == approx(0.5)


def test_objects_and_wells_lie_where_they_were_clicked():
    new, old = apparatus("novel_object", [*SQUARE, (100, 120), (300, 280)])["objects"]
    assert (new["points"], new["novel"], old["points"][0]) == (((100, 120), (125, 120)), True, (300, 280))
    wells = apparatus("well_plate", [(90, 90), (1080, 90), (1080, 720), (90, 720)], wells=96)["walls"]
    assert (len(wells), wells[13]["name"], wells[13]["points"]) == (96, "B2", ((180, 180), (212, 180)))


def test_corners_that_were_clicked_across_are_refused():
    with pytest.raises(InputError, match="not in the same order"):
        apparatus("open_field", [SQUARE[at] for at in (0, 2, 1, 3)])
