"""The detections of one window, in the terms of the energy."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from tracking.core.arrays import Floats, Ints
from tracking.core.boxes import areas, centres
from tracking.core.detections import Detections
from tracking.core.scene import Scene
from tracking.models.entry_exit import border_distance
from tracking.solvers.graphs import components
from tracking.trackers.spline_energy.chains import neighbour_pairs
from tracking.trackers.spline_energy.settings import SplineEnergySettings

_COLOUR_AXES = 8
_LEAST_END_COST = 0.25
"""Of a start or an end at the border, as a share of one in the open."""


@dataclass(frozen=True)
class Scales:
    """The settings `beat_s` and `radius`, decided for one video. Time is measured in knot spans."""

    knot_spacing_s: float
    radius: float


@dataclass(frozen=True, eq=False)
class Observations:
    """Rows are detections in order of frame. Frames count from 0, at the window's start."""

    frame: Ints
    frame_start: Ints
    """Where each frame's rows begin, and one more entry for the end."""
    by_x: Ints
    """The rows, from left to right within each frame."""
    widest: float
    """The largest half width."""
    frame_time: Floats
    """Each frame's time, in knot spans."""
    point: Floats
    """The centre's x and y, and the log of the size."""
    half: Floats
    """Half the width and the height."""
    weight: Floats
    """The cost of calling it a false alarm: its confidence times a frame's share of a knot span."""
    colour: Floats
    """Scaled so that two different objects typically lie about 1 apart; 0 where colour says nothing."""
    inland: Floats
    """The share of the full cost that a start or an end at this detection pays."""
    neighbours: csr_array
    chain: Ints
    """Shared by detections that can hardly be of different objects."""
    tick: float
    """A frame, in knot spans."""
    max_gap: float
    """In knot spans."""
    radius: float
    options: SplineEnergySettings

    @classmethod
    def of(
        cls,
        detections: Detections,
        scene: Scene,
        span: tuple[int, int],
        scales: Scales,
        options: SplineEnergySettings,
    ) -> "Observations":
        """From the detections, at least one, of the frames in a span."""
        frame, point, count = detections.frame.astype(int) - span[0], points_of(detections), len(detections)
        times_s = scene.timeline.time_s(np.arange(span[0], span[1] + 1))
        tick = 1 / (scales.knot_spacing_s * scene.fps)
        pairs, certain = neighbour_pairs(frame, point)
        chain = components(pairs[certain], count)
        one_way = csr_array((np.full(len(pairs), options.smoothness * tick), pairs.T), shape=(count, count))
        from_border = border_distance(scene, detections.box) / np.exp(point[:, 2])
        return cls(
            frame,
            np.searchsorted(frame, np.arange(len(times_s) + 1)),
            np.lexsort((point[:, 0], frame)),
            float(detections.box[:, 2].max() / 2),
            (times_s - times_s[0]) / scales.knot_spacing_s,
            point,
            detections.box[:, 2:].astype(float) / 2,
            tick * detections.confidence.astype(float).clip(0.01) ** 2,
            _colours(detections, chain),
            np.ones(count) if scene.objects else from_border.clip(_LEAST_END_COST, 1).astype(float),
            one_way + one_way.T,
            chain,
            tick,
            max(options.max_gap_s / scales.knot_spacing_s, 3 * tick),
            scales.radius,
            options,
        )

    def time(self, rows: Ints | int) -> Floats:
        """The time of some detections."""
        return self.frame_time[self.frame[rows]]


def points_of(detections: Detections) -> Floats:
    """Each centre's x and y, and the log of the square root of the box's area."""
    box = detections.box.astype(float)
    return np.column_stack([centres(box), np.log(areas(box).clip(1)) / 2])


def _colours(detections: Detections, chain: Ints) -> Floats:
    """Hellinger coordinates, along the few axes on which the chains differ most."""
    nothing = np.zeros((len(detections), 1))
    length = np.bincount(chain)
    if not detections.has_descriptor("stripes") or (length > 2).sum() < 2:
        return nothing
    colour = np.sqrt(detections.descriptor("stripes", np.arange(len(detections))).astype(float))
    colour -= colour.mean(axis=0)
    means = csr_array((1 / length[chain], (chain, np.arange(len(chain))))) @ colour
    steady = length[chain] > 2
    between, within = means[chain[steady]], (colour - means[chain])[steady]
    axes = np.linalg.eigh(between.T @ between)[1][:, -_COLOUR_AXES:]
    signal, noise = (np.square(part @ axes).sum(axis=1).mean() for part in (between, within))
    return colour @ axes / np.sqrt(2 * (signal + noise) + 1e-3)
