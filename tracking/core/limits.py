"""Bounds on input. Each can be set in the environment: `rows` is UNBRAID_MAX_ROWS."""

import os
from dataclasses import dataclass, fields

from tracking.core.errors import InputError


@dataclass(frozen=True)
class Limits:
    """The most of each thing that is accepted."""

    picture_pixels: int = 8192 * 8192
    duration_s: int = 7 * 24 * 3600
    frame_number: int = 20_000_000
    rows: int = 50_000_000
    detections_per_frame: int = 2_000
    objects: int = 1_000
    zip_entries: int = 1_000_000
    zip_bytes: int = 200 * 2**30
    table_bytes: int = 4 * 2**30
    xml_depth: int = 64
    polygon_points: int = 1_000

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
    for field in fields(Limits):
        variable = f"UNBRAID_MAX_{field.name.upper()}"
        if text := os.environ.get(variable):
            if not text.isdecimal():
                raise InputError(f"{variable} must be a whole number, not {text!r}.")
            chosen[field.name] = int(text)
    return Limits(**chosen)
