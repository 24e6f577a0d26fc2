"""`sliding-window` on recorded detections."""

from collections.abc import Iterator

import numpy as np

from tracking.core.arrays import rows_by_label
from tracking.core.detections import Detections
from tracking.core.progress import Progress, silent
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.descriptors.covariance import signatures
from tracking.models.entry_exit import border_distance
from tracking.models.motion_noise import estimate_noise
from tracking.trackers.assembly.known_count import held_to_count
from tracking.trackers.assembly.tracks import assemble
from tracking.trackers.preparation import prepared
from tracking.trackers.sliding_window.settings import SlidingWindowSettings
from tracking.trackers.sliding_window.window import Arrival, Commit, Window


def track(
    detections: Detections, scene: Scene, options: SlidingWindowSettings, progress: Progress = silent
) -> Result:
    """Play the detections through the window, as if they were live."""
    detections = prepared(detections, scene)
    window = Window(options, scene.fps)
    window.expect(estimate_noise(detections, scene))
    identities = np.zeros(len(detections), np.int64)
    for commit in _commits(window, detections, scene):
        identities[commit.numbers] = commit.nodes["identity"]
        progress("track", (commit.frame - scene.first_frame) / (scene.last_frame - scene.first_frame + 1))
    paths = [rows for identity, rows in rows_by_label(identities).items() if identity]
    paths = held_to_count(paths, detections, scene)
    tracks = assemble(paths, detections, scene, whole=scene.objects is not None)
    return Result(
        tracks, diagnostics={"window_frames": window.length, "false_alarms": int(np.sum(identities == 0))}
    )


def arrivals(detections: Detections, scene: Scene) -> Iterator[Arrival]:
    """The frames that have detections. In a closed arena the border is no way out."""
    is_open = scene.objects is None
    clearances_px = border_distance(scene, detections.box) if is_open else np.full(len(detections), np.inf)
    frames, starts = np.unique(detections.frame, return_index=True)
    for frame, start, end in zip(frames.tolist(), starts, [*starts[1:], len(detections)], strict=False):
        rows = np.arange(start, end)
        described = (
            signatures(detections.descriptor("covariance", rows))
            if detections.has_descriptor("covariance")
            else None
        )
        time_s = float(scene.timeline.time_s(frame))
        yield Arrival(
            frame, time_s, detections.box[rows], detections.confidence[rows], clearances_px[rows], described
        )


def _commits(window: Window, detections: Detections, scene: Scene) -> Iterator[Commit]:
    for arrival in arrivals(detections, scene):
        yield from window.push(arrival)
    yield from window.flush(scene.last_frame)
