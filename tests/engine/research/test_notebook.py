"""Arrays, tables, frames and functions in Python."""

import numpy as np
import pandas as pd
import pytest

import tracking
from tests.engine.research.walks import by_height, unnamed, walkers
from tests.site import clips
from tracking.trackers import catalogue

TITLES = ["frame", "id", "left", "top", "width", "height", "score"]


@pytest.fixture(autouse=True)
def catalogue_as_it_was():
    known = set(catalogue.TRACKERS)
    yield
    for name in catalogue.TRACKERS.keys() - known:
        del catalogue.TRACKERS[name]


@pytest.mark.parametrize("as_given", [np.asarray, lambda rows: pd.DataFrame(rows, columns=TITLES)])
def test_every_function_takes_arrays_and_tables(as_given):
    truth = as_given(walkers())
    run = tracking.track(detections=as_given(unnamed(walkers())), fps=10, tracker=by_height)
    for result in (run, run.to_dataframe(), truth):
        assert tracking.evaluate(truth, result)["HOTA"] == pytest.approx(1)
        assert tracking.count(result, (150, 400, 150, 0))["forward"] == 3
        assert [row["distance_px"] for row in tracking.measure(result, fps=10)] == pytest.approx(
            [177] * 3, 0.01
        )


def test_frames_are_tracked_in_colour_and_the_run_shows_itself():
    truth, frames = clips.crossing_truth(), np.stack([clips.floor()] * clips.FRAMES)
    for frame, id, (left, top, width, height) in zip(
        truth.frame, truth.id, truth.box.astype(int), strict=True
    ):
        frames[frame - 1, top : top + height, left : left + width] = clips.COLOURS[id]
    frames[:, :8, :8] = (250, 0, 0)
    run = tracking.track((frame / 255 for frame in frames), fps=clips.FPS)
    assert tracking.evaluate(np.column_stack([truth.frame, truth.id, truth.box]), run)["IDF1"] > 0.9
    assert run.scene.picture[2, 2].argmax() == 0
    assert [trace.type for trace in run.plot().data] == ["image", "scatter", "scatter"]
    assert "<td>1 to 40, at 10 a second</td>" in run._repr_html_()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        ({"video": np.zeros((5, 8))}, "Frame 1 has the shape"),
        ({"video": [np.full((8, 8), 7.0)]}, "floats from 0 to 1"),
        ({"video": []}, "no frames"),
        ({"detections": np.zeros((2, 2, 2))}, "no table of numbers"),
        ({"tracker": lambda rows: rows[:, :4]}, "has the shape"),
        ({"tracker": lambda rows: abs(rows)}, "an id is twice in one frame"),
        ({"tracker": lambda rows: by_height(rows) - 1}, "a frame is none of 1 to 60"),
        ({"tracker": "no_such_module:track"}, "cannot be loaded"),
    ],
)
def test_what_cannot_be_used_is_named(call, cause):
    with pytest.raises(tracking.InputError, match=cause):
        tracking.track(**({"detections": unnamed(walkers())} if "tracker" in call else {}) | call, fps=10)


def test_points_are_matched_by_distance_or_refused_with_the_reason():
    boxes = walkers()
    points = pd.DataFrame(
        {"frame": boxes[:, 0], "id": boxes[:, 1], "x": boxes[:, 2] + 18, "y": boxes[:, 3] + 30}
    )
    with pytest.warns(UserWarning, match="within 30 px"):
        assert tracking.evaluate(points, boxes)["MOTA"] == 1
    with pytest.raises(tracking.InputError, match="both points"):
        tracking.evaluate(points, points)
