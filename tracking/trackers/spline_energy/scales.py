"""The energy's two scales, read from how much the detections scatter and how sharply they turn."""

import numpy as np

from tracking.core.arrays import Ints
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.trackers.spline_energy.chains import neighbour_pairs
from tracking.trackers.spline_energy.observations import Observations, Scales, points_of
from tracking.trackers.spline_energy.search import minimise
from tracking.trackers.spline_energy.settings import SplineEnergySettings
from tracking.trackers.spline_energy.trajectories import Trajectory, bending

LEAST_RADIUS = 0.25
"""In sizes. With much more, one curve would explain two people who walk side by side."""
_LEAST_FRAMES_PER_SPAN = 4
_LONGEST_SPAN_S = 1.0
_LEAST_SPANS_PER_TRACK = 8
"""A track of a knot span or two cannot pay its label cost, so the usual one must be much longer."""
_TOLERATED_STRAIN = 0.12
_SAMPLE_ROWS = 3_000
_SAMPLE_S = 60


def scales_of(detections: Detections, scene: Scene, options: SplineEnergySettings) -> Scales:
    """Those that the settings give, and the others from a sample.

    The sample is tracked with the shortest knot span, which can follow anything. A longer one bridges
    longer gaps, so the longest is taken that those tracks can bear.
    """
    sample = _sample(detections, scene)
    radius = options.radius or max(LEAST_RADIUS, 3.5 * _scatter(sample))
    if options.beat_s:
        return Scales(float(np.clip(options.beat_s * scene.fps, 1, 1000)) / scene.fps, radius)
    span, brief = (int(sample.frame[0]), int(sample.frame[-1])), options.model_copy(update={"iterations": 3})
    knot_spacing_s = _LEAST_FRAMES_PER_SPAN / scene.fps
    if knot_spacing_s >= _LONGEST_SPAN_S:
        return Scales(knot_spacing_s, radius)
    observed = Observations.of(sample, scene, span, Scales(knot_spacing_s, radius), brief)
    paths = minimise(observed, np.random.default_rng(options.seed))[0]
    bearable = _strain(paths, observed) + _TOLERATED_STRAIN
    longest_s = min(_LONGEST_SPAN_S, knot_spacing_s * _usual_spans(paths, observed) / _LEAST_SPANS_PER_TRACK)
    while knot_spacing_s < longest_s:
        longer = Scales(min(1.4 * knot_spacing_s, longest_s), radius)
        if _strain(paths, Observations.of(sample, scene, span, longer, brief)) > bearable:
            break
        knot_spacing_s = longer.knot_spacing_s
    return Scales(knot_spacing_s, radius)


def _sample(detections: Detections, scene: Scene) -> Detections:
    """A dozen frames from the middle, and more as far as rows and time allow. Of a throng, only a strip."""
    row = max(0, (len(detections) - _SAMPLE_ROWS) // 2)
    first, last = detections.frame[[row, min(row + _SAMPLE_ROWS, len(detections) - 1)]].tolist()
    last = max(first + 12, min(last, first + round(_SAMPLE_S * scene.fps)))
    sample = detections.select(detections.rows_between(first, last))
    if len(sample) <= 2 * _SAMPLE_ROWS:
        return sample
    return sample.select(sample.box[:, 0] <= np.quantile(sample.box[:, 0], _SAMPLE_ROWS / len(sample)))


def _scatter(sample: Detections) -> float:
    """The standard deviation of a centre along each axis, in sizes, from second differences."""
    points = points_of(sample)
    pairs = neighbour_pairs(sample.frame.astype(int), points)[0]
    following = np.full(len(sample), -1)
    following[pairs[:, 0]] = pairs[:, 1]
    a, b = pairs[following[pairs[:, 1]] >= 0].T
    swerves = np.hypot(*(points[a, :2] - 2 * points[b, :2] + points[following[b], :2]).T) / np.exp(
        points[b, 2]
    )
    return float(np.median(swerves) / np.sqrt(12 * np.log(2))) if len(swerves) else 0.0


def _usual_spans(paths: list[Ints], observed: Observations) -> float:
    """The length of the track that the median detection is in."""
    lengths = [np.ptp(observed.time(rows)) for rows in paths]
    return float(np.median(np.repeat(lengths, list(map(len, paths))))) if paths else 0.0


def _strain(paths: list[Ints], observed: Observations) -> float:
    """The share of the detections' worth that their curves spend on misfit and on bending."""
    spent = worth = 1e-9
    for rows in paths:
        curve = Trajectory.through(rows, observed)
        spent += np.minimum(curve.costs_of(rows), observed.weight[rows]).sum()
        spent += observed.options.dynamics * bending(curve.spline)
        worth += observed.weight[rows].sum()
    return float(spent / worth)
