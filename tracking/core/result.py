"""What a tracker returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from tracking.core.tracks import Tracks

DoubtKind = Literal["merge", "gap", "start", "end", "jump", "missed", "false"]
"""A tracker reports the first four, and the audit the others."""


@dataclass(frozen=True)
class Doubt:
    """A moment at which the tracks could be wrong."""

    kind: DoubtKind
    first_frame: int
    last_frame: int
    ids: tuple[int, ...]
    """Who took part. Where there are two or more, the first two are the likeliest to be confused."""
    doubt: float
    """From 0, certain, to 1, a toss of a coin."""
    swap_frame: int
    """The frame from which a repair would exchange the first two ids, or cut the only one."""
    box: tuple[float, float, float, float] | None = None
    """Where something was missed. It has no ids."""


@dataclass(frozen=True, eq=False)
class Result:
    """Tracks, with what the tracker knows about how it found them."""

    tracks: Tracks
    doubts: tuple[Doubt, ...] = ()
    diagnostics: Mapping[str, Any] = field(default_factory=dict)
    """Figures of one tracker's own, such as its energy per iteration, that JSON can hold."""
    warnings: tuple[str, ...] = ()
    classes: Mapping[int, str] = field(default_factory=dict)
    """By id, for the tracks whose detections told it."""
