"""Boxes as other detectors give them: on some frames only, unsuppressed, or with appearance vectors."""

import numpy as np
import pandas as pd
import pytest

import tracking
from tests.engine.research.walks import unnamed, walkers
from tracking.core.tracks import State
from tracking.detection.from_file.duplicates import without_duplicates
from tracking.formats.reading import read_detections

TRUTH = walkers(frames=61)


@pytest.mark.parametrize("tracker", ["group-flow", "sliding-window"])
@pytest.mark.parametrize(
    "frames", [range(1, 62, 2), range(1, 62, 10), np.linspace(1, 61, 15).round()], ids=len
)
def test_frames_that_the_detector_skipped_are_filled_in(frames, tracker):
    rows = TRUTH[np.isin(TRUTH[:, 0], frames)] * [1, 1, 0.3, 1, 1, 1, 1]
    run = tracking.track(detections=unnamed(rows), fps=25, tracker=tracker)
    assert tracking.evaluate(TRUTH * [1, 1, 0.3, 1, 1, 1, 1], run)["IDF1"] == 1
    assert (run.tracks.state == State.OBSERVED).sum() == len(rows)


@pytest.mark.parametrize(("copies", "jitter_px"), [(2, 1), (10, 1), (5, 2)])
def test_many_boxes_on_one_object_become_one(copies, jitter_px):
    rows = unnamed(TRUTH).repeat(copies, axis=0)
    rows[:, 2:6] += np.random.default_rng(0).normal(0, jitter_px, (len(rows), 4))
    boxes = without_duplicates(read_detections(rows).boxes)
    assert len(TRUTH) <= len(boxes) < 1.01 * len(TRUTH)  # A rare stray is left for the tracker to drop.
    assert abs(boxes.box[:, 2:] - [30, 60]).mean() < jitter_px / np.sqrt(copies)


@pytest.mark.parametrize(("other", "kept"), [("car", 1), ("truck", 0)])
def test_a_rare_close_pair_is_two_objects_unless_its_classes_differ(other, kept):
    table = pd.DataFrame(TRUTH[:, [0, 2, 3, 4, 5]], columns=["frame", "left", "top", "width", "height"])
    twin = table[:1].assign(left=table.left[0] + 2, label=other)
    boxes = read_detections(pd.concat([table.assign(label="car"), twin])).boxes
    assert len(without_duplicates(boxes)) == len(TRUTH) + kept


@pytest.mark.parametrize(
    "tracker", ["group-flow", "merge-split", "spline-energy", "sliding-window", "frame-to-frame"]
)
def test_appearance_vectors_tell_a_bounce_from_a_crossing(tracker):
    """Pairs walk up to each other, are unseen for a moment, and turn back."""
    rng = np.random.default_rng(0)
    rows = np.array(
        [
            [
                frame,
                2 * lane + (side > 0) + 1,
                300 + side * 1.5 * abs(frame - 40),
                100 * lane + 100,
                30,
                60,
                1,
            ]
            for frame in range(1, 81)
            for lane in range(3)
            for side in (-1, 1)
            if abs(frame - 40) > 1
        ]
    )
    vectors = rng.normal(size=(7, 128))[rows[:, 1].astype(int)] + rng.normal(0, 0.5, (len(rows), 128))
    blind = unnamed(rows) + np.pad(rng.normal(0, 1.5, (len(rows), 4)), ((0, 0), (2, 1)))
    seeing = np.hstack([blind, np.full((len(rows), 3), -1), vectors])
    without, with_vectors = (
        tracking.evaluate(rows, tracking.track(detections=given, fps=25, tracker=tracker))["IDF1"]
        for given in (blind, seeing)
    )
    assert with_vectors > max(without + 0.2, 0.85)
