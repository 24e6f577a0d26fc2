"""Settings of `group-flow`."""

from tracking.core.options import Options, option


class GroupFlowSettings(Options):
    """Settings of `group-flow`."""

    max_gap_s: float = option(4.0, "The longest that an object may be out of sight.", "s", ge=0, le=600)
    entry_s: float = option(
        1.2,
        "Each start or end away from the border must be paid for by this much time in view.",
        "s",
        gt=0,
        le=1e4,
    )
    closed: bool | None = option(
        None, "Whether the same objects are there throughout. If unset, it is judged from the video."
    )
    appearance: float = option(1.0, "The weight of appearance against motion.", ge=0, le=100)
