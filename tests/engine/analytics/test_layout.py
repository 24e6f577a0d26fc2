import io

import numpy as np
import pytest
from pytest import approx

from tests.engine.analytics.figures import line, rectangle
from tracking.core.calibration import GroundPoints
from tracking.core.errors import InputError
from tracking.core.layout import checked_layout
from tracking.formats.layout_file import layout_text, read_layout
from tracking.formats.tsai import read_tsai

# Ten metres above the origin and tilted 60 degrees from straight down; the focal length is 1,000 pixels.
TSAI = """<?xml version="1.0" encoding="UTF-8"?>
<Camera><Geometry width="800" height="600" dpx="0.005" dpy="0.005"/>
<Intrinsic focal="5" kappa1="0" cx="400" cy="300" sx="1"/>
<Extrinsic tx="0" ty="8660.254038" tz="5000" rx="2.0943951024" ry="0" rz="0"/></Camera>"""
GROUND_M = np.array([(-3, 12), (4, 13), (5, 30), (-4, 25), (1, 17), (-2, 50)], float)


def seen_by_camera(ground_m):
    x, y = ground_m.T
    depth = y * np.sin(np.pi / 3) + 10 * np.cos(np.pi / 3)
    down = 10 * np.sin(np.pi / 3) - y * np.cos(np.pi / 3)
    return np.column_stack([400 + 1000 * x / depth, 300 + 1000 * down / depth])


def four_points():
    return GroundPoints(points=seen_by_camera(GROUND_M[:4]).tolist(), ground_m=GROUND_M[:4].tolist())


@pytest.mark.parametrize("calibration", [four_points(), read_tsai(io.BytesIO(TSAI.encode()))])
def test_a_calibration_undoes_a_known_camera_at_any_picture_size(calibration):
    assert calibration.to_ground(seen_by_camera(GROUND_M)) == approx(GROUND_M, abs=1e-5)
    assert np.isnan(calibration.to_ground(np.array([400, -500]))).all()
    halved = checked_layout({"calibration": calibration, "picture_size": (800, 600)}).fitted_to(400, 300)
    assert halved.calibration.to_ground(seen_by_camera(GROUND_M) / 2) == approx(GROUND_M, abs=1e-5)


def test_a_tsai_file_is_fitted_to_a_smaller_copy_of_its_footage():
    camera = read_tsai(io.BytesIO(TSAI.encode("utf-16")), (400, 300))
    assert camera.to_ground(seen_by_camera(GROUND_M) / 2) == approx(GROUND_M, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1,2,3", "not plain XML"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "not plain XML"),
        (TSAI.replace('kappa1="0"', ""), "lacks kappa1"),
        (TSAI.replace('focal="5"', 'focal="wide"'), "focal cannot be 'wide'"),
    ],
)
def test_a_bad_tsai_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read_tsai(io.BytesIO(text.encode()))


def test_a_layout_comes_back_from_its_file_even_as_notepad_saves_it():
    layout = checked_layout({"lines": [line(0, 0, 9, 9, "Süd")], "calibration": four_points()})
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "cp1252"):
        assert read_layout(io.BytesIO(layout_text(layout).encode(encoding))) == layout


def test_shapes_and_classes_follow_the_size_of_the_picture():
    drawn = {"lines": [line(10, 0, 10, 50)], "size_classes": [{"name": "bus", "from_px": 30}]}
    doubled = checked_layout(drawn | {"picture_size": (100, 50)}).fitted_to(200, 100)
    assert (doubled.lines[0].points, doubled.size_classes[0].from_px) == (((20, 0), (20, 100)), 60)


SQUARE = [(0, 0), (9, 0), (9, 9), (0, 9)]


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"lines": [line(1, 1, 1, 1)]}, "same point"),
        ({"lines": [line(0, 0, float("nan"), 1)]}, "lines 1 points 2 1"),
        ({"lines": [line(0, 0, 1, 1, "a")], "zones": [rectangle(0, 0, 5, 5, "a")]}, "called 'a'"),
        ({"zones": [{"name": "thin", "points": SQUARE[:2]}]}, "needs 3"),
        ({"lines": [line(0, 0, 1, 1, "a\tb")]}, "control character"),
        ({"version": 2}, "later version"),
        ({"calibration": {"kind": "length", "points": [(0, 0), (0, 0)], "length_m": 1}}, "a pixel apart"),
        (
            {
                "calibration": {
                    "kind": "ground",
                    "points": SQUARE,
                    "ground_m": [(0, 0), (1, 0), (2, 0), (0, 1)],
                }
            },
            "one line",
        ),
        (
            {
                "calibration": {
                    "kind": "ground",
                    "points": SQUARE,
                    "ground_m": [(0, 0), (1, 0), (0, 1), (1, 1)],
                }
            },
            "order",
        ),
    ],
)
def test_a_senseless_layout_is_refused_with_its_cause(values, cause):
    with pytest.raises(InputError, match=cause):
        checked_layout(values)
