"""A stored chunk may hold more descriptors than a tracker declares. They must not change its result."""

import pytest

from tests.engine.detection.filming import detect, film, square
from tracking.core.detections import Detections
from tracking.pipeline import link
from tracking.settings import Settings
from tracking.trackers.catalogue import TRACKERS


@pytest.fixture(scope="module")
def described():
    every = {name for tracker in TRACKERS.values() for name in tracker.descriptors}
    scene, chunk = detect(film(square()), descriptors=sorted(every))
    return Detections.from_chunks([chunk]), scene


@pytest.mark.parametrize("name", TRACKERS)
def test_a_tracker_declares_just_the_descriptors_that_it_asks_for(name, described, monkeypatch):
    asked = set()
    monkeypatch.setattr(Detections, "has_descriptor", lambda _, descriptor: asked.add(descriptor) or True)
    link(*described, Settings(tracker=name))
    assert asked == set(TRACKERS[name].descriptors)
