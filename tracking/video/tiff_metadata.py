"""What ImageJ and OME state about a stack: when its frames were taken, and how large a pixel is."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from defusedxml import ElementTree
from tifffile import TiffFile

from tracking.core.arrays import Floats

_MICRO = ("u", "\N{MICRO SIGN}", "\N{GREEK SMALL LETTER MU}", r"\u00b5")
_SECONDS = (
    {f"{micro}{unit}": 1e-6 for micro in _MICRO for unit in ("s", "sec")}
    | dict.fromkeys(("ms", "msec", "millisecond"), 1e-3)
    | dict.fromkeys(("s", "sec", "second"), 1.0)
    | dict.fromkeys(("min", "minute"), 60.0)
    | dict.fromkeys(("h", "hr", "hour"), 3600.0)
    | dict.fromkeys(("d", "day"), 86400.0)
)
_METRES = (
    {f"{micro}m": 1e-6 for micro in _MICRO}
    | dict.fromkeys(("micron", "micrometer", "micrometre"), 1e-6)
    | {"nm": 1e-9, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "meter": 1.0, "metre": 1.0}
)
"""Inches are left out: that is a printer's resolution, which many programs write unasked."""


class Stated(NamedTuple):
    """None where the file is silent."""

    times_s: Floats | None = None
    metres_per_px: float | None = None


def stated_in(tiff: TiffFile, frame_count: int) -> Stated:
    """ImageJ's `fps` is passed over: it is the speed of its animation, not of the recording."""
    with suppress(ValueError, TypeError, KeyError, SyntaxError):
        if tiff.ome_metadata:
            return _ome(tiff.ome_metadata, frame_count)
        if facts := tiff.imagej_metadata:
            step_s = _amount(facts.get("finterval"), facts.get("tunit", "s"), _SECONDS)
            sides = [
                _amount(1 / (per or math.inf), facts.get("unit"), _METRES)
                for per in tiff.pages.first.resolution
            ]
            return Stated(step_s * np.arange(frame_count) if step_s else None, _if_square(*sides))
    return Stated()


def _ome(xml: str, frame_count: int) -> Stated:
    if (pixels := ElementTree.fromstring(xml).find(".//{*}Pixels")) is None:
        return Stated()
    sides = [
        _amount(pixels.get(f"PhysicalSize{axis}"), pixels.get(f"PhysicalSize{axis}Unit", "um"), _METRES)
        for axis in "XY"
    ]
    taken_s = np.full(frame_count, np.nan)
    for plane in pixels.iterfind("{*}Plane[@DeltaT]"):
        if 0 <= (frame := int(plane.get("TheT", 0))) < frame_count:
            unit_s = _amount(1, plane.get("DeltaTUnit", "s"), _SECONDS) or np.nan
            taken_s[frame] = np.fmin(taken_s[frame], float(plane.attrib["DeltaT"]) * unit_s)
    if np.isfinite(taken_s).all() and (np.diff(taken_s) > 0).all():
        return Stated(taken_s, _if_square(*sides))
    step_s = _amount(pixels.get("TimeIncrement"), pixels.get("TimeIncrementUnit", "s"), _SECONDS)
    return Stated(step_s * np.arange(frame_count) if step_s else None, _if_square(*sides))


def _amount(number: str | float | None, unit: str | None, units: dict[str, float]) -> float | None:
    name = str(unit).lower()
    amount = float(number or 0) * units.get(name, units.get(name.removesuffix("s"), 0))
    return amount if 0 < amount < math.inf else None


def _if_square(width: float | None, height: float | None) -> float | None:
    return width if width and math.isclose(width, height or width, rel_tol=0.01) else None
