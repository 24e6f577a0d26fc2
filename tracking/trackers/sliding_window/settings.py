"""Settings of `sliding-window`."""

from tracking.core.options import Options, option

_LEARNT = " `unbraid learn` finds it from labels."
_MEASURED = " Measured on the video if empty; `unbraid learn` finds it from labels."


class SlidingWindowSettings(Options):
    """Settings of `sliding-window`. A size is the square root of a box's area."""

    window: int | None = option(
        None, "How long a link stays open to revision. If empty, 4 seconds' worth.", "frames", ge=1, le=10_000
    )
    max_gap_s: float = option(
        3.0, "The longest time an object may go unseen, within the window.", "s", gt=0, le=600
    )
    learn_entries: bool = option(True, "Learn where objects come and go, beyond the picture's border.")
    miss_rate: float = option(0.05, "How often an object in view goes unseen." + _LEARNT, gt=0, lt=1)
    jitter: float | None = option(
        None, "How much a box's centre shakes." + _MEASURED, "sizes", ge=1e-3, le=1e3
    )
    agility: float | None = option(
        None, "How much a velocity changes in a second." + _MEASURED, "sizes/s", ge=1e-3, le=1e6
    )
    speed: float | None = option(None, "How fast a newcomer may be." + _MEASURED, "sizes/s", ge=1e-3, le=1e6)
    growth: float | None = option(
        None, "By what share a box's sides change between frames." + _MEASURED, ge=1e-3, le=10
    )
    same_look: float = option(
        1.0, "The usual dissimilarity of two views of one object." + _LEARNT, ge=1e-3, le=100
    )
    other_look: float = option(3.0, "The usual dissimilarity of two objects." + _LEARNT, ge=1e-3, le=100)
