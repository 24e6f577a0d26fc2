"""What holds for every tracker, whatever it is given."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tracking.core.detection_rows import blob_columns, box_columns
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.pipeline import link
from tracking.settings import Settings
from tracking.trackers.catalogue import TRACKERS

FRAMES = 24
examples = settings(max_examples=25, derandomize=True, deadline=None, database=None)
strokes = st.tuples(
    st.integers(1, FRAMES),  # first frame
    st.integers(1, FRAMES),  # length
    st.tuples(st.integers(-10, 100), st.integers(-10, 100), st.integers(1, 40), st.integers(1, 40)),
    st.tuples(st.integers(-6, 6), st.integers(-6, 6)),  # step
    st.sampled_from([0.0, 0.3, 1.0]),  # confidence
)


@st.composite
def problems(draw):
    rows = [
        (frame, left + dx * (frame - first), top + dy * (frame - first), width, height, confidence)
        for first, length, (left, top, width, height), (dx, dy), confidence in draw(
            st.lists(strokes, max_size=7)
        )
        for frame in range(first, min(first + length, FRAMES + 1))
    ]
    table = np.array(rows, float).reshape(-1, 6)
    detections = Detections.from_boxes(table[:, 0].astype(int), table[:, 1:5], table[:, 5])
    scene = Scene.blank(120, 120, FRAMES, draw(st.sampled_from([0.5, 7, 30])))
    kind = draw(st.sampled_from([blob_columns, box_columns]))
    return replace(detections, **kind(len(detections))), scene, draw(st.sampled_from([None, 1, 3]))


@pytest.mark.parametrize("tracker", TRACKERS)
@examples
@given(problems())
def test_an_id_has_at_most_one_proper_box_in_a_frame(tracker, problem):
    detections, scene, objects = problem
    result = link(detections, scene, Settings(tracker=tracker, objects=objects))
    tracks = result.tracks
    assert len(set(zip(tracks.frame, tracks.id, strict=True))) == len(tracks)
    assert np.isfinite(tracks.box).all()
    assert (tracks.box[:, 2:] > 0).all()
    assert set(tracks.frame) <= set(range(1, FRAMES + 1))
    assert all(set(doubt.ids) <= set(tracks.id) and 0 <= doubt.doubt <= 1 for doubt in result.doubts)


@settings(examples, max_examples=100)
@given(problems())
def test_group_flow_conserves_objects(problem):
    detections, scene, objects = problem
    result = link(detections, scene, Settings(objects=objects))
    if result.graph is not None:
        tail, head, units = result.graph.links.T
        for end in (tail, head):
            assert (np.bincount(end, units, len(result.graph.count)) <= result.graph.count).all()
    if objects and len(result.tracks):
        assert np.bincount(result.tracks.frame)[1:].tolist() == [objects] * FRAMES
