"""Settings of `fragment-groups`."""

from tracking.core.options import Options, option


class FragmentGroupsSettings(Options):
    """Settings of `fragment-groups`."""

    window: float = option(0.06, "Pieces of foreground closer than this are one blob.", "sizes", ge=0, le=10)
    coherence: float = option(
        0.15, "How much the velocities of two parts of one object differ.", "sizes/s", ge=1e-6, le=1e6
    )
    max_gap_s: float = option(1.5, "The longest time an object may go unseen.", "s", ge=0, le=600)
    still_s: float | None = option(None, "Drop what never moves, if it lasts this long.", "s", gt=0)
