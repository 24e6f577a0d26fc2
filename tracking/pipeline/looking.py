"""Files that let a user of the command line look at a run."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from tracking.core.progress import Progress
from tracking.formats.atomic import atomic_write
from tracking.pipeline.run import Run
from tracking.video.footage import open_footage
from tracking.video.overlay import write_overlay


def save_detections(run: Run, folder: Path) -> None:
    """Write detections.txt: what the tracker was given, as MOTChallenge rows without ids."""
    found = run.detections
    with atomic_write(folder / "detections.txt") as file:
        rows = np.column_stack([found.frame, found.box, found.confidence])
        np.savetxt(file, rows, "%d,-1,%.2f,%.2f,%.2f,%.2f,%.3f,-1,-1,-1")


def save_overlay(run: Run, video: Sequence[Path], folder: Path, progress: Progress) -> None:
    """Write overlay.mp4: the video with its tracks."""
    write_overlay(
        open_footage(list(video), fps=run.settings.fps), run.tracks, folder / "overlay.mp4", progress
    )
