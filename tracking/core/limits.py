"""Bounds on input. Each can be set in the environment: `rows` is UNBRAID_MAX_ROWS."""

import os
from dataclasses import dataclass, field, fields

from tracking.core.errors import InputError


def _limit(default: int, bounds: str) -> int:
    return field(default=default, metadata={"bounds": bounds})


@dataclass(frozen=True)
class Limits:
    """The most of each thing that is accepted."""

    picture_pixels: int = _limit(8192 * 8192, "Pixels in a picture")
    duration_s: int = _limit(7 * 24 * 3600, "Seconds of footage")
    frame_number: int = _limit(20_000_000, "Frames of footage, and frame numbers in files")
    rows: int = _limit(50_000_000, "Rows in a table")
    detections_per_frame: int = _limit(2_000, "Boxes in one frame")
    objects: int = _limit(1_000, "The `objects` setting")
    zip_entries: int = _limit(1_000_000, "Files in a zip")
    zip_bytes: int = _limit(200 * 2**30, "Bytes in a zip, unpacked")
    table_bytes: int = _limit(4 * 2**30, "Bytes in a table or an XML file")
    packing_ratio: int = _limit(200, "Bytes that a byte of a packed table may unpack to, beyond 16 MB")
    xml_depth: int = _limit(64, "Levels of XML nesting; entities are never expanded")
    model_bytes: int = _limit(2**30, "Bytes in a model")
    model_pixels: int = _limit(2048 * 2048, "Pixels in a model's input")
    polygon_points: int = _limit(1_000, "Points in a polygon")

    def check(self, name: str, amount: float, subject: str) -> None:
        """Refuse an amount above the named limit. The subject says what was counted, and where."""
        most = getattr(self, name)
        if amount > most:
            raise InputError(
                f"{subject}: {amount:,.0f} is above the limit of {most:,} (UNBRAID_MAX_{name.upper()})."
            )


def limits() -> Limits:
    """The limits in force."""
    chosen = {}
    for limit in fields(Limits):
        variable = f"UNBRAID_MAX_{limit.name.upper()}"
        if text := os.environ.get(variable):
            if not text.isdecimal():
                raise InputError(f"{variable} must be a whole number, not {text!r}.")
            chosen[limit.name] = int(text)
    return Limits(**chosen)
