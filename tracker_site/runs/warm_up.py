"""Getting a worker ready while nobody is waiting for it."""

import tempfile
from pathlib import Path

from tracker_site.runs import sample
from tracking import simulation
from tracking.core.detections import Detections
from tracking.pipeline.stages import chunk_spans, link, observe, survey_footage
from tracking.pipeline.warming import compile_later_stages
from tracking.settings import Settings
from tracking.trackers.catalogue import TRACKERS
from tracking.video.footage import open_footage


def survey_first() -> None:
    """Compile or load every loop of a run, and render the sample."""
    _track_tiny_frames()
    compile_later_stages()
    sample.rendered()


def survey_last() -> None:
    """The loops in the other order, so that two processes each find half of the work done."""
    compile_later_stages()
    _track_tiny_frames()


def _track_tiny_frames() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "warm-up.mp4"
        dusk = simulation.Camera(light_change=-0.3)  # so that the loops for changing light run too
        simulation.walkers(count=2, seconds=4, fps=10, size=(320, 180), camera=dusk).write_video(path)
        footage, settings = open_footage(path), Settings()
        scene = survey_footage(footage, settings)
        chunk = observe(
            footage, scene, settings, chunk_spans(scene)[0], TRACKERS[settings.tracker].descriptors
        )
    link(Detections.from_chunks([chunk]), scene, settings)
