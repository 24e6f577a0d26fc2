"""A vehicle's length on the ground, from its boxes and the way that it travels."""

import numpy as np
import pandas as pd

from tracking.analytics.paths import Paths
from tracking.core.arrays import Floats
from tracking.core.layout import Layout

_WIDTH_M, _WIDTH_SHARE = 2.0, 0.45
"""A vehicle is taken to be this wide, or this share of its length if that is less."""
_LEAST_COSINE = 0.5
"""A side of the box that lies further off the way of travel shows the width rather than the length."""


def lengths_m(paths: Paths, layout: Layout) -> Floats:
    """Per path, the median over its whole boxes; NaN if it was seen end on for most of its way.

    A box's side spans L |cos a| + W |sin a|, where a is its angle to the travel on the ground. In
    perspective only the lower side lies on the ground: the others hold the vehicle's height too.
    """
    box = paths.tracks.box[paths.row].astype(float)
    low, high = box[:, :2], box[:, :2] + box[:, 2:]
    corner = np.column_stack([low[:, 0], high[:, 1]])

    def on_ground(start: Floats, end: Floats) -> np.ndarray:
        return (layout.in_units(end) - layout.in_units(start)) @ [1, 1j]

    foot, velocity = (corner + high) / 2, paths.velocity
    speed = np.hypot(*velocity.T)[:, None]
    travel = on_ground(foot, foot + velocity / np.where(speed > 0, speed, np.nan))
    side = on_ground(corner, high)
    if layout.calibration and layout.calibration.kind == "length":
        side = np.where(np.abs(travel.real) >= np.abs(travel.imag), side, on_ground(corner, low))
    angle = np.angle(side * travel.conj())
    along, across, span = np.abs(np.cos(angle)), np.abs(np.sin(angle)), np.abs(side)
    is_end_on = pd.Series(along).groupby(paths.path).quantile(0.75).to_numpy() < _LEAST_COSINE
    along[(along < _LEAST_COSINE) | is_end_on[paths.path]] = np.nan
    length = np.maximum((span - _WIDTH_M * across) / along, span / (along + _WIDTH_SHARE * across))
    is_cut = (low <= paths.view[:2] + 1) | (high >= paths.view[2:] - 1)
    if layout.picture_size:
        length[is_cut.any(axis=1)] = np.nan
    return pd.Series(length).groupby(paths.path).median().to_numpy()
