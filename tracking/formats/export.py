"""What every writer is given, and how columns become lines of text."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import IO, TYPE_CHECKING

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.errors import InputError
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks

if TYPE_CHECKING:
    from tracking.core.calibration import Calibration

DECIMALS = 3
ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Export:
    """Tracks, with what is known about the footage that they come from."""

    tracks: Tracks
    timeline: Timeline | None = None
    names: Mapping[int, str] = field(default_factory=dict)
    """What people call an id."""
    classes: Mapping[int, str] = field(default_factory=dict)
    """What kind of thing an id is."""
    calibration: "Calibration | None" = None
    by_feet: bool = False
    """Whether an object touches the ground at its box's bottom edge, or is seen from above."""

    @property
    def frame_count(self) -> int:
        """The length of the footage or, where that is unknown, of the tracks."""
        return max(len(self.timeline or ()), int(self.tracks.frame.max(initial=0)))

    def times(self) -> Timeline:
        """The timeline, for a format that cannot do without."""
        if self.timeline is None:
            raise InputError("This format holds times, and the tracks have no frame rate.")
        return self.timeline

    def batches(self) -> Iterator[Tracks]:
        """The rows, few enough at a time that their text takes little memory."""
        for start in range(0, len(self.tracks), ROWS_AT_ONCE):
            yield self.tracks.select(slice(start, start + ROWS_AT_ONCE))


def rounded(values: Floats, decimals: int = DECIMALS) -> Floats:
    """Values as files hold them; adding zero turns -0 into 0."""
    return np.round(values.astype(np.float64), decimals) + 0.0


def rounded_boxes(boxes: Floats) -> Floats:
    """Boxes as files hold them. No size is rounded away, since readers refuse an empty box."""
    return np.maximum(rounded(boxes), [-np.inf, -np.inf, 10**-DECIMALS, 10**-DECIMALS])


def write_lines(file: IO[bytes], pattern: str, columns: Sequence[np.ndarray]) -> None:
    """Write a line per row. One `%` over all of them is several times faster than one per line."""
    cells = tuple(chain.from_iterable(zip(*(column.tolist() for column in columns), strict=True)))
    file.write((pattern * len(columns[0]) % cells).encode())
