"""`spline-energy`: smooth trajectories and the labels of the detections, which lower one energy in turn."""

import numpy as np

from tracking.core.arrays import rows_by_label
from tracking.core.detections import Detections
from tracking.core.progress import Progress, silent
from tracking.core.result import Result
from tracking.core.scene import Scene
from tracking.core.tracks import Tracks
from tracking.trackers.preparation import prepared
from tracking.trackers.spline_energy.observations import Observations
from tracking.trackers.spline_energy.paths import tracks_of
from tracking.trackers.spline_energy.scales import scales_of
from tracking.trackers.spline_energy.search import minimise
from tracking.trackers.spline_energy.settings import SplineEnergySettings
from tracking.trackers.spline_energy.windows import Stitcher, spans

_HURRIED = "The scene is so crowded that spline-energy ended its search early in {} of {} windows."


def track(
    detections: Detections, scene: Scene, options: SplineEnergySettings, progress: Progress = silent
) -> Result:
    """Minimise the energy window by window, and join the windows' trajectories."""
    detections = prepared(detections, scene)
    if not len(detections):
        return Result(Tracks.of(), diagnostics={"energy": []})
    scales = scales_of(detections, scene, options)
    stitcher, energies, hurried = Stitcher(detections.frame), [], 0
    for span in spans(detections.frame, scene, options.max_gap_s):
        rows = detections.rows_between(*span)
        progress("track", rows.start / len(detections))
        observed = Observations.of(detections.select(rows), scene, span, scales, options)
        trajectories, energy, was_hurried = minimise(observed, np.random.default_rng([options.seed, span[0]]))
        stitcher.add(span, rows, trajectories)
        energies.append([round(value, 4) for value in energy])
        hurried += was_hurried
    paths = [rows for number, rows in rows_by_label(stitcher.track).items() if number >= 0]
    return Result(
        tracks_of(sorted(paths, key=lambda rows: rows[0]), detections, scene, scales.knot_spacing_s),
        diagnostics={
            "energy": energies,
            "beat_s": round(scales.knot_spacing_s, 3),
            "radius": round(scales.radius, 3),
        },
        warnings=(_HURRIED.format(hurried, len(energies)),) if hurried else (),
    )
