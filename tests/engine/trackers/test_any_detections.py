"""What holds for every tracker, whatever it is given."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tracking.core.detection_rows import blob_columns
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.pipeline import link
from tracking.settings import Settings
from tracking.simulation import crowd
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
    is_blob = draw(st.sampled_from([(True, True), (False, False), (True, False)]))
    is_blob = np.where(detections.frame % 3, *is_blob)
    blobs = replace(detections, **blob_columns(len(detections)))
    mixed = Detections.joined([blobs.select(is_blob), detections.select(~is_blob)])
    return mixed, scene, draw(st.sampled_from([None, 1, 3]))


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


@pytest.mark.parametrize("tracker", TRACKERS)
@settings(examples, max_examples=8)
@given(problems())
def test_one_who_walks_far_from_the_rest_gets_one_track(tracker, problem):
    clutter, _, _ = problem
    frames = np.arange(1, FRAMES + 1)
    walker = Detections.from_boxes(frames, np.c_[400 + 3 * frames, np.tile([500, 30, 40], (FRAMES, 1))])
    scene = Scene.blank(600, 600, FRAMES, 7)
    tracks = link(Detections.joined([clutter, walker]), scene, Settings(tracker=tracker)).tracks
    own = tracks.select(tracks.box[:, 1] > 400)
    assert len(set(own.id)) == 1
    assert own.box == pytest.approx(walker.box, abs=3)


@settings(examples, max_examples=100)
@given(problems(), st.sampled_from([1, 3]))
def test_with_a_known_count_every_track_spans_the_video(problem, objects):
    detections, scene, _ = problem
    tracks = link(detections, scene, Settings(objects=objects)).tracks
    assert len(set(tracks.id)) <= objects
    assert len(tracks) == FRAMES * len(set(tracks.id))


@pytest.mark.parametrize("tracker", TRACKERS)
def test_linking_reports_its_progress_on_the_way(tracker):
    world, shares = crowd(0, at_once=2, seconds=70, fps=3), []
    link(world.detections(), world.scene(), Settings(tracker=tracker), lambda _, done: shares.append(done))
    assert shares == sorted(shares)
    assert any(0.1 < share < 0.9 for share in shares)
