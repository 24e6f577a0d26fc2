"""Getting a worker ready while nobody is waiting for it."""

import tempfile
from pathlib import Path

from tracker_site.runs import sample
from tracking import simulation
from tracking.core.detections import Detections
from tracking.pipeline.stages import chunk_spans, link, observe, survey_footage
from tracking.settings import Settings
from tracking.trackers.catalogue import TRACKERS
from tracking.video.footage import open_footage


def warm_up() -> None:
    """Render the sample, and track a few tiny frames, which compiles or loads the pixel loops."""
    sample.rendered()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "warm-up.mp4"
        simulation.walkers(count=2, seconds=4, fps=10, size=(320, 180)).write_video(path)
        footage, settings = open_footage(path), Settings()
        scene = survey_footage(footage, settings)
        chunk = observe(
            footage, scene, settings, chunk_spans(scene)[0], TRACKERS[settings.tracker].descriptors
        )
    link(Detections.from_chunks([chunk]), scene, settings)
