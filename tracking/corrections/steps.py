"""The changes that every edit comes down to. Each acts on frames `first` to `last`, both included.

None of them can give a track two boxes in a frame, whatever it is applied to.
"""

from dataclasses import dataclass
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from tracking.core.arrays import Floats, Ints
from tracking.core.tracks import State

Box = tuple[float, float, float, float]


@dataclass(frozen=True)
class Exchange:
    """Two tracks take each other's boxes."""

    track: int
    other: int
    first: int
    last: int
    step: Literal["exchange"] = "exchange"


@dataclass(frozen=True)
class Erase:
    """A track loses its boxes."""

    track: int
    first: int
    last: int
    step: Literal["erase"] = "erase"


@dataclass(frozen=True)
class Put:
    """A track's boxes are replaced by ones that move evenly from `start` to `end`."""

    track: int
    first: int
    last: int
    start: Box
    end: Box
    state: State
    group: int = 0
    arena: int = 0
    step: Literal["put"] = "put"

    def boxes(self, frames: Ints) -> Floats:
        """The box in each of these frames."""
        along = (frames - self.first) / max(self.last - self.first, 1)
        return np.add(self.start, np.outer(along, np.subtract(self.end, self.start)))


@dataclass(frozen=True)
class Turn:
    """A track's headings turn by half a circle."""

    track: int
    first: int
    last: int
    step: Literal["turn"] = "turn"


Step = Annotated[Exchange | Erase | Put | Turn, Field(discriminator="step")]


def tracks_changed(step: Step) -> tuple[int, ...]:
    """The ids whose boxes a step may change."""
    return (step.track, step.other) if isinstance(step, Exchange) else (step.track,)
