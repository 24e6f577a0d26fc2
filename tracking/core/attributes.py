"""The optional columns of `Tracks`. A line here carries one through edits, storage, the API and exports."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tracking.core.arrays import Floats, Ints


@dataclass(frozen=True)
class Attribute:
    """A float32 for each row of the tracks, and NaN where it is unknown. Files call it by its key."""

    description: str
    gaps: Literal["line", "turn", "empty"] = "line"
    """Between two known values it moves evenly, or turns the short way round in degrees, or stays unknown."""

    def filled(self, frames: Ints, values: Floats) -> Floats:
        """One track's values with its inner gaps filled. All have shape (rows,), in order of frame."""
        is_known = ~np.isnan(values)
        if self.gaps == "empty" or not is_known.any():
            return values
        known = np.unwrap(values[is_known], period=360) if self.gaps == "turn" else values[is_known]
        between = np.interp(frames, frames[is_known], known, left=np.nan, right=np.nan)
        return np.where(is_known, values, between % 360 if self.gaps == "turn" else between)


ATTRIBUTES = {
    "body_x": Attribute("The centre of the body without its tail, in pixels from the left."),
    "body_y": Attribute("The centre of the body without its tail, in pixels from the top."),
    "heading_deg": Attribute("Where the head points: 0 is to the right of the picture, 90 is down.", "turn"),
    "area_px": Attribute("The body's area in square pixels.", "empty"),
    "length_px": Attribute("The body's length from the nose to the base of the tail, in pixels.", "empty"),
    "mask_change": Attribute("The share of the body's mask that changes in a quarter of a second.", "empty"),
    "camera_x": Attribute("How far a fixed camera's shake has moved the picture to the right, in pixels."),
    "camera_y": Attribute("How far a fixed camera's shake has moved the picture down, in pixels."),
}
