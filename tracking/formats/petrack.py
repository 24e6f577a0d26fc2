"""PeTrack's text: places on the ground in metres, with frames from 0, as PedPy reads it."""

from typing import IO

import numpy as np

from tracking.core.boxes import centres, feet
from tracking.core.errors import InputError
from tracking.formats.export import ROWS_AT_ONCE, Export, rounded, write_lines


def write(file: IO[bytes], export: Export) -> None:
    """Track after track. A row above the horizon has no place on the ground, and is left out."""
    if export.calibration is None:
        raise InputError("PeTrack's format is in metres, so it needs a calibration.")
    tracks = export.tracks
    file.write(f"# framerate: {export.times().fps:.10g} fps\n# id frame x/m y/m z/m\n".encode())
    order = np.argsort(tracks.id, kind="stable")
    for start in range(0, len(order), ROWS_AT_ONCE):
        rows = order[start : start + ROWS_AT_ONCE]
        ground_m = export.calibration.to_ground((feet if export.by_feet else centres)(tracks.box[rows]))
        placed = np.isfinite(ground_m).all(axis=1)
        columns = [tracks.id[rows][placed], tracks.frame[rows][placed] - 1, *rounded(ground_m[placed], 7).T]
        write_lines(file, "%d %d %.13g %.13g 0\n", columns)
