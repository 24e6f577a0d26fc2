"""A result with one fault gets all of its lost HOTA back from that cause, and none from the others."""

import numpy as np
import pytest

import tracking
from tests.engine.research.walks import unnamed, walkers

TRUTH = walkers()
FRAME, ID = TRUTH[:, :2].T
TRUTH[(ID == 2) & (abs(FRAME - 30) < 3), 3] = 110  # 2 brushes past 1.
GAP = (ID == 3) & (FRAME > 10) & (FRAME <= 20)


def with_ids(ids):
    return np.column_stack([FRAME, ids, TRUTH[:, 2:]])


FAULTS = {
    "undetected": (TRUTH[~GAP], TRUTH[~GAP], (11, 20, 3)),
    "dropped": (TRUTH[~GAP], TRUTH, (11, 20, 3)),
    "missed": (TRUTH[~GAP], None, (11, 20, 3)),
    "false": (np.vstack([TRUTH, TRUTH[GAP] + [0, 6, 0, 200, 0, 0, 0]]), TRUTH, (11, 20, 9)),
    "placed": (TRUTH + GAP[:, None] * [0, 0, 15, 0, 0, 0, 0], TRUTH, (11, 20, 3)),
    "merge": (with_ids(np.where((FRAME > 30) & (ID < 3), 3 - ID, ID)), TRUTH, (30, 31, 1)),
    "gap": (with_ids(np.where((FRAME > 40) & (ID == 3), 8, ID)), TRUTH, (40, 41, 3)),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_one_fault_is_put_down_to_its_cause(cause):
    result, detections, moment = FAULTS[cause]
    found = tracking.explain(TRUTH, result, None if detections is None else unnamed(detections))
    worst, *others = found["causes"]
    assert (worst["cause"], tuple(worst["moments"][0].values())) == (cause, moment)
    assert 0 < worst["gain"] == pytest.approx(1 - tracking.evaluate(TRUTH, result)["HOTA"])
    assert [(loss["gain"], loss["moments"]) for loss in others] == [(0, [])] * len(others)


def test_mending_one_kind_of_switch_leaves_the_other():
    both = with_ids(np.where(ID == 3, FAULTS["gap"][0][:, 1], FAULTS["merge"][0][:, 1]))
    found = tracking.explain(TRUTH, both)
    mended = {loss["cause"]: found["HOTA"] + loss["gain"] for loss in found["causes"]}
    for cause, left in (("merge", "gap"), ("gap", "merge")):
        assert mended[cause] == pytest.approx(tracking.evaluate(TRUTH, FAULTS[left][0])["HOTA"])


def test_the_ceiling_fills_gaps_but_finds_nobody_who_was_never_detected():
    assert tracking.explain(TRUTH, TRUTH[:0], unnamed(TRUTH[~GAP]))["ceiling"] == pytest.approx(1)
    assert tracking.explain(TRUTH, TRUTH, unnamed(TRUTH[ID < 3]))["ceiling"] == pytest.approx(np.sqrt(2 / 3))
