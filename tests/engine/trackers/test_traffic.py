"""One vehicle is one id, and passes each place once."""

from dataclasses import replace

import numpy as np
import pytest

from tests.engine.trackers.routes import blobs, walks
from tracking.core.boxes import centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.pipeline import link
from tracking.settings import Settings

CAR = (40, 20)


def in_picture(truth):
    box = truth.box.copy()
    right = np.minimum(box[:, 0] + box[:, 2], 320)
    box[:, 0] = np.maximum(box[:, 0], 0)
    box[:, 2] = right - box[:, 0]
    return replace(truth, box=box).select(box[:, 2] > 3)


def boxes(truth):
    return Detections.from_boxes(truth.frame, truth.box)


def tracks_of(detections):
    return link(detections, Scene.blank(320, 240, int(detections.frame.max()) + 30, 15), Settings()).tracks


def passes(detections):
    """How often each id passes the middle of the picture."""
    tracks = tracks_of(detections)
    sides = (centres(tracks.box[rows])[:, 0] > 160.5 for rows in tracks.rows_by_id().values())
    return [int(np.count_nonzero(np.diff(side))) for side in sides]


@pytest.mark.parametrize("detector", [blobs, boxes])
@pytest.mark.parametrize("pairs", [1, 5])
@pytest.mark.parametrize("delay", [-12, -6, -2, 4])
def test_one_that_enters_where_another_leaves_is_another(detector, pairs, delay):
    routes = []
    for start in range(20, 200 * pairs, 200):
        routes.append([(start, -20, 100), (start + 72, 340, 100)])
        routes.append([(start + 72 + delay, 340, 116), (start + 144 + delay, -20, 116)])
    assert passes(detector(in_picture(walks(*routes, size=CAR)))) == [1] * 2 * pairs


@pytest.mark.parametrize("detector", [blobs, boxes])
def test_a_queue_that_waits_on_the_line_passes_it_once_each(detector):
    def queuing(place):
        start, stop = 20 + 25 * place, 160 - 38 * place
        arrives, leaves = start + (stop + 20) // 4, 300 + 12 * place
        return [
            (start, -20, 100),
            (arrives, stop, 100),
            (leaves, stop, 100),
            (leaves + (340 - stop) // 4, 340, 100),
        ]

    detections = detector(in_picture(walks(*map(queuing, range(4)), size=CAR)))
    assert passes(detections) == [1] * 4


@pytest.mark.parametrize("detector", [blobs, boxes])
def test_those_that_are_hidden_on_the_line_pass_it_once_each(detector):
    truth = in_picture(
        walks(*([(20 + 50 * n, -20, 100), (110 + 50 * n, 340, 100)] for n in range(9)), size=CAR)
    )
    assert passes(detector(truth.select(np.abs(centres(truth.box)[:, 0] - 160) > 30))) == [1] * 9


def test_one_that_fades_in_the_distance_does_not_come_back_on_the_other_side():
    routes = []
    for start in range(20, 1000, 200):
        routes.append([(start, -20, 100), (start + 60, 250, 100)])
        routes.append([(start + 64, 250, 112), (start + 124, -20, 112)])
    assert passes(blobs(in_picture(walks(*routes, size=CAR)))) == [1] * 10
