"""Settings of `merge-split` and `one-to-one`."""

from typing import Literal

from tracking.core.options import Options, option

_MEASURED = " Measured on the video if empty; `unbraid learn` finds it from labels."


class MergeSplitSettings(Options):
    """Settings of `merge-split` and `one-to-one`."""

    matching: Literal["exact", "polynomial"] = option(
        "exact", "Weigh all merges and splits, or only those that the paper's one-to-one matching can hold."
    )
    counting: Literal["size", "fewest"] = option(
        "size",
        "Count a blob's objects by its size, or, as the paper does, take the fewest that its links allow.",
    )
    shared_box: bool = option(False, "Give every member of a group the group's box, as the paper does.")
    max_gap_s: float | None = option(
        None,
        "The longest time an object may go unseen. If empty, 1.5 s; 4 s for boxes; 8 s for one-to-one.",
        "s",
        gt=0,
        le=600,
    )
    false_alarm_rate: float = option(0.02, "The share of detections that show no object.", gt=0, lt=0.5)
    entry_spread: float = option(1.0, "How far from the border objects come and go.", "sizes", gt=0, le=1e3)
    jitter: float | None = option(
        None, "How much a box's centre shakes." + _MEASURED, "sizes", ge=1e-3, le=1e3
    )
    agility: float | None = option(
        None, "How much a velocity changes in a second." + _MEASURED, "sizes/s", ge=1e-6, le=1e9
    )
    speed: float | None = option(None, "How fast objects move." + _MEASURED, "sizes/s", ge=1e-6, le=1e9)
    growth: float | None = option(
        None, "By what share a box's sides change between frames." + _MEASURED, ge=1e-3, le=10
    )
    same_look: float | None = option(
        None, "The usual dissimilarity of two views of one object." + _MEASURED, ge=1e-3, le=100
    )
    other_look: float | None = option(
        None, "The usual dissimilarity of two objects." + _MEASURED, ge=1e-3, le=100
    )
