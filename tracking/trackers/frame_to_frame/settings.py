"""Settings of `frame-to-frame`."""

from tracking.core.options import Options, option


class FrameToFrameSettings(Options):
    """Settings of `frame-to-frame`."""

    max_gap_s: float = option(1.5, "A track that is missed for longer is dropped.", "s", ge=0, le=600)
    confirm_s: float = option(
        0.5, "A new track counts once it has been seen for this long.", "s", ge=0, le=600
    )
